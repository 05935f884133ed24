//! Stopping a busy thread at random instructions, which needs no second core.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::signal;

static HOLD: AtomicBool = AtomicBool::new(false);
static FROZEN: AtomicBool = AtomicBool::new(false);
static BUSY: AtomicBool = AtomicBool::new(false);
static STOP: AtomicBool = AtomicBool::new(false);

fn wait_until(flag: &AtomicBool, value: bool) {
    while flag.load(SeqCst) != value {
        std::thread::sleep(Duration::from_micros(20));
    }
}

extern "C" fn freeze(_: libc::c_int) {
    FROZEN.store(true, SeqCst);
    wait_until(&HOLD, false);
    FROZEN.store(false, SeqCst);
}

/// Repeats `work` on another thread, and runs `meanwhile` during each of that thread's freezes.
///
/// Both report a fault by returning false, and the result is whether there was none. At most one of
/// them may call the allocator, except in the first run of `work`.
#[must_use]
pub fn holds_across_freezes(
    freezes: usize,
    mut work: impl FnMut() -> bool + Send + 'static,
    mut meanwhile: impl FnMut() -> bool,
) -> bool {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    signal::handle(libc::SIGUSR1, freeze);
    STOP.store(false, SeqCst);
    BUSY.store(false, SeqCst);
    let victim = std::thread::spawn(move || {
        let mut holds = true;
        while !STOP.load(SeqCst) {
            holds &= work();
            BUSY.store(true, SeqCst);
        }
        holds
    });
    wait_until(&BUSY, true);
    let holds = (0..freezes).all(|_| {
        HOLD.store(true, SeqCst);
        signal::send(&victim, libc::SIGUSR1);
        wait_until(&FROZEN, true);
        let holds = meanwhile();
        HOLD.store(false, SeqCst);
        wait_until(&FROZEN, false);
        holds
    });
    STOP.store(true, SeqCst);
    victim.join().unwrap() && holds
}
