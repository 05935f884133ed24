use seniorobj::internal::{Lazy, Segments};

/// An endless array of large elements, which start at their default and never move.
///
/// The first ones may be allocated in advance. Each of the others is allocated on first use.
pub(crate) struct Arena<T> {
    reserved: Vec<T>,
    others: Segments<Lazy<T>>,
}

impl<T> Arena<T> {
    pub(crate) const fn new() -> Self {
        Self { reserved: Vec::new(), others: Segments::new() }
    }

    /// How many elements were allocated in advance.
    #[inline]
    pub(crate) fn reserved(&self) -> usize {
        self.reserved.len()
    }

    /// The element at `index`, unless it has not been allocated and so still has its default.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.reserved.get(index).or_else(|| self.others.get(index - self.reserved())?.get())
    }

    /// Takes out the element at `index`, if that was allocated on first use.
    pub(crate) fn take(&mut self, index: usize) -> Option<Box<T>> {
        let index = index.checked_sub(self.reserved())?;
        self.others.get(index)?;
        self.others.at_exclusive(index).take()
    }
}

impl<T: Default> Arena<T> {
    /// `None` if the memory for `len` elements cannot be had.
    pub(crate) fn with_reserved(len: usize) -> Option<Self> {
        Some(Self { reserved: defaults(len)?, others: Segments::new() })
    }

    /// The element at `index`, allocated now if need be.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| self.allocate(index))
    }

    #[cold]
    fn allocate(&self, index: usize) -> &T {
        self.others.at(index - self.reserved()).get_or_make(T::default)
    }
}

/// `len` default values, or `None` if the memory cannot be had.
pub(super) fn defaults<T: Default>(len: usize) -> Option<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).ok()?;
    values.resize_with(len, T::default);
    Some(values)
}
