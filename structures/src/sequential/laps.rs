use super::slots::Turn;

/// Arithmetic on the positions of a ring, without division.
///
/// A position has its lap in the high bits and its slot in the low ones, so later ones are greater.
#[derive(Clone, Copy)]
pub(super) struct Laps {
    capacity: u64,
    /// The bits of a position that hold its slot.
    slots: u64,
}

impl Laps {
    pub(super) fn new(capacity: u32) -> Self {
        let capacity = u64::from(capacity);
        Self { capacity, slots: capacity.next_power_of_two() - 1 }
    }

    #[inline]
    pub(super) fn capacity(self) -> usize {
        self.capacity as usize
    }

    /// What one lap adds to a position.
    #[inline]
    fn stride(self) -> u64 {
        self.slots + 1
    }

    #[inline]
    fn slot(self, position: u64) -> u64 {
        position & self.slots
    }

    #[inline]
    pub(super) fn turn(self, position: u64) -> Turn {
        Turn { slot: self.slot(position) as usize, position }
    }

    #[inline]
    pub(super) fn next(self, position: u64) -> u64 {
        if self.slot(position + 1) != self.capacity {
            return position + 1;
        }
        std::hint::cold_path();
        (position | self.slots) + 1
    }

    /// The position `distance` after `position`, which is at most a lap on.
    #[inline]
    pub(super) fn after(self, position: u64, distance: usize) -> u64 {
        let wraps = self.slot(position) + distance as u64 >= self.capacity;
        position + distance as u64 + if wraps { self.stride() - self.capacity } else { 0 }
    }

    /// The same slot in the next lap.
    #[inline]
    pub(super) fn lap_after(self, position: u64) -> u64 {
        position + self.stride()
    }

    /// How many positions lie from `early` up to `late`, which is at most a lap on.
    #[inline]
    pub(super) fn distance(self, early: u64, late: u64) -> usize {
        let wraps = late - early + self.slot(early) >= self.stride();
        (late - early - if wraps { self.stride() - self.capacity } else { 0 }) as usize
    }
}
