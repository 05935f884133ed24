//! Inserting, removing or leaving an entry in one atomic step.

use std::hash::{BuildHasher, Hash};

use super::raw::Changed;
use super::{HashMap, Operation, Ref};

/// What [`HashMap::compute`] did.
///
/// ```
/// use seniorobj_collections::{Compute, HashMap, Operation};
///
/// let map = HashMap::from([("job", 1)]);
/// let Compute::Updated { old, new } = map.compute("job", |_| Operation::<_, ()>::Insert(2)) else {
///     unreachable!()
/// };
/// assert_eq!((*old, *new), (1, 2));
/// ```
#[derive(Debug)]
pub enum Compute<'a, K, V, T> {
    /// The key was absent, and now has this entry.
    Inserted(Ref<'a, K, V>),
    /// The key's entry was replaced.
    Updated {
        /// The entry that it had.
        old: Ref<'a, K, V>,
        /// The entry that it was given.
        new: Ref<'a, K, V>,
    },
    /// This entry was removed.
    Removed(Ref<'a, K, V>),
    /// The closure asked for a removal, but the key was absent.
    Absent,
    /// The closure left the entry alone, and gave this.
    Aborted(T),
}

impl<K: Hash + Eq + Send + Sync, V: Send + Sync, S: BuildHasher> HashMap<K, V, S> {
    /// Inserts, removes or leaves the entry for `key`, as `decide` says, in one atomic step.
    ///
    /// `decide` sees the present entry, if there is one, and follows the rules of
    /// [`upsert`](Self::upsert).
    ///
    /// ```
    /// use seniorobj_collections::{Compute, HashMap, Operation};
    ///
    /// let leases = HashMap::from([("db", 2)]);
    /// let release = || {
    ///     leases.compute("db", |entry| match entry {
    ///         Some((_, 1)) => Operation::Remove,
    ///         Some((_, count)) => Operation::Insert(count - 1),
    ///         None => Operation::Abort("not leased"),
    ///     })
    /// };
    /// assert!(matches!(release(), Compute::Updated { .. }));
    /// assert!(matches!(release(), Compute::Removed(_)));
    /// assert!(matches!(release(), Compute::Aborted("not leased")));
    /// ```
    pub fn compute<T, F>(&self, key: K, decide: F) -> Compute<'_, K, V, T>
    where
        T: Send + 'static,
        F: Fn(Option<(&K, &V)>) -> Operation<V, T> + Send + Sync + 'static,
    {
        let Changed { old, new, aborted } = self.raw.change(self.hash(&key), key, decide);
        match (old.map(Ref), new.map(Ref)) {
            (None, Some(new)) => Compute::Inserted(new),
            (Some(old), Some(new)) => Compute::Updated { old, new },
            (Some(old), None) => Compute::Removed(old),
            (None, None) => aborted.map_or(Compute::Absent, Compute::Aborted),
        }
    }
}
