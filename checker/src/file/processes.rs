//! Numbers the processes of a file in the order they appear.

use super::value::Value;
use crate::history::ProcessId;
use hashbrown::HashMap;

/// Names that are whole numbers below this, as most are, are looked up without hashing.
const SMALL: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Processes {
    pub names: Vec<Value>,
    small: Vec<Option<ProcessId>>,
    others: HashMap<Value, ProcessId>,
}

fn as_small(name: &Value) -> Option<usize> {
    let &Value::Integer(number) = name else { return None };
    usize::try_from(number).ok().filter(|&number| number < SMALL)
}

impl Processes {
    #[inline]
    pub fn find(&self, name: &Value) -> Option<ProcessId> {
        match as_small(name) {
            Some(number) => *self.small.get(number)?,
            None => self.others.get(name).copied(),
        }
    }

    pub fn add(&mut self, name: &Value) -> ProcessId {
        let id = ProcessId(self.names.len());
        self.names.push(name.clone());
        match as_small(name) {
            Some(number) => {
                self.small.resize(self.small.len().max(number + 1), None);
                self.small[number] = Some(id);
            }
            None => _ = self.others.insert(name.clone(), id),
        }
        id
    }
}
