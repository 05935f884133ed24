//! Stand-ins for a user's plain memory, on which a missing happens-before is an error.

use std::sync::Arc;

use loom::cell::UnsafeCell;

/// A number that is not atomic.
#[derive(Default)]
pub struct Probe(UnsafeCell<u64>);

// SAFETY: all of loom's threads run on one real thread, and loom reports accesses that race.
unsafe impl Sync for Probe {}

impl Probe {
    /// Fails unless the last write happened before.
    #[track_caller]
    pub fn read(&self) -> u64 {
        // SAFETY: loom has checked the access.
        self.0.with(|value| unsafe { *value })
    }

    /// Fails unless every earlier access happened before.
    #[track_caller]
    pub fn write(&self, new: u64) {
        // SAFETY: loom has checked the access.
        self.0.with_mut(|value| unsafe { *value = new });
    }
}

const DROPPED: u64 = u64::MAX;

/// A value whose drop is a write, so every use must happen before it.
pub struct Payload(Arc<Probe>);

impl Payload {
    /// Written by the calling thread.
    #[track_caller]
    pub fn new(value: u64) -> Self {
        let probe = Probe::default();
        probe.write(value);
        Self(Arc::new(probe))
    }

    /// Reads the value.
    #[track_caller]
    pub fn get(&self) -> u64 {
        let value = self.0.read();
        assert_ne!(value, DROPPED, "used after it was dropped");
        value
    }

    /// A test for whether it has been dropped, which outlives it.
    pub fn watch(&self) -> impl Fn() -> bool + use<> {
        let probe = Arc::clone(&self.0);
        move || probe.read() == DROPPED
    }
}

impl Drop for Payload {
    fn drop(&mut self) {
        self.get();
        self.0.write(DROPPED);
    }
}
