//! The method for a store of strings.

use super::general::General;
use super::method::Method;
use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision};
use crate::history::Call;
use crate::model::Model;
use crate::models::Kv;
use crate::search::{Plain, Search, mark_twins};
use crate::vocabulary::{KvOp, KvOutput};
use std::hash::Hash;
use std::marker::PhantomData;
use std::mem::discriminant;

/// The most bytes that are searched for the strings of pending appends.
const MOST_BYTES_SEARCHED: usize = 1 << 26;

type KvCall<'h, K> = Call<'h, KvOp<K>, KvOutput>;

pub(super) struct Strings;

impl<K: Eq + Hash> Method<KvOp<K>, KvOutput> for Strings {
    fn decide<'h>(
        &self,
        calls: &[KvCall<'h, K>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, KvOp<K>, KvOutput> {
        Observed::new(calls).search(calls).decide(calls, meter)
    }

    fn attempt(
        &self,
        calls: &[KvCall<'_, K>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop> {
        Observed::new(calls).search(calls).until(horizon).attempt(meter)
    }

    fn candidates(
        &self,
        calls: &[KvCall<'_, K>],
        stuck: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<KvOutput>>, Stop> {
        General(&Kv::new()).candidates(calls, stuck, meter)
    }
}

/// The store for one history, with one state for all strings that begin no result of a get.
///
/// No get can tell those apart, and without this n overlapping appends have n! states.
struct Observed<'h, K> {
    /// The results of the gets, sorted.
    found: Vec<&'h str>,
    keys: PhantomData<K>,
}

/// The first `length` bytes of the results `start..end`, which are all that begin so.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Prefix {
    start: usize,
    end: usize,
    length: usize,
}

impl<'h, K> Observed<'h, K> {
    fn new(calls: &[KvCall<'h, K>]) -> Self {
        let required = calls.iter().filter(|call| !call.optional);
        let mut found: Vec<_> = required
            .filter_map(|call| match call.output? {
                KvOutput::Value(text) => Some(text.as_str()),
                KvOutput::Written => None,
            })
            .collect();
        found.sort_unstable();
        found.dedup();
        Self { found, keys: PhantomData }
    }

    /// Leaves out the optional writes that no get shows.
    fn search<'a>(&'a self, calls: &'a [KvCall<'h, K>]) -> Search<Plain<'a, 'h, Self>> {
        let bytes: usize = self.found.iter().map(|found| found.len()).sum();
        let mut scans_left = MOST_BYTES_SEARCHED / (1 + bytes);
        Plain::search_pruned(self, calls, |slots| {
            slots.retain(|slot| match calls[slot.position].input {
                KvOp::Put(_, text) if slot.optional => self.put(text).is_some(),
                KvOp::Append(_, text) if slot.optional && scans_left > 0 => {
                    scans_left -= 1;
                    self.found.iter().any(|found| found.contains(text))
                }
                _ => true,
            });
            mark_twins(slots, |slot| match calls[slot.position] {
                Call { input: KvOp::Get(_), .. }
                | Call { output: Some(KvOutput::Value(_)), .. } => None,
                Call { input: input @ (KvOp::Put(_, text) | KvOp::Append(_, text)), .. } => {
                    Some((discriminant(input), text))
                }
            });
        })
    }

    fn append(&self, prefix: Prefix, text: &str) -> Option<Prefix> {
        let (candidates, text) = (&self.found[prefix.start..prefix.end], text.as_bytes());
        let before = candidates.partition_point(|found| &found.as_bytes()[prefix.length..] < text);
        let matching = candidates[before..]
            .partition_point(|found| found.as_bytes()[prefix.length..].starts_with(text));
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
                (*found == self.found[prefix.start][..prefix.length]).then_some(*state)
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
