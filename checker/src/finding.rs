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
