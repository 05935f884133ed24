//! papaya 0.2's interface, without its collectors.
//!
//! Calls return plain references, which last as long as their pin or guard. That keeps each entry
//! that it has returned and no other, and allocates for each after the first. So pin for a few
//! calls, not for a thread's life.
//!
//! ```
//! // use papaya::HashMap;
//! use seniorobj_collections::compat::papaya::HashMap;
//!
//! let map = HashMap::new();
//! let pinned = map.pin();
//! pinned.insert(1, 'a');
//! let before = pinned.get(&1);
//! pinned.remove(&1);
//! assert_eq!(before, Some(&'a'));
//! ```

mod builder;
mod guard;
mod iter;
mod map;
mod pinned;
mod results;
mod set;

pub use builder::{HashMapBuilder, HashSetBuilder, ResizeMode};
pub use equivalent::Equivalent;
pub use guard::Guard;
pub use iter::{Iter, Keys, Values};
pub use map::{HashMap, HashMapRef};
pub use results::{Compute, OccupiedError};
pub use set::{HashSet, HashSetRef};

pub use crate::Operation;
