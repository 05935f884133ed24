//! The method for a store of strings.

use super::method::Method;
use crate::budget::Meter;
use crate::finding::Decision;
use crate::history::Call;
use crate::model::Model;
use crate::search::search;
use crate::vocabulary::{KvOp, KvOutput};
use std::marker::PhantomData;

pub(super) struct Strings;

impl<K> Method<KvOp<K>, KvOutput> for Strings {
    fn decide<'h>(
        &self,
        calls: &[Call<'h, KvOp<K>, KvOutput>],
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

/// The store for one history, with one state for all strings that begin no result of a get.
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
