//! The result of [`DashMap::try_get`](super::DashMap::try_get).

/// What a look-up found.
///
/// ```
/// use seniorobj_collections::compat::dashmap::{DashMap, try_result::TryResult};
///
/// assert!(matches!(DashMap::<u8, u8>::new().try_get(&1), TryResult::Absent));
/// ```
#[derive(Debug)]
pub enum TryResult<R> {
    /// The key's entry.
    Present(R),
    /// The key was not in the map.
    Absent,
    /// Never returned, since nothing holds up a read.
    Locked,
}

impl<R> TryResult<R> {
    /// Whether the key was found.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert!(DashMap::from([(1, 'a')]).try_get(&1).is_present());
    /// ```
    pub fn is_present(&self) -> bool {
        matches!(self, Self::Present(_))
    }

    /// Whether the key was not in the map.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert!(DashMap::from([(1, 'a')]).try_get(&2).is_absent());
    /// ```
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// False for whatever a map returns.
    ///
    /// ```
    /// let map = seniorobj_collections::compat::dashmap::DashMap::new();
    /// let _held = map.entry(1).or_insert('a');
    /// assert!(!map.try_get(&1).is_locked());
    /// ```
    pub fn is_locked(&self) -> bool {
        matches!(self, Self::Locked)
    }

    /// The entry, if the key was found.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert!(DashMap::from([(1, 'a')]).try_get(&2).try_unwrap().is_none());
    /// ```
    pub fn try_unwrap(self) -> Option<R> {
        if let Self::Present(entry) = self { Some(entry) } else { None }
    }

    /// The entry.
    ///
    /// # Panics
    ///
    /// If the key was not found.
    ///
    /// ```
    /// # use seniorobj_collections::compat::dashmap::DashMap;
    /// assert_eq!(*DashMap::from([(1, 'a')]).try_get(&1).unwrap(), 'a');
    /// ```
    #[track_caller]
    pub fn unwrap(self) -> R {
        self.try_unwrap().expect("the look-up found no entry")
    }
}
