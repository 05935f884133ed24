//! Cuts a violation down to the calls at fault.
//!
//! Deleting calls at will would blame the innocent: without its write, any read looks wrong. So a
//! call is *excused* instead. The search may then use it or leave it out, and if it still finds no
//! order, the calls not excused are wrong both on their own and among the rest.

use crate::budget::{Meter, Stop};
use crate::finding::{Decision, Finding};
use crate::history::{Call, OperationId};

/// Drops ever smaller runs of `items` for as long as what is left `still_fails`.
/// An error from the test ends it early, with the smallest failing list so far.
pub(crate) fn minimise<T: Copy>(
    mut items: Vec<T>,
    mut still_fails: impl FnMut(&[T]) -> Result<bool, Stop>,
) -> Vec<T> {
    let mut run = items.len();
    while run > 0 {
        let mut start = 0;
        while start < items.len() {
            let end = items.len().min(start + run);
            let trial = [&items[..start], &items[end..]].concat();
            match still_fails(&trial) {
                Ok(true) => items = trial,
                Ok(false) => start = end,
                Err(_) => return items,
            }
        }
        run = if run == 1 { 0 } else { run.min(items.len()).div_ceil(2) };
    }
    items
}

/// Whether `decide` shows, within one trial's allowance, that `calls` are not linearizable.
pub(crate) fn is_refuted<'h, I, O>(
    calls: &[Call<'h, I, O>],
    meter: &mut Meter<'_>,
    decide: impl Fn(&[Call<'h, I, O>], &mut Meter<'_>) -> Decision<'h, I, O>,
) -> Result<bool, Stop> {
    meter.spend(1 + calls.len() / 4)?;
    let decision = meter.within(meter.trial_allowance, |meter| decide(calls, meter));
    Ok(matches!(decision, Ok(Finding::Suspects(_))))
}

/// The suspects that cannot be excused.
pub(crate) fn by_excusing<'h, I, O>(
    suspects: &[Call<'h, I, O>],
    meter: &mut Meter<'_>,
    decide: impl Fn(&[Call<'h, I, O>], &mut Meter<'_>) -> Decision<'h, I, O>,
) -> Vec<OperationId> {
    let required = (0..suspects.len()).filter(|&index| !suspects[index].optional).collect();
    let at_fault = minimise(required, |required| {
        if required.is_empty() {
            return Ok(false);
        }
        let mut trial: Vec<_> =
            suspects.iter().map(|call| Call { optional: true, ..*call }).collect();
        for &index in required {
            trial[index].optional = false;
        }
        is_refuted(&trial, meter, &decide)
    });
    at_fault.into_iter().map(|index| suspects[index].id).collect()
}
