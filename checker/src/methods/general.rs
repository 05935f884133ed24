//! The method for any model: the search, with no shortcut.

use super::method::Method;
use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision};
use crate::model::Model;
use crate::search::{CallOf, Plain, search};
use hashbrown::HashSet;

pub(super) struct General<'m, M>(pub &'m M);

impl<M: Model> Method<M::Input, M::Output> for General<'_, M> {
    fn decide<'h>(
        &self,
        calls: &[CallOf<'h, M>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, M::Input, M::Output> {
        search(self.0, calls, meter)
    }

    fn attempt(
        &self,
        calls: &[CallOf<'_, M>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop> {
        Plain::search(self.0, calls).until(horizon).attempt(meter)
    }

    fn candidates(
        &self,
        calls: &[CallOf<'_, M>],
        stuck: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<M::Output>>, Stop> {
        let mut search = Plain::search(self.0, calls);
        search.run(meter)?;
        let mut seen = HashSet::new();
        let states = search.states_before(stuck).filter(|&(state, _)| seen.insert(state));
        Ok(states.map(|(state, _)| self.0.expected_output(state, calls[stuck].input)).collect())
    }
}
