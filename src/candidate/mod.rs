//! The paper's `Next` and `Cand`, and the two ways to implement the minimum.

mod mask;
mod minimum;

pub use mask::Mask;
pub use minimum::Minimum;

use crate::algorithm::Candidate;
use crate::lock::Descriptor;
use crate::stamp::Ticket;
use crate::sync::{AtomicU64, SeqCst, const_fn};

/// Whether `fetch_min` is one instruction. Elsewhere it is a CAS loop, which can starve.
pub const NATIVE_MINIMUM: bool = cfg!(any(
    all(target_arch = "aarch64", target_feature = "lse"),
    all(target_arch = "riscv64", target_feature = "a"),
));

/// A candidate protocol, as one call sees it.
pub trait Backend: Candidate<Descriptor> {
    /// Removes the last trace of the caller's own finished call, so that its record can be reused.
    fn withdraw(&self, own: Descriptor);
}

/// The words of a lock where ticketed calls make themselves known.
///
/// Every access is sequentially consistent. Its partner is the owner word: a caller publishes and
/// then reads the owner, an installer reads the owner and then the candidate, and one of the two
/// must see the other.
#[derive(Debug)]
pub struct Board {
    /// The candidate, in the back end's own encoding. [`Board::EMPTY`] in both.
    pub candidate: AtomicU64,
    /// The next ticket.
    pub next: AtomicU64,
}

impl Board {
    /// The candidate word while no call is published.
    pub const EMPTY: u64 = u64::MAX;

    const_fn! {
        pub(crate) fn new() -> Self {
            Self { candidate: AtomicU64::new(Self::EMPTY), next: AtomicU64::new(0) }
        }
    }

    pub(crate) fn take_ticket(&self) -> Ticket {
        Ticket(self.next.fetch_add(1, SeqCst))
    }

    /// Whether a ticketless try must stand back for a published call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_wanted(&self) -> bool {
        self.candidate.load(SeqCst) != Self::EMPTY && self.has_candidate()
    }

    /// A frozen caller stays published after others have finished its call. Looking past it
    /// keeps the ticketless path open meanwhile.
    #[cold]
    fn has_candidate(&self) -> bool {
        self.with_backend(|backend| {
            let Some(x) = backend.read() else { return false };
            if x.is_done() {
                backend.reset(x);
            }
            true
        })
    }

    /// Runs `call` with this target's back end.
    #[inline]
    pub(crate) fn with_backend<R>(&self, call: impl FnOnce(&dyn Backend) -> R) -> R {
        #[cfg(any(feature = "schedule", seniorobj_loom))]
        if let Some(actor) = crate::sync::hook::actor() {
            return call(&*actor.director.backend(self));
        }
        if NATIVE_MINIMUM { call(&Minimum::new(self)) } else { call(&Mask::new(self)) }
    }
}
