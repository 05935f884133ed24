use super::Bits;
use crate::stamp::Stamp;

/// The two halves of a 128-bit word: a value, and the stamp of the change that wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamped {
    /// The low half.
    pub value: Bits,
    /// The high half.
    pub stamp: Stamp,
}
