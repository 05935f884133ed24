//! The candidates that can be put in the shipped engine: its own two, and broken ones.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ptr;
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::{
    Backend, Board, Caller, Candidate, Descriptor, Mask, Minimum, Ticket,
};

use super::flawed_mask::{FlawedMask, MaskFlaw};
use super::reference::Register;
use super::watch::{Watch, Watched};
use crate::runner::BackendChoice;

/// How calls publish themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// The shipped mask of seniors.
    Mask,
    /// The shipped native minimum.
    Minimum,
    /// The native minimum with one part changed.
    Flawed(Flaw),
    /// The mask with one part changed.
    FlawedMask(MaskFlaw),
}

/// An ablation of the minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Publishing is a plain store.
    Overwrite,
    /// The same, but whoever reads a call there marks it as selected. From then on that call
    /// installs itself without the candidate.
    SelectedBit,
    /// A call publishes only before its first turn.
    PublishOnce,
    /// The minimum is a loop of a load and a CAS, which is what `fetch_min` is on x86.
    CasLoop,
}

impl Protocol {
    /// The two that ship.
    pub const SHIPPED: [Self; 2] = [Self::Mask, Self::Minimum];

    pub(super) fn watched(self, watch: &Watch, ablation: &Rc<Ablation>) -> BackendChoice {
        let (watch, ablation) = (watch.clone(), Rc::clone(ablation));
        BackendChoice::custom(move |lock| {
            let board = &lock.board;
            watch.lock.set(ptr::from_ref(lock).addr());
            let candidate: Box<dyn Backend> = match self {
                Self::Mask => Box::new(Mask::new(lock)),
                Self::Minimum => Box::new(Minimum::new(board)),
                Self::FlawedMask(flaw) => Box::new(FlawedMask::new(flaw, lock)),
                Self::Flawed(flaw) => Box::new(Flawed {
                    flaw,
                    board,
                    minimum: Minimum::new(board),
                    ablation: Rc::clone(&ablation),
                    published: Cell::new(false),
                    selected: Cell::new(None),
                }),
            };
            Box::new(Watched { watch: watch.clone(), candidate })
        })
    }
}

/// What the calls of one execution share beyond the board.
#[derive(Default)]
pub(super) struct Ablation {
    /// Ends the flaw, since a call that has lost its only publication cannot finish even alone.
    pub(super) repaired: Cell<bool>,
    selected: Register<BTreeSet<Ticket>>,
}

/// One call's view of a broken candidate.
struct Flawed<'a> {
    flaw: Flaw,
    board: &'a Board,
    minimum: Minimum<'a>,
    ablation: Rc<Ablation>,
    published: Cell<bool>,
    /// The caller's own descriptor, once it has seen its selected bit.
    selected: Cell<Option<Descriptor>>,
}

impl Candidate<Descriptor> for Flawed<'_> {
    fn min_update(&self, x: Descriptor) {
        let word = &self.board.candidate;
        match self.flaw {
            _ if self.ablation.repaired.get() => self.minimum.min_update(x),
            Flaw::SelectedBit if self.ablation.selected.view(|bits| bits.contains(&x.ticket)) => {
                self.selected.set(Some(x));
            }
            Flaw::Overwrite | Flaw::SelectedBit => word.store(self.minimum.token(x), SeqCst),
            Flaw::PublishOnce if self.published.replace(true) => {}
            Flaw::PublishOnce => self.minimum.min_update(x),
            Flaw::CasLoop => {
                let token = self.minimum.token(x);
                while let seen = word.load(SeqCst)
                    && seen > token
                    && word.compare_exchange(seen, token, SeqCst, SeqCst).is_err()
                {}
            }
        }
    }

    fn read(&self) -> Option<Descriptor> {
        self.selected.get().or_else(|| {
            let x = self.minimum.read()?;
            if self.flaw == Flaw::SelectedBit {
                self.ablation.selected.update(|bits| bits.insert(x.ticket));
            }
            Some(x)
        })
    }

    fn reset(&self, x: Descriptor) {
        self.minimum.reset(x);
    }
}

impl Backend for Flawed<'_> {
    fn arrive(&self, caller: Caller) -> Descriptor {
        self.minimum.arrive(caller)
    }

    fn is_wanted(&self) -> bool {
        self.minimum.is_wanted()
    }

    fn withdraw(&self, own: Descriptor) {
        self.minimum.withdraw(own);
    }
}
