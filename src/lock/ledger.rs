//! One call's account of boxes: what its runs reserve, allocate, retire and count on.
//!
//! What a run does counts only if the run does. Nothing is dropped here, since a destructor is user
//! code: what must go stays in the ledger until the call is over.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::mem::needs_drop;
use std::ptr::{self, NonNull};

use smallvec::SmallVec;

use crate::protection::{Area, Boxed, Collection, Era, Header, Reach, Reserved, Retired};
use crate::records::{Record, Reservation};
use crate::threads::{Domain, Seat};

/// A short list of boxes, which stays off the heap.
pub(crate) type Boxes = SmallVec<[Retired; 4]>;

#[derive(Clone, Copy)]
enum Note {
    Allocated(Retired),
    Retired(Retired),
    Counted(NonNull<Header>),
}

type Notes = SmallVec<[Note; 4]>;

/// What starts with unset bytes comes last, or the compiler would copy those on every call.
#[repr(C)]
pub(crate) struct Ledger {
    pub(crate) domain: &'static Domain,
    pub(crate) seat: &'static Seat,
    pub(crate) collection: Collection,
    /// The ledger of the thunk that made this call, if one did.
    outer: *const Ledger,
    /// The notes before this are of boxes that must go. The rest are the present run's.
    settled: Cell<usize>,
    /// What the caller's own thunk may reach. Another's may reach all of that part.
    pub(crate) area: Cell<Area>,
    /// Whether the present run has made any notes.
    has_notes: Cell<bool>,
    pub(crate) has_written: Cell<bool>,
    reserved: Cell<Option<Reserved>>,
    /// Made on first use, since most calls have none.
    notes: OnceCell<RefCell<Notes>>,
}

/// A run's reservation and notes. Dropping this without `keep` undoes the run.
pub(super) struct Account<'l> {
    ledger: &'l Ledger,
    words: &'static Reservation,
    is_kept: bool,
}

impl Ledger {
    #[inline]
    pub(crate) fn new(
        domain: &'static Domain,
        seat: &'static Seat,
        collection: Collection,
    ) -> Self {
        seat.enrol();
        Self {
            domain,
            seat,
            collection,
            outer: seat.running.get().cast(),
            area: Cell::new(Area::WHOLE),
            reserved: Cell::new(None),
            notes: OnceCell::new(),
            settled: Cell::new(0),
            has_notes: Cell::new(false),
            has_written: Cell::new(false),
        }
    }

    /// Whether the holder of `seat` is inside a thunk of `collection`, directly or through other
    /// objects. A call on it would have to help the very thunk that made the call.
    #[inline]
    pub(crate) fn is_running(seat: &Seat, collection: Collection) -> bool {
        let mut next = seat.running.get().cast::<Self>();
        // SAFETY: a ledger is `running` only during its own call, which encloses this one.
        while let Some(ledger) = unsafe { next.as_ref() } {
            if ledger.collection == collection {
                return true;
            }
            next = ledger.outer;
        }
        false
    }

    /// Begins a run in `record`, which has already read the owner that it will validate against.
    #[inline]
    pub(super) fn open(&self, record: &Record, area: Area) -> Account<'_> {
        let words = record.reservation.get().expect("a record in use has a reservation");
        self.reserved.set(Some(Reserved::new(words, self.collection, area, Era::now(self.domain))));
        self.seat.running.set(ptr::from_ref(self).cast());
        Account { ledger: self, words, is_kept: false }
    }

    #[inline]
    fn reserved(&self) -> Reserved {
        self.reserved.get().expect("only a run has a transaction")
    }

    /// The birth of what the present run allocates.
    #[inline]
    pub(crate) fn era(&self) -> Era {
        self.reserved().last_era
    }

    /// Lets the present run reach what was born up to `era`.
    #[inline]
    pub(crate) fn cover(&self, era: Era) {
        if era > self.era() {
            self.reserved.set(Some(self.reserved().extended_to(era)));
        }
    }

    /// Boxes `value`, to be dropped again unless the present run counts.
    pub(crate) fn allocate<T>(&self, area: Area, value: T) -> NonNull<Boxed<T>> {
        let boxed = Boxed::fill(Box::new_uninit(), self.era(), area, || value);
        // SAFETY: it is alive.
        self.note(Note::Allocated(unsafe { Retired::new(boxed, Reach::Runs) }));
        boxed
    }

    #[inline]
    fn notes(&self) -> RefMut<'_, Notes> {
        self.notes.get_or_init(RefCell::default).borrow_mut()
    }

    #[inline]
    fn note(&self, note: Note) {
        self.has_notes.set(true);
        self.notes().push(note);
    }

    #[inline]
    pub(crate) fn note_retired(&self, boxed: Retired) {
        self.note(Note::Retired(boxed));
    }

    pub(crate) fn note_counted(&self, header: &Header) {
        self.note(Note::Counted(header.into()));
    }

    /// Has `boxed` go at the end of the call, whatever becomes of any run.
    pub(crate) fn give_up(&self, boxed: Retired) {
        let mut notes = self.notes();
        let last = notes.len();
        notes.push(Note::Retired(boxed));
        notes.swap(self.settled.replace(self.settled.get() + 1), last);
    }

    /// Has `value` dropped at the end of the call.
    ///
    /// # Safety
    ///
    /// Any thread that calls the collection may drop it.
    #[inline]
    pub(crate) unsafe fn discard<T>(&self, value: T) {
        if needs_drop::<T>() {
            // SAFETY: it is alive.
            self.give_up(unsafe { Retired::new(Boxed::undated(value), Reach::Nobody) });
        }
    }

    /// Gives all that must go an `earlier` birth, so that older runs hold it too.
    pub(crate) fn date_back(&self, earlier: impl Fn(Era) -> Era) {
        for note in &mut *self.notes() {
            if let Note::Retired(boxed) = note {
                boxed.birth = earlier(boxed.birth);
            }
        }
    }

    /// Takes back what the present run has retired, for the caller of the thunk that it ran.
    pub(crate) fn withdraw_retired(&self) -> Boxes {
        let mut withdrawn = Boxes::new();
        self.rewrite_run(|note| match note {
            Note::Retired(boxed) => {
                withdrawn.push(boxed);
                None
            }
            other => Some(other),
        });
        withdrawn
    }

    /// Whether anything must go.
    #[inline]
    pub(crate) fn has_leftovers(&self) -> bool {
        self.settled.get() != 0
    }

    /// Moves all that must go to `boxes`, between runs.
    #[inline]
    pub(crate) fn take_leftovers(&self, boxes: &mut Boxes) {
        if self.settled.replace(0) == 0 {
            return;
        }
        let mut notes = self.notes();
        for note in &*notes {
            if let Note::Retired(boxed) = note {
                boxes.push(*boxed);
            }
        }
        notes.clear();
    }

    fn rewrite_run(&self, mut rewrite: impl FnMut(Note) -> Option<Note>) {
        let (mut notes, first) = (self.notes(), self.settled.get());
        let mut kept = first;
        for index in first..notes.len() {
            if let Some(note) = rewrite(notes[index]) {
                notes[kept] = note;
                kept += 1;
            }
        }
        notes.truncate(kept);
    }

    #[inline(never)]
    fn settle(&self, is_kept: bool) {
        self.rewrite_run(|note| match note {
            Note::Retired(_) if is_kept => Some(note),
            Note::Allocated(mut boxed) if !is_kept => {
                boxed.reach = Reach::Nobody;
                Some(Note::Retired(boxed))
            }
            Note::Counted(header) if !is_kept => {
                // SAFETY: the reservation, which ends after this, keeps the box.
                unsafe { header.as_ref() }.count_out();
                None
            }
            _ => None,
        });
        self.settled.set(self.notes().len());
        self.has_notes.set(false);
    }
}

impl Account<'_> {
    /// The run counts: it has committed and its stores are applied, or it had none.
    #[inline]
    pub(super) fn keep(mut self, has_committed: bool) {
        self.is_kept = true;
        self.ledger.has_written.set(self.ledger.has_written.get() | has_committed);
    }
}

impl Drop for Account<'_> {
    #[inline]
    fn drop(&mut self) {
        let ledger = self.ledger;
        ledger.seat.running.set(ledger.outer.cast());
        if ledger.has_notes.get() {
            ledger.settle(self.is_kept);
        }
        Reserved::end(self.words);
    }
}
