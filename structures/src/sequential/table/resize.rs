//! Moves a table to an array of another size, a few buckets at a time and lowest addresses first.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register};
use smallvec::SmallVec;

use super::array::Array;
use super::entry::Address;
use super::size::Size;
use super::state::{Table, put_array};

/// A step ends once it has taken this many entries, or looked at this many buckets.
const ENTRIES_PER_STEP: usize = 8;
const BUCKETS_PER_STEP: usize = 64;

/// What size a table should come to.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// The size that it is moving to.
    Finish,
    /// As small as it can be.
    Fit,
    /// At least this large.
    Reserve(Size),
}

impl<R: Register, K, V> Table<R, K, V> {
    /// Takes one step towards `goal`. False if there was none to take.
    ///
    /// Applied in reverse, the stores fill the new buckets, announce that, and only then empty the
    /// old ones. So a reader outside the lock finds each entry where the table says it is.
    pub(crate) fn resize<'s>(&'s self, tx: &mut RawTx<'s>, goal: Goal) -> Result<bool, Stale> {
        match (self.current.follow(tx)?, self.next.follow(tx)?) {
            (Some(old), Some(new)) => self.move_some(tx, old, new).map(|()| true),
            (current, _) => self.aim(tx, current, goal),
        }
    }

    fn aim<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        current: Option<&'s Array<K, V>>,
        goal: Goal,
    ) -> Result<bool, Stale> {
        let wanted = match (goal, current) {
            (Goal::Reserve(least), Some(array)) if array.size() >= least => {
                return array.set_reserved(tx, true).map(|()| false);
            }
            (Goal::Reserve(least), _) => Some(least),
            (Goal::Fit, Some(array)) => {
                Size::for_entries(self.len.get(tx)?).filter(|&fit| fit < array.size())
            }
            (Goal::Fit, None) | (Goal::Finish, _) => None,
        };
        let Some(wanted) = wanted else { return Ok(false) };
        let link = if current.is_some() { &self.next } else { &self.current };
        put_array(link, tx, wanted, matches!(goal, Goal::Reserve(_)));
        Ok(true)
    }

    fn move_some<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        old: &'s Array<K, V>,
        new: &'s Array<K, V>,
    ) -> Result<(), Stale> {
        let (mut moved, mut leaving) = (old.moved(tx)?, SmallVec::<[_; 32]>::new());
        let mut emptied = SmallVec::<[_; BUCKETS_PER_STEP]>::new();
        for _ in 0..BUCKETS_PER_STEP {
            let (bucket, after) = old.interval(moved);
            if let Some(bucket) = bucket {
                bucket.for_each(tx, |_, way| {
                    leaving.push(way);
                    Ok(())
                })?;
                emptied.push(bucket);
            }
            moved = after;
            if moved == Address::END || leaving.len() >= ENTRIES_PER_STEP {
                break;
            }
        }
        if moved == Address::END {
            self.finish_move(tx)?;
        }
        let entries = leaving.into_iter().filter_map(|way| way.take(tx).transpose());
        let entries = entries.collect::<Result<SmallVec<[_; 32]>, _>>()?;
        emptied.into_iter().try_for_each(|bucket| bucket.trim(tx))?;
        old.set_moved(tx, moved);

        // A long chain is filled from where the last entry went, not from its head.
        let mut last = None;
        for entry in entries {
            let head = new.at(entry.get().hash().address());
            let same_chain = last.filter(|&(known, _)| std::ptr::eq(known, head));
            last = Some((head, same_chain.map_or(head, |(_, bucket)| bucket).add(tx, entry)?));
        }
        Ok(())
    }

    fn finish_move<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<(), Stale> {
        let new = self.next.take(tx)?.expect("a move is under way");
        self.current.replace(tx, new, 0)?.expect("a move is under way").retire_structure(tx);
        Ok(())
    }
}
