//! The candidate without an atomic minimum: callers raise a flag, and readers find the smallest
//! ticket among the flagged records.
//!
//! The lock's word holds the complement of a mask, so that it is empty at all ones like the other
//! back end's. Its low bits belong to the first seats' main records. Any other record raises its
//! flag in the domain's shared mask and counts itself in the word's high bits, so a lock stays one
//! word and publishing never allocates. Only the caller raises and lowers its flag, once each, by
//! addition: `fetch_or` may compile to a CAS loop.

use std::cell::Cell;

use super::Backend;
use crate::atomics::SeqCst;
use crate::lock::algorithm::Candidate;
use crate::lock::{Board, Descriptor};
use crate::stamp::Slot;
use crate::threads::LEVELS;

/// The back end for processors without an atomic minimum.
#[derive(Debug)]
pub struct Mask<'a> {
    board: &'a Board,
    published: Cell<bool>,
}

impl<'a> Mask<'a> {
    /// How many seats have a bit of their own in every lock.
    pub const LANES: usize = (u64::BITS - Slot::BITS) as usize;

    /// One call's view of `board`.
    pub fn new(board: &'a Board) -> Self {
        Self { board, published: Cell::new(false) }
    }

    fn lane(slot: Slot) -> Option<usize> {
        let (seat, level) = (slot.index() / LEVELS, slot.index() % LEVELS);
        (level == 0 && seat < Self::LANES).then_some(seat)
    }

    /// What `slot` takes off the lock's word while it is published.
    fn weight(slot: Slot) -> u64 {
        1 << Self::lane(slot).unwrap_or(Self::LANES)
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Candidate<Descriptor> for Mask<'_> {
    // Kept out of line so that the disassembly can be checked.
    #[inline(never)]
    fn min_update(&self, x: Descriptor) {
        if self.published.replace(true) {
            return;
        }
        if Self::lane(x.slot()).is_none() {
            let (word, bit) = self.board.domain().shared_flag(x.slot());
            word.fetch_add(bit, SeqCst);
        }
        self.board.candidate.fetch_sub(Self::weight(x.slot()), SeqCst);
    }

    fn read(&self) -> Option<Descriptor> {
        let domain = self.board.domain();
        let mask = !self.board.candidate.load(SeqCst);
        let lanes = set_bits(mask & ((1 << Self::LANES) - 1)).map(|seat| seat * LEVELS);
        let shared = (mask >> Self::LANES != 0).then(|| domain.shared_mask());
        let others = shared.into_iter().flatten().enumerate().flat_map(|(index, word)| {
            set_bits(word).map(move |bit| index * u64::BITS as usize + bit)
        });
        lanes
            .chain(others)
            .map(|slot| domain.record_in(Slot::truncating(slot as u64)))
            .filter_map(|record| Descriptor::pending(record, self.board))
            .min_by_key(|x| x.ticket)
    }

    /// Nothing to do: a scan passes over finished calls.
    fn reset(&self, _: Descriptor) {}
}

impl Backend for Mask<'_> {
    fn withdraw(&self, own: Descriptor) {
        if !self.published.get() {
            return;
        }
        self.board.candidate.fetch_add(Self::weight(own.slot()), SeqCst);
        if Self::lane(own.slot()).is_none() {
            let (word, bit) = self.board.domain().shared_flag(own.slot());
            word.fetch_sub(bit, SeqCst);
        }
    }
}
