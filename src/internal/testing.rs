//! The parts of the lock, for tests that drive or replace them, and the threads that they play.

use std::ptr;

#[cfg(seniorobj_loom)]
pub use crate::atomics::SeqCstAs;
use crate::atomics::hook::STEPPER;
pub use crate::atomics::hook::{Access, Stepper};
pub use crate::atomics::{AtomicPtr, AtomicU64, Stamped, Wide};
pub use crate::lock::algorithm::{Algorithm, Candidate, Owner, Service};
pub use crate::lock::candidate::{Backend, Flag, Flags, Mask, Minimum, NATIVE_MINIMUM, Seniors};
use crate::lock::event::WITNESS;
pub use crate::lock::event::{Event, Witness};
use crate::lock::hook::DIRECTOR;
pub use crate::lock::hook::Director;
pub use crate::lock::{Board, Caller, Descriptor, Lane, Lanes, OwnerWord, RawLock};
pub use crate::stamp::{Kind, Slot, Stamp, Ticket};
use crate::threads::actor::{PERFORMER, Performer};
pub use crate::threads::{Domain, LEVELS};

/// One simulated thread.
pub struct Actor {
    performer: Performer,
    director: Box<dyn Director>,
}

impl Actor {
    /// A thread of `domain` that has made no call yet.
    ///
    /// # Safety
    ///
    /// `domain` must outlive the actor's last call and last reference. An object must be used and
    /// dropped by the actors of one domain only.
    pub unsafe fn new(domain: &Domain, director: Box<dyn Director>) -> Self {
        // SAFETY: the caller keeps the domain alive for as long as the engine uses it.
        Self { performer: Performer::new(unsafe { &*ptr::from_ref(domain) }), director }
    }

    /// Makes the calling thread play `actor`, or itself again.
    ///
    /// # Safety
    ///
    /// The actor must stay where it is while it is played or has a call under way, and a call
    /// must take all its steps under the actor that began it.
    pub unsafe fn play(actor: Option<&Actor>) {
        // SAFETY: the caller keeps the actor alive and in place while it is set.
        let actor = actor.map(|actor| unsafe { &*ptr::from_ref(actor) });
        PERFORMER.set(actor.map(|actor| &actor.performer));
        DIRECTOR.set(actor.map(|actor| &*actor.director));
        WITNESS.set(actor.map(|actor| &*actor.director as &dyn Witness));
        STEPPER.set(actor.map(|actor| &*actor.director as &dyn Stepper));
    }

    /// Does what the end of a thread does: gives up the seat. Later calls borrow one.
    ///
    /// # Safety
    ///
    /// The actor must have no call under way.
    pub unsafe fn exit(&self) {
        self.performer.exit();
    }
}
