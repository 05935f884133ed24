use std::cell::Cell;

use super::domain;
use crate::lock::{Announcement, Log, Scratch};
use crate::stamp::{Kind, Slot, Stamp};

/// Everything one call needs, reused from call to call and from lock to lock.
///
/// Other threads read only the log and the announcement, and validate all they read by its stamp.
#[repr(C, align(128))]
pub(crate) struct Record {
    pub(super) next_stamp: Cell<Stamp>,
    /// The record for a call that begins while this one is leased.
    spare: Option<Box<Record>>,
    pub(crate) slot: Slot,
    pub(crate) log: Log,
    pub(crate) scratch: Scratch,
    pub(crate) announcement: Announcement,
}

// SAFETY: only the holder of the record touches `next_stamp`, `scratch` and the log's index.
unsafe impl Sync for Record {}

impl Record {
    pub(super) fn boxed(slot: Slot, spare: Option<Box<Record>>) -> Box<Self> {
        Box::new(Self {
            next_stamp: Cell::new(Stamp::NONE),
            spare,
            slot,
            log: Log::new(),
            scratch: Scratch::default(),
            announcement: Announcement::new(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn spare(&self) -> Option<&Record> {
        self.spare.as_deref()
    }

    pub(crate) fn and_spares(&self) -> impl Iterator<Item = &Record> {
        std::iter::successors(Some(self), |record| record.spare())
    }

    /// A stamp that has never been used. Only the holder calls this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn draw_stamp(&self, kind: Kind) -> Stamp {
        let stamp = self.next_stamp.get();
        match stamp.successor() {
            Some(next) => self.next_stamp.set(next),
            None => domain().rename(self),
        }
        stamp.of_kind(kind)
    }
}
