//! Where a runner can watch a call, and choose its back end.

#[cfg(any(feature = "schedule", seniorobj_loom))]
use super::{RawLock, candidate::Backend};
use crate::stamp::{Stamp, Ticket};

/// A milestone of a call, for runners that count steps. Not a step itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The call has just drawn a ticket, and counts among the seniors of others from now on.
    Drawn,
    /// Its own seniority is fixed: at once on the minimum, and as its flag goes up on the mask.
    Ticketed(Ticket),
    /// The call begins to serve the tenure with this stamp.
    Serving(Stamp),
    /// That service has ended.
    Served,
    /// The ticketed call has withdrawn and is no longer anyone's senior.
    Withdrawn,
}

/// The runner's side of one simulated thread.
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub trait Director: crate::atomics::hook::Stepper {
    /// Called at each milestone of a call.
    fn note(&self, _event: Event) {}

    /// The candidate protocol for one call on `lock`.
    fn backend<'a>(&'a self, lock: &'a RawLock) -> Box<dyn Backend + 'a>;
}

#[cfg(any(feature = "schedule", seniorobj_loom))]
crate::atomics::hook::played!(DIRECTOR: dyn Director);

#[inline]
pub(super) fn note(_event: Event) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    DIRECTOR.get().inspect(|director| director.note(_event));
}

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
