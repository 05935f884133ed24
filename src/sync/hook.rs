//! Lets a runner play the threads: it decides who takes each step, and which back end is used.
//!
//! A thread with no [`Actor`] behaves as in a normal build.

use std::cell::Cell;

#[cfg(seniorobj_loom)]
use loom::thread_local;

use super::Event;
use crate::candidate::{Backend, Board};
use crate::thread::{Domain, Local};

/// What a step does to its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reads it.
    Load,
    /// Overwrites it.
    Store,
    /// Changes it in one instruction that cannot fail.
    Update,
    /// Compares and swaps it.
    Cas,
}

/// The runner's side of one simulated thread.
pub trait Director {
    /// Called before each shared-memory step; the step happens when this returns.
    fn step(&self, _access: Access, _address: usize) {}

    /// Called at each milestone of a call.
    fn note(&self, _event: Event) {}

    /// The candidate protocol for one call on the lock that has `board`.
    fn backend<'a>(&'a self, board: &'a Board) -> Box<dyn Backend + 'a>;
}

/// One simulated thread: what would be its thread-local state, and its director.
pub struct Actor {
    pub(crate) local: Local,
    pub(crate) domain: &'static Domain,
    pub(crate) director: Box<dyn Director>,
}

#[cfg(not(seniorobj_loom))]
thread_local!(static ACTOR: Cell<Option<&'static Actor>> = const { Cell::new(None) });
#[cfg(seniorobj_loom)]
thread_local!(static ACTOR: Cell<Option<&'static Actor>> = Cell::new(None));

impl Actor {
    /// A thread of `domain` that has made no call yet.
    ///
    /// # Safety
    ///
    /// `domain` must outlive the actor's last call and last pin. An object must be used and
    /// dropped by the actors of one domain only.
    pub unsafe fn new(domain: &Domain, director: Box<dyn Director>) -> Self {
        // SAFETY: the caller keeps the domain alive for as long as the engine uses it.
        let domain = unsafe { &*std::ptr::from_ref(domain) };
        Self { local: Local::new(), domain, director }
    }

    /// Makes the calling thread play `actor`, or itself again.
    ///
    /// # Safety
    ///
    /// The actor must stay where it is while it is played or has a call under way, and a call
    /// must take all its steps under the actor that began it.
    pub unsafe fn play(actor: Option<&Actor>) {
        // SAFETY: the caller keeps the actor alive and in place while it is set.
        ACTOR
            .with(|current| current.set(actor.map(|actor| unsafe { &*std::ptr::from_ref(actor) })));
    }

    /// Does what the end of a thread does: gives up the seat. Later calls borrow one.
    ///
    /// # Safety
    ///
    /// The actor must have no call under way.
    pub unsafe fn exit(&self) {
        self.local.exit();
    }
}

pub(crate) fn actor() -> Option<&'static Actor> {
    ACTOR.with(Cell::get)
}

#[cfg(not(seniorobj_loom))]
pub(crate) fn step(access: Access, address: usize) {
    if let Some(actor) = actor() {
        actor.director.step(access, address);
    }
}

pub(crate) fn note(event: Event) {
    if let Some(actor) = actor() {
        actor.director.note(event);
    }
}
