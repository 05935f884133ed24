use crate::atomics::AtomicU64;

/// What the run that a record is making may read. The `protection` module has the protocol.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Reservation {
    /// Where, or zero between runs.
    pub(crate) region: AtomicU64,
    pub(crate) first_era: AtomicU64,
    pub(crate) last_era: AtomicU64,
}
