//! Changes, each one thunk on the key's shard.
//!
//! Every thunk here touches only its own shard. What it captures is plain data, the address of an
//! entry that the caller's pin protects, or, where it is boxed, values that are `Send + Sync`.

use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};
use std::sync::Arc;

use seniorobj::Stale;
use seniorobj::internal::{Held, Pin, RawTx, Scope, parts};

use super::{Pinned, RawMap, Shard, ShardTable};
use crate::sequential::{Entry, Hashed, Inserted, Key, Spot};

type Address<K, V> = NonNull<Entry<K, V>>;

/// What a thunk that may insert tells its caller.
struct Outcome<K, V> {
    entry: Option<Address<K, V>>,
    load: Load,
}

/// Whether a shard should grow. A whole word, so that an [`Outcome`] has no padding.
#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
enum Load {
    Light,
    Crowded,
}

impl<K, V> Clone for Outcome<K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Outcome<K, V> {}

impl<K, V> Outcome<K, V> {
    #[inline]
    fn found(entry: Option<&Entry<K, V>>) -> Self {
        Self { entry: entry.map(NonNull::from), load: Load::Light }
    }

    /// Reports the entry that was replaced.
    #[inline]
    fn of(inserted: Inserted<'_, K, V>) -> Self {
        match inserted {
            Inserted::Replaced(old) => Self::found(Some(old)),
            Inserted::Added { is_crowded } => {
                Self { entry: None, load: if is_crowded { Load::Crowded } else { Load::Light } }
            }
        }
    }
}

#[inline]
fn locate<'s, K: Eq, V>(
    table: &'s ShardTable<K, V>,
    tx: &mut RawTx<'s>,
    hash: Hashed,
    key: &K,
) -> Result<Spot<'s, K, V>, Stale> {
    table.locate(tx, hash, |entry| ptr::eq(entry.key.get(), key) || entry.key.get() == key)
}

impl<K: Eq + Send + Sync + 'static, V: Send + Sync + 'static> RawMap<K, V> {
    /// Returns the entry that was replaced.
    #[inline]
    pub(in crate::map) fn insert(
        &self,
        hash: Hashed,
        key: K,
        value: V,
    ) -> Option<Pinned<'_, K, V>> {
        let (shard, pin) = (self.shard(hash), Pin::new());
        let scope = Scope::new(&self.garbage, &pin);
        let offer = scope.offer_with(|| Entry::new(hash, key, value));
        let new = offer.address();
        // SAFETY: see the module. The offer is released only if the insertion took effect.
        let outcome = unsafe {
            scope.run(
                parts(shard),
                #[inline]
                move |table, tx| {
                    let new = Held::adopt(tx, new);
                    let spot = locate(table, tx, hash, new.get().key.get())?;
                    table.insert(tx, spot, new).map(Outcome::of)
                },
            )
        };
        offer.release();
        // SAFETY: the thunk ran under the pin.
        unsafe { self.conclude(shard, outcome, pin) }
    }

    /// Returns the new entry, or else the one in its way and the value.
    pub(in crate::map) fn try_insert(
        &self,
        hash: Hashed,
        key: K,
        value: V,
    ) -> Result<Pinned<'_, K, V>, (Pinned<'_, K, V>, V)> {
        let (shard, pin) = (self.shard(hash), Pin::new());
        let scope = Scope::new(&self.garbage, &pin);
        let offer = scope.offer_with(|| Entry::new(hash, key, value));
        let new = offer.address();
        // SAFETY: see the module. The offer is released once it is clear whose it is.
        let outcome = unsafe {
            scope.run(parts(shard), move |table, tx| {
                let spot = locate(table, tx, hash, new.as_ref().key.get())?;
                if spot.entry().is_some() {
                    return Ok(Outcome::found(spot.entry()));
                }
                let new = Held::adopt(tx, new);
                table.insert(tx, spot, new).map(Outcome::of)
            })
        };
        offer.release();
        // SAFETY: the thunk ran under the pin. A refused entry was never in the table, and late
        // helpers read only its key, so the value can move out and the rest becomes garbage.
        unsafe {
            let Some(present) = self.conclude(shard, outcome, pin.clone()) else {
                return Ok(Pinned::new(new, pin));
            };
            let value = ptr::read(&new.as_ref().value);
            self.garbage.retire(new.cast::<Entry<K, ManuallyDrop<V>>>());
            Err((present, value))
        }
    }

    /// Stores what `change` makes of the key's value, unless that is `None`. Returns the new entry.
    pub(in crate::map) fn change<F>(
        &self,
        hash: Hashed,
        key: K,
        change: F,
    ) -> Option<Pinned<'_, K, V>>
    where
        F: Fn(Option<&V>) -> Option<V> + Send + Sync + 'static,
    {
        let (shard, pin) = (self.shard(hash), Pin::new());
        let (scope, object) = (Scope::new(&self.garbage, &pin), parts(shard));
        let mut draft = Draft { key: Some(key), entry: None, unused: Vec::new() };
        // SAFETY: see the module. A private try that fails leaves its entry unseen.
        let tried = unsafe {
            scope.try_privately(&object, |table, tx| {
                let spot = locate(table, tx, hash, draft.key())?;
                let Some(value) = change(spot.entry().map(|old| &old.value)) else {
                    return Ok(Outcome::found(None));
                };
                let new = Held::adopt(tx, draft.fill(hash, value));
                store(table, tx, spot, new)
            })
        };
        let outcome = if let Some(outcome) = tried {
            draft.entry = None;
            drop(change);
            outcome
        } else {
            // Runs on several threads each make an entry, so they have to share the key.
            let key = Arc::new(draft.take_key());
            // SAFETY: see the module.
            unsafe {
                scope.publish(&object, move |table, tx| {
                    let spot = locate(table, tx, hash, &key)?;
                    let Some(value) = change(spot.entry().map(|old| &old.value)) else {
                        return Ok(Outcome::found(None));
                    };
                    let key = Key::Shared(hash.into(), Arc::clone(&key));
                    let new = Held::new(tx, Entry { key, value });
                    store(table, tx, spot, new)
                })
            }
        };
        // Before the pin moves into the result, which a panic in a destructor would leak.
        drop(draft);
        // SAFETY: the thunk ran under the pin.
        unsafe { self.conclude(shard, outcome, pin) }
    }

    /// Removes whatever entry now has the key of `seen`, or only `seen` itself if `exactly`.
    ///
    /// A borrowed key cannot be shown to helpers, so callers find an entry first and pass that.
    #[inline]
    pub(in crate::map) fn remove<'m>(
        &'m self,
        seen: Pinned<'m, K, V>,
        exactly: bool,
    ) -> Option<Pinned<'m, K, V>> {
        let hash = seen.entry().key.hash();
        let Pinned { entry: seen, pin, .. } = seen;
        // SAFETY: see the module. The removed entry was in the table after the pin began.
        unsafe {
            let removed = Scope::new(&self.garbage, &pin).run(
                parts(self.shard(hash)),
                #[inline]
                move |table, tx| {
                    let spot = locate(table, tx, hash, seen.as_ref().key.get())?;
                    if exactly && spot.entry().map(NonNull::from) != Some(seen) {
                        return Ok(None);
                    }
                    Ok(table.remove(tx, spot)?.map(NonNull::from))
                },
            );
            Some(Pinned::new(removed?, pin))
        }
    }

    /// Removes the entry that now has the key of `seen`, if it meets `condition`.
    pub(in crate::map) fn remove_if<'m>(
        &'m self,
        seen: Pinned<'m, K, V>,
        condition: impl Fn(&K, &V) -> bool + Send + Sync + 'static,
    ) -> Option<Pinned<'m, K, V>> {
        let hash = seen.entry().key.hash();
        let Pinned { entry: seen, pin, .. } = seen;
        let scope = Scope::new(&self.garbage, &pin);
        // SAFETY: see the module. The removed entry was in the table after the pin began.
        unsafe {
            let removed = scope.run_closure(parts(self.shard(hash)), move |table, tx| {
                let spot = locate(table, tx, hash, seen.as_ref().key.get())?;
                if !spot.entry().is_some_and(|entry| condition(entry.key.get(), &entry.value)) {
                    return Ok(None);
                }
                Ok(table.remove(tx, spot)?.map(NonNull::from))
            });
            Some(Pinned::new(removed?, pin))
        }
    }

    /// Grows the shard if need be. That is a thunk of its own, because readers rely on the order
    /// of its stores.
    ///
    /// # Safety
    ///
    /// `outcome` comes from a thunk that ran on this map under `pin`.
    #[inline]
    unsafe fn conclude(
        &self,
        shard: &Shard<K, V>,
        outcome: Outcome<K, V>,
        pin: Pin,
    ) -> Option<Pinned<'_, K, V>> {
        if outcome.load == Load::Crowded {
            self.grow(shard, &pin);
        }
        // SAFETY: passed on to the caller.
        Some(unsafe { Pinned::new(outcome.entry?, pin) })
    }

    #[inline(never)]
    fn grow(&self, shard: &Shard<K, V>, pin: &Pin) {
        // SAFETY: see the module.
        unsafe {
            Scope::new(&self.garbage, pin)
                .run(parts(shard), |table, tx| table.grow(tx).map(|()| tx.reverse_stores()));
        }
    }
}

/// Inserts `new` and reports it, rather than the entry that it replaces.
fn store<'s, K: Send + Sync + 'static, V: Send + Sync + 'static>(
    table: &'s ShardTable<K, V>,
    tx: &mut RawTx<'s>,
    spot: Spot<'s, K, V>,
    new: Held<'s, Entry<K, V>>,
) -> Result<Outcome<K, V>, Stale> {
    let entry = Some(NonNull::from(new.get()));
    Ok(Outcome { entry, ..Outcome::of(table.insert(tx, spot, new)?) })
}

/// A key that goes into a new entry for each private try, and comes out again if the try fails.
struct Draft<K, V> {
    key: Option<K>,
    /// A box that this owns, and that has the key.
    entry: Option<Address<K, V>>,
    /// The values of failed tries. A destructor may use the map, so none may run in a thunk.
    unused: Vec<V>,
}

impl<K, V> Draft<K, V> {
    fn key(&mut self) -> &K {
        let key = self.take_key();
        self.key.insert(key)
    }

    fn take_key(&mut self) -> K {
        let key = match self.take_entry() {
            Some(entry) => {
                self.unused.push(entry.value);
                entry.key.into_inner()
            }
            None => self.key.take(),
        };
        key.expect("the key is in one place or the other")
    }

    fn take_entry(&mut self) -> Option<Box<Entry<K, V>>> {
        // SAFETY: `fill` boxed it, and it is forgotten here as soon as the table has it.
        self.entry.take().map(|entry| unsafe { Box::from_raw(entry.as_ptr()) })
    }

    fn fill(&mut self, hash: Hashed, value: V) -> Address<K, V> {
        let entry = Box::new(Entry::new(hash, self.take_key(), value));
        *self.entry.insert(Box::leak(entry).into())
    }
}

impl<K, V> Drop for Draft<K, V> {
    fn drop(&mut self) {
        self.take_entry();
    }
}
