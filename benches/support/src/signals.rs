//! Signals to this process's own threads: one freezes a thread, one asks if it gets to run.
//!
//! The handlers' state is global, so one thread at a time may call these functions.

use std::io::{self, PipeWriter, Write};
use std::os::fd::IntoRawFd;
use std::os::unix::thread::JoinHandleExt;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{mem, ptr};

use libc::c_int;

use crate::allocator;

const FREEZE: c_int = libc::SIGUSR1;
const ROLL_CALL: c_int = libc::SIGUSR2;

static FROZEN: AtomicBool = AtomicBool::new(false);
static FROZEN_IN_ALLOCATOR: AtomicBool = AtomicBool::new(false);
static ANSWERED: AtomicBool = AtomicBool::new(false);

/// A frozen thread sleeps in a read of this pipe, which leaves its core to the others.
static THAW_READER: AtomicI32 = AtomicI32::new(-1);
/// First use installs the handlers.
static THAW_WRITER: LazyLock<PipeWriter> = LazyLock::new(|| {
    let (reader, writer) = io::pipe().expect("cannot open a pipe");
    THAW_READER.store(reader.into_raw_fd(), SeqCst);
    install(FREEZE, on_freeze);
    install(ROLL_CALL, on_roll_call);
    writer
});

extern "C" fn on_freeze(_: c_int) {
    FROZEN_IN_ALLOCATOR.store(allocator::is_inside(), SeqCst);
    FROZEN.store(true, SeqCst);
    let mut byte = 0u8;
    // SAFETY: `read` is async-signal-safe, the pipe is never closed and the buffer holds one byte.
    while unsafe { libc::read(THAW_READER.load(SeqCst), (&raw mut byte).cast(), 1) } != 1 {}
    FROZEN.store(false, SeqCst);
}

extern "C" fn on_roll_call(_: c_int) {
    ANSWERED.store(true, SeqCst);
}

fn install(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros is a valid `sigaction`, and both handlers are async-signal-safe.
    let status = unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_RESTART;
        libc::sigemptyset(&mut action.sa_mask);
        libc::sigaction(signal, &action, ptr::null_mut())
    };
    assert_eq!(status, 0, "cannot install a signal handler");
}

/// Sends `signal`, then waits for its handler to set `handled`.
fn deliver<T>(thread: &JoinHandle<T>, signal: c_int, handled: &AtomicBool) {
    LazyLock::force(&THAW_WRITER);
    // SAFETY: the borrowed handle proves that the thread is neither joined nor detached.
    let status = unsafe { libc::pthread_kill(thread.as_pthread_t() as libc::pthread_t, signal) };
    assert_eq!(status, 0, "cannot signal a thread");
    wait_for(thread, || handled.load(SeqCst));
}

/// Sleeps just long enough to let other threads run, even on this core.
pub fn nap() {
    thread::sleep(Duration::from_micros(20));
}

/// Naps until `thread` has made `condition` true. Panics if it ends instead.
pub fn wait_for<T>(thread: &JoinHandle<T>, condition: impl Fn() -> bool) {
    while !condition() {
        assert!(!thread.is_finished(), "a worker thread died");
        nap();
    }
}

/// A thread held at the instruction where a signal found it. Dropping this lets it go on.
pub struct Frozen {
    /// It was in the allocator, and may hold one of the allocator's locks.
    pub in_allocator: bool,
}

/// Stops `thread` wherever it is.
pub fn freeze<T>(thread: &JoinHandle<T>) -> Frozen {
    deliver(thread, FREEZE, &FROZEN);
    Frozen { in_allocator: FROZEN_IN_ALLOCATOR.load(SeqCst) }
}

impl Drop for Frozen {
    fn drop(&mut self) {
        (&*THAW_WRITER).write_all(&[0]).expect("cannot thaw");
        while FROZEN.load(SeqCst) {
            nap();
        }
    }
}

/// Returns once `thread` has been on a processor, whether it was computing, spinning or asleep.
pub fn roll_call<T>(thread: &JoinHandle<T>) {
    ANSWERED.store(false, SeqCst);
    deliver(thread, ROLL_CALL, &ANSWERED);
}
