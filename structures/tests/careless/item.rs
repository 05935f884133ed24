//! An item that counts its instances and whose traits fail on demand.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use crate::support::{boom, stall};

/// An item with this number never fails, nor makes a comparison with it fail.
pub const IMMUNE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    None,
    Hash,
    Compare,
    /// The caller stalls in the comparison, and its helper panics there.
    CompareOnHelper,
    Clone,
    /// Items with this number panic when dropped.
    Drop(u32),
    RandomHash,
    RandomCompare,
}

/// Makes items, and checks when it is dropped that each has been dropped once.
#[derive(Default)]
pub struct Factory(Arc<Shared>);

#[derive(Default)]
struct Shared {
    alive: AtomicIsize,
    fault: Mutex<Fault>,
}

impl Factory {
    pub fn item(&self, number: u32) -> Item {
        Item::new(number, &self.0)
    }

    pub fn set_fault(&self, fault: Fault) {
        *self.0.fault.lock().unwrap() = fault;
    }
}

impl Drop for Factory {
    fn drop(&mut self) {
        let alive = self.0.alive.load(SeqCst);
        assert!(alive == 0 || std::thread::panicking(), "{alive} items are left");
    }
}

pub struct Item {
    pub number: u32,
    shared: Arc<Shared>,
}

impl Item {
    fn new(number: u32, shared: &Arc<Shared>) -> Self {
        shared.alive.fetch_add(1, SeqCst);
        Self { number, shared: Arc::clone(shared) }
    }

    fn fault(&self) -> Fault {
        if self.number == IMMUNE { Fault::None } else { *self.shared.fault.lock().unwrap() }
    }
}

fn random() -> u64 {
    RandomState::new().hash_one(0)
}

impl Ord for Item {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.fault() {
            _ if other.number == IMMUNE => {}
            Fault::Compare => boom(),
            Fault::CompareOnHelper if !stall() => boom(),
            Fault::RandomCompare => return (random() % 3).cmp(&1),
            _ => {}
        }
        self.number.cmp(&other.number)
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Item {}

impl Hash for Item {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.fault() {
            Fault::Hash => boom(),
            Fault::RandomHash => state.write_u64(random() % 64),
            _ => state.write_u32(self.number),
        }
    }
}

impl Clone for Item {
    fn clone(&self) -> Self {
        if self.fault() == Fault::Clone {
            boom();
        }
        Self::new(self.number, &self.shared)
    }
}

impl Drop for Item {
    fn drop(&mut self) {
        self.shared.alive.fetch_sub(1, SeqCst);
        if self.fault() == Fault::Drop(self.number) && !std::thread::panicking() {
            boom();
        }
    }
}
