//! Gives each of a lock's callers one of its few flags, for the length of a call.
//!
//! A caller tries each lane once, lowest first, and passes one only while another holds it. So of
//! k callers at once, at most k − i are at lane i or beyond, and all k find one among the first k.

use crate::atomics::{AcqRel, Acquire, AtomicU16, Relaxed, Release, array_of, const_fn};
use crate::stamp::Slot;

/// One of a lock's lanes, and the bit of the same number in its mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane(pub(super) u32);

/// Which record holds each lane.
///
/// The CAS in `claim` pairs with the load in `holder`, and publishes the record. The store in `free`
/// pairs with the next such CAS, so that a flag is lowered before it is raised again.
#[derive(Debug)]
pub struct Lanes([AtomicU16; Self::COUNT]);

const FREE: u16 = 0;

impl Lanes {
    /// How many a lock has. They fill one cache line.
    pub const COUNT: usize = if cfg!(seniorobj_loom) { 2 } else { 32 };

    const_fn! {
        pub(crate) fn new() -> Self {
            Self(array_of![AtomicU16::new(FREE); { Self::COUNT }])
        }
    }

    /// A lane for `slot`, unless all were taken as it passed or its number does not fit in one.
    #[inline]
    pub fn claim(&self, slot: Slot) -> Option<Lane> {
        let mark = u16::try_from(slot.index() + 1).ok()?;
        let claim = |lane: &AtomicU16| {
            lane.load(Relaxed) == FREE && lane.compare_exchange(FREE, mark, AcqRel, Relaxed).is_ok()
        };
        self.0.iter().position(claim).map(|index| Lane(index as u32))
    }

    /// Gives up a lane that the caller has claimed.
    #[inline]
    pub fn free(&self, lane: Lane) {
        self.0[lane.0 as usize].store(FREE, Release);
    }

    pub(super) fn holder(&self, lane: Lane) -> Option<Slot> {
        let mark = self.0[lane.0 as usize].load(Acquire);
        mark.checked_sub(1).map(|index| Slot::truncating(index.into()))
    }
}

#[cfg(all(test, not(seniorobj_loom)))]
mod tests {
    use super::*;

    #[test]
    fn a_slot_that_does_not_fit_gets_no_lane() {
        let (lanes, last) = (Lanes::new(), Slot::truncating(0xfffe));
        assert_eq!(lanes.claim(Slot::truncating(0xffff)), None);
        assert_eq!(lanes.claim(Slot::truncating(0x1_0005)), None);
        assert_eq!(lanes.claim(last).and_then(|lane| lanes.holder(lane)), Some(last));
    }
}
