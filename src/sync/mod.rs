//! The shim: every atomic in the engine comes from here.
//!
//! A normal build gets the standard library's atomics. The `schedule` feature wraps them so that
//! a runner is asked before each access, and `--cfg seniorobj_loom` swaps in loom's. Callers pass
//! the real orderings in all three.

#[cfg(any(feature = "schedule", seniorobj_loom))]
pub mod hook;
#[cfg(seniorobj_loom)]
mod modelled;
mod signal;
#[cfg(all(feature = "schedule", not(seniorobj_loom)))]
mod stepped;
#[cfg(not(seniorobj_loom))]
mod wide;

pub use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};
#[cfg(not(any(feature = "schedule", seniorobj_loom)))]
pub use {
    std::sync::atomic::{AtomicPtr, AtomicU64},
    wide::Wide,
};

#[cfg(seniorobj_loom)]
pub use modelled::{AtomicPtr, AtomicU64, SeqCstAs, Wide};
pub(crate) use signal::SignalCell;
#[cfg(all(feature = "schedule", not(seniorobj_loom)))]
pub use stepped::{AtomicPtr, AtomicU64, Wide};

use crate::stamp::{Stamp, Ticket};

/// The two halves of a [`Wide`]: a value, and the stamp of the change that wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamped {
    /// The low half.
    pub value: u64,
    /// The high half.
    pub stamp: Stamp,
}

/// A milestone of a call, for runners that count steps. Not a step itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The call has just drawn this ticket.
    Ticketed(Ticket),
    /// The call begins to serve the tenure with this stamp.
    Serving(Stamp),
    /// That service has ended.
    Served,
    /// The ticketed call has withdrawn and is no longer anyone's senior.
    Withdrawn,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn note(_event: Event) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    hook::note(_event);
}

/// Spins for a fixed time, unless a runner owns the clock.
pub(crate) fn spin(pauses: u32) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if hook::actor().is_some() {
        return;
    }
    for _ in 0..pauses {
        std::hint::spin_loop();
    }
}

/// Starts to fetch `place` for writing, so that a line in another core's cache moves once, not once
/// for the load and again for the CAS. It is only a hint.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn prefetch_for_write<T>(_place: &T) {
    // SAFETY: the instruction changes no state, and processors that predate it skip it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("prefetchw [{}]", in(reg) _place, options(nostack, readonly, preserves_flags));
    }
}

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
