use std::marker::PhantomData;
use std::ptr;

use crate::atomics::{AtomicPtr, Relaxed, SeqCst, const_fn};

/// A box that is filled on first use. Racing threads each make a value and one wins, so unlike a
/// `OnceLock` nobody waits.
///
/// The loads pair with the one CAS. They are sequentially consistent so that a scan which finds
/// no seat is ordered before the first protection that the seat publishes.
#[derive(Debug)]
pub struct Lazy<T> {
    pointer: AtomicPtr<T>,
    owns: PhantomData<Box<T>>,
}

// SAFETY: a thread with `&Lazy` may put a value in for another to drop, and all may share it.
unsafe impl<T: Send + Sync> Sync for Lazy<T> {}

impl<T> Lazy<T> {
    const_fn! {
        /// An empty one.
        pub fn new() -> Self {
            Self { pointer: AtomicPtr::new(ptr::null_mut()), owns: PhantomData }
        }
    }

    /// The value, if it has been made.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: the pointer is null or from `fill`, and then lives until `&mut self`.
        unsafe { self.pointer.load(SeqCst).as_ref() }
    }

    /// The value, made now if need be.
    #[inline]
    pub fn get_or_make(&self, make: impl FnOnce() -> T) -> &T {
        self.get_or_box(|| Box::new(make()))
    }

    /// The same for a value that is too large for the stack.
    #[inline]
    pub fn get_or_box(&self, make: impl FnOnce() -> Box<T>) -> &T {
        match self.get() {
            Some(value) => value,
            None => self.fill(make),
        }
    }

    #[cold]
    fn fill(&self, make: impl FnOnce() -> Box<T>) -> &T {
        let mine = Box::into_raw(make());
        let winner = match self.pointer.compare_exchange(ptr::null_mut(), mine, SeqCst, SeqCst) {
            Ok(_) => mine,
            Err(winner) => {
                // SAFETY: `mine` was never shared.
                drop(unsafe { Box::from_raw(mine) });
                winner
            }
        };
        // SAFETY: the winner lives until `&mut self`.
        unsafe { &*winner }
    }

    /// The value, while nobody else can see it.
    pub fn get_exclusive(&mut self) -> Option<&mut T> {
        // SAFETY: the pointer is null or from `fill`, and `&mut self` ends every borrow of it.
        unsafe { self.pointer.load(Relaxed).as_mut() }
    }

    /// Takes the value out.
    pub fn take(&mut self) -> Option<Box<T>> {
        let pointer = self.pointer.load(Relaxed);
        self.pointer.store(ptr::null_mut(), Relaxed);
        // SAFETY: the pointer is from `fill`, and `&mut self` ends every borrow of it.
        (!pointer.is_null()).then(|| unsafe { Box::from_raw(pointer) })
    }
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for Lazy<T> {
    fn drop(&mut self) {
        self.take();
    }
}
