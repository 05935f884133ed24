//! Words that hold [`Bits`], each behind a spin lock: not wait-free, but every access is to a whole
//! word and needs no assembly. `wide.rs` and `word.rs` document the methods.
#![allow(missing_docs)]

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, Ordering, Ordering::SeqCst};

use super::{Bits, Stamped};
use crate::stamp::Stamp;

#[derive(Debug, Default)]
struct Locked<T> {
    /// Each holder's store pairs with the next one's swap.
    is_held: AtomicBool,
    contents: UnsafeCell<T>,
}

// SAFETY: only the holder touches the contents.
unsafe impl<T: Send> Sync for Locked<T> {}
// No access can panic.
impl<T> std::panic::RefUnwindSafe for Locked<T> {}

impl<T: Copy + PartialEq> Locked<T> {
    const fn new(contents: T) -> Self {
        Self { is_held: AtomicBool::new(false), contents: UnsafeCell::new(contents) }
    }

    fn with<R>(&self, access: impl FnOnce(&mut T) -> R) -> R {
        while self.is_held.swap(true, SeqCst) {
            std::hint::spin_loop();
        }
        // SAFETY: this thread is the holder.
        let result = access(unsafe { &mut *self.contents.get() });
        self.is_held.store(false, SeqCst);
        result
    }

    fn swap_if(&self, old: T, new: T) -> bool {
        self.with(|contents| (*contents == old).then(|| *contents = new).is_some())
    }
}

#[derive(Debug)]
pub struct Wide(Locked<Stamped>);

impl Wide {
    pub const fn new(value: Bits) -> Self {
        Self(Locked::new(Stamped { value, stamp: Stamp::NONE }))
    }

    pub(crate) fn assert_supported() {}

    pub fn value(&self) -> Bits {
        self.0.with(|word| word.value)
    }

    pub fn stamp(&self) -> Stamp {
        self.0.with(|word| word.stamp)
    }

    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        self.0.swap_if(expected, new)
    }
}

#[derive(Debug, Default)]
pub struct AtomicBits(Locked<Bits>);

impl AtomicBits {
    pub const fn new(value: Bits) -> Self {
        Self(Locked::new(value))
    }

    pub fn load(&self, _: Ordering) -> Bits {
        self.0.with(|bits| *bits)
    }

    pub fn store(&self, value: Bits, _: Ordering) {
        self.0.with(|bits| *bits = value);
    }

    pub fn swap_if(&self, old: Bits, new: Bits) -> bool {
        self.0.swap_if(old, new)
    }
}
