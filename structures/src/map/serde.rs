//! A map is stored as serde's own map, exactly as `std`'s is. That format will not change.

use std::fmt;
use std::hash::{BuildHasher, Hash};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::raw::Cursor;
use super::{HashMap, KeyRef, Ref};

/// Writes what one [`iter`](HashMap::iter) yields, but no key twice, in the format of `std`'s `HashMap`.
impl<K: Serialize, V: Serialize, S> Serialize for HashMap<K, V, S> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        serializer.collect_map(self.distinct_entries().iter().map(Ref::pair))
    }
}

impl<K, V, S> HashMap<K, V, S> {
    /// All at once, since some formats write the length first and other threads may change it.
    pub(crate) fn distinct_entries(&self) -> Vec<Ref<'_, K, V>> {
        Cursor::exact(&self.raw).map(Ref).collect()
    }
}

/// Writes the value.
impl<K, V: Serialize> Serialize for Ref<'_, K, V> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        self.value().serialize(serializer)
    }
}

/// Writes the key.
impl<K: Serialize, V> Serialize for KeyRef<'_, K, V> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        K::serialize(self, serializer)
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
