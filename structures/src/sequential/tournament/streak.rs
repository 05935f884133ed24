use seniorobj::Stale;
use seniorobj::internal::{Parcel, RawTx, Register, Word};

/// A leaf that has stayed the best after a pop, and the greatest key of all the others.
///
/// Deadlines that are pushed together tend to leave together. Until the leaf falls behind its rival,
/// a pop need not visit any branch.
pub(super) struct Streak {
    leaf: Word,
    rival: [Word; Parcel::WORDS],
}

impl Streak {
    pub(super) const fn new() -> Self {
        Self { leaf: Word::new(0), rival: [const { Word::new(0) }; Parcel::WORDS] }
    }

    pub(super) fn begin<'s, K>(&'s self, tx: &mut RawTx<'s>, leaf: usize, rival: Parcel) {
        self.leaf.set(tx, leaf as u64);
        for (cell, word) in self.rival[..Parcel::width::<K>()].iter().zip(rival.0) {
            cell.set_bits(tx, word);
        }
    }

    #[inline]
    pub(super) fn leaf<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.leaf.get(tx)? as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn rival<'s, K>(&'s self, tx: &mut RawTx<'s>) -> Result<Parcel, Stale> {
        let mut rival = Parcel::default();
        for (cell, word) in self.rival[..Parcel::width::<K>()].iter().zip(&mut rival.0) {
            *word = cell.bits(tx)?;
        }
        Ok(rival)
    }
}
