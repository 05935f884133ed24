//! Where the loader has put this copy of the crate.

#[derive(Clone, Copy, PartialEq)]
#[allow(dead_code, reason = "most targets know only one")]
pub(super) enum Place {
    /// Never unloaded, and its thread-locals are there from a thread's start.
    Executable,
    /// Or not known.
    Library,
    /// Loaded by `dlmopen`, with a glibc of its own whose keys overwrite those of the first.
    OtherNamespace,
}

#[cfg(not(all(target_os = "linux", any(target_env = "gnu", target_env = "musl"))))]
pub(super) fn find() -> Place {
    Place::Library
}

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
pub(super) fn find() -> Place {
    use std::ffi::{c_int, c_void};

    use libc::{PT_LOAD, dl_phdr_info};

    static HERE: u8 = 0;

    /// Sees the first object of this namespace. Any answer but zero ends the walk.
    unsafe extern "C" fn first(object: *mut dl_phdr_info, _: usize, place: *mut c_void) -> c_int {
        // SAFETY: the loader describes an object with a name and that many headers, and passes on
        // the address that it was given below.
        let (base, is_named, headers, place) = unsafe {
            let dl_phdr_info { dlpi_addr, dlpi_name, dlpi_phdr, dlpi_phnum, .. } = *object;
            let headers = std::slice::from_raw_parts(dlpi_phdr, dlpi_phnum.into());
            (dlpi_addr, dlpi_name.as_ref().is_some_and(|&c| c != 0), headers, &mut *place.cast())
        };
        let here = (&raw const HERE).addr().wrapping_sub(base as usize);
        let mut segments = headers.iter().filter(|header| header.p_type == PT_LOAD);
        // glibc gives the executable no name.
        if cfg!(target_env = "gnu") && is_named {
            *place = Place::OtherNamespace;
        } else if segments.any(|at| here.wrapping_sub(at.p_vaddr as usize) < at.p_memsz as usize) {
            *place = Place::Executable;
        }
        1
    }

    let mut place = Place::Library;
    // SAFETY: the callback takes its last argument for a `Place`.
    unsafe { libc::dl_iterate_phdr(Some(first), (&raw mut place).cast()) };
    place
}
