//! Values that say when they are dropped, and on which thread.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

/// The drops of the values that it has made.
#[derive(Clone, Default)]
pub struct Witness(Arc<Mutex<Vec<(u32, ThreadId)>>>);

impl Witness {
    pub fn value(&self, number: u32) -> Value {
        Value { number, witness: Some(self.clone()) }
    }

    /// The numbers dropped since the last look, which must all have been dropped on this thread.
    #[track_caller]
    pub fn dropped_here(&self) -> Vec<u32> {
        let drops = std::mem::take(&mut *self.0.lock().unwrap());
        assert!(drops.iter().all(|&(_, by)| by == thread::current().id()), "{drops:?}");
        drops.into_iter().map(|(number, _)| number).collect()
    }

    pub fn has_dropped(&self, number: u32) -> bool {
        self.0.lock().unwrap().iter().any(|&(dropped, _)| dropped == number)
    }
}

/// Its clones are not watched.
pub struct Value {
    pub number: u32,
    witness: Option<Witness>,
}

impl Clone for Value {
    fn clone(&self) -> Self {
        Self { number: self.number, witness: None }
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        if let Some(Witness(drops)) = &self.witness {
            drops.lock().unwrap().push((self.number, thread::current().id()));
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        self.number.cmp(&other.number)
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Value {}
