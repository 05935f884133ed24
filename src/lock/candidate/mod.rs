//! The two ways to implement the paper's `Cand`.

mod mask;
mod minimum;

pub use mask::Mask;
pub use minimum::Minimum;

use super::Descriptor;
use super::algorithm::Candidate;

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
