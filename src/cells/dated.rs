use crate::atomics::Bits;
use crate::lock::{RawTx, Stale};
use crate::records::Dated;

/// A cell by which one lock hands values to another. Its writer dates each value, so a reader that
/// knows which date to expect learns from the cell alone whether the value has come.
///
/// Its user keeps the cell from being written again while a reader's run could still commit.
#[derive(Debug, Default)]
pub struct DatedWord(Dated);

impl DatedWord {
    /// Plans the run's only store to this cell, with a date later than any that it has had.
    #[inline]
    pub fn set<'s>(&'s self, tx: &mut RawTx<'s>, date: u64, value: Bits) {
        tx.write_dated(&self.0, date, value);
    }

    /// Whether the value of that date has been applied. Planned stores do not count.
    #[inline]
    pub fn has<'s>(&'s self, tx: &RawTx<'s>, date: u64) -> Result<bool, Stale> {
        // A match is true for any run. A mismatch may be a later date, if this run is stale.
        if self.0.has(date) { Ok(true) } else { tx.validate().map(|()| false) }
    }

    /// The latest value that has been applied.
    #[inline]
    pub fn get<'s>(&'s self, tx: &RawTx<'s>) -> Result<Bits, Stale> {
        let value = self.0.value();
        tx.validate().map(|()| value)
    }
}
