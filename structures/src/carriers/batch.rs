use std::ops::Deref;

use seniorobj::Stale;
use seniorobj::internal::Parcel;

/// The most items that a batch push or pop moves in one atomic step.
///
/// A longer batch is cut into steps of this size, and other calls may come between them.
///
/// ```
/// let queue = seniorobj_collections::Queue::new();
/// queue.push_batch(0..seniorobj_collections::MAX_BATCH);
/// assert_eq!(queue.len(), 32);
/// ```
pub const MAX_BATCH: usize = 32;

/// Parcels side by side, as plain data that a thunk can carry or return.
#[derive(Clone, Copy, Default)]
pub(crate) struct Batch {
    len: usize,
    /// Unused words are zero, so that delivering a short batch takes few stores.
    parcels: [Parcel; MAX_BATCH],
}

impl Batch {
    /// The parcels that `next` finds, until it finds none or there are `wanted`.
    #[inline]
    pub(super) fn gather(
        wanted: usize,
        mut next: impl FnMut(usize) -> Result<Option<Parcel>, Stale>,
    ) -> Result<Self, Stale> {
        let mut batch = Self::default();
        while batch.len < wanted
            && let Some(parcel) = next(batch.len)?
        {
            batch.push(parcel);
        }
        Ok(batch)
    }

    #[inline]
    pub(crate) fn push(&mut self, parcel: Parcel) {
        self.parcels[self.len] = parcel;
        self.len += 1;
    }
}

impl Deref for Batch {
    type Target = [Parcel];

    #[inline]
    fn deref(&self) -> &[Parcel] {
        &self.parcels[..self.len]
    }
}
