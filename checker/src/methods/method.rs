//! What every way of checking provides.

use crate::budget::Meter;
use crate::finding::Decision;
use crate::history::{Call, OperationId};
use crate::narrow::by_excusing;

/// A way to check the calls on one key of a model.
pub(crate) trait Method<I, O> {
    fn decide<'h>(&self, calls: &[Call<'h, I, O>], meter: &mut Meter<'_>) -> Decision<'h, I, O>;

    /// Cuts the suspects of `decide` down to the calls at fault.
    fn narrow(&self, suspects: Vec<Call<'_, I, O>>, meter: &mut Meter<'_>) -> Vec<OperationId> {
        by_excusing(&suspects, meter, |trial, meter| self.decide(trial, meter))
    }
}
