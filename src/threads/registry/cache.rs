//! A faster copy of the pthread key's value, in a thread-local.
//!
//! It is used only in the main executable. In a shared library, glibc may allocate and take the
//! loader's lock on any access to a thread-local.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Seat;

/// Set once, at load. Until a thread sees it, that thread asks the key.
static IS_USED: AtomicBool = AtomicBool::new(false);

thread_local!(static SEAT: Cell<Option<&'static Seat>> = const { Cell::new(None) });

pub(super) fn get() -> Option<&'static Seat> {
    if IS_USED.load(Relaxed) { SEAT.get() } else { None }
}

pub(super) fn set(seat: Option<&'static Seat>) {
    if IS_USED.load(Relaxed) {
        SEAT.set(seat);
    }
}

/// Turns the cache on if this code is in the main executable, and says whether it is.
pub(super) fn use_if_in_executable() -> bool {
    /// The first object is the executable. Any answer but zero ends the walk.
    unsafe extern "C" fn first(object: *mut libc::dl_phdr_info, _: usize, _: *mut c_void) -> c_int {
        // SAFETY: the loader passes a description with that many headers.
        let (base, headers) = unsafe {
            let object = &*object;
            (
                object.dlpi_addr,
                std::slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into()),
            )
        };
        let here = (&raw const IS_USED).addr().wrapping_sub(base as usize);
        let mut segments = headers.iter().filter(|header| header.p_type == libc::PT_LOAD);
        let is_here =
            segments.any(|at| here.wrapping_sub(at.p_vaddr as usize) < at.p_memsz as usize);
        IS_USED.store(is_here, Relaxed);
        1
    }
    // SAFETY: the callback only reads what it is given.
    unsafe { libc::dl_iterate_phdr(Some(first), std::ptr::null_mut()) };
    IS_USED.load(Relaxed)
}
