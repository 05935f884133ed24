//! A store of strings that can be appended to.

use crate::model::{Families, Model};
use crate::vocabulary::{KvOp, KvOutput};
use std::hash::Hash;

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

    fn expected_output(&self, current: &String, input: &KvOp<K>) -> Option<KvOutput> {
        Some(match input {
            KvOp::Get(_) => KvOutput::Value(current.clone()),
            KvOp::Put(..) | KvOp::Append(..) => KvOutput::Written,
        })
    }

    fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<KvOp<K>, KvOutput>> {
        Some(F::kv())
    }
}
