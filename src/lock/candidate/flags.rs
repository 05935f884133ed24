//! The mask's word: a flag for each lane, and above them a count of the calls that have no lane.
//!
//! Those raise the flag of their slot in the domain's shared mask, so publishing never allocates.
//! The word is kept as its complement, to be empty at all ones like the other back end's. Only the
//! caller raises and lowers its flag, once each, by addition: `fetch_or` may compile to a CAS loop.

use crate::atomics::SeqCst;
use crate::lock::{Descriptor, Lane, Lanes, RawLock};
use crate::stamp::Slot;

const _: () = assert!(Lanes::COUNT + Slot::BITS as usize <= u64::BITS as usize);

/// What one call raises at a lock.
#[derive(Clone, Copy, Debug)]
pub enum Flag {
    /// The flag of a lane that it holds.
    Lane(Lane),
    /// The flag of its slot, in the shared mask.
    Shared(Slot),
}

impl Flag {
    /// A lane if there is one for `slot`. The flag is not raised yet.
    #[inline]
    pub fn claim(lock: &RawLock, slot: Slot) -> Self {
        lock.lanes.claim(slot).map_or(Self::Shared(slot), Self::Lane)
    }

    /// What it takes off the lock's word while it is raised.
    #[inline]
    pub fn weight(self) -> u64 {
        match self {
            Self::Lane(lane) => 1 << lane.0,
            Self::Shared(_) => 1 << Lanes::COUNT,
        }
    }

    /// Raises it, and gives the flags that were up just before.
    // Kept out of line so that the disassembly can be checked.
    #[inline(never)]
    pub fn raise(self, lock: &RawLock) -> Flags {
        if let Self::Shared(slot) = self {
            let (word, bit) = lock.board.domain().shared_flag(slot);
            word.fetch_add(bit, SeqCst);
        }
        Flags::in_word(lock.board.candidate.fetch_sub(self.weight(), SeqCst))
    }

    /// Lowers it, and gives up its lane.
    #[inline]
    pub fn lower(self, lock: &RawLock) {
        lock.board.candidate.fetch_add(self.weight(), SeqCst);
        match self {
            Self::Lane(lane) => lock.lanes.free(lane),
            Self::Shared(slot) => {
                let (word, bit) = lock.board.domain().shared_flag(slot);
                word.fetch_sub(bit, SeqCst);
            }
        }
    }
}

/// The flags that were up at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u64);

impl Flags {
    /// No flag.
    pub const NONE: Self = Self(0);

    /// Those that a value of the lock's word stands for.
    #[inline]
    pub fn in_word(word: u64) -> Self {
        Self(!word)
    }

    /// Those that are up now.
    pub fn now(lock: &RawLock) -> Self {
        Self::in_word(lock.board.candidate.load(SeqCst))
    }

    /// The same without the calls that have no lane.
    #[must_use]
    pub fn of_lanes(self) -> Self {
        Self(self.0 & ((1 << Lanes::COUNT) - 1))
    }

    /// Every call that had raised one of them and is still pending. Newer calls may be among
    /// them: the next holder of a lane, or any in the shared mask.
    pub fn pending_calls(self, lock: &RawLock) -> impl Iterator<Item = Descriptor> {
        let domain = lock.board.domain();
        let in_lanes = set_bits(self.of_lanes().0).filter_map(|bit| lock.lanes.holder(Lane(bit)));
        let words = (self != self.of_lanes()).then(|| domain.shared_mask()).into_iter().flatten();
        let shared = (0..).step_by(u64::BITS as usize).zip(words).flat_map(|(first, word)| {
            set_bits(word).map(move |bit| Slot::truncating(first + u64::from(bit)))
        });
        let records = in_lanes.chain(shared).map(|slot| domain.record_in(slot));
        records.filter_map(|record| Descriptor::pending(record, &lock.board))
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}
