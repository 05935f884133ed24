//! Splits a history into the parts that are checked apart.

use crate::history::{History, OperationId};
use crate::model::Model;
use crate::search::CallOf;
use hashbrown::HashMap;

/// A history with its model.
pub(crate) struct Case<'a, M: Model> {
    pub model: &'a M,
    pub history: &'a History<M::Input, M::Output>,
    /// For each operation, which copy of the model it is on. Empty if there is only one.
    pub objects: &'a [usize],
}

impl<'a, M: Model> Case<'a, M> {
    pub fn new(model: &'a M, history: &'a History<M::Input, M::Output>) -> Self {
        Self { model, history, objects: &[] }
    }

    /// The calls on each key of each object.
    pub fn parts(&self) -> Vec<Vec<CallOf<'a, M>>> {
        let calls = self.history.calls();
        let key = |call: &CallOf<'a, M>| {
            let OperationId(index) = call.id;
            (self.objects.get(index), self.model.key(call.input))
        };
        if calls.windows(2).all(|pair| key(&pair[0]) == key(&pair[1])) {
            return vec![calls];
        }
        let mut part_of_key = HashMap::new();
        let mut parts = Vec::new();
        for call in calls {
            let part = *part_of_key.entry(key(&call)).or_insert_with(|| {
                parts.push(Vec::new());
                parts.len() - 1
            });
            parts[part].push(call);
        }
        parts
    }
}
