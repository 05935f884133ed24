use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use seniorobj::internal::Contained;

/// A key's hash, after mixing so that weak hashers spread too. Its top two bytes are unused.
#[derive(Clone, Copy)]
pub(crate) struct Hashed(u64);

/// The part of a hash that chooses the bucket. Entries lie in the order of their addresses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address(pub(super) u64);

impl Address {
    pub(super) const BITS: u32 = u32::BITS;
    pub(crate) const START: Self = Self(0);
    /// After every key's.
    pub(crate) const END: Self = Self(1 << Self::BITS);
}

impl Hashed {
    #[inline]
    pub(crate) fn of<Q: Hash + ?Sized>(key: &Q, hasher: &impl BuildHasher) -> Self {
        let product = u128::from(hasher.hash_one(key)) * 0x9e37_79b9_7f4a_7c15;
        Self(product as u64 ^ (product >> u64::BITS) as u64)
    }

    #[inline]
    pub(crate) fn address(self) -> Address {
        Address((self.0 as u32).into())
    }

    #[inline]
    pub(crate) fn shard(self) -> usize {
        usize::from((self.0 >> 32) as u8)
    }

    /// Rides in the link, so that a search can pass over most other entries.
    #[inline]
    pub(crate) fn tag(self) -> u8 {
        (self.0 >> 40) as u8
    }
}

/// The six bytes of a hash that are used, so that they share a word with a [`Key`]'s discriminant.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Kept(u32, u16);

impl From<Hashed> for Kept {
    #[inline]
    fn from(hash: Hashed) -> Self {
        Self(hash.0 as u32, (hash.0 >> u32::BITS) as u16)
    }
}

/// A key and its hash, kept so that resizing calls no user code.
enum Key<K> {
    Own(Kept, K),
    /// For an entry that several runs each make for themselves, from a key they cannot clone.
    Shared(Kept, Arc<K>),
}

/// It never changes while it is in a table. The fixed layout lets the map take the value back out.
#[repr(C)]
pub(crate) struct Entry<K, V> {
    key: Contained<Key<K>>,
    value: Contained<V>,
}

impl<K, V> Entry<K, V> {
    #[inline]
    pub(crate) fn new(hash: Hashed, key: K, value: V) -> Self {
        Self { key: Contained::new(Key::Own(hash.into(), key)), value: Contained::new(value) }
    }

    pub(crate) fn sharing(hash: Hashed, key: Arc<K>, value: V) -> Self {
        Self { key: Contained::new(Key::Shared(hash.into(), key)), value: Contained::new(value) }
    }

    #[inline]
    pub(crate) fn hash(&self) -> Hashed {
        let (Key::Own(hash, _) | Key::Shared(hash, _)) = *self.key;
        Hashed(u64::from(hash.1) << u32::BITS | u64::from(hash.0))
    }

    #[inline]
    pub(crate) fn key(&self) -> &K {
        match &*self.key {
            Key::Own(_, key) => key,
            Key::Shared(_, key) => key,
        }
    }

    #[inline]
    pub(crate) fn value(&self) -> &V {
        &self.value
    }

    /// Whether this is the entry for the key that has `hash` and meets `is_key`.
    #[inline]
    pub(crate) fn has(&self, hash: Hashed, is_key: impl FnOnce(&K) -> bool) -> bool {
        self.hash().address() == hash.address() && is_key(self.key())
    }

    /// Whether something else has a share in the key. Once false, it stays false.
    pub(crate) fn shares_its_key(&self) -> bool {
        matches!(&*self.key, Key::Shared(_, key) if Arc::strong_count(key) > 1)
    }

    /// The entry must not share its key.
    pub(crate) fn into_pair(self) -> (K, V) {
        let key = match self.key.into_inner() {
            Key::Own(_, key) => key,
            Key::Shared(_, key) => Arc::into_inner(key).expect("nothing else shares the key"),
        };
        (key, self.value.into_inner())
    }
}
