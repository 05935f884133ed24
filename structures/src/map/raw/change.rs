//! Changes that a user's closure decides on, inside the thunk.

use std::sync::Arc;

use seniorobj::Stale;
use seniorobj::internal::{Guard, Held, Offer, RawTx, Scope};

use super::shards::{Shard, ShardTable, area_of};
use super::write::{Address, Outcome, locate};
use super::{Kept, RawMap};
use crate::sequential::{Entry, Hashed, Spot};

/// What the closure of [`HashMap::compute`](crate::HashMap::compute) wants done with the entry.
///
/// ```
/// use seniorobj_collections::{HashMap, Operation};
///
/// let map = HashMap::from([("job", 1)]);
/// map.compute("job", |_| Operation::<_, ()>::Remove);
/// assert!(map.is_empty());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation<V, T> {
    /// Sets the key's value to this.
    Insert(V),
    /// Removes the key.
    Remove,
    /// Leaves the entry as it is, and gives this to the caller.
    Abort(T),
}

/// What a change did.
pub(in crate::map) struct Changed<'m, K, V, T> {
    pub(in crate::map) old: Option<Kept<'m, K, V>>,
    pub(in crate::map) new: Option<Kept<'m, K, V>>,
    pub(in crate::map) aborted: Option<T>,
}

/// The same as a run reports it. The new entry is counted for the caller.
type Report<K, V, T> = (Outcome<K, V>, Option<Address<K, V>>, Option<T>);

impl<K: Eq + Send + Sync, V: Send + Sync> RawMap<K, V> {
    /// Does what `decide` makes of the key's entry.
    pub(in crate::map) fn change<T, F>(
        &self,
        hash: Hashed,
        key: K,
        decide: F,
    ) -> Changed<'_, K, V, T>
    where
        T: Send + 'static,
        F: Fn(Option<(&K, &V)>) -> Operation<V, T> + Send + Sync + 'static,
    {
        let (scope, area) = (Scope::new(self.garbage()), area_of(hash));
        let (shard, may_shrink) = (self.parts(Shard::of(hash)), self.may_shrink(Shard::of(hash)));
        let mut draft = Draft { scope: &scope, key: Some(key), entry: None };
        let mut spent = None;
        // SAFETY: each thunk reads only the entries of its key's area. A private try that fails leaves
        // its entry unseen. The bounds cover what other threads share or drop.
        unsafe {
            let tried = scope.try_closure(shard, area, |table, tx| {
                let spot = locate(table, tx, hash, draft.key())?;
                perform(table, tx, spot, may_shrink, &decide, |tx, value| {
                    let key = draft.take_key();
                    let offer = self.depot.offer(&scope, area, || Entry::new(hash, key, value));
                    Held::adopt(tx, draft.entry.insert(offer).address())
                })
            });
            let (outcome, new, aborted) = if let Some(report) = tried {
                if let Some(offer) = draft.entry.take() {
                    offer.release();
                }
                spent = Some(decide);
                report
            } else {
                // Runs on several threads each make an entry, so they have to share the key.
                let key = Arc::new(draft.take_key());
                scope.lend(shard, area, move |table, tx| {
                    let spot = locate(table, tx, hash, &key)?;
                    perform(table, tx, spot, may_shrink, &decide, |tx, value| {
                        Held::new_in(tx, area, Entry::sharing(hash, Arc::clone(&key), value))
                    })
                })
            };
            let new = new.map(|new| Kept::new(self, Guard::counted(new)));
            let changed = Changed { old: self.conclude(&scope, hash, outcome), new, aborted };
            // By hand, since Rust would leak the result if one of their destructors panicked later.
            drop((draft, spent));
            changed
        }
    }
}

/// `make` comes straight after `decide`, so that an overtaken run never drops the value itself.
fn perform<'s, K, V, T>(
    table: &'s ShardTable<K, V>,
    tx: &mut RawTx<'s>,
    spot: Spot<'s, K, V>,
    may_shrink: bool,
    decide: impl FnOnce(Option<(&K, &V)>) -> Operation<V, T>,
    make: impl FnOnce(&mut RawTx<'s>, V) -> Held<'s, Entry<K, V>>,
) -> Result<Report<K, V, T>, Stale> {
    match decide(spot.entry().map(|entry| (entry.get().key(), entry.get().value()))) {
        Operation::Insert(value) => {
            let new = make(tx, value);
            let kept = new.seen().keep_for_caller(tx)?;
            Ok((Outcome::of(table.insert(tx, spot, new)?), Some(kept), None))
        }
        Operation::Remove => Ok((Outcome::of(table.remove(tx, spot, may_shrink)?), None, None)),
        Operation::Abort(reason) => Ok((Outcome::UNCHANGED, None, Some(reason))),
    }
}

/// A key that goes into a new entry for each private try, and comes out again if the try fails.
struct Draft<'a, K, V> {
    scope: &'a Scope<'a>,
    key: Option<K>,
    entry: Option<Offer<'a, Entry<K, V>>>,
}

impl<K: Send, V: Send> Draft<'_, K, V> {
    fn key(&mut self) -> &K {
        let key = self.take_key();
        self.key.insert(key)
    }

    fn take_key(&mut self) -> K {
        let Some(offer) = self.entry.take() else {
            return self.key.take().expect("the key is in one place or the other");
        };
        // SAFETY: only a private try that failed has seen it, and any thread may drop the value.
        unsafe {
            let (key, value) = offer.withdraw().into_pair();
            self.scope.discard(value);
            key
        }
    }
}
