//! Where the linear structures keep their items.

use std::marker::PhantomData;

use seniorobj::Stale;
use seniorobj::internal::{Held, Link, Parcel, Parcels, RawTx, Segments, Word};

/// Apart from [`Slots`], whose methods would force `Seen` to require that the items outlive `'s`.
pub(crate) trait Items {
    type Item;
    /// An item as a run sees it.
    type Seen<'s>;
}

/// An array of places for one item each.
pub(crate) trait Slots: Items {
    /// Fills a slot that is empty.
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: Self::Item);
    /// Reads a slot that is full.
    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Self::Seen<'s>, Stale>;
    /// Empties a slot that is full.
    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Self::Seen<'s>, Stale>;
}

pub(crate) trait Words {
    fn word(&self, index: usize) -> &Word;
}

impl Words for Segments<Word> {
    #[inline]
    fn word(&self, index: usize) -> &Word {
        self.at(index)
    }
}

/// All the words at once, allocated in advance.
pub(crate) type Flat = Box<[Word]>;

impl Words for Flat {
    #[inline]
    fn word(&self, index: usize) -> &Word {
        &self[index]
    }
}

/// Slots that hold the bits of their items, and own nothing.
pub(crate) struct Parcelled<T, W = Segments<Word>> {
    words: W,
    items: PhantomData<fn(T) -> T>,
}

impl<T, W> Parcelled<T, W> {
    const WIDTH: usize = Parcels::<T>::WORDS;

    pub(crate) const fn new(words: W) -> Self {
        Self { words, items: PhantomData }
    }
}

impl<T> Parcelled<T, Flat> {
    /// `None` if the memory cannot be had.
    pub(crate) fn with_slots(slots: usize) -> Option<Self> {
        let (mut words, len) = (Vec::new(), slots.checked_mul(Self::WIDTH)?);
        words.try_reserve_exact(len).ok()?;
        words.resize_with(len, Word::default);
        Some(Self::new(words.into_boxed_slice()))
    }
}

impl<T, W> Items for Parcelled<T, W> {
    type Item = Parcel;
    type Seen<'s> = Parcel;
}

impl<T, W: Words> Slots for Parcelled<T, W> {
    #[inline]
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: Parcel) {
        for (offset, &word) in item[..Self::WIDTH].iter().enumerate() {
            self.words.word(slot * Self::WIDTH + offset).set_bits(tx, word);
        }
    }

    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        let mut item = Parcel::default();
        for (offset, word) in item[..Self::WIDTH].iter_mut().enumerate() {
            *word = self.words.word(slot * Self::WIDTH + offset).bits(tx)?;
        }
        Ok(item)
    }

    /// The bits can stay, which saves a store.
    #[inline]
    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<Parcel, Stale> {
        self.get(tx, slot)
    }
}

/// Slots that own their items in boxes, which any run may read.
pub(crate) struct Boxes<T>(Segments<Link<T>>);

impl<T> Boxes<T> {
    pub(crate) const fn new() -> Self {
        Self(Segments::new())
    }

    pub(super) fn take_exclusive(&mut self, slot: usize) -> Option<T> {
        self.0.at_exclusive(slot).take_exclusive().map(|item| *item)
    }
}

const FULL: &str = "the slot is full";

impl<T: 'static> Items for Boxes<T> {
    type Item = T;
    type Seen<'s> = &'s T;
}

impl<T: Send + Sync + 'static> Slots for Boxes<T> {
    fn put<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize, item: T) {
        let item = Held::new(tx, item);
        self.0.at(slot).put(tx, item);
    }

    fn get<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<&'s T, Stale> {
        Ok(self.0.at(slot).load(tx)?.get().expect(FULL))
    }

    fn take<'s>(&'s self, tx: &mut RawTx<'s>, slot: usize) -> Result<&'s T, Stale> {
        Ok(self.0.at(slot).take(tx)?.expect(FULL).retire(tx))
    }
}
