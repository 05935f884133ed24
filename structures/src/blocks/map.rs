use std::hash::{BuildHasher, Hash, RandomState};

use equivalent::Equivalent;
use seniorobj::internal::{Held, RawTx, Word};
use seniorobj::{Stale, Tx};

use super::{Block, common_methods};
use crate::HashMapIntoIter;
use crate::sequential::{Address, Change, Entry, Goal, Hashed, Table};

/// A hash map for the state of a [`SeniorObj`](crate::SeniorObj).
///
/// Entries are boxed, and dropped as a [`TxBox`](crate::TxBox)'s values are. The table is
/// resized a few buckets at a time. Values may be cells, to change them in place.
///
/// ```
/// use seniorobj_collections::{SeniorObj, TxMap};
///
/// // A rename that no observer can catch half done.
/// let files = SeniorObj::new(TxMap::new());
/// files.apply(|files, tx| files.insert(tx, "draft", 120).map(drop));
/// files.apply(|files, tx| match files.remove(tx, "draft")? {
///     Some(&size) => files.insert(tx, "final", size).map(drop),
///     None => Ok(()),
/// });
/// assert_eq!(files.apply(|files, tx| Ok(files.get(tx, "final")?.copied())), Some(120));
/// ```
pub struct TxMap<K, V, S = RandomState> {
    block: Block<Table<Word, K, V>>,
    hasher: S,
}

impl<K, V> TxMap<K, V> {
    /// An empty map. It allocates nothing.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::<u8, u8>::new());
    /// assert!(map.apply(|map, tx| map.is_empty(tx)));
    /// ```
    pub fn new() -> Self {
        Self::default()
    }
}

impl<K, V, S> TxMap<K, V, S> {
    /// An empty map that hashes with `hasher`. It allocates nothing.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::<u8, u8>::with_hasher(std::hash::RandomState::new()));
    /// assert!(map.apply(|map, tx| map.is_empty(tx)));
    /// ```
    pub const fn with_hasher(hasher: S) -> Self {
        Self { block: Block::new(Table::new(Word::new(0))), hasher }
    }
}

impl<K, V, S> TxMap<K, V, S>
where
    K: Hash + Eq + Send + Sync + 'static,
    V: Send + Sync + 'static,
    S: BuildHasher,
{
    /// The value of `key`. It stays readable until the closure returns.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::new());
    /// map.apply(|map, tx| map.insert(tx, String::from("pi"), 3).map(drop));
    /// assert_eq!(map.apply(|map, tx| Ok(map.get(tx, "pi")?.copied())), Some(3));
    /// ```
    pub fn get<'s, Q>(&'s self, tx: &mut Tx<'s>, key: &Q) -> Result<Option<&'s V>, Stale>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let (hash, (table, tx)) = (Hashed::of(key, &self.hasher), self.block.enter(tx));
        let spot = table.locate(tx, hash, |present| key.equivalent(present))?;
        Ok(spot.entry().map(|entry| entry.get().value()))
    }

    /// Whether there is an entry for `key`.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::<u8, u8>::new());
    /// assert!(!map.apply(|map, tx| map.contains_key(tx, &1)));
    /// ```
    pub fn contains_key<'s, Q>(&'s self, tx: &mut Tx<'s>, key: &Q) -> Result<bool, Stale>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        Ok(self.get(tx, key)?.is_some())
    }

    /// Sets the value of `key`, and returns the value that this replaces.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::new());
    /// let set = |value| map.apply(move |map, tx| Ok(map.insert(tx, 1, value)?.copied()));
    /// assert_eq!((set('a'), set('b')), (None, Some('a')));
    /// ```
    pub fn insert<'s>(&'s self, tx: &mut Tx<'s>, key: K, value: V) -> Result<Option<&'s V>, Stale> {
        let (hash, (table, tx)) = (Hashed::of(&key, &self.hasher), self.block.enter(tx));
        let spot = table.locate(tx, hash, |present| *present == key)?;
        let entry = Held::new(tx, Entry::new(hash, key, value));
        let change = table.insert(tx, spot, entry)?;
        conclude(table, tx, change)
    }

    /// Removes `key`, and returns its value, which stays readable until the closure returns.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::new());
    /// map.apply(|map, tx| map.insert(tx, 1, 'a').map(drop));
    /// assert_eq!(map.apply(|map, tx| Ok(map.remove(tx, &1)?.copied())), Some('a'));
    /// ```
    pub fn remove<'s, Q>(&'s self, tx: &mut Tx<'s>, key: &Q) -> Result<Option<&'s V>, Stale>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let (hash, (table, tx)) = (Hashed::of(key, &self.hasher), self.block.enter(tx));
        let spot = table.locate(tx, hash, |present| key.equivalent(present))?;
        let change = table.remove(tx, spot, true)?;
        conclude(table, tx, change)
    }

    /// Every key and value, in no particular order.
    ///
    /// This takes time in proportion to the map, for every call that helps the closure too.
    ///
    /// ```
    /// # use seniorobj_collections::*;
    /// let map = SeniorObj::new(TxMap::new());
    /// map.apply(|map, tx| (1..=3).try_for_each(|n| map.insert(tx, n, n * n).map(drop)));
    /// assert_eq!(map.apply(|map, tx| Ok(map.entries(tx)?.iter().map(|e| e.1).sum::<i32>())), 14);
    /// ```
    pub fn entries<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Vec<(&'s K, &'s V)>, Stale> {
        let (table, tx) = self.block.enter(tx);
        let (mut address, mut entries) = (Address::START, Vec::new());
        while address < Address::END {
            address = table.for_each_from(tx, address, |_, entry| {
                entries.push((entry.get().key(), entry.get().value()));
                Ok(())
            })?;
        }
        Ok(entries)
    }
}

/// Takes a step of resizing if one is due, and retires the entry that was taken out.
fn conclude<'s, K, V>(
    table: &'s Table<Word, K, V>,
    tx: &mut RawTx<'s>,
    change: Change<'s, K, V>,
) -> Result<Option<&'s V>, Stale> {
    let old = change.old.map(|old| old.retire(tx).value());
    if change.should_resize {
        table.resize(tx, Goal::Finish)?;
    }
    Ok(old)
}

impl<K, V, S: Default> Default for TxMap<K, V, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K, V, S> IntoIterator for TxMap<K, V, S> {
    type Item = (K, V);
    type IntoIter = HashMapIntoIter<K, V>;

    fn into_iter(mut self) -> Self::IntoIter {
        let mut entries = Vec::new();
        self.block.get_exclusive().dismantle(&mut entries);
        HashMapIntoIter(entries.into_iter())
    }
}

common_methods!(TxMap<K, V, S>, "items.insert(tx, 1, 'a').map(drop)");
