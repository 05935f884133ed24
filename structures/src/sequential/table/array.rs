//! A power of two of buckets, each for one interval of addresses.

use std::mem;

use seniorobj::Stale;
use seniorobj::internal::{Lazy, RawTx, Register, Structure, View, Word};

use super::bucket::Bucket;
use super::entry::Address;
use super::size::Size;

/// A larger array is allocated in leaves of this many buckets, each when it is first written.
const LEAF: usize = 1024;

/// The first bucket of a chain. The others are boxed one by one, and are not aligned: glibc would
/// cut a scrap off for each, and gather all the scraps in one later call of some milliseconds.
#[repr(align(64))]
struct Head<K, V>(Bucket<K, V>);

type Leaf<K, V> = [Head<K, V>; LEAF];

enum Buckets<K, V> {
    Flat(Box<[Head<K, V>]>),
    Leaves(Box<[Lazy<Leaf<K, V>>]>),
}

pub(crate) struct Array<K, V> {
    /// The entries below this address have gone to the next array.
    moved: Word,
    size: Size,
    buckets: Buckets<K, V>,
    /// One while the array has the size that a user asked for, and has not been filled yet.
    is_reserved: Word,
}

impl<K, V> Structure for Array<K, V> {
    const KIND: u8 = 2;
    const IS_LARGE: bool = true;
}

fn heads<K, V>(len: usize) -> Box<[Head<K, V>]> {
    (0..len).map(|_| Head(Bucket::default())).collect()
}

impl<K, V> Array<K, V> {
    pub(super) fn new(size: Size, is_reserved: bool) -> Self {
        let buckets = match size.buckets() {
            buckets @ ..=LEAF => Buckets::Flat(heads(buckets)),
            buckets => Buckets::Leaves((0..buckets / LEAF).map(|_| Lazy::new()).collect()),
        };
        Self { moved: Word::new(0), size, buckets, is_reserved: Word::new(is_reserved.into()) }
    }

    /// Whether `arrays` of this size could be had. Asking for it all at once fails where taking it
    /// piece by piece would exhaust memory.
    pub(super) fn could_allocate(size: Size, arrays: usize) -> bool {
        let buckets = size.buckets().checked_mul(arrays);
        buckets.is_some_and(|all| Vec::<Head<K, V>>::new().try_reserve_exact(all).is_ok())
    }

    #[inline]
    pub(super) fn size(&self) -> Size {
        self.size
    }

    /// The bucket of `address`, unless it was never allocated and so is empty.
    #[inline]
    pub(super) fn get(&self, address: Address) -> Option<&Bucket<K, V>> {
        let index = self.size.index_of(address);
        let Head(bucket) = match &self.buckets {
            Buckets::Flat(heads) => heads.get(index)?,
            Buckets::Leaves(leaves) => &leaves.get(index / LEAF)?.get()?[index % LEAF],
        };
        Some(bucket)
    }

    /// The bucket of `address`, allocated now if need be.
    #[inline]
    pub(super) fn at(&self, address: Address) -> &Bucket<K, V> {
        self.get(address).unwrap_or_else(|| self.in_new_leaf(self.size.index_of(address)))
    }

    #[cold]
    fn in_new_leaf(&self, index: usize) -> &Bucket<K, V> {
        let make = || heads(LEAF).try_into().ok().expect("it has the length of a leaf");
        let Buckets::Leaves(leaves) = &self.buckets else { unreachable!("it is allocated") };
        &leaves[index / LEAF].get_or_box(make)[index % LEAF].0
    }

    /// The bucket of `address`, and the address after those that it, or its missing leaf, is for.
    pub(super) fn interval(&self, address: Address) -> (Option<&Bucket<K, V>>, Address) {
        let (bucket, index) = (self.get(address), self.size.index_of(address));
        let after = if bucket.is_some() { index + 1 } else { (index / LEAF + 1) * LEAF };
        (bucket, self.size.start_of(after))
    }

    #[inline]
    pub(super) fn moved<'s>(&'s self, view: &mut impl View<'s>) -> Result<Address, Stale> {
        Ok(Address(self.moved.bits(view)?.number()))
    }

    pub(super) fn set_moved<'s>(&'s self, tx: &mut RawTx<'s>, Address(moved): Address) {
        self.moved.set(tx, moved);
    }

    #[inline]
    pub(super) fn is_reserved<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<bool, Stale> {
        Ok(self.is_reserved.get(tx)? != 0)
    }

    #[cold]
    pub(super) fn set_reserved<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        wanted: bool,
    ) -> Result<(), Stale> {
        if self.is_reserved(tx)? != wanted {
            self.is_reserved.set(tx, wanted.into());
        }
        Ok(())
    }

    /// Ends a reservation that a table of `len` entries has put to use.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_len<'s>(&'s self, tx: &mut RawTx<'s>, len: u64) -> Result<(), Stale> {
        if self.size.is_just_filled_by(len) {
            tx.rarely(|tx| self.set_reserved(tx, false))??;
        }
        Ok(())
    }

    /// Takes out every bucket.
    pub(super) fn dismantle(&mut self) -> impl Iterator<Item = Bucket<K, V>> {
        self.take_heads().flatten().map(|Head(bucket)| bucket)
    }

    fn take_heads(&mut self) -> impl Iterator<Item = Box<[Head<K, V>]>> {
        let (flat, leaves) = match &mut self.buckets {
            Buckets::Flat(heads) => (Some(mem::take(heads)), &mut [][..]),
            Buckets::Leaves(leaves) => (None, &mut leaves[..]),
        };
        leaves.iter_mut().filter_map(|leaf| Some(leaf.take()? as Box<[_]>)).chain(flat)
    }
}

impl<K, V> Drop for Array<K, V> {
    /// An array that everything has left is not read again, which would be a long pause.
    fn drop(&mut self) {
        if Address(self.moved.get_exclusive()) == Address::END {
            self.take_heads().for_each(|heads| heads.into_iter().for_each(mem::forget));
        }
    }
}
