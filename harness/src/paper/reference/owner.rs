//! The owner as the paper prints it, and its two ablations.

use std::cell::Cell;

use seniorobj::internal::testing::Owner;

use super::Register;
use super::keys::Token;

/// How the owner behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnerVariant {
    /// A descriptor and a generation, which every release advances.
    Tagged,
    /// The generation never changes, so all idle spells look alike.
    Untagged,
    /// An installation expects the generation that it reads after the done test.
    DoneReadFirst,
}

pub(super) struct PairOwner {
    variant: OwnerVariant,
    pub(super) pair: Register<(Option<Token>, u64)>,
    /// The installation that the stage has not asked about yet.
    pub(super) installed: Cell<Option<Token>>,
}

impl PairOwner {
    pub(super) fn new(variant: OwnerVariant) -> Self {
        Self { variant, pair: Register::new((None, 0)), installed: Cell::new(None) }
    }
}

impl Owner<Token> for PairOwner {
    type Generation = u64;

    fn read(&self) -> (Option<Token>, u64) {
        self.pair.read()
    }

    fn holds(&self, x: Token, g: u64) -> bool {
        self.pair.read() == (Some(x), g)
    }

    fn install(&self, x: Token, g: u64) -> Option<u64> {
        let g = if self.variant == OwnerVariant::DoneReadFirst { self.pair.read().1 } else { g };
        self.pair.cas(&(None, g), (Some(x), g)).then(|| {
            self.installed.set(Some(x));
            g
        })
    }

    fn release(&self, x: Token, g: u64) {
        let next = if self.variant == OwnerVariant::Untagged { g } else { g + 1 };
        self.pair.cas(&(Some(x), g), (None, next));
    }
}
