//! Items that carry a number, and notice if their bytes or pointers were damaged.

use std::panic::resume_unwind;
use std::sync::Arc;

/// Each item that owns memory holds a clone, so the count shows how many are left.
pub type Alive = Arc<()>;

pub(crate) trait Item: Clone + Send + Sync + 'static {
    fn new(number: u64, alive: &Alive) -> Self;
    fn number(&self) -> u64;
}

/// Plain data with padding.
#[derive(Clone, Copy)]
pub struct Padded(u8, u64);

impl Item for Padded {
    fn new(number: u64, _: &Alive) -> Self {
        Self(number as u8, number)
    }

    fn number(&self) -> u64 {
        assert_eq!(self.0, self.1 as u8);
        self.1
    }
}

/// Pointers and padding, small enough to lie in a queue's cells.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Owning(Box<u64>, u8, Alive);

impl Owning {
    /// The number of an item that panics when it is dropped.
    pub const FRAGILE: u64 = u64::MAX;

    /// An item with that number.
    pub fn new(number: u64, alive: &Alive) -> Self {
        Self(Box::new(number), number as u8, alive.clone())
    }
}

impl Drop for Owning {
    fn drop(&mut self) {
        if *self.0 == Self::FRAGILE {
            resume_unwind(Box::new(()));
        }
    }
}

impl Item for Owning {
    fn new(number: u64, alive: &Alive) -> Self {
        Self::new(number, alive)
    }

    fn number(&self) -> u64 {
        Padded(self.1, *self.0).number()
    }
}

/// Too large for cells.
#[derive(Clone)]
pub struct Large(Owning, [Padded; 8]);

impl Item for Large {
    fn new(number: u64, alive: &Alive) -> Self {
        Self(Owning::new(number, alive), [Padded::new(number, alive); 8])
    }

    fn number(&self) -> u64 {
        assert!(self.1.iter().all(|part| part.number() == self.0.number()));
        self.0.number()
    }
}
