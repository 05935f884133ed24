//! Tries scenarios until one fails, and shrinks that one.

use super::failure::{Failure, FailureKind};
use super::race::{Outcome, Target, has_pending_call};
use super::scenario::Scenario;
use crate::budget::Meter;
use crate::checker::check;
use crate::finding::Finding;
use crate::history::History;
use crate::methods::method_for;
use crate::model::Model;
use crate::parts::Case;
use crate::report::Explanation;
use crate::report::labels::{Labels, printable};
use fastrand::Rng;
use std::time::Duration;

/// The batches in which a simpler scenario gets to fail. A rare race needs many.
const BATCHES_TO_SHRINK: u64 = 40;
/// Each hang leaves threads behind, which may spin, so only this many more are provoked.
const MOST_HANGS: usize = 4;
/// While shrinking, a hang is suspected this many times sooner. The result is confirmed in full.
const HASTE: u32 = 20;
const MEMORY_LIMIT: usize = 256 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub seed: u64,
    pub scenarios: u64,
    pub threads: usize,
    pub calls: usize,
    pub timeout: Duration,
}

pub(super) struct Campaign<'a, S, M: Model, L> {
    pub plan: &'a Plan,
    pub target: Target<S, M::Input, M::Output>,
    pub model: &'a M,
    pub labels: &'a L,
    pub cores: usize,
}

/// A run that went wrong.
struct Mishap<I, O> {
    kind: FailureKind,
    scenario: Scenario<I>,
    history: History<I, O>,
    panic_message: String,
}

type MishapOf<M> = Mishap<<M as Model>::Input, <M as Model>::Output>;

impl<S, M, L> Campaign<'_, S, M, L>
where
    S: Sync + 'static,
    M: Model<Input: Clone + Send + Sync + 'static, Output: Clone + Send + 'static>,
    L: Labels<M::Input, M::Output>,
{
    /// Each list of `operations` holds one operation with each of its arguments.
    pub fn run(&self, operations: &[Vec<M::Input>]) -> Result<(), Failure> {
        let Plan { threads, calls, timeout, .. } = *self.plan;
        for seed in (0..self.plan.scenarios).map(|index| self.plan.seed.wrapping_add(index)) {
            let scenario = Scenario::random(operations, threads, calls, &mut Rng::with_seed(seed));
            // A scenario that is asked for by its seed may have failed only rarely.
            let batches = if seed == self.plan.seed { BATCHES_TO_SHRINK } else { 1 };
            if let Some(mishap) = self.provoke(&scenario, batches, timeout) {
                let is_found = mishap.kind != FailureKind::Undecided;
                return Err(self.report(seed, if is_found { self.shrink(mishap) } else { mishap }));
            }
        }
        Ok(())
    }

    fn provoke(
        &self,
        scenario: &Scenario<M::Input>,
        batches: u64,
        patience: Duration,
    ) -> Option<MishapOf<M>> {
        let (kind, history, panic_message) = (0..batches).find_map(|batch| {
            match self.target.race(scenario, self.cores, patience, batch) {
                Outcome::Finished(histories) => histories
                    .into_iter()
                    .find_map(|history| Some((self.judge(&history)?, history, String::new()))),
                Outcome::Panicked(history, message) => Some((FailureKind::Panic, history, message)),
                Outcome::Hung(history) => Some((FailureKind::Hang, history, String::new())),
            }
        })?;
        Some(Mishap { kind, scenario: scenario.clone(), history, panic_message })
    }

    /// A check without the cutting down, which shrinking makes needless.
    fn judge(&self, history: &History<M::Input, M::Output>) -> Option<FailureKind> {
        let (method, ignore_progress) = (method_for(self.model), &mut |_| {});
        let mut meter = Meter::new(None, MEMORY_LIMIT, ignore_progress);
        Case::new(self.model, history).parts().iter().find_map(|part| {
            match method.decide(part, &mut meter) {
                Ok(Finding::Linearizable) => None,
                Ok(Finding::Suspects(_)) => Some(FailureKind::NotLinearizable),
                Err(_) => Some(FailureKind::Undecided),
            }
        })
    }

    fn shrink(&self, mishap: MishapOf<M>) -> MishapOf<M> {
        let (kind, timeout) = (mishap.kind, self.plan.timeout);
        let patience = if kind == FailureKind::Hang { timeout / HASTE } else { timeout };
        let mut smallest: Option<MishapOf<M>> = None;
        let mut hangs = 0;
        loop {
            let current = smallest.as_ref().unwrap_or(&mishap);
            let trials =
                current.without_calls_not_begun().simpler().into_iter().map_while(|simpler| {
                    let found = (hangs < MOST_HANGS)
                        .then(|| self.provoke(&simpler, BATCHES_TO_SHRINK, patience))?;
                    hangs += usize::from(
                        found.as_ref().is_some_and(|found| found.kind == FailureKind::Hang),
                    );
                    Some(found)
                });
            let Some(simpler) = trials.flatten().find(|found| found.kind == kind) else { break };
            smallest = Some(simpler);
        }
        if kind == FailureKind::Hang {
            let again =
                |hasty: MishapOf<M>| self.provoke(&hasty.scenario, BATCHES_TO_SHRINK, timeout);
            smallest = smallest.and_then(again).filter(|confirmed| confirmed.kind == kind);
        }
        smallest.unwrap_or(mishap)
    }

    fn report(&self, seed: u64, mishap: MishapOf<M>) -> Failure {
        let Mishap { kind, scenario, history, panic_message } = mishap;
        let culprit =
            if has_pending_call(&history) { "a call" } else { "the constructor or the destructor" };
        let headline = match kind {
            FailureKind::NotLinearizable => {
                let (case, verdict) =
                    (Case::new(self.model, &history), check(self.model, &history));
                format!("{verdict}: {}", Explanation::new(&case, &verdict, self.labels, |_| None))
            }
            FailureKind::Panic => format!("panic in {culprit}: {}", printable(&panic_message)),
            FailureKind::Hang => {
                format!("hang: {culprit} did not return within {:?}", self.plan.timeout)
            }
            FailureKind::Undecided => {
                "unknown: a history is too hard to check; use fewer threads or calls".into()
            }
        };
        Failure::new(kind, seed, &headline, &scenario, &history, self.labels)
    }
}

impl<I: Clone, O> Mishap<I, O> {
    fn without_calls_not_begun(&self) -> Scenario<I> {
        let calls = self.history.operations();
        self.scenario
            .clone()
            .truncated(|process| calls.iter().filter(|op| op.process().0 == process).count())
    }
}
