//! Atomics that ask the runner before every access.

use std::sync::atomic::{self, Ordering};

use super::hook::{Access, step};
use super::{Bits, Stamped, wide};
use crate::stamp::Stamp;

macro_rules! stepped {
    ($($access:ident: fn $name:ident($($arg:ident: $type:ty),*) -> $output:ty;)*) => {$(
        #[doc = concat!("`", stringify!($name), "`, as one step.")]
        pub fn $name(&self, $($arg: $type),*) -> $output {
            step(Access::$access, std::ptr::from_ref(self).expose_provenance());
            self.0.$name($($arg),*)
        }
    )*};
}

/// A stepped [`atomic::AtomicU64`].
#[derive(Debug, Default)]
pub struct AtomicU64(atomic::AtomicU64);

impl AtomicU64 {
    /// Holds `value`.
    pub const fn new(value: u64) -> Self {
        Self(atomic::AtomicU64::new(value))
    }

    stepped! {
        Load: fn load(order: Ordering) -> u64;
        Store: fn store(value: u64, order: Ordering) -> ();
        Update: fn swap(value: u64, order: Ordering) -> u64;
        Update: fn fetch_add(value: u64, order: Ordering) -> u64;
        Update: fn fetch_sub(value: u64, order: Ordering) -> u64;
        Update: fn fetch_min(value: u64, order: Ordering) -> u64;
        Cas: fn compare_exchange(old: u64, new: u64, won: Ordering, lost: Ordering)
            -> Result<u64, u64>;
    }
}

/// A stepped [`atomic::AtomicU16`].
#[derive(Debug)]
pub struct AtomicU16(atomic::AtomicU16);

impl AtomicU16 {
    /// Holds `value`.
    pub const fn new(value: u16) -> Self {
        Self(atomic::AtomicU16::new(value))
    }

    stepped! {
        Load: fn load(order: Ordering) -> u16;
        Store: fn store(value: u16, order: Ordering) -> ();
        Cas: fn compare_exchange(old: u16, new: u16, won: Ordering, lost: Ordering)
            -> Result<u16, u16>;
    }
}

/// A stepped [`atomic::AtomicPtr`].
#[derive(Debug)]
pub struct AtomicPtr<T>(atomic::AtomicPtr<T>);

impl<T> Default for AtomicPtr<T> {
    fn default() -> Self {
        Self::new(std::ptr::null_mut())
    }
}

impl<T> AtomicPtr<T> {
    /// Holds `value`.
    pub const fn new(value: *mut T) -> Self {
        Self(atomic::AtomicPtr::new(value))
    }

    /// `load`, as one step unless it is relaxed.
    ///
    /// The engine loads a pointer relaxed only where no other thread may write it. A run searches
    /// its own log that way when addresses collide, so counting those loads would make a schedule
    /// depend on where the allocator put things.
    pub fn load(&self, order: Ordering) -> *mut T {
        if order != Ordering::Relaxed {
            step(Access::Load, std::ptr::from_ref(self).expose_provenance());
        }
        self.0.load(order)
    }

    stepped! {
        Store: fn store(value: *mut T, order: Ordering) -> ();
        Update: fn swap(value: *mut T, order: Ordering) -> *mut T;
        Cas: fn compare_exchange(old: *mut T, new: *mut T, won: Ordering, lost: Ordering)
            -> Result<*mut T, *mut T>;
    }
}

/// A stepped 128-bit word.
#[derive(Debug)]
pub struct Wide(wide::Wide);

impl Wide {
    /// Holds `value`, stamped [`Stamp::NONE`].
    pub const fn new(value: Bits) -> Self {
        Self(wide::Wide::new(value))
    }

    pub(crate) fn assert_supported() {
        wide::Wide::assert_supported();
    }

    stepped! {
        Load: fn value() -> Bits;
        Load: fn stamp() -> Stamp;
    }

    /// `swap_if`, as one step.
    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        step(Access::Cas, std::ptr::from_ref(self).expose_provenance());
        // AddressSanitizer cannot see the assembly, but it sees this.
        std::hint::black_box(self.0.value());
        self.0.swap_if(expected, new)
    }
}
