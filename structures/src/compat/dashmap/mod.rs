//! dashmap 6's interface, without whatever hands out `&mut V` or relies on holding a lock.
//!
//! ```
//! // use dashmap::{DashMap, mapref::one::Ref};
//! use seniorobj_collections::compat::dashmap::{DashMap, mapref::one::Ref};
//!
//! fn room<'a>(rooms: &'a DashMap<String, u32>, name: &str) -> Ref<'a, String, u32> {
//!     rooms.entry(name.to_owned()).or_default().downgrade()
//! }
//!
//! let rooms = DashMap::new();
//! assert_eq!(*room(&rooms, "lobby"), 0);
//! assert_eq!(rooms.remove("lobby"), Some((String::from("lobby"), 0)));
//! ```

mod entry;
mod lending;
mod map;
mod operators;
mod owning;
mod read_only;
mod reference;
mod set;
pub mod try_result;

pub use entry::Entry;
pub use lending::Lending;
pub use map::{DashMap, TryReserveError};
pub use read_only::ReadOnlyView;
pub use set::DashSet;

/// References into a [`DashMap`].
pub mod mapref {
    /// From [`DashMap::entry`](super::DashMap::entry).
    pub mod entry {
        pub use crate::compat::dashmap::entry::Entry;
    }

    /// From iterating.
    pub mod multiple {
        pub use crate::Ref as RefMulti;
    }

    /// From looking up one key.
    pub mod one {
        pub use crate::compat::dashmap::reference::{MappedRef, Ref, RefMut};
    }
}

/// References into a [`DashSet`].
pub mod setref {
    /// From iterating.
    pub mod multiple {
        pub use crate::SetRef as RefMulti;
    }

    /// From looking up one key.
    pub mod one {
        pub use crate::SetRef as Ref;
    }
}

/// Iterators over a [`DashMap`].
pub mod iter {
    use std::hash::RandomState;

    use crate::HashMap;

    /// A [`crate::Iter`], whatever the hasher.
    pub type Iter<'a, K, V, S = RandomState> = <&'a HashMap<K, V, S> as IntoIterator>::IntoIter;

    /// A [`crate::HashMapIntoIter`], whatever the hasher.
    pub type OwningIter<K, V, S = RandomState> = <HashMap<K, V, S> as IntoIterator>::IntoIter;
}

/// Iterators over a [`DashSet`].
pub mod iter_set {
    use std::hash::RandomState;

    use crate::HashSet;

    /// A [`crate::HashSetIter`], whatever the hasher.
    pub type Iter<'a, K, S = RandomState> = <&'a HashSet<K, S> as IntoIterator>::IntoIter;

    /// A [`crate::HashSetIntoIter`], whatever the hasher.
    pub type OwningIter<K, S = RandomState> = <HashSet<K, S> as IntoIterator>::IntoIter;
}
