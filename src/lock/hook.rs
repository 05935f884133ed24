//! Where a runner can choose a call's back end.

#[cfg(any(feature = "schedule", seniorobj_loom))]
use super::{RawLock, candidate::Backend, event::Witness};

/// The runner's side of one simulated thread.
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub trait Director: crate::atomics::hook::Stepper + Witness {
    /// The candidate protocol for one call on `lock`.
    fn backend<'a>(&'a self, lock: &'a RawLock) -> Box<dyn Backend + 'a>;
}

#[cfg(any(feature = "schedule", seniorobj_loom))]
crate::atomics::hook::played!(DIRECTOR: dyn Director);

/// Evaluates `$body` with this target's back end. A macro, so that its steps are inlined there.
#[cfg(not(any(feature = "schedule", seniorobj_loom)))]
macro_rules! with_backend {
    ($lock:expr, |$backend:ident| $body:expr) => {
        if $crate::lock::candidate::NATIVE_MINIMUM {
            let $backend = &$crate::lock::candidate::Minimum::new(&$lock.board);
            $body
        } else {
            let $backend = &$crate::lock::candidate::Mask::new($lock);
            $body
        }
    };
}

/// Evaluates `$body` with the back end that a runner chooses, or else with this target's.
#[cfg(any(feature = "schedule", seniorobj_loom))]
macro_rules! with_backend {
    ($lock:expr, |$backend:ident| $body:expr) => {{
        use $crate::lock::candidate::{Mask, Minimum, NATIVE_MINIMUM};
        let chosen = $crate::lock::hook::DIRECTOR.get().map(|director| director.backend($lock));
        let $backend: &dyn Backend = match &chosen {
            Some(chosen) => &**chosen,
            None if NATIVE_MINIMUM => &Minimum::new(&$lock.board),
            None => &Mask::new($lock),
        };
        $body
    }};
}

pub(super) use with_backend;
