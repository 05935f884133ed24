//! How a ticketed call lies in its record: the thunk as plain words, and cells for the result.
//!
//! The record is reused as soon as its call is done, so a reader checks afterwards that the call
//! is still pending. The caller's stores release and readers' loads acquire: whoever sees part of
//! the next call also sees that this one is done.

use crate::atomics::{AtomicBits, AtomicPtr, AtomicU64, Bits, Wide};

/// The most words that a published thunk, or its result, may take. Under Miri, [`Bits`] in either
/// take several words each.
pub const MAX_WORDS: usize =
    if cfg!(seniorobj_loom) { 6 } else { 132 * size_of::<Bits>() / size_of::<u64>() };

/// All but the result and the thunk lies on one cache line.
#[repr(C, align(64))]
pub(crate) struct Announcement {
    /// The call's stamp. Stored last, so that it publishes the other fields.
    pub(crate) call: AtomicU64,
    /// A record serves many locks, and a reader may have come by a stale flag or token.
    pub(crate) board: AtomicPtr<()>,
    pub(crate) ticket: AtomicU64,
    /// The function that knows the thunk's type.
    pub(crate) runner: AtomicPtr<()>,
    /// The stamp of the last finished call. The winning log writes it last of all.
    pub(crate) done: Wide,
    /// A boxed panic, or null.
    pub(crate) panic: Wide,
    pub(crate) result: [Wide; MAX_WORDS],
    pub(crate) thunk: [AtomicBits; MAX_WORDS],
}

impl Default for Announcement {
    fn default() -> Self {
        Self {
            call: AtomicU64::default(),
            board: AtomicPtr::default(),
            ticket: AtomicU64::default(),
            runner: AtomicPtr::default(),
            done: Wide::new(Bits::ZERO),
            panic: Wide::new(Bits::ZERO),
            result: std::array::from_fn(|_| Wide::new(Bits::ZERO)),
            thunk: std::array::from_fn(|_| AtomicBits::default()),
        }
    }
}
