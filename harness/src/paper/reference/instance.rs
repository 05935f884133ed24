//! The paper's *ordered service instance*: the shipped Algorithm 1 over a choice of parts.

use seniorobj::internal::testing::{Algorithm, Candidate, Event, Service, Stamp, Ticket};

use super::keys::{Processes, Token};
use super::owner::PairOwner;
use super::work::{Increment, Replies, Work};
use super::{MinCas, MinCasOp, OwnerVariant, Register, cantor};
use crate::paper::watch::Watched;
use crate::paper::{Holder, Subject, Watch};
use crate::runner::{Step, note};

/// A fetch-and-increment counter behind Algorithm 1. A call returns the count before it.
pub struct Instance {
    watch: Watch,
    processes: Processes,
    /// Absent if the keys are static.
    next_ticket: Option<Register<u64>>,
    minimum: ResettableMinimum,
    owner: PairOwner,
    work: Box<dyn Work>,
}

enum ResettableMinimum {
    Primitive(Register<Option<Token>>),
    FromRegisters(MinCas<Token>),
}

impl Instance {
    /// Algorithm 1 as printed, apart from what `owner` changes, for up to `processes` at once.
    pub fn ticketed(watch: &Watch, processes: usize, owner: OwnerVariant) -> Self {
        Self {
            watch: watch.clone(),
            processes: Processes::new(processes),
            next_ticket: Some(Register::new(0)),
            minimum: ResettableMinimum::Primitive(Register::new(None)),
            owner: PairOwner::new(owner),
            work: Box::<Increment>::default(),
        }
    }

    /// The same with [`cantor`] keys in place of tickets.
    pub fn with_static_keys(watch: &Watch, processes: usize) -> Self {
        Self { next_ticket: None, ..Self::ticketed(watch, processes, OwnerVariant::Tagged) }
    }

    /// Algorithm 2: the counter from a resettable minimum and two CAS registers.
    pub fn min_cas_counter(watch: &Watch, processes: usize) -> Self {
        Self { work: Box::new(Replies::new(processes)), ..Self::with_static_keys(watch, processes) }
    }

    /// Algorithm 2 over Algorithm 3, the substitution on which the space separation rests.
    pub fn register_counter(watch: &Watch, processes: usize) -> Self {
        let minimum = ResettableMinimum::FromRegisters(MinCas::new(processes));
        Self { minimum, ..Self::min_cas_counter(watch, processes) }
    }

    /// The paper's `T` for this instance.
    pub fn service_steps(&self) -> u64 {
        self.work.service_steps()
    }
}

impl Subject for Instance {
    fn call(&self, _: u64) -> Option<u64> {
        self.processes.with_next(|caller| {
            let key = match &self.next_ticket {
                Some(next) => Ticket(next.update(|next| std::mem::replace(next, *next + 1))),
                None => cantor(caller.process, caller.sequence),
            };
            note(Event::Drawn);
            note(Event::Ticketed(key));
            let own = Token { key, caller };
            let view = Box::new(ProcessView { minimum: &self.minimum, process: caller.process });
            let candidate = &Watched { watch: self.watch.clone(), candidate: view };
            Algorithm { candidate, owner: &self.owner, service: self }.lock(own);
            note(Event::Withdrawn);
            Some(self.work.result(own))
        })
    }

    fn is_owner(&self, step: Step) -> bool {
        step.touches(&self.owner.pair)
    }

    fn is_candidate(&self, step: Step) -> bool {
        step.touches(&self.minimum)
    }

    fn new_tenure(&self) -> Option<Holder> {
        self.owner.installed.take().map(|x| Holder::Call(x.key))
    }
}

impl Service<Token, u64> for Instance {
    fn is_done(&self, x: Token) -> bool {
        self.work.is_done(x)
    }

    fn run(&self, x: Token, generation: u64) {
        note(Event::Serving(Stamp::NONE));
        self.work.serve(x, generation);
        note(Event::Served);
    }
}

/// The resettable minimum as one process uses it.
struct ProcessView<'a> {
    minimum: &'a ResettableMinimum,
    process: usize,
}

impl ProcessView<'_> {
    fn invoke(&self, op: MinCasOp<Token>) -> Option<Token> {
        match (self.minimum, op) {
            (ResettableMinimum::FromRegisters(minimum), _) => minimum.invoke(self.process, op),
            (ResettableMinimum::Primitive(register), MinCasOp::Read) => register.read(),
            (ResettableMinimum::Primitive(register), _) => register.update(|value| op.apply(value)),
        }
    }
}

impl Candidate<Token> for ProcessView<'_> {
    fn min_update(&self, x: Token) {
        self.invoke(MinCasOp::MinUpdate(x));
    }

    fn read(&self) -> Option<Token> {
        self.invoke(MinCasOp::Read)
    }

    fn reset(&self, x: Token) {
        self.invoke(MinCasOp::Cas(Some(x), None));
    }
}
