//! Cuts a violation down to the calls at fault.
//!
//! Deleting calls at will would blame the innocent: without its write, any read looks wrong. So a
//! call is *excused* instead. The search may then use it or leave it out, and if it still finds no
//! order, the calls not excused are wrong both on their own and among the rest.

use crate::budget::{Meter, Stop};
use crate::finding::{Decision, Finding};
use crate::history::{Call, OperationId};

/// A longer list is worth cutting further, even by means that are less exact.
pub(crate) const FEW: usize = 10;

/// How many of the last calls are tried on their own first, and the factor for each later try.
const FIRST_TAIL: usize = 8;
const TAIL_GROWTH: usize = 4;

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

/// The calls at the positions in `groups` and `others`, in their order.
pub(crate) fn members<C: Copy>(calls: &[C], groups: &[&Vec<usize>], others: &[usize]) -> Vec<C> {
    let mut kept: Vec<_> = groups.iter().copied().flatten().chain(others).copied().collect();
    kept.sort_unstable();
    kept.into_iter().map(|call| calls[call]).collect()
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
    let mut still_fails = |required: &[usize]| {
        if required.is_empty() {
            return Ok(false);
        }
        let mut trial: Vec<_> =
            suspects.iter().map(|call| Call { optional: true, ..*call }).collect();
        for &index in required {
            trial[index].optional = false;
        }
        is_refuted(&trial, meter, &decide)
    };
    let mut required: Vec<_> =
        (0..suspects.len()).filter(|&index| !suspects[index].optional).collect();
    // The fault is mostly among the last calls, and a trial that requires few is the cheapest.
    let lengths = std::iter::successors(Some(FIRST_TAIL), |length| Some(length * TAIL_GROWTH));
    let mut starts = lengths.map_while(|length| {
        required.len().checked_sub(length * TAIL_GROWTH).map(|_| required.len() - length)
    });
    let start = starts.find(|&start| still_fails(&required[start..]) == Ok(true));
    required.drain(..start.unwrap_or(0));
    minimise(required, still_fails).into_iter().map(|index| suspects[index].id).collect()
}
