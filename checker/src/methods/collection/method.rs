//! Puts the parts together.

use super::blame;
use super::decide::{Order, attempt, decide};
use crate::budget::{Meter, Stop};
use crate::deferred::{Deferred, Fifo, Ledger, Lifo};
use crate::finding::{Attempt, Decision};
use crate::history::OperationId;
use crate::methods::general::General;
use crate::methods::method::Method;
use crate::monitor::{CollectionCall, Role};
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::collections::BTreeSet;
use std::hash::Hash;

pub(crate) struct Collection<T>(pub Discipline<T>);

impl<T: Clone + Eq + Hash> Method<CollectionOp<T>, CollectionOutput<T>> for Collection<T> {
    fn decide<'h>(
        &self,
        calls: &[CollectionCall<'h, T>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, CollectionOp<T>, CollectionOutput<T>> {
        decide(&self.0, calls, meter)
    }

    fn narrow(
        &self,
        suspects: Vec<CollectionCall<'_, T>>,
        meter: &mut Meter<'_>,
    ) -> Vec<OperationId> {
        blame::narrow(&self.0, suspects, meter)
    }

    fn attempt(
        &self,
        calls: &[CollectionCall<'_, T>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop> {
        attempt(&self.0, calls, horizon, meter)
    }

    fn candidates(
        &self,
        calls: &[CollectionCall<'_, T>],
        stuck: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<CollectionOutput<T>>>, Stop> {
        let pushes = match Order::exactly(&self.0, calls)
            .filter(|_| *calls[stuck].input != CollectionOp::Len)
        {
            Some(Order::Fifo) => next_to_leave::<Fifo, T>(calls, stuck, meter)?,
            Some(Order::Lifo) => next_to_leave::<Lifo, T>(calls, stuck, meter)?,
            None => return General(&self.0).candidates(calls, stuck, meter),
        };
        let values = pushes.into_iter().map(|push| Role::of(&calls[push]).value().cloned());
        Ok(Some(values.chain([None]).map(CollectionOutput::Value).collect()))
    }
}

/// The pushes whose value the call at `stuck` might have found.
fn next_to_leave<X: Deferred, T: Eq + Hash>(
    calls: &[CollectionCall<'_, T>],
    stuck: usize,
    meter: &mut Meter<'_>,
) -> Result<BTreeSet<usize>, Stop> {
    let mut search = Ledger::search::<X, T>(calls);
    search.run(meter)?;
    let states = search.states_before(stuck);
    Ok(states
        .flat_map(|(state, deadline)| search.machine().next_to_leave(state, deadline))
        .collect())
}
