//! The shim: every atomic in the engine comes from here.
//!
//! A normal build gets the standard library's atomics. The `schedule` feature wraps them so that
//! a runner is asked before each access, and `--cfg seniorobj_loom` swaps in loom's. Callers pass
//! the real orderings in all three. Under Miri, whatever holds [`Bits`] is behind a spin lock.

#[cfg(not(target_has_atomic = "64"))]
compile_error!("seniorobj needs 64-bit atomics, which this target does not have");

#[cfg_attr(miri, path = "bits_for_miri.rs")]
mod bits;
mod gather;
mod hints;
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub mod hook;
#[cfg(seniorobj_loom)]
mod modelled;
mod signal;
mod stamped;
#[cfg(all(feature = "schedule", not(seniorobj_loom)))]
mod stepped;
#[cfg(not(seniorobj_loom))]
#[cfg_attr(miri, path = "wide_for_miri.rs")]
mod wide;
#[cfg(not(miri))]
mod word;

pub use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};
#[cfg(not(any(feature = "schedule", seniorobj_loom)))]
pub use {
    std::sync::atomic::{AtomicPtr, AtomicU16, AtomicU64},
    wide::Wide,
};

#[cfg(not(seniorobj_loom))]
pub(crate) use std::sync::atomic::fence;

#[cfg(seniorobj_loom)]
pub(crate) use loom::sync::atomic::fence;

pub use bits::Bits;
pub(crate) use gather::seventh_bytes;
pub use hints::prefetch_for_write;
pub(crate) use hints::{prefetch, prefetch_address_for_write, spin};
#[cfg(seniorobj_loom)]
pub use modelled::{AtomicPtr, AtomicU16, AtomicU64, SeqCstAs, Wide};
pub(crate) use signal::{SignalCell, SignalCounter, SignalFlag};
pub use stamped::Stamped;
#[cfg(all(feature = "schedule", not(seniorobj_loom)))]
pub use stepped::{AtomicPtr, AtomicU16, AtomicU64, Wide};
#[cfg(miri)]
pub use wide::AtomicBits;
#[cfg(not(miri))]
pub use word::AtomicBits;

/// Declares a function that is `const` except under loom, whose atomics are made at run time.
macro_rules! const_fn {
    ($(#[$meta:meta])* $vis:vis fn $($rest:tt)*) => {
        #[cfg(not(seniorobj_loom))]
        $(#[$meta])* $vis const fn $($rest)*
        #[cfg(seniorobj_loom)]
        $(#[$meta])* $vis fn $($rest)*
    };
}

/// An array of atomics, usable inside [`const_fn`].
macro_rules! array_of {
    ($element:expr; $len:expr) => {{
        #[cfg(not(seniorobj_loom))]
        let array = [const { $element }; $len];
        #[cfg(seniorobj_loom)]
        let array = std::array::from_fn::<_, $len, _>(|_| $element);
        array
    }};
}

pub(crate) use {array_of, const_fn};
