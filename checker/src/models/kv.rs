//! A store of strings that can be appended to.

use crate::budget::Meter;
use crate::model::{CallOf, Decision, Model};
use crate::search::search;
use std::hash::Hash;
use std::marker::PhantomData;

/// A call on a [`Kv`], which has an example.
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

/// The result of a [`KvOp`]. See [`Kv`] for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KvOutput {
    /// What a get found.
    Value(String),
    /// A put or an append returned.
    Written,
}

dataless_model! {
    /// A store in which every key starts as the empty string.
    ///
    /// ```
    /// use seniorobj_check::models::{Kv, KvOp::*, KvOutput::*};
    /// use seniorobj_check::{History, ProcessId, check};
    ///
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Append(7, "a".into()), Written, 0..=2);
    /// history.add_completed(ProcessId(1), Append(7, "b".into()), Written, 1..=3);
    /// history.add_completed(ProcessId(0), Get(7), Value("ba".into()), 4..=5);
    /// assert!(check(&Kv::new(), &history).is_linearizable());
    /// ```
    Kv<K>
}

impl<K: Eq + Hash> Model for Kv<K> {
    type State = String;
    type Input = KvOp<K>;
    type Output = KvOutput;

    fn init(&self) -> String {
        String::new()
    }

    fn step(&self, current: &String, input: &KvOp<K>, output: Option<&KvOutput>) -> Option<String> {
        use {KvOp::*, KvOutput::*};
        match (input, output) {
            (Get(_), None) => Some(current.clone()),
            (Get(_), Some(Value(found))) => (found == current).then(|| current.clone()),
            (Put(_, text), None | Some(Written)) => Some(text.clone()),
            (Append(_, text), None | Some(Written)) => Some([current.as_str(), text].concat()),
            _ => None,
        }
    }

    fn key(&self, input: &KvOp<K>) -> impl Eq + Hash {
        input.key()
    }

    fn is_read_only(&self, input: &KvOp<K>, _: Option<&KvOutput>) -> bool {
        matches!(input, KvOp::Get(_))
    }

    fn __decide<'h>(
        &self,
        calls: &[CallOf<'h, Self>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, KvOp<K>, KvOutput> {
        let required = calls.iter().filter(|call| !call.optional);
        let mut found: Vec<_> = required
            .filter_map(|call| match call.output? {
                KvOutput::Value(text) => Some(text.as_bytes()),
                KvOutput::Written => None,
            })
            .collect();
        found.sort_unstable();
        found.dedup();
        search(&Observed { found, keys: PhantomData }, calls, meter)
    }
}

/// [`Kv`] for one history, with one state for all strings that begin no result of a get.
///
/// No get can tell those apart, and without this n overlapping appends have n! states.
struct Observed<'h, K> {
    /// The results of the gets, sorted.
    found: Vec<&'h [u8]>,
    keys: PhantomData<K>,
}

/// The first `length` bytes of the results `start..end`, which are all that begin so.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Prefix {
    start: usize,
    end: usize,
    length: usize,
}

impl<K> Observed<'_, K> {
    fn append(&self, prefix: Prefix, text: &str) -> Option<Prefix> {
        let (candidates, text) = (&self.found[prefix.start..prefix.end], text.as_bytes());
        let before = candidates.partition_point(|found| &found[prefix.length..] < text);
        let matching =
            candidates[before..].partition_point(|found| found[prefix.length..].starts_with(text));
        let start = prefix.start + before;
        (matching > 0).then_some(Prefix {
            start,
            end: start + matching,
            length: prefix.length + text.len(),
        })
    }

    fn put(&self, text: &str) -> Option<Prefix> {
        self.append(Prefix { start: 0, end: self.found.len(), length: 0 }, text)
    }
}

impl<K> Model for Observed<'_, K> {
    type State = Option<Prefix>;
    type Input = KvOp<K>;
    type Output = KvOutput;

    fn init(&self) -> Option<Prefix> {
        self.put("")
    }

    fn step(
        &self,
        state: &Option<Prefix>,
        input: &KvOp<K>,
        output: Option<&KvOutput>,
    ) -> Option<Option<Prefix>> {
        use {KvOp::*, KvOutput::*};
        match (input, output) {
            (Get(_), Some(Value(found))) => {
                let prefix = (*state)?;
                (found.as_bytes() == &self.found[prefix.start][..prefix.length]).then_some(*state)
            }
            (Get(_), None) => Some(*state),
            (Put(_, text), None | Some(Written)) => Some(self.put(text)),
            (Append(_, text), None | Some(Written)) => {
                Some(state.and_then(|prefix| self.append(prefix, text)))
            }
            _ => None,
        }
    }

    fn is_read_only(&self, input: &KvOp<K>, _: Option<&KvOutput>) -> bool {
        matches!(input, KvOp::Get(_))
    }
}
