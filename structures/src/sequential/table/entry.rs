use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// What is kept of a key's hash, after mixing so that weak hashers spread too.
///
/// Six bytes, so that it shares a word with the discriminant of a [`Key`].
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub(crate) struct Hashed {
    /// Chooses the bucket.
    pub(crate) address: u32,
    /// Never zero, which is an empty link's tag.
    pub(super) tag: u8,
    pub(crate) shard: u8,
}

impl Hashed {
    #[inline(always)]
    pub(crate) fn of<Q: Hash + ?Sized>(key: &Q, hasher: &impl BuildHasher) -> Self {
        let product = u128::from(hasher.hash_one(key)) * 0x9e37_79b9_7f4a_7c15;
        let mixed = product as u64 ^ (product >> u64::BITS) as u64;
        Self {
            address: mixed as u32,
            tag: ((mixed >> 32) as u8).max(1),
            shard: (mixed >> 56) as u8,
        }
    }
}

/// A key and its hash, kept so that growing calls no user code.
pub(crate) enum Key<K> {
    Own(Hashed, K),
    /// For an entry that several runs each make for themselves, from a key they cannot clone.
    Shared(Hashed, Arc<K>),
}

impl<K> Key<K> {
    #[inline(always)]
    pub(crate) fn hash(&self) -> Hashed {
        let (Self::Own(hash, _) | Self::Shared(hash, _)) = self;
        *hash
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> &K {
        match self {
            Self::Own(_, key) => key,
            Self::Shared(_, key) => key,
        }
    }

    /// `None` if the key is still shared.
    pub(crate) fn into_inner(self) -> Option<K> {
        match self {
            Self::Own(_, key) => Some(key),
            Self::Shared(_, key) => Arc::into_inner(key),
        }
    }
}

/// It never changes while it is in a table. The fixed layout lets the map take the value back out.
#[repr(C)]
pub(crate) struct Entry<K, V> {
    pub(crate) key: Key<K>,
    pub(crate) value: V,
}

impl<K, V> Entry<K, V> {
    #[inline(always)]
    pub(crate) fn new(hash: Hashed, key: K, value: V) -> Self {
        Self { key: Key::Own(hash, key), value }
    }
}
