//! Interrupting a thread of this process at a random instruction.

use std::os::unix::thread::JoinHandleExt;
use std::thread::JoinHandle;

pub fn handle(signal: libc::c_int, handler: extern "C" fn(libc::c_int)) {
    // SAFETY: all zeroes is a valid action, and the handler has the type that it implies.
    let outcome = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        libc::sigaction(signal, &action, std::ptr::null_mut())
    };
    assert_eq!(outcome, 0);
}

pub fn send<T>(thread: &JoinHandle<T>, signal: libc::c_int) {
    // SAFETY: the handle keeps the thread's identity valid.
    assert_eq!(unsafe { libc::pthread_kill(thread.as_pthread_t() as _, signal) }, 0);
}
