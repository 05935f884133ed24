//! The ranking of up to fifteen seats in one word, so that any change to it is one store.

/// How many seats an [`Order`] ranks.
pub(super) const SEATS: usize = 15;

/// A seat's number in each group of four bits: the taken ones from best to worst, and then the
/// vacant ones. The last group says how many are taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Order(pub(super) u64);

impl Order {
    pub(super) const EMPTY: Self = Self(0x0edc_ba98_7654_3210);

    const ONE_TAKEN: u64 = 1 << (4 * SEATS);

    #[inline]
    pub(super) fn len(self) -> usize {
        self.seat_at(SEATS)
    }

    #[inline]
    pub(super) fn is_full(self) -> bool {
        self.len() == SEATS
    }

    #[inline]
    pub(super) fn seat_at(self, rank: usize) -> usize {
        (self.0 >> (4 * rank) & 0xf) as usize
    }

    #[inline]
    pub(super) fn first(self) -> Option<usize> {
        (self.len() > 0).then(|| self.seat_at(0))
    }

    /// A vacant seat, of an order that is not full.
    #[inline]
    pub(super) fn vacancy(self) -> usize {
        self.seat_at(self.len())
    }

    /// With a vacant seat taken, at `rank`.
    #[inline]
    pub(super) fn with(self, seat: usize, rank: usize) -> Self {
        Self(self.moved(self.rank_of(seat), rank).0 + Self::ONE_TAKEN)
    }

    /// With `seat` vacant, if it is not already.
    #[inline]
    pub(super) fn without(self, seat: usize) -> Self {
        match self.rank_of(seat) {
            rank if rank < self.len() => Self(self.moved(rank, SEATS - 1).0 - Self::ONE_TAKEN),
            _ => self,
        }
    }

    /// Without the best seat, of an order that has one.
    #[inline]
    pub(super) fn without_first(self) -> Self {
        Self(self.moved(0, SEATS - 1).0 - Self::ONE_TAKEN)
    }

    /// Finds the lowest group that equals `seat`: only there does subtracting one begin a borrow.
    #[inline]
    fn rank_of(self, seat: usize) -> usize {
        const ONES: u64 = u64::MAX / 0xf;
        let differences = self.0 ^ (ONES * seat as u64);
        (differences.wrapping_sub(ONES) & !differences & (ONES << 3)).trailing_zeros() as usize / 4
    }

    /// Takes out the group at `from`, and puts it back in at `to`.
    #[inline]
    fn moved(self, from: usize, to: usize) -> Self {
        let below = |rank: usize| (1_u64 << (4 * rank)) - 1;
        let others = self.0 & below(from) | self.0 >> 4 & !below(from);
        let seat = (self.seat_at(from) as u64) << (4 * to);
        Self(others & below(to) | seat | (others & !below(to)) << 4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_ranks_as_a_list_does() {
        let (mut order, mut list, mut random) = (Order::EMPTY, Vec::new(), 1_usize);
        for step in 0..20_000 {
            random = random * 75 % 65_537;
            let seat = random % SEATS;
            order = order.without(seat);
            list.retain(|&other| other != seat);
            // Phases of filling and of emptying, to reach every length.
            if step / 100 % 2 == 0 {
                let rank = random / SEATS % (list.len() + 1);
                order = order.with(seat, rank);
                list.insert(rank, seat);
            }
            assert_eq!(Vec::from_iter((0..order.len()).map(|rank| order.seat_at(rank))), list);
            assert!(order.is_full() || !list.contains(&order.vacancy()));
            assert!(order.first().is_none_or(|seat| order.without(seat) == order.without_first()));
        }
    }
}
