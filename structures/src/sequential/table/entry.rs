use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// A key's hash, after mixing so that weak hashers spread too. Its top two bytes are unused.
#[derive(Clone, Copy)]
pub(crate) struct Hashed(u64);

impl Hashed {
    #[inline]
    pub(crate) fn of<Q: Hash + ?Sized>(key: &Q, hasher: &impl BuildHasher) -> Self {
        let product = u128::from(hasher.hash_one(key)) * 0x9e37_79b9_7f4a_7c15;
        Self(product as u64 ^ (product >> u64::BITS) as u64)
    }

    /// Chooses the bucket.
    #[inline]
    pub(crate) fn address(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub(crate) fn shard(self) -> usize {
        usize::from((self.0 >> 32) as u8)
    }

    /// Rides in the link, so that a search can pass over most other entries.
    #[inline]
    pub(super) fn tag(self) -> u8 {
        (self.0 >> 40) as u8
    }
}

/// The six bytes of a hash that are used, so that they share a word with a [`Key`]'s discriminant.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub(crate) struct Kept(u32, u16);

impl From<Hashed> for Kept {
    #[inline]
    fn from(hash: Hashed) -> Self {
        Self(hash.address(), (hash.0 >> u32::BITS) as u16)
    }
}

/// A key and its hash, kept so that growing calls no user code.
pub(crate) enum Key<K> {
    Own(Kept, K),
    /// For an entry that several runs each make for themselves, from a key they cannot clone.
    Shared(Kept, Arc<K>),
}

impl<K> Key<K> {
    #[inline]
    pub(crate) fn hash(&self) -> Hashed {
        let (Self::Own(hash, _) | Self::Shared(hash, _)) = self;
        Hashed(u64::from(hash.1) << u32::BITS | u64::from(hash.0))
    }

    #[inline]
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
    #[inline]
    pub(crate) fn new(hash: Hashed, key: K, value: V) -> Self {
        Self { key: Key::Own(hash.into(), key), value }
    }
}
