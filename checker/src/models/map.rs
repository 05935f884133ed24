//! A map, checked one key at a time.

use crate::model::{Families, Model};
use crate::vocabulary::MapOp;
use std::hash::Hash;

dataless_model! {
    /// A map whose keys are independent.
    ///
    /// ```
    /// use seniorobj_check::models::{Map, MapOp::*};
    /// use seniorobj_check::{History, ProcessId, check};
    ///
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Insert("a", 1), None, 0..=1);
    /// history.add_completed(ProcessId(0), Remove("a"), Some(1), 2..=5);
    /// history.add_completed(ProcessId(1), Get("a"), None, 3..=4);
    /// assert!(check(&Map::new(), &history).is_linearizable());
    /// ```
    Map<K, V>
}

impl<K: Eq + Hash, V: Clone + Eq + Hash> Model for Map<K, V> {
    type State = Option<V>;
    type Input = MapOp<K, V>;
    type Output = Option<V>;

    fn init(&self) -> Option<V> {
        None
    }

    fn step(
        &self,
        current: &Option<V>,
        input: &Self::Input,
        previous: Option<&Option<V>>,
    ) -> Option<Option<V>> {
        previous.is_none_or(|previous| previous == current).then(|| match input {
            MapOp::Get(_) => current.clone(),
            MapOp::Insert(_, value) => Some(value.clone()),
            MapOp::Remove(_) => None,
        })
    }

    fn key(&self, input: &Self::Input) -> impl Eq + Hash {
        input.key()
    }

    fn is_read_only(&self, input: &Self::Input, previous: Option<&Option<V>>) -> bool {
        matches!((input, previous), (MapOp::Get(_), _) | (MapOp::Remove(_), Some(None)))
    }

    fn expected_output(&self, current: &Option<V>, _: &Self::Input) -> Option<Option<V>> {
        Some(current.clone())
    }

    fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<Self::Input, Self::Output>> {
        Some(F::map())
    }
}
