//! One value with compare-and-swap.

use crate::model::{Families, Model};
use crate::vocabulary::{RegisterOp, RegisterOutput};
use std::hash::Hash;

/// One value that can be read, written and swapped.
///
/// ```
/// use seniorobj_check::models::{Register, RegisterOp::*, RegisterOutput::*};
/// use seniorobj_check::{History, ProcessId, check};
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), Cas { expected: 0, new: 1 }, Swapped(true), 0..=3);
/// history.add_completed(ProcessId(1), Read, Value(1), 1..=2);
/// assert!(check(&Register::new(0), &history).is_linearizable());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Register<T> {
    initial: T,
}

impl<T> Register<T> {
    /// A register that starts with `initial`.
    pub const fn new(initial: T) -> Self {
        Self { initial }
    }
}

impl<T: Clone + Eq + Hash> Model for Register<T> {
    type State = T;
    type Input = RegisterOp<T>;
    type Output = RegisterOutput<T>;

    fn init(&self) -> T {
        self.initial.clone()
    }

    fn step(&self, current: &T, input: &Self::Input, output: Option<&Self::Output>) -> Option<T> {
        use {RegisterOp::*, RegisterOutput::*};
        let next = match (input, output) {
            (Read, None) => current,
            (Read, Some(Value(found))) if found == current => current,
            (Write(new), None | Some(Written)) => new,
            (Cas { expected, new }, None | Some(Swapped(true))) if expected == current => new,
            (Cas { expected, .. }, None | Some(Swapped(false))) if expected != current => current,
            _ => return None,
        };
        Some(next.clone())
    }

    fn is_read_only(&self, input: &Self::Input, output: Option<&Self::Output>) -> bool {
        match input {
            RegisterOp::Read => true,
            RegisterOp::Write(_) => false,
            RegisterOp::Cas { expected, new } => {
                expected == new || output == Some(&RegisterOutput::Swapped(false))
            }
        }
    }

    fn expected_output(&self, current: &T, input: &Self::Input) -> Option<Self::Output> {
        Some(input.output_on(current))
    }

    fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<Self::Input, Self::Output>> {
        Some(F::register(&self.initial))
    }
}
