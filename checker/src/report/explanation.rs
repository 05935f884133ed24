//! Says in a sentence why a history got its verdict.

use super::labels::{Labels, printable};
use crate::diagnosis::{Fault, diagnose};
use crate::history::{History, OperationId};
use crate::model::Model;
use crate::parts::Case;
use crate::verdict::Verdict;
use std::fmt;

/// Why a history got its verdict. It displays as one sentence, which is safe to print on a
/// terminal and may be worded differently by a later release.
///
/// See [`explain`](crate::explain) for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Explanation {
    pub(super) verdict: Verdict,
    sentence: String,
    order: Vec<OperationId>,
    /// The state after each of the last calls of `order`.
    pub(super) states: Vec<String>,
    stuck: Option<OperationId>,
    /// Only the calls at fault were ordered.
    pub(super) is_partial: bool,
}

impl Explanation {
    /// `state` gives `None` if states have no names.
    pub(crate) fn new<M: Model>(
        case: &Case<'_, M>,
        verdict: &Verdict,
        labels: &impl Labels<M::Input, M::Output>,
        state: impl Fn(&M::State) -> Option<String>,
    ) -> Self {
        let sentence = match verdict {
            Verdict::Linearizable => "an order of the calls gives every result",
            Verdict::NotLinearizable(_) => {
                "no order of the calls gives the results of those at fault"
            }
            Verdict::Unknown(_) => "the check stopped before it found an order or ruled all out",
        };
        let mut explanation = Self {
            verdict: verdict.clone(),
            sentence: sentence.into(),
            order: Vec::new(),
            states: Vec::new(),
            stuck: None,
            is_partial: false,
        };
        let Some(diagnosis) = diagnose(case, verdict, &|output| labels.output(output)) else {
            return explanation;
        };
        let show = |shown: &M::State| state(shown).map(|text| printable(&text));
        explanation.states = diagnosis.states.iter().map_while(show).collect();
        if let Some(fault) = diagnosis.fault {
            let last_state =
                explanation.states.last().cloned().or_else(|| show(&case.model.init()));
            let scope = if diagnosis.is_partial { "among the calls at fault alone, " } else { "" };
            explanation.stuck = Some(fault.operation);
            explanation.sentence =
                scope.to_owned() + &accuse(case.history, labels, fault, last_state);
        }
        Self { order: diagnosis.order, is_partial: diagnosis.is_partial, ..explanation }
    }

    /// The longest order that the times and the model allow.
    ///
    /// After a violation it has the calls on the key at fault, or only the calls at fault if the
    /// history is too hard. Otherwise the keys follow each other. It is empty if none was found.
    pub fn order(&self) -> &[OperationId] {
        &self.order
    }

    /// The first call that no order gets past.
    pub fn stuck(&self) -> Option<OperationId> {
        self.stuck
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

fn accuse<I, O>(
    history: &History<I, O>,
    labels: &impl Labels<I, O>,
    mut fault: Fault,
    last_state: Option<String>,
) -> String {
    let operation = &history[fault.operation];
    let call = printable(&labels.input(fault.operation, operation.input()));
    let (clock, time) =
        (labels.clock(), labels.reading(operation.returned().unwrap_or(operation.called())));
    let at = if clock == "line" { "on" } else { "at" };
    let output = operation.output().and_then(|output| labels.output(output));
    let outcome =
        output.map_or("succeeded".into(), |output| format!("returned {}", printable(&output)));

    // Shorter names go first, so that 9 comes before 10.
    fault.alternatives.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let objection =
        match (one_of(&fault.alternatives), labels.obstacle(operation.input()), last_state) {
            (Some(possible), ..) if fault.is_exhaustive => {
                format!("but only {possible} was possible")
            }
            (Some(possible), ..) => format!("which no order allows; {possible} was possible"),
            (None, Some(obstacle), _) => format!("but {obstacle}"),
            (None, None, Some(state)) => {
                format!("which no order allows; the longest ends in the state {state}")
            }
            (None, None, None) => "which no order allows".into(),
        };
    format!("the {call} {at} {clock} {time} {outcome}, {objection}")
}

fn one_of(names: &[String]) -> Option<String> {
    let names: Vec<_> = names.iter().map(|name| printable(name)).collect();
    Some(match names.split_last()? {
        (last, []) => last.clone(),
        (last, others) => format!("{} or {last}", others.join(", ")),
    })
}
