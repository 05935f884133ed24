//! Not part of the interface. Only this project's own crates and tests may use it, and any
//! release may change it.

pub use crate::cells::{
    Claimed, Direct, Held, Link, Register, Root, SlimLink, Tags, Target, View, Word,
};
pub use crate::entry::{Offer, Parts, Scope, run_plain};
pub use crate::lock::{MAX_WORDS, RawTx};
pub use crate::memory::{Garbage, Lazy, Parcel, Parcels, Pin, Segments};
pub use crate::sync::{AtomicU64, prefetch_for_write};
use crate::{Patience, SeniorObj};

/// The parts of the lock, for tests that drive or replace them.
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub mod testing {
    pub use crate::algorithm::{Algorithm, Candidate, Owner, Service};
    pub use crate::candidate::{Backend, Board, Mask, Minimum, NATIVE_MINIMUM};
    pub use crate::lock::{Descriptor, OwnerWord, RawLock};
    pub use crate::stamp::{Kind, Slot, Stamp, Ticket};
    #[cfg(seniorobj_loom)]
    pub use crate::sync::SeqCstAs;
    pub use crate::sync::hook::{Access, Actor, Director};
    pub use crate::sync::{AtomicPtr, AtomicU64, Event, Stamped, Wide};
    pub use crate::thread::{Domain, LEVELS};
}

/// The lock and the state of `object`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn parts<S>(object: &SeniorObj<S>) -> Parts<'_, S> {
    Parts { lock: &object.lock.raw, state: &object.state }
}

/// [`SeniorObj::with_patience`], for an object that cannot be moved out of its owner.
pub const fn set_patience<S>(object: &mut SeniorObj<S>, patience: Patience) {
    object.lock.raw.patience = patience;
}

/// An object that is one of many, over which calls are spread at random.
pub fn new_shard<S>(state: S) -> SeniorObj<S> {
    let mut object = SeniorObj::new(state);
    object.lock.raw.is_shard = true;
    object
}

/// The garbage that [`SeniorObj::apply`] and [`SeniorObj::reclaim`] use.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn garbage<S>(object: &SeniorObj<S>) -> &Garbage {
    &object.lock.garbage
}
