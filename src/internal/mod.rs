//! Not part of the interface. Only this project's own crates and tests may use it, and any
//! release may change it.

#[cfg(any(feature = "schedule", seniorobj_loom))]
pub mod testing;

pub use crate::atomics::{AtomicU64, Bits, prefetch_for_write};
pub use crate::cells::{
    DatedWord, Direct, Held, Link, Missed, Parcel, Parts, Register, Root, Seen, SlimLink, Tags,
    View, Word, finish_plain, run_plain, try_plain,
};
pub use crate::cells::{finish_watched, try_watched};
pub use crate::lock::{Backoff, Effort, RawLock, RawTx};
pub use crate::objects::Claimed;
pub use crate::protection::{Area, Boxed, Dispose, Guard, Search, Structure, dispose};
pub use crate::reclamation::{Depot, Garbage, Offer, Scope};
pub use crate::records::MAX_WORDS;
pub use crate::storage::{Contained, Lazy, Segments, Shelves, contain};
pub use crate::threads::Home;
use crate::threads::{Allocation, Lease, Visit};
use crate::{Patience, SeniorObj};

/// Gives the calling thread its seat and records, as its first write would.
pub fn take_seat() {
    Lease::with(&Visit::new(&Home::here(), Allocation::Allowed), |_| ());
    Visit::new(&Home::here(), Allocation::Allowed).seat.enrol();
}

/// The lock and the state of `object`.
#[inline]
pub fn parts<S>(object: &SeniorObj<S>) -> Parts<'_, S> {
    Parts { lock: &object.lock.raw, state: &object.state }
}

/// [`SeniorObj::with_patience`], for an object that cannot be moved out of its owner.
pub const fn set_patience<S>(object: &mut SeniorObj<S>, patience: Patience) {
    object.lock.raw.patience = patience;
}

/// The garbage that [`SeniorObj::apply`] and [`SeniorObj::reclaim`] use.
#[inline]
pub fn garbage<S>(object: &SeniorObj<S>) -> &Garbage {
    &object.lock.garbage
}
