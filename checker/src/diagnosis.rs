//! Finds the longest order that works, and what the call that ends it might have returned.
//!
//! All of it has a fixed allowance of work, so it is repeatable and takes about a second at most.

use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, DeadEnd, begun_by};
use crate::history::{Call, NEVER, OperationId};
use crate::methods::{Method, method_for};
use crate::model::Model;
use crate::parts::Case;
use crate::search::{CallOf, hash_and_size};
use crate::verdict::Verdict;
use hashbrown::HashSet;
use std::collections::VecDeque;

/// The work for each of finding an order, listing other outputs and trying them.
const ALLOWANCE: u64 = 1 << 21;
const MEMORY_LIMIT: usize = 256 << 20;
/// A longer part would use up the allowance, so it is not tried.
const MOST_CALLS: usize = 1 << 18;
const MOST_ALTERNATIVES: usize = 8;
const MOST_STATES: usize = 2000;

pub(crate) struct Diagnosis<S> {
    /// The calls of the longest order. Those of different keys follow each other.
    pub order: Vec<OperationId>,
    /// The state after each of the last calls of `order`.
    pub states: VecDeque<S>,
    pub fault: Option<Fault>,
    /// The history was too hard, and only the calls at fault were ordered.
    pub is_partial: bool,
}

/// The first call that no order gets past.
pub(crate) struct Fault {
    pub operation: OperationId,
    /// The names of outputs with which some order does get past it.
    pub alternatives: Vec<String>,
    /// Whether there are no others.
    pub is_exhaustive: bool,
}

struct Examiner<'a, M: Model> {
    model: &'a M,
    method: Box<dyn Method<M::Input, M::Output> + 'a>,
    /// Tells outputs apart, which a model need not be able to.
    name: &'a dyn Fn(&M::Output) -> Option<String>,
    meter: Meter<'a>,
}

/// `None` if the verdict is unknown, or no order was found within the allowance.
pub(crate) fn diagnose<M: Model>(
    case: &Case<'_, M>,
    verdict: &Verdict,
    name: &dyn Fn(&M::Output) -> Option<String>,
) -> Option<Diagnosis<M::State>> {
    let ignore_progress = &mut |_| {};
    let meter = Meter::new(None, MEMORY_LIMIT, ignore_progress);
    let mut examiner = Examiner { model: case.model, method: method_for(case.model), name, meter };
    match verdict {
        Verdict::Linearizable => examiner.order_all(&case.parts()),
        Verdict::NotLinearizable(violation) => {
            let at_fault: HashSet<_> = violation.operations().iter().collect();
            let is_at_fault = |call: &CallOf<'_, M>| at_fault.contains(&call.id);
            let mut part = case.parts().into_iter().find(|part| part.iter().any(is_at_fault))?;
            examiner.examine(&part).or_else(|| {
                part.retain(is_at_fault);
                Some(Diagnosis { is_partial: true, ..examiner.examine(&part)? })
            })
        }
        Verdict::Unknown(_) => None,
    }
}

impl<M: Model> Examiner<'_, M> {
    fn order_all(&mut self, parts: &[Vec<CallOf<'_, M>>]) -> Option<Diagnosis<M::State>> {
        let mut all = Diagnosis {
            order: Vec::new(),
            states: VecDeque::new(),
            fault: None,
            is_partial: false,
        };
        let give_up_at = self.meter.progress.steps + ALLOWANCE;
        for part in parts {
            let allowance = give_up_at.checked_sub(self.meter.progress.steps)?;
            self.extend(&mut all, part, allowance).ok()?;
        }
        Some(all)
    }

    fn examine(&mut self, calls: &[CallOf<'_, M>]) -> Option<Diagnosis<M::State>> {
        let mut diagnosis = self.order_all(&[])?;
        let dead_end = self.extend(&mut diagnosis, calls, ALLOWANCE).ok()??;
        let last_state = diagnosis.states.back().cloned().unwrap_or_else(|| self.model.init());
        diagnosis.fault =
            Some(self.alternatives(begun_by(calls, dead_end.time), dead_end, &last_state));
        Some(diagnosis)
    }

    /// Adds the longest order of `calls`, and runs the model along it.
    fn extend(
        &mut self,
        diagnosis: &mut Diagnosis<M::State>,
        calls: &[CallOf<'_, M>],
        allowance: u64,
    ) -> Result<Option<DeadEnd>, Stop> {
        if calls.len() > MOST_CALLS {
            return Err(Stop::Work);
        }
        self.meter.within(allowance, |meter| {
            let Attempt { order, dead_end } = self.method.attempt(calls, NEVER, meter)?;
            let mut state = self.model.init();
            for call in order.into_iter().map(|position| &calls[position]) {
                state = self
                    .model
                    .step(&state, call.input, call.output)
                    .expect("the order works, if the model is pure");
                meter.spend(hash_and_size(&state, &[]).1 / 256)?;
                if diagnosis.states.len() == MOST_STATES {
                    diagnosis.states.pop_front();
                }
                diagnosis.states.push_back(state.clone());
                diagnosis.order.push(call.id);
            }
            Ok(dead_end)
        })
    }

    fn alternatives(
        &mut self,
        calls: &[CallOf<'_, M>],
        dead_end: DeadEnd,
        last_state: &M::State,
    ) -> Fault {
        let (method, stuck) = (&self.method, calls[dead_end.position]);
        let listed = self
            .meter
            .within(ALLOWANCE, |meter| method.candidates(calls, dead_end.position, meter));
        let listed = listed.ok().flatten();
        let mut fault = Fault {
            operation: stuck.id,
            alternatives: Vec::new(),
            is_exhaustive: listed.is_some(),
        };
        let likeliest = self.model.expected_output(last_state, stuck.input);

        let mut tried: HashSet<_> = stuck.output.and_then(self.name).into_iter().collect();
        self.meter.within(ALLOWANCE, |meter| {
            for output in likeliest.iter().chain(listed.iter().flatten()) {
                let Some(name) = (self.name)(output).filter(|name| tried.insert(name.clone()))
                else {
                    continue;
                };
                let mut trial: Vec<Call<'_, _, _>> = calls.to_vec();
                trial[dead_end.position].output = Some(output);
                let outcome = meter
                    .spend(trial.len())
                    .and_then(|()| method.attempt(&trial, dead_end.time, meter));
                match outcome {
                    Ok(Attempt { dead_end: Some(_), .. }) => {}
                    Ok(_) if fault.alternatives.len() < MOST_ALTERNATIVES => {
                        fault.alternatives.push(name)
                    }
                    Ok(_) | Err(_) => {
                        fault.is_exhaustive = false;
                        break;
                    }
                }
            }
        });
        fault
    }
}
