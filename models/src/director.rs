//! Picks the candidate's back end for a thread, and notes what its calls do with it.

use std::cell::Cell;
use std::rc::Rc;

use seniorobj::internal::testing::{
    Backend, Caller, Candidate, Descriptor, Director, Mask, Minimum, RawLock, Slot, Stepper,
    Ticket, Witness,
};

/// The two implementations of the candidate.
#[derive(Clone, Copy, Debug)]
pub enum BackEnd {
    Mask,
    Minimum,
}

/// Facts about one thread's ticketed calls. loom does not see them, so they order nothing.
#[derive(Default)]
pub struct Notes {
    /// The ticket of the call that is published now.
    pub published: Cell<Option<Ticket>>,
    /// The record of the latest call.
    pub slot: Cell<Option<Slot>>,
}

pub(crate) struct Noting<T> {
    pub(crate) inner: T,
    pub(crate) notes: Rc<Notes>,
}

impl Stepper for Noting<BackEnd> {}

impl Witness for Noting<BackEnd> {}

impl Director for Noting<BackEnd> {
    fn backend<'a>(&'a self, lock: &'a RawLock) -> Box<dyn Backend + 'a> {
        let notes = Rc::clone(&self.notes);
        match self.inner {
            BackEnd::Mask => Box::new(Noting { inner: Mask::new(lock), notes }),
            BackEnd::Minimum => Box::new(Noting { inner: Minimum::new(&lock.board), notes }),
        }
    }
}

impl<B: Backend> Candidate<Descriptor> for Noting<B> {
    fn min_update(&self, x: Descriptor) {
        self.inner.min_update(x);
        self.notes.published.set(Some(x.ticket));
    }

    fn read(&self) -> Option<Descriptor> {
        self.inner.read()
    }

    fn reset(&self, x: Descriptor) {
        self.inner.reset(x);
    }
}

impl<B: Backend> Backend for Noting<B> {
    fn arrive(&self, caller: Caller) -> Descriptor {
        self.inner.arrive(caller)
    }

    fn is_unopposed(&self) -> bool {
        self.inner.is_unopposed()
    }

    fn is_wanted(&self) -> bool {
        self.inner.is_wanted()
    }

    fn withdraw(&self, own: Descriptor) {
        self.notes.published.set(None);
        self.notes.slot.set(Some(own.slot()));
        self.inner.withdraw(own);
    }
}
