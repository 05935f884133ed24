//! Runs a model's calls just as it specifies them.

use super::machine::{Machine, Move, Slot};
use super::walk::Search;
use crate::budget::Meter;
use crate::finding::Decision;
use crate::history::Call;
use crate::model::Model;

pub(crate) type CallOf<'h, M> = Call<'h, <M as Model>::Input, <M as Model>::Output>;

pub(crate) struct Plain<'a, 'h, M: Model> {
    model: &'a M,
    calls: &'a [CallOf<'h, M>],
}

impl<'a, 'h, M: Model> Plain<'a, 'h, M> {
    pub fn search(model: &'a M, calls: &'a [CallOf<'h, M>]) -> Search<Self> {
        Self::search_pruned(model, calls, |_| {})
    }

    /// `prune` may drop slots and mark twins.
    pub fn search_pruned(
        model: &'a M,
        calls: &'a [CallOf<'h, M>],
        prune: impl FnOnce(&mut Vec<Slot>),
    ) -> Search<Self> {
        let slot = |(position, call): (usize, &CallOf<'h, M>)| {
            Slot::new(position, call, model.is_read_only(call.input, call.output))
        };
        let mut slots = calls.iter().enumerate().map(slot).collect();
        prune(&mut slots);
        Search::new(Self { model, calls }, slots)
    }
}

impl<M: Model> Machine for Plain<'_, '_, M> {
    type State = M::State;

    fn init(&self) -> M::State {
        self.model.init()
    }

    fn step(&self, state: &M::State, step: Move) -> Option<M::State> {
        let call = &self.calls[step.position];
        self.model.step(state, call.input, call.output)
    }
}

pub(crate) fn search<'h, M: Model>(
    model: &M,
    calls: &[CallOf<'h, M>],
    meter: &mut Meter<'_>,
) -> Decision<'h, M::Input, M::Output> {
    Plain::search(model, calls).decide(calls, meter)
}
