//! loom's atomics, mended where loom departs from the memory model, and a 128-bit word on top.
//!
//! Nothing here adds a fence or strengthens an ordering. loom does not see the mutexes.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use loom::sync::atomic;

use super::{AcqRel, Acquire, Bits, Release, SeqCst, Stamped};
use crate::stamp::Stamp;

/// How to model `SeqCst` accesses, which loom cannot do exactly. The truth lies between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeqCstAs {
    /// They only acquire and release. What passes this way does not rest on their total order.
    AcqRel,
    /// Their total order is the order of execution: such a load reads nothing older than the
    /// word's last such write. It may still miss weaker writes since then.
    Ordered,
}

// The standard library's, because all of a model's threads run on one real thread.
thread_local!(static SEQ_CST: Cell<SeqCstAs> = const { Cell::new(SeqCstAs::AcqRel) });

impl SeqCstAs {
    /// Applies to the models that the calling thread runs from now on.
    pub fn choose(self) {
        SEQ_CST.set(self);
    }
}

fn is_ordered(order: Ordering) -> bool {
    order == SeqCst && SEQ_CST.get() == SeqCstAs::Ordered
}

/// loom gives `SeqCst` a part of its meaning, so it is never passed on.
fn at_most(strongest: Ordering, order: Ordering) -> Ordering {
    if order == SeqCst { strongest } else { order }
}

/// No word of the engine ever holds this, so a CAS that expects it only reads.
const NEVER: u64 = 0xdead_beef_dead_beef;

/// What weaker writes have replaced since a word's last `SeqCst` write.
#[derive(Debug, Default)]
struct Replaced(Mutex<Vec<u64>>);

impl Replaced {
    fn note(&self, old: u64, order: Ordering) {
        let mut values = self.0.lock().unwrap();
        if order == SeqCst { values.clear() } else { values.push(old) }
    }

    fn is_empty(&self) -> bool {
        self.0.lock().unwrap().is_empty()
    }

    fn contains(&self, value: u64) -> bool {
        self.0.lock().unwrap().contains(&value)
    }
}

macro_rules! updates {
    ($type:ty: $($name:ident),*) => {$(
        #[doc = concat!("`", stringify!($name), "`.")]
        #[track_caller]
        pub fn $name(&self, value: $type, order: Ordering) -> $type {
            let old = self.word.$name(value, at_most(AcqRel, order));
            self.replaced.note(old as u64, order);
            old
        }
    )*};
}

macro_rules! accesses {
    ($type:ty) => {
        /// A CAS that fails: it acquires the newest store, and releases nothing.
        #[track_caller]
        fn newest(&self) -> $type {
            let never = NEVER as $type;
            self.word.compare_exchange(never, never, Acquire, Acquire).unwrap_err()
        }

        /// Turns what an acquiring load has `seen` into what an ordered one may see.
        #[track_caller]
        fn ordered(&self, seen: $type) -> $type {
            if self.replaced.contains(seen as u64) { seen } else { self.newest() }
        }

        /// A swap, because loom lets a plain store slip between the halves of a concurrent CAS.
        #[track_caller]
        pub fn store(&self, value: $type, order: Ordering) {
            let old = self.word.swap(value, at_most(Release, order));
            self.replaced.note(old as u64, order);
        }

        /// `compare_exchange`.
        #[track_caller]
        pub fn compare_exchange(
            &self,
            old: $type,
            new: $type,
            won: Ordering,
            lost: Ordering,
        ) -> Result<$type, $type> {
            self.word
                .compare_exchange(old, new, at_most(AcqRel, won), at_most(Acquire, lost))
                .inspect(|_| self.replaced.note(old as u64, won))
        }

        updates!($type: swap);
    };
}

/// A modelled `AtomicU64`.
#[derive(Debug, Default)]
pub struct AtomicU64 {
    word: atomic::AtomicU64,
    replaced: Replaced,
}

impl AtomicU64 {
    /// Holds `value`.
    #[track_caller]
    pub fn new(value: u64) -> Self {
        Self { word: atomic::AtomicU64::new(value), replaced: Replaced::default() }
    }

    /// Reads any store that `order` allows.
    #[track_caller]
    pub fn load(&self, order: Ordering) -> u64 {
        if !is_ordered(order) {
            self.word.load(at_most(Acquire, order))
        } else if self.replaced.is_empty() {
            self.newest()
        } else {
            self.ordered(self.word.load(Acquire))
        }
    }

    accesses!(u64);
    updates!(u64: fetch_add, fetch_sub, fetch_min);
}

/// A modelled `AtomicU16`.
#[derive(Debug)]
pub struct AtomicU16(AtomicU64);

impl AtomicU16 {
    /// Holds `value`.
    #[track_caller]
    pub fn new(value: u16) -> Self {
        Self(AtomicU64::new(value.into()))
    }

    /// Reads any store that `order` allows.
    #[track_caller]
    pub fn load(&self, order: Ordering) -> u16 {
        self.0.load(order) as u16
    }

    /// `store`.
    #[track_caller]
    pub fn store(&self, value: u16, order: Ordering) {
        self.0.store(value.into(), order);
    }

    /// `compare_exchange`.
    #[track_caller]
    pub fn compare_exchange(
        &self,
        old: u16,
        new: u16,
        won: Ordering,
        lost: Ordering,
    ) -> Result<u16, u16> {
        let swapped = self.0.compare_exchange(old.into(), new.into(), won, lost);
        swapped.map(|seen| seen as u16).map_err(|seen| seen as u16)
    }
}

/// A modelled `AtomicPtr`.
#[derive(Debug)]
pub struct AtomicPtr<T> {
    word: atomic::AtomicPtr<T>,
    replaced: Replaced,
}

impl<T> Default for AtomicPtr<T> {
    fn default() -> Self {
        Self::new(std::ptr::null_mut())
    }
}

impl<T> AtomicPtr<T> {
    /// Holds `value`.
    #[track_caller]
    pub fn new(value: *mut T) -> Self {
        Self { word: atomic::AtomicPtr::new(value), replaced: Replaced::default() }
    }

    /// Reads any store that `order` allows.
    ///
    /// Pointers that are read with `SeqCst` are set once, so only null can be stale. Sparing the
    /// others the CAS keeps loom from trying every order of their readers.
    #[track_caller]
    pub fn load(&self, order: Ordering) -> *mut T {
        let seen = self.word.load(at_most(Acquire, order));
        if seen.is_null() && is_ordered(order) { self.ordered(seen) } else { seen }
    }

    accesses!(*mut T);
}

/// loom has no 128-bit atomic, so the word holds an index into the pairs it has been offered.
/// Equal pairs get equal indices, which keeps ABA visible.
#[derive(Debug)]
pub struct Wide {
    index: AtomicU64,
    pairs: Mutex<Vec<Stamped>>,
}

impl Wide {
    /// Holds `value`, stamped [`Stamp::NONE`].
    pub fn new(value: Bits) -> Self {
        let first = Stamped { value, stamp: Stamp::NONE };
        Self { index: AtomicU64::new(0), pairs: Mutex::new(vec![first]) }
    }

    pub(crate) fn assert_supported() {}

    /// Reads the value.
    pub fn value(&self) -> Bits {
        self.load().value
    }

    /// Reads the stamp.
    pub fn stamp(&self) -> Stamp {
        self.load().stamp
    }

    /// Writes `new` if the word holds `expected`, and says whether it did.
    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        let (expected, new) = (self.index_of(expected), self.index_of(new));
        self.index.compare_exchange(expected, new, SeqCst, SeqCst).is_ok()
    }

    fn load(&self) -> Stamped {
        let index = self.index.load(SeqCst);
        self.pairs.lock().unwrap()[index as usize]
    }

    fn index_of(&self, pair: Stamped) -> u64 {
        let mut pairs = self.pairs.lock().unwrap();
        let known = pairs.iter().position(|&known| known == pair);
        known.unwrap_or_else(|| {
            pairs.push(pair);
            pairs.len() - 1
        }) as u64
    }
}
