//! Which seats a scan must look at, so that it costs what the live threads do, not the most ever.
//!
//! A seat has a flag, and each word of flags has a byte that counts them. Only the seat's holder
//! raises and lowers its flag, by addition. All accesses are sequentially consistent: a scan that
//! passes a seat over comes before whatever that seat publishes next.

use crate::atomics::{AtomicU64, SeqCst, const_fn};
use crate::storage::Shelves;

const FLAGS: usize = u64::BITS as usize;
const TALLIES: usize = size_of::<u64>();

pub(super) struct Roll {
    flags: Shelves<AtomicU64>,
    tallies: Shelves<AtomicU64>,
}

impl Roll {
    const_fn! {
        pub(super) fn new() -> Self {
            Self { flags: Shelves::new(), tallies: Shelves::new() }
        }
    }

    /// With static room for 512 seats. There must be only one.
    #[cfg(not(seniorobj_loom))]
    pub(super) const fn in_statics() -> Self {
        use crate::storage::static_shelf;
        Self { flags: static_shelf![AtomicU64; TALLIES], tallies: static_shelf![AtomicU64; 1] }
    }

    fn flag(&self, seat: usize) -> (&AtomicU64, u64) {
        (self.flags.at(seat / FLAGS), 1 << (seat % FLAGS))
    }

    fn tally(&self, seat: usize) -> (&AtomicU64, u64) {
        (self.tallies.at(seat / FLAGS / TALLIES), 1 << (seat / FLAGS % TALLIES * 8))
    }

    /// `None` if the memory for so many seats cannot be had.
    pub(super) fn reserve(&self, seats: usize) -> Option<()> {
        self.flags.reserve(seats.div_ceil(FLAGS))?;
        self.tallies.reserve(seats.div_ceil(FLAGS * TALLIES))
    }

    pub(super) fn add(&self, seat: usize) {
        for (word, one) in [self.flag(seat), self.tally(seat)] {
            word.fetch_add(one, SeqCst);
        }
    }

    pub(super) fn remove(&self, seat: usize) {
        for (word, one) in [self.tally(seat), self.flag(seat)] {
            word.fetch_sub(one, SeqCst);
        }
    }

    /// How many of the first `seats` are on the roll.
    pub(super) fn len(&self, seats: usize) -> usize {
        let groups = (0..seats.div_ceil(FLAGS * TALLIES)).filter_map(|at| self.tallies.get(at));
        groups.flat_map(|tallies| tallies.load(SeqCst).to_le_bytes()).map(usize::from).sum()
    }

    /// Shows `visit` each seat on the roll, among the first `seats`.
    #[inline]
    pub(super) fn for_each(&self, seats: usize, mut visit: impl FnMut(usize)) {
        let mut next = Some(0);
        while let Some(word) = next {
            let mut flags = read(&self.flags, word);
            while flags != 0 {
                visit(word * FLAGS + flags.trailing_zeros() as usize);
                flags &= flags - 1;
            }
            next = (seats > (word + 1) * FLAGS).then(|| self.word_after(word, seats)).flatten();
        }
    }

    /// The next word of flags that is in use.
    fn word_after(&self, word: usize, seats: usize) -> Option<usize> {
        let first = word + 1;
        (first / TALLIES..seats.div_ceil(FLAGS * TALLIES)).find_map(|group| {
            let passed = first.saturating_sub(group * TALLIES);
            let tallies = read(&self.tallies, group) & u64::MAX << (8 * passed);
            (tallies != 0).then(|| group * TALLIES + tallies.trailing_zeros() as usize / 8)
        })
    }
}

#[inline]
fn read(words: &Shelves<AtomicU64>, at: usize) -> u64 {
    words.get(at).map_or(0, |word| word.load(SeqCst))
}

#[cfg(all(test, not(seniorobj_loom)))]
mod tests {
    use super::*;

    #[test]
    fn it_shows_just_the_seats_that_are_on_it() {
        let (roll, seats) = (Roll::new(), [0, 63, 64, 200, 511, 512, 1_023, 5_000, 5_001]);
        for chosen in 0..1 << seats.len() {
            let is_chosen = |&(at, _): &(usize, usize)| chosen >> at & 1 == 1;
            let on_it = Vec::from_iter((0..).zip(seats).filter(is_chosen).map(|(_, seat)| seat));
            on_it.iter().for_each(|&seat| roll.add(seat));
            let mut shown = Vec::new();
            roll.for_each(on_it.last().map_or(0, |last| last + 1), |seat| shown.push(seat));
            assert_eq!(shown, on_it);
            on_it.iter().for_each(|&seat| roll.remove(seat));
        }
    }
}
