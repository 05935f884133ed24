//! The engine's counters, their widths, and what happens at each limit.
//!
//! | Counter | Width | At the limit |
//! |---|---|---|
//! | a record's sequence | 38 bits | the record takes a new name, so no stamp ever recurs |
//! | names | 24 bits | the process aborts, after 2^62 changes in all |
//! | slots | 24 bits | the process aborts, with 2^22 threads in calls or alive at once |
//! | tickets | 64 bits | they wrap around; the minimum back end handles its shorter keys itself |

/// Names one change to one object, once in the life of the process.
///
/// A stamp is the generation in the owner word, the version in a cell and the identity of a call
/// or a log. From the top it holds a record's name, that record's sequence number and a kind.
/// The stamps of one record only grow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stamp(u64);

/// What a stamp in the owner word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A change to the root alone, complete as soon as it is installed.
    Root = 0,
    /// A committed log, which holds the lock until it has been applied.
    Log = 1,
    /// A ticketed call whose thunk has no committed log yet.
    Call = 2,
}

const KIND_BITS: u32 = 2;
const NAME_SHIFT: u32 = KIND_BITS + Stamp::SEQUENCE_BITS;

impl Stamp {
    /// Older than every other stamp: the version of a new cell and the generation of a new lock.
    pub const NONE: Self = Self(0);

    /// The width of a record's sequence number.
    pub const SEQUENCE_BITS: u32 = 38;

    pub(crate) fn first(name: Name, sequence: u64) -> Self {
        Self(u64::from(name.0) << NAME_SHIFT | sequence << KIND_BITS)
    }

    /// The next stamp under the same name, if there is one.
    #[inline]
    pub(crate) fn successor(self) -> Option<Self> {
        let next = self.0.wrapping_add(1 << KIND_BITS);
        (next << (u64::BITS - NAME_SHIFT) != 0).then_some(Self(next))
    }

    /// Marks a stamp that has no kind yet.
    #[inline]
    pub(crate) fn of_kind(self, kind: Kind) -> Self {
        Self(self.0 | kind as u64)
    }

    /// How many stamps one record drew after `earlier` and up to this. Zero for two records' stamps.
    pub(crate) fn drawn_since(self, earlier: Self) -> u64 {
        let is_same_name = (self.0 ^ earlier.0) >> NAME_SHIFT == 0;
        if is_same_name { (self.0 >> KIND_BITS).saturating_sub(earlier.0 >> KIND_BITS) } else { 0 }
    }

    /// What this stamp stands for.
    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 & ((1 << KIND_BITS) - 1) {
            0 => Kind::Root,
            1 => Kind::Log,
            _ => Kind::Call,
        }
    }

    pub(crate) fn name(self) -> Name {
        Name((self.0 >> NAME_SHIFT) as u32)
    }

    #[inline]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}

/// Leads from a stamp to the record that drew it. Zero is nobody's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name(u32);

impl Name {
    pub(crate) fn new(number: u64) -> Option<Self> {
        (number < 1 << (u64::BITS - NAME_SHIFT)).then_some(Self(number as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A record's fixed place among all records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot(u32);

impl Slot {
    /// The width of a slot.
    pub const BITS: u32 = 24;

    /// The slot numbered by the low [`Slot::BITS`] bits of `number`.
    pub fn truncating(number: u64) -> Self {
        Self((number & ((1 << Self::BITS) - 1)) as u32)
    }

    /// This slot's number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A call's place in the order of arrival at one lock. Smaller is more senior.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(pub u64);

impl Ticket {
    /// Whether it was drawn before `other`, even if the counter wrapped around between the two.
    #[inline]
    pub fn is_before(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() < 0
    }
}
