//! Uses every collection. A test links this, and loads it again as a plug-in, so that the same code
//! runs from two copies of the crates. `docs/checking.md` is the manual.

mod bags;
mod items;
mod objects;
mod traffic;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

pub use bags::{Bag, Hook, Kind};
pub use items::{Alive, Large, Owning, Padded};
pub use objects::Parts;
use seniorobj::internal::Home;
use seniorobj_collections::{BoundedQueue, HashMap, Patience, SeniorLock};
pub use traffic::exchange;

/// Both paths through the lock.
pub const PATIENCES: [Patience; 2] = [Patience::DEFAULT, Patience::ZERO];

/// The code and the statics of one copy.
pub struct Side {
    /// Where its objects take their seats.
    pub home: Home,
    /// Every type.
    pub kinds: &'static [Kind],
    /// Makes a queue that never allocates.
    pub new_ring: fn(Patience) -> Box<BoundedQueue<u64>>,
    /// Pushes a number, and pops one.
    pub pass: fn(&BoundedQueue<u64>, u64) -> Option<u64>,
    /// Makes a map with that value for key 0.
    pub new_map: fn(Owning) -> Box<HashMap<u64, Owning>>,
    /// Holds key 0's value during a callback, and then reads its number.
    pub hold: fn(&HashMap<u64, Owning>, &dyn Fn()) -> u64,
    /// Makes a lock.
    pub new_lock: fn() -> Box<SeniorLock>,
    /// Makes cells and boxes that no lock has used.
    pub new_parts: fn() -> Arc<Parts>,
    /// Counts one more visit to them, or gives the message of the panic.
    pub visit: fn(&SeniorLock, &Arc<Parts>) -> Result<u64, String>,
    /// Its `reserve_seats`.
    pub reserve_seats: fn(usize),
    /// Runs under the loader's lock as the copy is unloaded.
    pub at_unload: OnceLock<fn()>,
}

impl Side {
    /// The type that `new_map` makes.
    pub fn map_kind(&self) -> &'static Kind {
        self.kinds.iter().find(|kind| kind.name.starts_with("HashMap")).expect("it is listed")
    }
}

/// The copy that names this.
pub static HERE: Side = Side {
    home: Home::here(),
    kinds: bags::KINDS,
    new_ring: |patience| Box::new(BoundedQueue::new(1024).with_patience(patience)),
    pass: |ring, number| ring.push(number).ok().and_then(|()| ring.pop()),
    new_map: |value| Box::new(HashMap::from([(0, value)])),
    hold: |map, meanwhile| {
        let held = map.get(&0).expect("key 0 is there");
        meanwhile();
        items::Item::number(&*held)
    },
    new_lock: Box::default,
    new_parts: Arc::default,
    visit: |lock, parts| caught(|| lock.run(parts, |parts, tx| parts.visit(tx))),
    reserve_seats: seniorobj_collections::reserve_seats,
    at_unload: OnceLock::new(),
};

/// What a host looks up.
#[unsafe(no_mangle)]
pub extern "C" fn seniorobj_hosts_side() -> *const () {
    (&raw const HERE).cast()
}

#[cfg(all(target_os = "linux", not(miri)))]
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_UNLOAD: extern "C" fn() = {
    extern "C" fn run() {
        HERE.at_unload.get().inspect(|callback| callback());
    }
    run
};

/// Turns a panic into its message. One copy of `std` cannot catch a panic of another.
pub fn caught<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| match panic.downcast::<String>() {
        Ok(message) => *message,
        Err(panic) => panic.downcast_ref::<&str>().map_or_else(String::new, |&text| text.into()),
    })
}
