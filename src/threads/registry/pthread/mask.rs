//! A key has no compare-and-swap, so a thread keeps its own handlers out while it changes one.

use std::mem::MaybeUninit;
use std::ptr;

use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, sigset_t};

/// Holds signals back until it is dropped.
pub(super) struct Masked(sigset_t);

impl Masked {
    /// Faults still get through, since a blocked one kills the process.
    pub(super) fn new() -> Self {
        let (mut most, mut before) = (MaybeUninit::zeroed(), MaybeUninit::zeroed());
        // SAFETY: both sets are zeroed, and the calls fill them in.
        unsafe {
            libc::sigfillset(most.as_mut_ptr());
            for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
                libc::sigdelset(most.as_mut_ptr(), fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, most.as_ptr(), before.as_mut_ptr());
            Self(before.assume_init())
        }
    }
}

impl Drop for Masked {
    fn drop(&mut self) {
        // SAFETY: it is the mask that the thread had.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &raw const self.0, ptr::null_mut()) };
    }
}
