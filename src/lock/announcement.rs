//! How a ticketed call lies in its record: the thunk as plain words, and cells for the result.
//!
//! The record is reused as soon as its call is done, so a reader checks afterwards that the call
//! is still pending. The caller's stores release and readers' loads acquire: whoever sees part of
//! the next call also sees that this one is done.

use std::any::Any;
use std::{fmt, ptr};

use super::{RawTx, Stale};
use crate::candidate::Board;
use crate::memory::{assemble, word_of, words_in};
use crate::stamp::{Kind, Slot, Stamp, Ticket};
use crate::sync::{Acquire, AtomicPtr, AtomicU64, Release, Wide};
use crate::thread::{Record, domain};

/// The most words that a published thunk, or its result, may take.
pub const MAX_WORDS: usize = if cfg!(seniorobj_loom) { 4 } else { 132 };

/// Runs the announced call on the state at the given address, and plans its result.
type Runner = unsafe fn(Descriptor, *const (), *mut RawTx<'_>) -> Result<(), Stale>;

pub(super) type Panic = Box<dyn Any + Send>;

pub(crate) struct Announcement {
    /// Stored last, so that it publishes the other fields.
    call: AtomicU64,
    /// A record serves many locks, and a reader may have come by a stale flag or token.
    board: AtomicPtr<Board>,
    ticket: AtomicU64,
    runner: AtomicPtr<()>,
    /// The stamp of the last finished call. The winning log writes it last of all.
    done: Wide,
    /// The address of a boxed [`Panic`], or zero.
    panic: Wide,
    result: [Wide; MAX_WORDS],
    thunk: [AtomicU64; MAX_WORDS],
}

impl Announcement {
    pub(crate) fn new() -> Self {
        Self {
            call: AtomicU64::new(Stamp::NONE.bits()),
            board: AtomicPtr::new(ptr::null_mut()),
            ticket: AtomicU64::new(0),
            runner: AtomicPtr::new(ptr::null_mut()),
            done: Wide::new(Stamp::NONE.bits()),
            panic: Wide::new(0),
            result: std::array::from_fn(|_| Wide::new(0)),
            thunk: std::array::from_fn(|_| AtomicU64::new(0)),
        }
    }

    /// Writes out a thunk for the call that the record's holder is about to announce.
    pub(super) fn write_thunk<S, R: Copy, F>(&self, thunk: F)
    where
        F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    {
        const { assert!(words_in::<F>() <= MAX_WORDS && words_in::<R>() <= MAX_WORDS) };
        for (index, word) in self.thunk[..words_in::<F>()].iter().enumerate() {
            word.store(word_of(&thunk, index), Release);
        }
        let runner: Runner = run_thunk::<S, R, F>;
        self.runner.store(runner as *mut (), Release);
    }

    /// # Safety
    ///
    /// The holder's last call is done, its thunk returns `R`, and this is the only collection.
    pub(super) unsafe fn collect<R: Copy>(&self) -> Result<R, Panic> {
        let panic = ptr::with_exposed_provenance_mut::<Panic>(self.panic.value() as usize);
        // SAFETY: the winning run wrote one or the other, and left the box to the caller.
        unsafe {
            if panic.is_null() {
                Ok(assemble(|index| self.result[index].value()).assume_init())
            } else {
                Err(*Box::from_raw(panic))
            }
        }
    }
}

/// # Safety
///
/// `x` was announced with these types, and `state` is its object's, borrowed as long as `tx`.
unsafe fn run_thunk<S, R: Copy, F>(
    x: Descriptor,
    state: *const (),
    tx: *mut RawTx<'_>,
) -> Result<(), Stale>
where
    F: Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
{
    let announcement = &x.record.announcement;
    let thunk = assemble::<F>(|index| announcement.thunk[index].load(Acquire));
    if x.is_done() {
        return Err(Stale::new());
    }
    // SAFETY: the call was still pending after the last word was read, so all are its own. The
    // casts give `state` and `tx` the one borrow that the caller promised.
    let (thunk, state, tx) =
        unsafe { (thunk.assume_init(), &*state.cast::<S>(), &mut *tx.cast::<RawTx<'_>>()) };
    let result = thunk(state, tx)?;
    for (index, cell) in announcement.result[..words_in::<R>()].iter().enumerate() {
        tx.deliver(cell, word_of(&result, index));
    }
    Ok(())
}

/// The paper's descriptor: a ticketed call, or the committed log that a tenure ends with.
#[derive(Clone, Copy)]
pub struct Descriptor {
    /// Its identity.
    pub stamp: Stamp,
    /// Its key. A log has none, and this means nothing.
    pub ticket: Ticket,
    pub(super) record: &'static Record,
}

impl Descriptor {
    /// Makes the thunk in the holder's `record` a pending call at `board`.
    pub(super) fn announce(record: &'static Record, board: &Board, ticket: Ticket) -> Self {
        let (announcement, stamp) = (&record.announcement, record.draw_stamp(Kind::Call));
        announcement.board.store(ptr::from_ref(board).cast_mut(), Release);
        announcement.ticket.store(ticket.0, Release);
        announcement.call.store(stamp.bits(), Release);
        Self { stamp, ticket, record }
    }

    /// The call in `record`, if it is pending at `board`.
    pub(crate) fn pending(record: &'static Record, board: &Board) -> Option<Self> {
        let announcement = &record.announcement;
        let stamp = Stamp::from_bits(announcement.call.load(Acquire));
        let x = Self { stamp, ticket: Ticket(announcement.ticket.load(Acquire)), record };
        (ptr::eq(announcement.board.load(Acquire), board) && !x.is_done()).then_some(x)
    }

    /// Stands for a call of `record` that is done.
    pub(crate) fn finished(record: &'static Record, ticket: Ticket) -> Self {
        Self { stamp: Stamp::NONE, ticket, record }
    }

    /// What `stamp` in the owner word stands for. The ticket is right if it is seen there again.
    pub(super) fn installed(stamp: Stamp) -> Self {
        let record = domain().record_named(stamp);
        let is_call = stamp.kind() == Kind::Call;
        let ticket = if is_call { record.announcement.ticket.load(Acquire) } else { 0 };
        Self { stamp, ticket: Ticket(ticket), record }
    }

    /// The slot of its record.
    pub fn slot(self) -> Slot {
        self.record.slot
    }

    /// Whether it is a committed log rather than a call.
    pub fn is_log(self) -> bool {
        self.stamp.kind() == Kind::Log
    }

    /// Whether all its stores have been applied. Once true, it stays true.
    pub fn is_done(self) -> bool {
        if self.is_log() {
            !self.record.log.is_open(self.stamp)
        } else {
            self.record.announcement.done.value() >= self.stamp.bits()
        }
    }

    /// Runs this call's thunk in `tx`.
    ///
    /// # Safety
    ///
    /// It was installed in the lock of the object whose state is `state`, which `tx` borrows.
    pub(super) unsafe fn run(self, state: *const (), tx: &mut RawTx<'_>) -> Result<(), Stale> {
        let runner = self.record.announcement.runner.load(Acquire);
        if self.is_done() {
            return Err(Stale::new());
        }
        // SAFETY: the call is still pending, so `write_thunk` stored this for its types.
        unsafe { std::mem::transmute::<*mut (), Runner>(runner)(self, state, tx) }
    }

    /// Ends the plan in `tx` with the stores that tell this call's caller that it is done.
    pub(super) fn plan_completion(self, tx: &mut RawTx<'_>, panic: *mut Panic) {
        tx.deliver(&self.record.announcement.panic, panic.expose_provenance() as u64);
        tx.deliver(&self.record.announcement.done, self.stamp.bits());
    }

    /// Applies and closes this log, unless someone has.
    ///
    /// # Safety
    ///
    /// This is a log from the owner word of an object that the caller borrows. If that object
    /// retires memory, the caller was already pinned when it read the word.
    pub unsafe fn help_log(self) {
        // SAFETY: passed on to the caller.
        unsafe { self.record.log.help(self.stamp) };
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} with {:?} in {:?}", self.stamp, self.ticket, self.slot())
    }
}
