//! The calls and results of the built-in models.

use std::cmp::Ordering;
use std::collections::VecDeque;

/// A call on a [`Queue`](crate::models::Queue), [`Stack`](crate::models::Stack) or
/// [`PriorityQueue`](crate::models::PriorityQueue), each of which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CollectionOp<T> {
    /// Adds a value. Gives [`CollectionOutput::Pushed`].
    Push(T),
    /// Removes the next value. Gives [`CollectionOutput::Value`].
    Pop,
    /// Reads the next value. Gives [`CollectionOutput::Value`].
    Peek,
    /// Counts the values. Gives [`CollectionOutput::Length`].
    Len,
    /// Removes the greatest value of a priority queue, unless that is less than this one. Gives
    /// [`CollectionOutput::Value`]. No queue or stack can answer it.
    ///
    /// ```
    /// # use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, PriorityQueue};
    /// # use seniorobj_check::{History, ProcessId, check};
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Push(5), Pushed, 0..=1);
    /// history.add_completed(ProcessId(0), PopAtLeast(6), Value(None), 2..=3);
    /// history.add_completed(ProcessId(0), PopAtLeast(5), Value(Some(5)), 4..=5);
    /// assert!(check(&PriorityQueue::new(), &history).is_linearizable());
    /// ```
    PopAtLeast(T),
}

/// The result of a [`CollectionOp`]. See [`Queue`](crate::models::Queue) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CollectionOutput<T> {
    /// A push returned.
    Pushed,
    /// What a pop or a peek found, or `None` if the collection had nothing for it.
    Value(Option<T>),
    /// The number of values.
    Length(usize),
}

/// Which value leaves next. As a model, its state has that value at the front.
pub enum Discipline<T> {
    Oldest,
    Newest,
    Greatest(fn(&T, &T) -> Ordering),
}

impl<T> Discipline<T> {
    /// What a pop of at least `floor` finds, if there is such a thing.
    pub(crate) fn at_least<'a>(&self, floor: &T, values: &'a VecDeque<T>) -> Option<Option<&'a T>> {
        let Self::Greatest(compare) = self else { return None };
        Some(values.front().filter(|greatest| compare(greatest, floor).is_ge()))
    }

    /// How many of `items`, each of which stands for a value, leave before `new`.
    pub(crate) fn place_for<'a, E>(
        &self,
        new: &T,
        items: &'a VecDeque<E>,
        value: impl Fn(&'a E) -> &'a T,
    ) -> usize
    where
        T: 'a,
    {
        match self {
            Self::Oldest => items.len(),
            Self::Newest => 0,
            Self::Greatest(compare) => {
                let is_ahead = |item| {
                    if compare(value(item), new).is_gt() {
                        Ordering::Less
                    } else {
                        Ordering::Greater
                    }
                };
                items.binary_search_by(is_ahead).unwrap_or_else(|at| at)
            }
        }
    }
}

/// A call on a [`Map`](crate::models::Map), which has an example. Each gives the key's previous value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MapOp<K, V> {
    /// Reads a key.
    Get(K),
    /// Sets a key.
    Insert(K, V),
    /// Removes a key.
    Remove(K),
}

impl<K, V> MapOp<K, V> {
    pub(crate) fn key(&self) -> &K {
        let (Self::Get(key) | Self::Insert(key, _) | Self::Remove(key)) = self;
        key
    }
}

/// A call on a [`Register`](crate::models::Register), which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RegisterOp<T> {
    /// Gives [`RegisterOutput::Value`].
    Read,
    /// Gives [`RegisterOutput::Written`].
    Write(T),
    /// A compare-and-swap that never fails spuriously. Gives [`RegisterOutput::Swapped`].
    Cas {
        /// What the register must hold.
        expected: T,
        /// What it then holds.
        new: T,
    },
}

impl<T: Clone + Eq> RegisterOp<T> {
    pub(crate) fn output_on(&self, current: &T) -> RegisterOutput<T> {
        match self {
            Self::Read => RegisterOutput::Value(current.clone()),
            Self::Write(_) => RegisterOutput::Written,
            Self::Cas { expected, .. } => RegisterOutput::Swapped(expected == current),
        }
    }
}

/// The result of a [`RegisterOp`]. See [`Register`](crate::models::Register) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RegisterOutput<T> {
    /// What a read found.
    Value(T),
    /// A write returned.
    Written,
    /// Whether a compare-and-swap found what it expected.
    Swapped(bool),
}

/// A call on a [`Kv`](crate::models::Kv), which has an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KvOp<K> {
    /// Reads a key. Gives [`KvOutput::Value`].
    Get(K),
    /// Replaces a key's string. Gives [`KvOutput::Written`].
    Put(K, String),
    /// Adds to the end of a key's string. Gives [`KvOutput::Written`].
    Append(K, String),
}

impl<K> KvOp<K> {
    pub(crate) fn key(&self) -> &K {
        let (Self::Get(key) | Self::Put(key, _) | Self::Append(key, _)) = self;
        key
    }
}

/// The result of a [`KvOp`]. See [`Kv`](crate::models::Kv) for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KvOutput {
    /// What a get found.
    Value(String),
    /// A put or an append returned.
    Written,
}

/// A call on a [`Mutex`](crate::models::Mutex), which has an example. Each gives `()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MutexOp {
    /// Takes the lock, which must be free.
    Acquire,
    /// Frees the lock, which must be held.
    Release,
}
