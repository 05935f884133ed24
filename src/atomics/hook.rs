//! Lets a runner decide who takes each step. A thread with no [`Stepper`] runs as in a normal build.

use std::cell::Cell;
#[cfg(not(seniorobj_loom))]
use std::thread::LocalKey;

#[cfg(seniorobj_loom)]
use loom::thread::LocalKey;

/// What a step does to its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reads it.
    Load,
    /// Overwrites it.
    Store,
    /// Changes it in one instruction that cannot fail.
    Update,
    /// Compares and swaps it.
    Cas,
}

/// Holds back one simulated thread.
pub trait Stepper {
    /// Called before each shared-memory step; the step happens when this returns.
    fn step(&self, _access: Access, _address: usize) {}

    /// Called in place of a spin.
    fn spin(&self, _pauses: u16) {}
}

/// Something that the simulated thread which is running has, and a real one has not.
pub(crate) struct Played<T: ?Sized + 'static>(
    pub(crate) &'static LocalKey<Cell<Option<&'static T>>>,
);

impl<T: ?Sized> Played<T> {
    pub(crate) fn get(&self) -> Option<&'static T> {
        self.0.with(Cell::get)
    }

    pub(crate) fn set(&self, part: Option<&'static T>) {
        self.0.with(|current| current.set(part));
    }
}

/// Declares a [`Played`].
macro_rules! played {
    ($name:ident: $type:ty) => {
        pub(crate) static $name: $crate::atomics::hook::Played<$type> = {
            type Part = std::cell::Cell<Option<&'static $type>>;
            #[cfg(not(seniorobj_loom))]
    std::thread_local!(static PART: Part = const { Part::new(None) });
            #[cfg(seniorobj_loom)]
    loom::thread_local!(static PART: Part = Part::new(None));
            $crate::atomics::hook::Played(&PART)
        };
    };
}

pub(crate) use played;

played!(STEPPER: dyn Stepper);

#[cfg(not(seniorobj_loom))]
pub(super) fn step(access: Access, address: usize) {
    if let Some(stepper) = STEPPER.get() {
        stepper.step(access, address);
    }
}
