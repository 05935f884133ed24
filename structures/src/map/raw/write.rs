//! Insertions and removals, each one thunk on the key's shard.
//!
//! Every thunk here reads only the entries of its key's area, and hands the entry that it takes out
//! to its caller. One that helpers may see carries only plain data, and boxes that the caller guards
//! or has offered.

use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use seniorobj::Stale;
use seniorobj::internal::{Boxed, Effort, Guard, Held, RawTx, Scope};

use super::shards::{Shard, ShardTable, area_of};
use super::{Kept, RawMap};
use crate::sequential::{Change, Entry, Goal, Hashed, Spot};

pub(super) type Address<K, V> = NonNull<Boxed<Entry<K, V>>>;

/// A [`Change`] as plain words, without padding.
pub(super) struct Outcome<K, V> {
    old: Option<Address<K, V>>,
    should_resize: usize,
}

impl<K, V> Clone for Outcome<K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Outcome<K, V> {}

impl<K, V> Outcome<K, V> {
    pub(super) const UNCHANGED: Self = Self { old: None, should_resize: 0 };

    #[inline]
    pub(super) fn of(change: Change<'_, K, V>) -> Self {
        Self { old: change.old.map(Held::into_address), should_resize: change.should_resize.into() }
    }
}

/// A key that is not equal to itself is still found by its own entry.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn locate<'s, K: Eq, V>(
    table: &'s ShardTable<K, V>,
    tx: &mut RawTx<'s>,
    hash: Hashed,
    key: &K,
) -> Result<Spot<'s, K, V>, Stale> {
    table.locate(tx, hash, |present| ptr::eq(present, key) || present == key)
}

impl<K: Eq + Send + Sync, V: Send + Sync> RawMap<K, V> {
    /// Returns the entry that was replaced.
    #[inline]
    pub(in crate::map) fn insert(&self, hash: Hashed, key: K, value: V) -> Option<Kept<'_, K, V>> {
        let (scope, area) = (Scope::new(self.garbage()), area_of(hash));
        let shard = self.parts(Shard::of(hash));
        // SAFETY: see the module. The offer is released only if the insertion took effect.
        unsafe {
            let offer = self.depot.offer(&scope, area, || Entry::new(hash, key, value));
            let new = offer.address();
            let thunk = as_thunk(
                #[cfg_attr(not(debug_assertions), inline(always))]
                move |table, tx| {
                    let new = Held::adopt(tx, new);
                    let spot = locate(table, tx, hash, new.get().key())?;
                    table.insert(tx, spot, new).map(Outcome::of)
                },
            );
            let tried = scope.try_alone(shard, area, Effort::Brief, thunk);
            let outcome = tried.unwrap_or_else(|| scope.with_ticket(shard, area, thunk));
            offer.release();
            self.conclude(&scope, hash, outcome)
        }
    }

    /// Returns the new entry.
    pub(in crate::map) fn insert_and_keep(&self, hash: Hashed, key: K, value: V) -> Kept<'_, K, V> {
        let (scope, area) = (Scope::new(self.garbage()), area_of(hash));
        let shard = self.parts(Shard::of(hash));
        // SAFETY: as for `insert`. The run that counts has counted the entry for this call.
        unsafe {
            let offer = self.depot.offer(&scope, area, || Entry::new(hash, key, value));
            let new = offer.address();
            let outcome = scope.run(shard, area, move |table, tx| {
                let new = Held::adopt(tx, new);
                let spot = locate(table, tx, hash, new.get().key())?;
                new.seen().keep_for_caller(tx)?;
                table.insert(tx, spot, new).map(Outcome::of)
            });
            let kept = Kept::new(self, Guard::counted(new));
            offer.release();
            self.conclude(&scope, hash, outcome);
            kept
        }
    }

    /// Returns the new entry, or else the one in its way and the value.
    pub(in crate::map) fn try_insert(
        &self,
        hash: Hashed,
        key: K,
        value: V,
    ) -> Result<Kept<'_, K, V>, (Kept<'_, K, V>, V)> {
        let (scope, area) = (Scope::new(self.garbage()), area_of(hash));
        // SAFETY: see the module. A refused entry was never in the table, and late helpers read only
        // its key, so the value can move out and the rest is retired.
        unsafe {
            let offer = self.depot.offer(&scope, area, || Entry::new(hash, key, value));
            let new = offer.address();
            let (entry, outcome) =
                scope.run(self.parts(Shard::of(hash)), area, move |table, tx| {
                    let new = Held::adopt(tx, new);
                    let spot = locate(table, tx, hash, new.get().key())?;
                    if let Some(present) = spot.entry() {
                        return Ok((present.keep_for_caller(tx)?, Outcome::UNCHANGED));
                    }
                    Ok((new.seen().keep_for_caller(tx)?, Outcome::of(table.insert(tx, spot, new)?)))
                });
            let kept = Kept::new(self, Guard::counted(entry));
            if entry == new {
                offer.release();
                self.conclude(&scope, hash, outcome);
                return Ok(kept);
            }
            let value = ptr::read(Boxed::value(new).value());
            drop(offer.cast::<Entry<K, ManuallyDrop<V>>>());
            Err((kept, value))
        }
    }

    /// Removes the entry whose key meets `is_key`.
    #[inline]
    pub(in crate::map) fn remove(
        &self,
        hash: Hashed,
        is_key: impl Fn(&K) -> bool,
    ) -> Option<Kept<'_, K, V>> {
        // Looking for a key that is absent is no write. It spares the lock, and a callback may do it.
        if !self.may_have(hash) || (self.garbage().is_running() && !self.contains(hash, &is_key)) {
            return None;
        }
        let (scope, shard) = (Scope::new(self.garbage()), Shard::of(hash));
        let may_shrink = self.may_shrink(shard);
        // SAFETY: see the module. No other thread sees `is_key`.
        unsafe {
            let tried = scope.try_alone(
                self.parts(shard),
                area_of(hash),
                Effort::Brief,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |table, tx| {
                    let spot = table.locate(tx, hash, &is_key)?;
                    table.remove(tx, spot, may_shrink).map(Outcome::of)
                },
            );
            let outcome = tried.unwrap_or_else(|| self.remove_with_ticket(&scope, hash, is_key));
            self.conclude(&scope, hash, outcome)
        }
    }

    #[cold]
    fn contains(&self, hash: Hashed, is_key: impl Fn(&K) -> bool) -> bool {
        self.get(hash, is_key).is_some()
    }

    /// A borrowed key cannot be shown to helpers, so this finds an entry first and shows that.
    #[cold]
    fn remove_with_ticket(
        &self,
        scope: &Scope<'_>,
        hash: Hashed,
        is_key: impl Fn(&K) -> bool,
    ) -> Outcome<K, V> {
        self.get(hash, is_key).map_or(Outcome::UNCHANGED, |seen| {
            // SAFETY: see the module.
            unsafe {
                scope.with_ticket(
                    self.parts(Shard::of(hash)),
                    area_of(hash),
                    self.removal(&seen, |_, _| true),
                )
            }
        })
    }

    /// Removes the entry that now has the key of `seen`, or only `seen` itself if `exactly`.
    pub(in crate::map) fn remove_seen(
        &self,
        seen: Kept<'_, K, V>,
        exactly: bool,
    ) -> Option<Kept<'_, K, V>> {
        let (scope, hash) = (Scope::new(self.garbage()), seen.entry().hash());
        let exactly = usize::from(exactly);
        // SAFETY: see the module.
        unsafe {
            let thunk =
                self.removal(&seen, move |seen, present| exactly == 0 || ptr::eq(seen, present));
            let outcome = scope.run(self.parts(Shard::of(hash)), area_of(hash), thunk);
            drop(seen);
            self.conclude(&scope, hash, outcome)
        }
    }

    /// A thunk that removes the entry with the key of `seen`, if the two meet `condition`.
    ///
    /// # Safety
    ///
    /// It is run only in a call that ends before `seen` is dropped.
    unsafe fn removal<F: Copy + Fn(&Entry<K, V>, &Entry<K, V>) -> bool>(
        &self,
        seen: &Kept<'_, K, V>,
        condition: F,
    ) -> impl Copy
    + for<'s> Fn(&'s ShardTable<K, V>, &mut RawTx<'s>) -> Result<Outcome<K, V>, Stale>
    + use<K, V, F> {
        let may_shrink = usize::from(self.may_shrink(Shard::of(seen.entry().hash())));
        let seen = seen.guard.address();
        move |table, tx| {
            // SAFETY: the caller guarded it when this run had reserved, and found the call pending.
            let seen = unsafe { Boxed::value(seen) };
            let spot = locate(table, tx, seen.hash(), seen.key())?;
            if !spot.entry().is_some_and(|present| condition(seen, &present)) {
                return Ok(Outcome::UNCHANGED);
            }
            table.remove(tx, spot, may_shrink != 0).map(Outcome::of)
        }
    }

    /// Removes the entry that now has the key of `seen`, if it meets `condition`.
    pub(in crate::map) fn remove_if(
        &self,
        seen: Kept<'_, K, V>,
        condition: impl Fn(&K, &V) -> bool + Send + Sync + 'static,
    ) -> Option<Kept<'_, K, V>> {
        let (scope, hash) = (Scope::new(self.garbage()), seen.entry().hash());
        let (may_shrink, address) = (self.may_shrink(Shard::of(hash)), seen.guard.address());
        let shard = self.parts(Shard::of(hash));
        // SAFETY: see the module. The bounds on `condition` cover other threads.
        unsafe {
            let thunk = as_thunk(move |table, tx| {
                let spot = locate(table, tx, hash, Boxed::value(address).key())?;
                if !spot.entry().is_some_and(|entry| condition(entry.key(), entry.value())) {
                    return Ok(Outcome::UNCHANGED);
                }
                table.remove(tx, spot, may_shrink).map(Outcome::of)
            });
            let (outcome, spent) = match scope.try_alone(shard, area_of(hash), Effort::Full, &thunk)
            {
                Some(outcome) => (outcome, Some(thunk)),
                None => (scope.lend(shard, area_of(hash), thunk), None),
            };
            drop(seen);
            let removed = self.conclude(&scope, hash, outcome);
            // Only now that the entry has an owner, since this destructor may panic.
            drop(spent);
            removed
        }
    }

    #[inline]
    pub(super) fn may_shrink(&self, shard: Shard) -> bool {
        !self.garbage().holds_structure(shard.area())
    }

    /// Takes a step of resizing if one is due, and retires the entry that was taken out.
    ///
    /// # Safety
    ///
    /// `outcome` comes from the run that counted for `scope`, on the key with `hash`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn conclude(
        &self,
        scope: &Scope<'_>,
        hash: Hashed,
        outcome: Outcome<K, V>,
    ) -> Option<Kept<'_, K, V>> {
        if outcome.should_resize != 0 {
            self.resize(scope, Shard::of(hash), Goal::Finish);
        }
        // SAFETY: passed on to the caller.
        Some(unsafe { Kept::new(self, self.depot.retire(scope, outcome.old?)) })
    }

    /// One step of resizing. It is a thunk of its own, because readers rely on the order of its stores.
    #[inline(never)]
    pub(super) fn resize(&self, scope: &Scope<'_>, shard: Shard, goal: Goal) -> bool {
        // SAFETY: the thunk carries plain data, and is run for all of the shard.
        unsafe {
            scope.run(self.parts(shard), shard.area(), move |table, tx| {
                let has_stepped = table.resize(tx, goal)?;
                tx.reverse_stores();
                Ok(has_stepped)
            })
        }
    }
}

/// Tells the compiler that a closure takes any borrow of the table.
fn as_thunk<K, V, F>(thunk: F) -> F
where
    F: for<'s> Fn(&'s ShardTable<K, V>, &mut RawTx<'s>) -> Result<Outcome<K, V>, Stale>,
{
    thunk
}
