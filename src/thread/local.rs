//! The calling thread's own state, usable at any point of the thread's life.

use std::cell::Cell;
use std::ptr;

use super::{Record, Seat, domain};
use crate::lock::Frame;
use crate::sync::SignalCell;

/// It has no destructor, so it can be reached from other destructors and from signal handlers.
pub(crate) struct Local {
    /// The record that the next call leases.
    free: SignalCell<Option<&'static Record>>,
    seat: SignalCell<Option<&'static Seat>>,
    exited: Cell<bool>,
    /// How many seats the calls under way have borrowed.
    borrowed: SignalCell<usize>,
    /// The innermost thunk that this thread is running user code for.
    pub(crate) running: Cell<*const Frame>,
}

struct ExitWatch;

impl Drop for ExitWatch {
    fn drop(&mut self) {
        LOCAL.with(Local::exit);
    }
}

thread_local! {
    static LOCAL: Local = const { Local::new() };
    static EXIT_WATCH: ExitWatch = const { ExitWatch };
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn local() -> &'static Local {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if let Some(actor) = crate::sync::hook::actor() {
        return &actor.local;
    }
    // SAFETY: it has no destructor, so it lives as long as the thread, and it is not `Sync`, so
    // the reference cannot leave the thread.
    unsafe { &*LOCAL.with(ptr::from_ref) }
}

/// Arranges for [`Local::exit`], and says whether that was still possible.
fn watch_for_exit() -> bool {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if crate::sync::hook::actor().is_some() {
        return true;
    }
    EXIT_WATCH.try_with(|_| ()).is_ok()
}

impl Local {
    pub(crate) const fn new() -> Self {
        Self {
            free: SignalCell::new(None),
            seat: SignalCell::new(None),
            exited: Cell::new(false),
            borrowed: SignalCell::new(0),
            running: Cell::new(ptr::null()),
        }
    }

    /// Takes the thread's own seat, unless it has one or is ending.
    #[cold]
    fn sit_down(&self) -> Option<&'static Seat> {
        if self.seat.get().is_some() || self.exited.get() || !watch_for_exit() {
            return None;
        }
        let seat = domain().take_seat();
        self.seat.set(Some(seat));
        self.free.set(Some(seat.first_record()));
        Some(seat)
    }

    pub(crate) fn exit(&self) {
        self.exited.set(true);
        self.free.set(None);
        if let Some(seat) = self.seat.get() {
            self.seat.set(None);
            seat.abandon();
        }
    }

    /// Whether calls are nested so deeply that they have used up two seats.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_deeply_nested(&self) -> bool {
        self.borrowed.get() > 1
    }

    /// A seat that the caller must pin at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn seat_to_pin(&self) -> &'static Seat {
        self.seat.get().unwrap_or_else(|| self.first_or_borrowed_seat())
    }

    #[cold]
    fn first_or_borrowed_seat(&self) -> &'static Seat {
        self.sit_down().unwrap_or_else(|| {
            let seat = domain().take_seat();
            seat.abandon_when_unpinned();
            seat
        })
    }
}

/// The sole use of a record, for one call. Leases end in the reverse order of their beginning.
pub(crate) struct Lease {
    local: &'static Local,
    pub(crate) record: &'static Record,
}

impl Lease {
    /// Leases a record if the thread has one to hand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_new() -> Option<Self> {
        let local = local();
        let record = local.free.get()?;
        local.free.set(record.spare());
        Some(Self { local, record })
    }

    /// Runs `call` with a record, whatever it takes to get one.
    pub(crate) fn with<R>(call: impl FnOnce(&'static Record) -> R) -> R {
        let local = local();
        let seatless = local.free.get().is_none() && local.sit_down().is_none();
        let _borrowed = seatless.then(|| BorrowedSeat::new(local));
        let lease = Self::try_new().expect("a new seat has a free record");
        call(lease.record)
    }
}

impl Drop for Lease {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.local.free.set(Some(self.record));
    }
}

/// A seat for one call of a thread that is ending, or whose own records are all leased.
struct BorrowedSeat {
    local: &'static Local,
    seat: &'static Seat,
}

impl BorrowedSeat {
    #[cold]
    fn new(local: &'static Local) -> Self {
        let seat = domain().take_seat();
        local.borrowed.set(local.borrowed.get() + 1);
        local.free.set(Some(seat.first_record()));
        Self { local, seat }
    }
}

impl Drop for BorrowedSeat {
    fn drop(&mut self) {
        self.local.free.set(None);
        self.local.borrowed.set(self.local.borrowed.get() - 1);
        self.seat.abandon();
    }
}
