use super::{Seat, Visit};
use crate::records::Record;

/// The sole use of a record, for one call. Leases end in the reverse order of their beginning.
pub(crate) struct Lease {
    seat: &'static Seat,
    pub(crate) record: &'static Record,
}

impl Lease {
    /// Leases a record of the thread's seat, if that has one to hand.
    #[inline]
    pub(crate) fn try_on(seat: &'static Seat) -> Option<Self> {
        let record = seat.free.get()?;
        seat.free.set(record.spare.get());
        Some(Self { seat, record })
    }

    /// Runs `call` with a record, whatever it takes to get one.
    #[inline]
    pub(crate) fn with<R>(visit: &Visit, call: impl FnOnce(&Self) -> R) -> R {
        let _borrowed = visit.seat.free.get().is_none().then(|| BorrowedRecords::if_needed(visit));
        call(&Self::try_on(visit.seat).expect("an equipped seat has a free record"))
    }
}

impl Drop for Lease {
    #[inline]
    fn drop(&mut self) {
        self.seat.free.set(Some(self.record));
    }
}

/// Another seat's records, for a thread whose own are all leased.
struct BorrowedRecords {
    own: &'static Seat,
    _lender: Visit,
}

impl BorrowedRecords {
    #[cold]
    fn if_needed(&Visit { domain, seat: own, .. }: &Visit) -> Option<Self> {
        domain.equip(own);
        own.free.get().is_none().then(|| {
            let lender = Visit::borrowed(domain);
            if lender.seat.free.get().is_none() {
                domain.equip(lender.seat);
            }
            lender.seat.enrol();
            own.free.set(lender.seat.free.get());
            Self { own, _lender: lender }
        })
    }
}

impl Drop for BorrowedRecords {
    fn drop(&mut self) {
        self.own.free.set(None);
    }
}
