//! Zeroed memory from the system, which bypasses the global allocator.

pub(super) use system::{give_back, obtain};

// Runners make many short-lived domains, and their tools watch the heap.
#[cfg(all(unix, not(any(miri, seniorobj_loom, feature = "schedule"))))]
mod system {
    use std::alloc::Layout;
    use std::ptr::null_mut;

    use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE};

    /// Null if it cannot be had.
    pub(in crate::storage) fn obtain(layout: Layout) -> *mut u8 {
        let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON);
        // SAFETY: it only reads a setting.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let slack = if layout.align() > page { layout.align() } else { 0 };
        // SAFETY: a new anonymous mapping replaces nothing, and only its own ends are cut off.
        unsafe {
            let mapped = libc::mmap(null_mut(), layout.size() + slack, access, kind, -1, 0);
            if mapped == MAP_FAILED {
                return null_mut();
            }
            let before = mapped.addr().next_multiple_of(layout.align()) - mapped.addr();
            let start = mapped.byte_add(before);
            for (end, len) in [(mapped, before), (start.byte_add(layout.size()), slack - before)] {
                if len > 0 {
                    libc::munmap(end, len);
                }
            }
            start.cast()
        }
    }

    /// # Safety
    ///
    /// It came from `obtain`, and is not used again.
    pub(in crate::storage) unsafe fn give_back(start: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { libc::munmap(start.cast(), layout.size()) };
    }
}

#[cfg(not(all(unix, not(any(miri, seniorobj_loom, feature = "schedule")))))]
mod system {
    use std::alloc::{GlobalAlloc, Layout, System};

    /// Null if it cannot be had.
    pub(in crate::storage) fn obtain(layout: Layout) -> *mut u8 {
        assert!(layout.size() > 0);
        // SAFETY: it has a size.
        unsafe { System.alloc_zeroed(layout) }
    }

    /// # Safety
    ///
    /// It came from `obtain`, and is not used again.
    pub(in crate::storage) unsafe fn give_back(start: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(start, layout) };
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::Layout;

    use super::*;

    #[test]
    fn any_alignment_is_met() {
        for align in [8, 1 << 12, 1 << 13, 1 << 21] {
            let layout = Layout::from_size_align(3 * align, align).unwrap();
            let start = obtain(layout);
            assert!(!start.is_null() && start.addr().is_multiple_of(align));
            // SAFETY: it has that size, and is given back once.
            unsafe {
                assert_eq!([start.replace(1), start.add(layout.size() - 1).replace(1)], [0, 0]);
                give_back(start, layout);
            }
        }
    }
}
