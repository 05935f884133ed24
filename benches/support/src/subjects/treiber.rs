//! Treiber's lock-free stack on crossbeam-epoch, which crossbeam has only as an example.

use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crossbeam_epoch::{self as epoch, Atomic, Owned};

/// A linked stack with one CAS per operation.
pub struct TreiberStack<T> {
    top: Atomic<Node<T>>,
}

struct Node<T> {
    item: ManuallyDrop<T>,
    below: Atomic<Node<T>>,
}

// SAFETY: items move between threads but are never shared: only the winner of a pop reads one.
unsafe impl<T: Send> Send for TreiberStack<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Send> Sync for TreiberStack<T> {}

impl<T> Default for TreiberStack<T> {
    fn default() -> Self {
        Self { top: Atomic::null() }
    }
}

impl<T> TreiberStack<T> {
    /// Adds an item on top.
    pub fn push(&self, item: T) {
        let mut node = Owned::new(Node { item: ManuallyDrop::new(item), below: Atomic::null() });
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(Relaxed, guard);
            node.below.store(top, Relaxed);
            // Releases the node to the load in `pop`.
            match self.top.compare_exchange(top, node, Release, Relaxed, guard) {
                Ok(_) => return,
                Err(lost) => node = lost.new,
            }
        }
    }

    /// Takes the top item.
    pub fn pop(&self) -> Option<T> {
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(Acquire, guard);
            // SAFETY: a node that was reachable under this pin is freed only after it.
            let node = unsafe { top.as_ref() }?;
            let below = node.below.load(Relaxed, guard);
            let swap = self.top.compare_exchange(top, below, Relaxed, Relaxed, guard);
            if swap.is_ok() {
                // SAFETY: only this thread unlinked the node, and freeing it leaves the item alone.
                unsafe {
                    guard.defer_destroy(top);
                    return Some(ManuallyDrop::into_inner(ptr::read(&node.item)));
                }
            }
        }
    }
}

impl<T> Drop for TreiberStack<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}
