//! The two ways to implement the paper's `Cand`.

mod flags;
mod mask;
mod minimum;
mod seniors;

pub use flags::{Flag, Flags};
pub use mask::Mask;
pub use minimum::Minimum;
pub use seniors::Seniors;

use super::algorithm::Candidate;
use super::{Caller, Descriptor};

/// Whether `fetch_min` is one instruction. Elsewhere it is a CAS loop, which can starve.
pub const NATIVE_MINIMUM: bool = cfg!(any(
    all(target_arch = "aarch64", target_feature = "lse"),
    all(target_arch = "riscv64", target_feature = "a"),
));

/// A candidate protocol, as one call sees it.
pub trait Backend: Candidate<Descriptor> {
    /// Takes a ticket, and makes the caller's thunk a pending call.
    fn arrive(&self, caller: Caller) -> Descriptor;

    /// Whether the call that has arrived is its own candidate for good. This takes no step.
    fn is_unopposed(&self) -> bool {
        false
    }

    /// Removes the last trace of the caller's own finished call, so that its record can be reused.
    fn withdraw(&self, own: Descriptor);

    /// Whether a try without a ticket must stand back. A frozen caller stays published after others
    /// have finished its call, and that must not keep such tries out for good.
    fn is_wanted(&self) -> bool;
}
