use std::cell::Cell;

use super::{Announcement, Log, Reservation, Room};
use crate::atomics::SignalCell;
use crate::stamp::{Slot, Stamp};
use crate::storage::Blank;

/// Everything one call needs, reused from call to call and from lock to lock.
///
/// Other threads read only the slot, the log and the announcement, and validate what they read in
/// the last two by its stamp.
#[derive(Default)]
#[repr(C, align(128))]
pub(crate) struct Record {
    /// [`Stamp::NONE`] until the record is first used.
    pub(crate) next_stamp: Cell<Stamp>,
    /// The record for a call that begins while this one is leased.
    pub(crate) spare: SignalCell<Option<&'static Record>>,
    /// In the seat, where scans find it.
    pub(crate) reservation: Cell<Option<&'static Reservation>>,
    /// Set once, before the record draws a stamp.
    pub(crate) slot: Cell<Slot>,
    /// An address to prefetch, which is never read.
    pub(crate) last_visited: Cell<usize>,
    pub(crate) log: Log,
    pub(crate) announcement: Announcement,
    /// Several, since a helper that is not running keeps one.
    pub(crate) rooms: [Room; if cfg!(seniorobj_loom) { 1 } else { 8 }],
}

// SAFETY: only the holder of the record touches its cells and the log's index, except to read the
// slot, which never changes once another thread can find the record.
unsafe impl Sync for Record {}
// SAFETY: numbers, atomics, null pointers and `None`s of references and boxes.
unsafe impl Blank for Record {}
