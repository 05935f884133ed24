use std::cell::RefCell;
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::testing::AtomicU64;

/// A base object of the paper's model: a value of any size, and one step for each access.
#[derive(Debug, Default)]
pub struct Register<T> {
    /// Accessing this takes the step. No other thread runs between that and the value's access.
    turnstile: AtomicU64,
    value: RefCell<T>,
}

impl<T> Register<T> {
    /// Holds `value`.
    pub fn new(value: T) -> Self {
        Self { turnstile: AtomicU64::new(0), value: RefCell::new(value) }
    }

    /// Reads it, and keeps only what `part` picks.
    pub fn view<R>(&self, part: impl FnOnce(&T) -> R) -> R {
        self.turnstile.load(SeqCst);
        part(&self.value.borrow())
    }

    /// Reads it.
    pub fn read(&self) -> T
    where
        T: Clone,
    {
        self.view(T::clone)
    }

    /// Overwrites it.
    pub fn write(&self, value: T) {
        self.turnstile.store(0, SeqCst);
        self.value.replace(value);
    }

    /// Changes it in one step that cannot fail.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        self.turnstile.swap(0, SeqCst);
        change(&mut self.value.borrow_mut())
    }

    /// Writes `new` if it holds a value equal to `expected`, and says whether it did.
    pub fn cas(&self, expected: &T, new: T) -> bool
    where
        T: PartialEq,
    {
        let _ = self.turnstile.compare_exchange(0, 0, SeqCst, SeqCst);
        let matches = *self.value.borrow() == *expected;
        if matches {
            self.value.replace(new);
        }
        matches
    }
}
