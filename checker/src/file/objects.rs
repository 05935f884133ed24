//! Tells the objects of a history apart, when each key is checked on its own.

use super::value::Value;
use crate::history::OperationId;
use hashbrown::HashMap;

/// The key of each operation. It stays empty if the keys are ignored or are the model's own.
#[derive(Default)]
pub(super) struct Objects {
    /// By operation, an index in `keys`.
    pub numbers: Vec<usize>,
    keys: Vec<Value>,
    number_of: HashMap<Value, usize>,
}

impl Objects {
    /// `id` is the next operation, or an earlier one whose key was not known.
    pub fn assign(&mut self, id: OperationId, key: &Value) {
        let number = *self.number_of.entry(key.clone()).or_insert_with(|| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        });
        self.numbers.resize(self.numbers.len().max(id.index() + 1), number);
        self.numbers[id.index()] = number;
    }

    pub fn key_of(&self, id: OperationId) -> Option<&Value> {
        self.numbers.get(id.index()).map(|&number| &self.keys[number]).filter(|&key| !key.is_null())
    }
}
