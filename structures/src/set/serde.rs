//! A set is stored as serde's own sequence, exactly as `std`'s is. That format will not change.

use std::hash::{BuildHasher, Hash};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{HashSet, SetRef};
use crate::Ref;

/// Writes what one [`iter`](HashSet::iter) yields, but no key twice, in the format of `std`'s `HashSet`.
impl<K: Serialize, S> Serialize for HashSet<K, S> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        serializer.collect_seq(self.map.distinct_entries().iter().map(Ref::key))
    }
}

/// Reads the format of `std`'s `HashSet`. If a key is repeated, the first counts.
impl<'de, K, S> Deserialize<'de> for HashSet<K, S>
where
    K: Deserialize<'de> + Hash + Eq + Send + Sync,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let keys = Vec::<K>::deserialize(deserializer)?;
        let mut set = Self::with_capacity_and_hasher(keys.len(), S::default());
        set.extend(keys);
        Ok(set)
    }
}

/// Writes the key.
impl<K: Serialize> Serialize for SetRef<'_, K> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        self.key().serialize(serializer)
    }
}
