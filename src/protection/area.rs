//! Where a box lies and where a thread is reading, so that they rarely meet by chance.

use std::ptr;

/// One part of a collection, and within it either one class of keys or all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area(u16);

const KEY_BITS: u32 = 8;
const HAS_KEY: u8 = 0x80;

impl Area {
    /// How many parts a collection may have.
    pub const PARTS: usize = 32;

    /// All of a collection that has one part.
    pub const WHOLE: Self = Self::part(0);

    pub(super) const BITS: u32 = KEY_BITS + Self::PARTS.ilog2();

    /// All of one part.
    #[inline]
    pub const fn part(part: usize) -> Self {
        Self(((part % Self::PARTS) << KEY_BITS) as u16)
    }

    /// The part's structure, and those of its values whose class has the same low seven bits.
    #[inline]
    pub const fn class(part: usize, class: u8) -> Self {
        Self(Self::part(part).0 | (class | HAS_KEY) as u16)
    }

    #[inline]
    pub(crate) fn part_index(self) -> usize {
        usize::from(self.0 >> KEY_BITS)
    }

    #[inline]
    pub(crate) fn whole_part(self) -> Self {
        Self::part(self.part_index())
    }

    #[inline]
    pub(super) fn overlaps(self, other: Self) -> bool {
        self == other || self == other.whole_part() || self.whole_part() == other
    }

    #[inline]
    pub(super) fn bits(self) -> u64 {
        self.0.into()
    }

    #[inline]
    pub(super) fn from_bits(bits: u64) -> Self {
        Self((bits & ((1 << Self::BITS) - 1)) as u16)
    }
}

/// Tells a collection from every other one that is borrowed at the same time.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Collection(u64);

impl Collection {
    /// `anchor` is a field of the collection.
    #[inline]
    pub(crate) fn at<T>(anchor: &T) -> Self {
        const { assert!(size_of::<T>() >= 8) };
        Self((ptr::from_ref(anchor).addr() as u64 / 8) << Area::BITS)
    }

    /// An area of this collection, as one word that is none of a reader's marks.
    #[inline]
    pub(super) fn region(self, area: Area) -> u64 {
        self.0 | area.bits()
    }

    /// The area of `region`, if that is in this collection.
    #[inline]
    pub(super) fn area_of(self, region: u64) -> Option<Area> {
        ((region ^ self.0) >> Area::BITS == 0).then(|| Area::from_bits(region))
    }
}
