use super::{Area, Collection, Era};
use crate::atomics::{Release, SeqCst};
use crate::records::Reservation;

/// A published reservation. It ends with [`Reserved::end`].
#[derive(Clone, Copy)]
pub(crate) struct Reserved {
    words: &'static Reservation,
    pub(crate) last_era: Era,
}

impl Reserved {
    /// `words` belong to a record that the caller holds, on a seat that is on the roll.
    #[inline]
    pub(crate) fn new(words: &'static Reservation, of: Collection, area: Area, era: Era) -> Self {
        // A scan that reads these for the last run's region learns that the last run is over.
        words.first_era.store(era.0, Release);
        words.last_era.store(era.0, Release);
        words.region.store(of.region(area), SeqCst);
        Self { words, last_era: era }
    }

    /// Also covers what was born up to `era`, from the next validation on.
    #[cold]
    pub(crate) fn extended_to(self, era: Era) -> Self {
        self.words.last_era.store(era.0, SeqCst);
        Self { last_era: era, ..self }
    }

    #[inline]
    pub(crate) fn end(words: &Reservation) {
        // Pairs with the scan.
        words.region.store(0, Release);
    }
}
