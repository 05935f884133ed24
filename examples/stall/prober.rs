//! The thread that tries to use the collection during a freeze, and the verdict on it.
//!
//! A time-out would mistake a busy machine for a blocked thread. So we count chances instead: the
//! prober answers a signal, which proves that it is on a processor, and is then left alone for a
//! moment. Whether it spins or sleeps, it is blocked if it lets many chances in a row go by.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::{self, JoinHandle};

use seniorobj_bench_support::signals::{nap, roll_call, wait_for};
use seniorobj_bench_support::subjects::churn::{Churner, KEYS, Ledger};

/// Enough to meet whichever key, or slot of a queue, the frozen thread was working on.
const TURNS_PER_PROBE: u64 = KEYS + 1;

pub struct Prober {
    handle: JoinHandle<Ledger>,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    turns_left: AtomicU64,
    stop: AtomicBool,
}

impl Prober {
    pub fn spawn(mut churner: Churner) -> Self {
        let state = Arc::new(State::default());
        let shared = Arc::clone(&state);
        let handle = thread::spawn(move || {
            while !shared.stop.load(SeqCst) {
                if shared.turns_left.load(SeqCst) == 0 {
                    thread::park();
                } else {
                    churner.turn();
                    shared.turns_left.fetch_sub(1, SeqCst);
                }
            }
            churner.ledger
        });
        let prober = Self { handle, state };
        // Starting a thread takes locks in the runtime, which are not what we are testing.
        prober.start_probe();
        prober.wait_until_idle();
        prober
    }

    fn turns_left(&self) -> u64 {
        self.state.turns_left.load(SeqCst)
    }

    fn start_probe(&self) {
        self.state.turns_left.store(TURNS_PER_PROBE, SeqCst);
        self.handle.thread().unpark();
    }

    /// Starts a probe, and tells if it misses `chances` in a row before it is through.
    pub fn is_blocked(&self, chances: u32) -> bool {
        self.start_probe();
        nap();
        let mut missed = 0;
        while missed < chances {
            let before = self.turns_left();
            if before == 0 {
                return false;
            }
            roll_call(&self.handle);
            nap();
            missed = if self.turns_left() == before { missed + 1 } else { 0 };
        }
        true
    }

    pub fn wait_until_idle(&self) {
        wait_for(&self.handle, || self.turns_left() == 0);
    }

    pub fn stop(self) -> Ledger {
        self.state.stop.store(true, SeqCst);
        self.handle.thread().unpark();
        self.handle.join().expect("the prober panicked")
    }
}
