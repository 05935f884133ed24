//! Endless writes at a constant size, with a ledger of what went in and came out.

use std::iter::Sum;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::{self, JoinHandle};

use super::catalog::{Store, Subject};

/// The keys that all threads share, and the capacity of a bounded queue.
pub const KEYS: u64 = 64;
const RESIDENT: u64 = KEYS / 2;

/// Tokens put minus tokens taken. All ledgers of an emptied store add up to the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ledger {
    count: i64,
    /// Tokens are scrambled, so a lost one and a doubled one do not cancel here.
    checksum: u64,
}

impl Ledger {
    fn add(&mut self, count: i64, checksum: u64) {
        self.count += count;
        self.checksum = self.checksum.wrapping_add(checksum);
    }

    fn came_out(&mut self, token: Option<u64>) {
        if let Some(token) = token {
            self.add(-1, token.wrapping_neg());
        }
    }
}

impl Sum for Ledger {
    fn sum<I: Iterator<Item = Self>>(ledgers: I) -> Self {
        let mut total = Self::default();
        ledgers.for_each(|ledger| total.add(ledger.count, ledger.checksum));
        total
    }
}

/// One thread's way into a shared store.
pub struct Churner {
    store: Arc<dyn Store>,
    /// The thread's number in the top byte, so that no token is made twice.
    serial: u64,
    /// What this thread has put and taken.
    pub ledger: Ledger,
}

impl Churner {
    /// Makes a half-full store and the first way into it.
    pub fn new(subject: Subject) -> Self {
        Self::filling((subject.new)(KEYS as usize).into())
    }

    /// Half fills an empty store.
    pub fn filling(store: Arc<dyn Store>) -> Self {
        let mut first = Self { store, serial: 0, ledger: Ledger::default() };
        (0..RESIDENT).for_each(|_| first.put());
        first
    }

    /// A way into the same store for another thread. Each needs its own `number`, from 1.
    pub fn fork(&self, number: u8) -> Self {
        Self {
            store: Arc::clone(&self.store),
            serial: u64::from(number) << 56,
            ledger: Ledger::default(),
        }
    }

    /// The shared store.
    pub fn store(&self) -> &dyn Store {
        &*self.store
    }

    fn put(&mut self) {
        // Both steps are one-to-one, so distinct serials give distinct tokens.
        let product = self.serial.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let token = product ^ (product >> 29);
        self.ledger.add(1, token);
        self.ledger.came_out(self.store.put(self.serial % KEYS, token));
        self.serial += 1;
    }

    /// One put and one take. [`KEYS`] turns visit every key, and every slot of a ring.
    pub fn turn(&mut self) {
        self.put();
        self.ledger.came_out(self.store.take((self.serial + RESIDENT) % KEYS));
    }

    /// Empties the store, which no other thread may be using.
    pub fn drain(&mut self) {
        // It holds at most one token per key, so a broken store cannot make this endless.
        for key in 0..2 * KEYS {
            self.ledger.came_out(self.store.take(key % KEYS));
        }
    }
}

/// A thread that takes turns as fast as it can.
pub struct BusyThread {
    /// The thread, to send signals to.
    pub handle: JoinHandle<Ledger>,
    state: Arc<BusyState>,
}

#[derive(Default)]
struct BusyState {
    turns: AtomicU64,
    stop: AtomicBool,
}

impl BusyThread {
    /// Starts the thread.
    pub fn spawn(mut churner: Churner) -> Self {
        let state = Arc::new(BusyState::default());
        let shared = Arc::clone(&state);
        let handle = thread::spawn(move || {
            let mut turns = 0;
            while !shared.stop.load(Relaxed) {
                churner.turn();
                turns += 1;
                shared.turns.store(turns, Relaxed);
            }
            churner.ledger
        });
        Self { handle, state }
    }

    /// Lets the thread run on for a random while, then freezes it wherever it is.
    #[cfg(unix)]
    pub fn freeze(&self) -> crate::signals::Frozen {
        let goal = self.state.turns.load(Relaxed) + fastrand::u64(KEYS..2 * KEYS);
        crate::signals::wait_for(&self.handle, || self.state.turns.load(Relaxed) >= goal);
        crate::signals::freeze(&self.handle)
    }

    /// Ends the thread.
    pub fn stop(self) -> Ledger {
        self.state.stop.store(true, Relaxed);
        self.handle.join().expect("the busy thread panicked")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subjects::catalog::{LOCKED_DEQUE, LOCKED_MAP};

    fn balances_after(subject: Subject, fault: fn(&dyn Store)) -> bool {
        let mut owner = Churner::new(subject);
        let mut other = owner.fork(1);
        (0..KEYS).for_each(|_| other.turn());
        fault(owner.store());
        owner.drain();
        [owner.ledger, other.ledger].into_iter().sum::<Ledger>() == Ledger::default()
    }

    fn lose(store: &dyn Store) {
        store.take(RESIDENT + 1).expect("an item");
    }

    fn double(store: &dyn Store) {
        let token = store.take(RESIDENT + 2).expect("an item");
        store.put(1, token);
        store.put(2, token);
    }

    #[test]
    fn ledgers_balance_only_if_nothing_is_lost_or_doubled() {
        for subject in [LOCKED_DEQUE, LOCKED_MAP] {
            assert!(balances_after(subject, |_| ()));
            assert!(!balances_after(subject, lose));
            assert!(!balances_after(subject, double));
            assert!(!balances_after(subject, |store| {
                lose(store);
                double(store);
            }));
        }
    }
}
