//! What an algorithm concludes about a list of calls.

use crate::budget::Stop;
use crate::history::Call;

/// A finding, or why the algorithm stopped first.
pub(crate) type Decision<'h, I, O> = Result<Finding<'h, I, O>, Stop>;

pub(crate) enum Finding<'h, I, O> {
    Linearizable,
    /// Calls that are not linearizable, whatever the rest of the history did.
    Suspects(Vec<Call<'h, I, O>>),
}

/// A call that no order gets past, and when it returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DeadEnd {
    pub position: usize,
    pub time: u64,
}

/// The order that gets furthest through a list of calls.
pub(crate) struct Attempt {
    /// Positions in the list.
    pub order: Vec<usize>,
    pub dead_end: Option<DeadEnd>,
}

pub(crate) fn begun_by<'a, 'h, I, O>(
    calls: &'a [Call<'h, I, O>],
    time: u64,
) -> &'a [Call<'h, I, O>] {
    &calls[..calls.partition_point(|call| call.called <= time)]
}

/// The calls that had begun at a dead end. One that returned later cannot be to blame.
pub(crate) fn suspects<'h, I, O>(
    calls: &[Call<'h, I, O>],
    dead_end: DeadEnd,
) -> Vec<Call<'h, I, O>> {
    let excuse = |call: &Call<'h, I, O>| Call {
        optional: call.optional || call.returned > dead_end.time,
        ..*call
    };
    begun_by(calls, dead_end.time).iter().map(excuse).collect()
}
