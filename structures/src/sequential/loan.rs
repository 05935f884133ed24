//! A ring's head, which its own lock can lend to the tail's for calls that need both ends.
//!
//! The head's lock lends by marking its root and flipping a token there. The tail's lock then keeps
//! the position in a cell, and gives the head back by flipping the token in that cell to match.
//! Each lock writes only its own word, and can tell from the two whether the head is its to move.

use seniorobj::Stale;
use seniorobj::internal::{RawTx, Register, Word};

use super::ends::End;

/// The lock that a run is on.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Head,
    Tail,
}

/// What either lock's word holds.
#[derive(Clone, Copy)]
struct Entry {
    position: u64,
    token: bool,
    /// Only in the head's word, where it spares most runs a look at the other.
    may_be_lent: bool,
}

impl Entry {
    const TOKEN: u64 = 1 << 62;
    const MAY_BE_LENT: u64 = 1 << 63;

    #[inline]
    fn unpack(word: u64) -> Self {
        let (token, may_be_lent) = (word & Self::TOKEN != 0, word & Self::MAY_BE_LENT != 0);
        Self { position: word % Self::TOKEN, token, may_be_lent }
    }

    #[inline]
    fn pack(self) -> u64 {
        let flag = |is_set, bit| if is_set { bit } else { 0 };
        self.position | flag(self.token, Self::TOKEN) | flag(self.may_be_lent, Self::MAY_BE_LENT)
    }
}

/// The head's word and the tail's.
pub(super) struct Loan<'s, E>(pub(super) &'s E, pub(super) &'s Word);

/// The right to move the head, which lasts for one run.
pub(crate) struct Holder {
    side: Side,
    entry: Entry,
}

impl Holder {
    #[inline]
    pub(super) fn position(&self) -> u64 {
        self.entry.position
    }
}

impl<E> Loan<'_, E> {
    /// Whether the head's word shows a loan that may not have ended.
    pub(super) fn is_likely(word: u64) -> bool {
        Entry::unpack(word).may_be_lent
    }
}

impl<'s, E: End> Loan<'s, E> {
    /// The head, if it is with the lock on `side`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn hold(self, tx: &mut RawTx<'s>, side: Side) -> Result<Option<Holder>, Stale> {
        let entry = match side {
            Side::Head => self.at_home(tx)?,
            Side::Tail => self.look_from_tail(tx)?.1,
        };
        Ok(entry.map(|entry| Holder { side, entry }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_home(self, tx: &mut RawTx<'s>) -> Result<Option<Entry>, Stale> {
        let own = Entry::unpack(self.0.get(tx)?);
        if !own.may_be_lent {
            return Ok(Some(own));
        }
        tx.rare_case()?;
        let borrowed = Entry::unpack(self.1.get(tx)?);
        if borrowed.token != own.token {
            return Ok(None);
        }
        self.0.set(tx, borrowed.pack());
        Ok(Some(borrowed))
    }

    /// The head's position at one moment, and the tail's entry if the head is lent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_from_tail(self, tx: &mut RawTx<'s>) -> Result<(u64, Option<Entry>), Stale> {
        let (own, borrowed) =
            (Entry::unpack(self.0.committed(tx)?), Entry::unpack(self.1.get(tx)?));
        let position = own.position.max(borrowed.position);
        Ok((position, (own.token != borrowed.token).then_some(Entry { position, ..borrowed })))
    }

    /// For the tail: the head's position at one moment, and whether it will stay there for this run.
    #[inline]
    pub(super) fn glimpse(self, tx: &mut RawTx<'s>) -> Result<(u64, bool), Stale> {
        self.look_from_tail(tx).map(|(position, lent)| (position, lent.is_some()))
    }

    #[inline]
    pub(super) fn move_to(self, tx: &mut RawTx<'s>, head: &mut Holder, position: u64) {
        head.entry.position = position;
        match head.side {
            Side::Head => self.0.set(tx, head.entry.pack()),
            Side::Tail => self.1.set(tx, head.entry.pack()),
        }
    }

    /// Hands the head to the other lock.
    pub(super) fn pass(self, tx: &mut RawTx<'s>, mut head: Holder) {
        head.entry.token = !head.entry.token;
        head.entry.may_be_lent = matches!(head.side, Side::Head);
        let position = head.position();
        self.move_to(tx, &mut head, position);
    }
}
