/// Why a `try_insert` did not insert.
///
/// ```
/// let map = seniorobj_collections::compat::papaya::HashMap::from([(1, 'a')]);
/// assert_eq!(map.pin().try_insert(1, 'b').unwrap_err().not_inserted, 'b');
/// ```
#[derive(Debug, PartialEq, Eq)]
pub struct OccupiedError<'g, V> {
    /// The value that the key already had.
    pub current: &'g V,
    /// The value that was given.
    pub not_inserted: V,
}

/// What a `compute` did.
///
/// ```
/// use seniorobj_collections::compat::papaya::{Compute, HashMap, Operation};
///
/// let map = HashMap::<u8, u8>::new();
/// assert_eq!(map.pin().compute(1, |_| Operation::Abort("no")), Compute::Aborted("no"));
/// ```
#[derive(Debug, PartialEq, Eq)]
pub enum Compute<'g, K, V, T> {
    /// The key was absent, and now has this entry.
    Inserted(&'g K, &'g V),
    /// The key's entry was replaced.
    Updated {
        /// The entry that it had.
        old: (&'g K, &'g V),
        /// The entry that it was given.
        new: (&'g K, &'g V),
    },
    /// This entry was removed.
    Removed(&'g K, &'g V),
    /// The closure left the entry alone, and gave this.
    Aborted(T),
}
