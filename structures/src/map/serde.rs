//! A map is stored as serde's own map, exactly as `std`'s is. That format will not change.

use std::fmt;
use std::hash::{BuildHasher, Hash};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::raw::Cursor;
use super::{HashMap, Ref};

/// Writes what one [`iter`](HashMap::iter) yields, but no key twice, in the format of `std`'s `HashMap`.
impl<K: Serialize, V: Serialize, S> Serialize for HashMap<K, V, S> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        // Some formats write the length first, and other threads may change it.
        let entries = Vec::from_iter(Cursor::exact(&self.raw).map(Ref));
        serializer.collect_map(entries.iter().map(Ref::pair))
    }
}

/// Reads the format of `std`'s `HashMap`. If a key is repeated, its last value counts.
impl<'de, K, V, S> Deserialize<'de> for HashMap<K, V, S>
where
    K: Deserialize<'de> + Hash + Eq + Send + Sync,
    V: Deserialize<'de> + Send + Sync,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Filler(Self::default()))
    }
}

struct Filler<K, V, S>(HashMap<K, V, S>);

impl<'de, K, V, S> Visitor<'de> for Filler<K, V, S>
where
    K: Deserialize<'de> + Hash + Eq + Send + Sync,
    V: Deserialize<'de> + Send + Sync,
    S: BuildHasher,
{
    type Value = HashMap<K, V, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        while let Some((key, value)) = entries.next_entry()? {
            self.0.insert(key, value);
        }
        Ok(self.0)
    }
}
