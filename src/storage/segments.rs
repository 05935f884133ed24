//! An endless array whose elements all start at their default and never move.
//!
//! Memory for an element is allocated when it is first asked for, outside any log: it held the
//! default before and holds it after, so no thunk can tell. No allocation has more than [`LEAF`]
//! elements, and nothing is copied or freed before the array is dropped.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::Lazy;
use crate::atomics::{AtomicPtr, Relaxed, SeqCst, array_of, const_fn};

/// Segments of 2, 2, 4, 8 … elements come first, so that a small array is small.
const DOUBLINGS: usize = if cfg!(seniorobj_loom) { 5 } else { 11 };

/// The length of the largest of those, and of every segment after them.
const LEAF: usize = 1 << (DOUBLINGS - 1);

/// Null, or the start of a segment. Loads pair with the CAS in [`fill`], ordered as in [`Lazy`].
type Start = AtomicPtr<()>;

/// An endless array of `T`, allocated piece by piece as it is used.
#[derive(Debug)]
pub struct Segments<T> {
    near: [Start; DOUBLINGS],
    /// The starts of the leaves, in an array of this same kind.
    far: Lazy<Segments<Start>>,
    owns: PhantomData<(Box<T>, *mut T)>,
}

// SAFETY: it owns its elements, as a `Vec` does.
unsafe impl<T: Send> Send for Segments<T> {}
// SAFETY: any thread may make elements that another drops, and all may share them.
unsafe impl<T: Send + Sync> Sync for Segments<T> {}

impl<T> Segments<T> {
    const_fn! {
        /// An array with nothing allocated.
        pub fn new() -> Self {
            Self {
                near: array_of![Start::new(ptr::null_mut()); DOUBLINGS],
                far: Lazy::new(),
                owns: PhantomData,
            }
        }
    }

    /// The element at `index`, unless it was never allocated and so still has its default.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        match self.near_place(index) {
            Some((start, offset)) => Self::element(start, offset),
            None => self.get_far(index),
        }
    }

    #[inline]
    fn get_far(&self, index: usize) -> Option<&T> {
        let (leaf, offset) = far_place(index);
        Self::element(self.far.get()?.get(leaf)?, offset)
    }

    /// The element at `index`, allocated now if need be.
    #[inline]
    pub fn at(&self, index: usize) -> &T
    where
        T: Default,
    {
        match self.get(index) {
            Some(element) => element,
            // SAFETY: the element lives until `&mut self`.
            None => unsafe { self.allocate(index).as_ref() },
        }
    }

    /// The element at `index`, allocated now if need be, while nobody else can see it.
    pub fn at_exclusive(&mut self, index: usize) -> &mut T
    where
        T: Default,
    {
        // SAFETY: the element is alive, and `&mut self` ends every other borrow of it.
        unsafe { self.allocate(index).as_mut() }
    }

    #[cold]
    fn allocate(&self, index: usize) -> NonNull<T>
    where
        T: Default,
    {
        let (start, offset, len) = match self.near_place(index) {
            Some((start, offset)) => (start, offset, (index - offset).max(2)),
            None => {
                let (leaf, offset) = far_place(index);
                (self.far.get_or_make(Segments::new).at(leaf), offset, LEAF)
            }
        };
        // SAFETY: the segment has `len` elements, and `offset` is less.
        unsafe { fill::<T>(start, len).add(offset) }
    }

    #[inline]
    fn near_place(&self, index: usize) -> Option<(&Start, usize)> {
        if index >= 2 * LEAF {
            return None;
        }
        let segment = (index | 1).ilog2() as usize;
        Some((&self.near[segment], index & !(1 << segment & !1)))
    }

    #[inline]
    fn element(start: &Start, offset: usize) -> Option<&T> {
        let start = NonNull::new(start.load(SeqCst).cast::<T>())?;
        // SAFETY: `near_place` and `far_place` give offsets inside the segment that `allocate`
        // put at that start, and it lives until `&mut self`.
        Some(unsafe { start.add(offset).as_ref() })
    }

    /// Takes out every allocated segment, lowest indices first, leaving all at their default.
    pub fn take_segments(&mut self) -> Vec<Box<[T]>> {
        let mut taken = Vec::new();
        let mut take = |start: &Start, len: usize| {
            let elements = start.load(Relaxed).cast::<T>();
            if !elements.is_null() {
                start.store(ptr::null_mut(), Relaxed);
                // SAFETY: `fill` boxed `len` elements there, and `&mut self` ends every borrow.
                taken.push(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(elements, len)) });
            }
        };
        for (segment, start) in self.near.iter().enumerate() {
            take(start, (1 << segment).max(2));
        }
        if let Some(mut far) = self.far.take() {
            far.take_segments().iter().flatten().for_each(|start| take(start, LEAF));
        }
        taken
    }
}

#[inline]
fn far_place(index: usize) -> (usize, usize) {
    let beyond = index - 2 * LEAF;
    (beyond / LEAF, beyond % LEAF)
}

/// The segment at `start`, made now if there is none.
fn fill<T: Default>(start: &Start, len: usize) -> NonNull<T> {
    if start.load(SeqCst).is_null() {
        let mine = Box::<[T]>::into_raw((0..len).map(|_| T::default()).collect());
        if start.compare_exchange(ptr::null_mut(), mine.cast(), SeqCst, SeqCst).is_err() {
            // SAFETY: `mine` was never shared.
            drop(unsafe { Box::from_raw(mine) });
        }
    }
    NonNull::new(start.load(SeqCst).cast()).expect("a filled segment stays")
}

impl<T> Default for Segments<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for Segments<T> {
    fn drop(&mut self) {
        self.take_segments();
    }
}
