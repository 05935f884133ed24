//! Checks an execution's history against its subject's specification.

use std::hash::Hash;

use seniorobj_check::{Checker, History, Model, ProcessId, Verdict};

use super::Scenario;
use super::stage::Record;
use crate::subjects::{Call, Reply, Subject};

/// Limited by memory, which unlike time is the same in a replay.
const SHORT_SEARCH: Checker = Checker::new().memory_limit(2 << 20);

struct Specification<'a, S>(&'a S);

impl<S: Subject> Model for Specification<'_, S> {
    type State = S::State;
    /// An object, and a call on it.
    type Input = (u8, Call<S::Verb>);
    type Output = Reply;

    fn init(&self) -> S::State {
        S::State::default()
    }

    fn step(
        &self,
        state: &S::State,
        input: &Self::Input,
        seen: Option<&Reply>,
    ) -> Option<S::State> {
        let mut state = state.clone();
        let expected = self.0.specify(&mut state, input.1);
        seen.is_none_or(|seen| *seen == expected).then_some(state)
    }

    fn key(&self, (object, call): &Self::Input) -> impl Eq + Hash {
        (*object, self.0.part(*call))
    }
}

/// A frozen thread's call is in the history too, having returned after all others. That covers
/// the history in which it never returns, since every prefix of a linearizable one is linearizable.
pub(super) fn check<S: Subject>(scenario: &Scenario<S>, records: Vec<Record<S::Verb>>) {
    let Scenario { subject, may_be_undecided, .. } = scenario;
    let mut history = History::new();
    for Record { thread, object, call, invoked, returned } in records {
        let (returned, reply) = returned.expect("every call has returned");
        let process = ProcessId(thread.map_or(0, |thread| thread + 1));
        for (call, reply) in subject.atoms(call, reply) {
            history.add_completed(process, (object, call), reply, invoked..=returned);
        }
    }
    let checker = if *may_be_undecided { SHORT_SEARCH } else { Checker::new() };
    match checker.check(&Specification(subject), &history) {
        Verdict::Linearizable => {}
        Verdict::Unknown(_) if *may_be_undecided => {}
        verdict => panic!("{}", verdict.describe(&history)),
    }
}
