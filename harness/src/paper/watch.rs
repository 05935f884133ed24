//! Tells the stage where in Algorithm 1 a thread is, without costing it a step.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use seniorobj::internal::testing::{Backend, Caller, Candidate, Descriptor, Ticket};

/// Something the thread that is running has just done.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    Seated,
    Publishing,
    Published,
    /// It has read the candidate, and found this key.
    Read(Option<Ticket>),
    Returned(Option<u64>),
}

/// The line from an execution's threads to its stage.
#[derive(Clone, Default)]
pub struct Watch {
    pub(super) marks: Rc<RefCell<Vec<Mark>>>,
    /// The address of the lock that was used last.
    pub(super) lock: Rc<Cell<usize>>,
}

impl Watch {
    pub(super) fn mark(&self, mark: Mark) {
        self.marks.borrow_mut().push(mark);
    }
}

/// A descriptor with its place in the order.
pub(super) trait Keyed: Copy {
    fn key(self) -> Ticket;
}

impl Keyed for Descriptor {
    fn key(self) -> Ticket {
        self.ticket
    }
}

/// A candidate that reports its use.
pub(super) struct Watched<C: ?Sized> {
    pub(super) watch: Watch,
    pub(super) candidate: Box<C>,
}

impl<X: Keyed, C: Candidate<X> + ?Sized> Candidate<X> for Watched<C> {
    fn min_update(&self, x: X) {
        self.watch.mark(Mark::Publishing);
        self.candidate.min_update(x);
        self.watch.mark(Mark::Published);
    }

    fn read(&self) -> Option<X> {
        let found = self.candidate.read();
        self.watch.mark(Mark::Read(found.map(X::key)));
        found
    }

    fn reset(&self, x: X) {
        self.candidate.reset(x);
    }
}

impl Backend for Watched<dyn Backend + '_> {
    fn arrive(&self, caller: Caller) -> Descriptor {
        self.candidate.arrive(caller)
    }

    fn is_unopposed(&self) -> bool {
        self.candidate.is_unopposed()
    }

    fn is_wanted(&self) -> bool {
        self.candidate.is_wanted()
    }

    fn withdraw(&self, own: Descriptor) {
        self.candidate.withdraw(own);
    }
}
