//! A lock.

use crate::model::{Families, Model};
use crate::vocabulary::MutexOp;

/// A lock that starts free. Any process may release it, and its state says whether it is held.
///
/// An attempt that did not get the lock is a [failed](crate::History::fail) call.
///
/// ```
/// use seniorobj_check::models::{Mutex, MutexOp::*};
/// use seniorobj_check::{History, ProcessId, check};
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), Acquire, (), 0..=1);
/// history.add_completed(ProcessId(1), Acquire, (), 2..=5);
/// assert!(!check(&Mutex::new(), &history).is_linearizable());
/// history.add_completed(ProcessId(0), Release, (), 3..=4);
/// assert!(check(&Mutex::new(), &history).is_linearizable());
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Mutex;

impl Mutex {
    /// The model, which starts free.
    pub const fn new() -> Self {
        Self
    }
}

impl Model for Mutex {
    type State = bool;
    type Input = MutexOp;
    type Output = ();

    fn init(&self) -> bool {
        false
    }

    fn step(&self, &is_held: &bool, input: &MutexOp, _: Option<&()>) -> Option<bool> {
        (is_held == (*input == MutexOp::Release)).then_some(!is_held)
    }

    fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<MutexOp, ()>> {
        Some(F::mutex())
    }
}
