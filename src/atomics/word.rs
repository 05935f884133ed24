use std::sync::atomic::Ordering;

use super::{AtomicU64, Bits, const_fn};

/// [`Bits`] that threads share.
#[derive(Debug, Default)]
#[repr(transparent)]
pub struct AtomicBits(AtomicU64);

impl AtomicBits {
    const_fn! {
        /// Holds `value`.
        #[inline]
        pub fn new(value: Bits) -> Self {
            Self(AtomicU64::new(value.number()))
        }
    }

    /// Reads them.
    #[inline]
    pub fn load(&self, order: Ordering) -> Bits {
        Bits::of_number(self.0.load(order))
    }

    /// Overwrites them.
    #[inline]
    pub fn store(&self, value: Bits, order: Ordering) {
        self.0.store(value.number(), order);
    }

    /// Writes `new` if they are `old`, and says whether it did. It is sequentially consistent.
    #[inline]
    pub fn swap_if(&self, old: Bits, new: Bits) -> bool {
        let order = Ordering::SeqCst;
        self.0.compare_exchange(old.number(), new.number(), order, order).is_ok()
    }
}
