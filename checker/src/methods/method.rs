//! What every way of checking provides.

use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision};
use crate::history::{Call, OperationId};
use crate::narrow::by_excusing;

/// A way to check the calls on one key of a model.
pub(crate) trait Method<I, O> {
    fn decide<'h>(&self, calls: &[Call<'h, I, O>], meter: &mut Meter<'_>) -> Decision<'h, I, O>;

    /// Cuts the suspects of `decide` down to the calls at fault.
    fn narrow(&self, suspects: Vec<Call<'_, I, O>>, meter: &mut Meter<'_>) -> Vec<OperationId> {
        by_excusing(&suspects, meter, |trial, meter| self.decide(trial, meter))
    }

    /// Tries to order the calls that return by `horizon`. It may be far slower than `decide`.
    fn attempt(
        &self,
        calls: &[Call<'_, I, O>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop>;

    /// Outputs among which is every one that the call at `stuck` might have had instead.
    /// `None` if the model cannot name them.
    fn candidates(
        &self,
        calls: &[Call<'_, I, O>],
        stuck: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<O>>, Stop>;
}
