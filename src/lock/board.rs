use std::ptr;

use super::event::{Event, note};
use crate::atomics::{AtomicU64, SeqCst, const_fn};
use crate::stamp::Ticket;
use crate::threads::{Domain, Home};

/// The words of a lock where ticketed calls make themselves known.
///
/// Every access is sequentially consistent. Its partner is the owner word: a caller publishes and
/// then reads the owner, an installer reads the owner and then the candidate, and one of the two
/// must see the other.
#[derive(Debug)]
#[repr(C)]
pub struct Board {
    pub(super) home: Home,
    /// The candidate, in the back end's own encoding. [`Board::EMPTY`] in both.
    pub candidate: AtomicU64,
    /// The next ticket.
    pub next: AtomicU64,
}

impl Board {
    /// The candidate word while no call is published.
    pub const EMPTY: u64 = u64::MAX;

    const_fn! {
        pub(crate) fn new() -> Self {
            Self { home: Home::here(), candidate: AtomicU64::new(Self::EMPTY), next: AtomicU64::new(0) }
        }
    }

    /// The next ticket.
    #[inline]
    pub fn draw_ticket(&self) -> Ticket {
        let ticket = Ticket(self.next.fetch_add(1, SeqCst));
        note(Event::Drawn);
        ticket
    }

    /// Where the records of this lock's callers are.
    #[inline]
    pub(super) fn domain(&self) -> &'static Domain {
        self.home.checked_domain()
    }

    #[inline]
    pub(super) fn address(&self) -> *mut () {
        ptr::from_ref(self).cast_mut().cast()
    }
}
