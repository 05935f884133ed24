use crate::atomics::{AcqRel, Acquire, AtomicU64, Relaxed, const_fn};
use crate::threads::Home;

const NO_IDENTITY: u64 = 0;

/// A lock's identity, taken when it first claims a cell.
#[derive(Debug)]
pub(crate) struct Identity(pub(crate) AtomicU64);

impl Identity {
    const_fn! {
        pub(crate) fn new() -> Self {
            Self(AtomicU64::new(NO_IDENTITY))
        }
    }

    /// The CAS pairs with the load, and publishes the table entry.
    pub(crate) fn get(&self) -> u64 {
        let known = self.0.load(Acquire);
        if known != NO_IDENTITY {
            return known;
        }
        let mine = Home::here().domain().identities.begin();
        match self.0.compare_exchange(NO_IDENTITY, mine, AcqRel, Acquire) {
            Ok(_) => mine,
            Err(winner) => {
                Home::here().domain().identities.end(mine);
                winner
            }
        }
    }
}

impl Drop for Identity {
    fn drop(&mut self) {
        let identity = self.0.load(Relaxed);
        if identity != NO_IDENTITY {
            Home::here().domain().identities.end(identity);
        }
    }
}
