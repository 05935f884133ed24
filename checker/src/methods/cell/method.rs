//! Searches a cell's script.

use super::access::Cell;
use super::script::Script;
use super::window::run;
use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision, Finding};
use crate::history::Call;
use crate::methods::method::Method;
use hashbrown::HashSet;

pub(crate) struct OneCell<C>(pub C);

impl<I, O, C: Cell<I, O>> Method<I, O> for OneCell<C> {
    fn decide<'h>(&self, calls: &[Call<'h, I, O>], meter: &mut Meter<'_>) -> Decision<'h, I, O> {
        let script = Script::new(&self.0, calls);
        let proof = run(&self.0, calls, &mut script.search(), meter)?;
        Ok(proof.map_or(Finding::Linearizable, |proof| Finding::Suspects(proof.suspects)))
    }

    fn attempt(
        &self,
        calls: &[Call<'_, I, O>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop> {
        let script = Script::new(&self.0, calls);
        let mut search = script.search().until(horizon);
        let dead_end = run(&self.0, calls, &mut search, meter)?.map(|proof| proof.dead_end);
        Ok(Attempt { order: search.best_positions(), dead_end })
    }

    /// The values that were not surely overwritten before the call began.
    fn candidates(
        &self,
        calls: &[Call<'_, I, O>],
        stuck: usize,
        _: &mut Meter<'_>,
    ) -> Result<Option<Vec<O>>, Stop> {
        let stuck = &calls[stuck];
        let writes = || {
            calls.iter().filter_map(|call| Some((call, C::access(call.input, call.output).sets?)))
        };
        let done = writes().filter(|(call, _)| call.returned < stuck.called);
        let last_start = done.map(|(call, _)| call.called).max();
        let live =
            writes().filter(|(call, _)| call.id != stuck.id && Some(call.returned) >= last_start);
        let initial = last_start.is_none().then(|| self.0.initial());
        let mut seen = HashSet::new();
        let contents = initial.into_iter().chain(live.map(|(_, contents)| contents));
        let distinct = contents.filter(|&contents| seen.insert(contents));
        Ok(distinct.map(|contents| C::output(stuck.input, contents)).collect())
    }
}
