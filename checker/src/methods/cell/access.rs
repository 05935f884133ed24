//! What the calls of each model do to its one value.

use crate::vocabulary::{MapOp, MutexOp, RegisterOp, RegisterOutput};
use std::hash::Hash;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Need<C> {
    Anything,
    Exactly(C),
    AnyBut(C),
    /// The output is of the wrong kind.
    Impossible,
}

/// What a call needs the cell to contain, and what it leaves there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Access<C> {
    pub need: Need<C>,
    pub sets: Option<C>,
}

/// A model as one cell, which contains a value or nothing.
pub(crate) trait Cell<I, O> {
    type Value: Eq + Hash;

    fn initial(&self) -> Option<&Self::Value> {
        None
    }

    fn access<'h>(input: &'h I, output: Option<&'h O>) -> Access<Option<&'h Self::Value>>;

    /// The output of a call that finds `contents`, if it can return.
    fn output(input: &I, contents: Option<&Self::Value>) -> Option<O>;
}

pub(crate) struct RegisterCell<'m, T>(pub &'m T);

impl<T: Clone + Eq + Hash> Cell<RegisterOp<T>, RegisterOutput<T>> for RegisterCell<'_, T> {
    type Value = T;

    fn initial(&self) -> Option<&T> {
        Some(self.0)
    }

    fn access<'h>(
        input: &'h RegisterOp<T>,
        output: Option<&'h RegisterOutput<T>>,
    ) -> Access<Option<&'h T>> {
        use {RegisterOp::*, RegisterOutput::*};
        let (need, sets) = match (input, output) {
            (Read, None) => (Need::Anything, None),
            (Read, Some(Value(found))) => (Need::Exactly(Some(found)), None),
            (Write(new), None | Some(Written)) => (Need::Anything, Some(new)),
            // A pending one that does not swap may as well be left out.
            (Cas { expected, new }, None | Some(Swapped(true))) => {
                (Need::Exactly(Some(expected)), Some(new))
            }
            (Cas { expected, .. }, Some(Swapped(false))) => (Need::AnyBut(Some(expected)), None),
            _ => (Need::Impossible, None),
        };
        Access { need, sets: sets.map(Some) }
    }

    fn output(input: &RegisterOp<T>, contents: Option<&T>) -> Option<RegisterOutput<T>> {
        contents.map(|current| input.output_on(current))
    }
}

pub(crate) struct MapEntry;

impl<K, V: Clone + Eq + Hash> Cell<MapOp<K, V>, Option<V>> for MapEntry {
    type Value = V;

    fn access<'h>(
        input: &'h MapOp<K, V>,
        previous: Option<&'h Option<V>>,
    ) -> Access<Option<&'h V>> {
        let need = previous.map_or(Need::Anything, |previous| Need::Exactly(previous.as_ref()));
        let sets = match input {
            MapOp::Get(_) => None,
            MapOp::Insert(_, value) => Some(Some(value)),
            MapOp::Remove(_) => Some(None),
        };
        Access { need, sets }
    }

    fn output(_: &MapOp<K, V>, contents: Option<&V>) -> Option<Option<V>> {
        Some(contents.cloned())
    }
}

/// It contains something while the mutex is held.
pub(crate) struct MutexFlag;

impl Cell<MutexOp, ()> for MutexFlag {
    type Value = ();

    fn access<'h>(input: &'h MutexOp, _: Option<&'h ()>) -> Access<Option<&'h ()>> {
        let (before, after) = match input {
            MutexOp::Acquire => (None, Some(&())),
            MutexOp::Release => (Some(&()), None),
        };
        Access { need: Need::Exactly(before), sets: Some(after) }
    }

    fn output(_: &MutexOp, _: Option<&()>) -> Option<()> {
        None
    }
}
