//! The sizes of the shards' tables.

use seniorobj::internal::{Direct, Scope};

use super::RawMap;
use super::read::DIRECT;
use super::shards::{SHARDS, Shard, ShardTable, share_of};
use crate::sequential::{Goal, Size};

impl<K, V> RawMap<K, V> {
    pub(in crate::map) fn capacity(&self) -> usize {
        let of = |shard| self.capacities_of(shard).1.max(self.len_of(shard));
        Shard::all().map(of).fold(0, usize::saturating_add)
    }

    /// Before and after the move that is under way, if one is.
    fn capacities_of(&self, shard: Shard) -> (usize, usize) {
        let (search, table) = (self.garbage().search(shard.area()), self.table(shard));
        // SAFETY: the search is in that shard.
        let view = &mut unsafe { Direct::new(&search) };
        let sizes = [table.old_size(view), table.size(view)].map(|size| size.expect(DIRECT));
        let capacity = |size: Size| usize::try_from(size.capacity()).unwrap_or(usize::MAX);
        sizes.map(|size| size.map_or(0, capacity)).into()
    }
}

impl<K: Eq + Send + Sync, V: Send + Sync> RawMap<K, V> {
    /// `None` if the memory cannot be had.
    pub(in crate::map) fn reserve(&self, additional: usize) -> Option<()> {
        for shard in Shard::all().filter(|_| additional > 0) {
            let entries = (self.len_of(shard) as u64).checked_add(share_of(additional))?;
            self.resize_fully(shard, Goal::Reserve(ShardTable::<K, V>::size_for(entries, SHARDS)?));
        }
        Some(())
    }

    pub(in crate::map) fn shrink_to_fit(&self) {
        self.reclaim();
        Shard::all()
            .filter(|&shard| self.capacities_of(shard).1 > 0)
            .for_each(|shard| self.resize_fully(shard, Goal::Fit));
        self.reclaim();
    }

    /// Other writers may begin new moves for ever, so this takes no more steps than it would need
    /// alone: to end a move under way, and to make one of its own.
    fn resize_fully(&self, shard: Shard, goal: Goal) {
        let (from, to) = self.capacities_of(shard);
        let steps = 2 * (from.max(to) + self.len_of(shard) + 2);
        for _ in 0..steps {
            let scope = Scope::new(self.garbage());
            let is_barred = matches!(goal, Goal::Fit) && !self.may_shrink(shard);
            if !self.resize(&scope, shard, if is_barred { Goal::Finish } else { goal }) {
                break;
            }
        }
    }
}
