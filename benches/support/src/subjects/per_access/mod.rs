//! A queue on our lock with the original log of Naama Ben-David, Guy Blelloch and Yuanhao Wei,
//! *Lock-Free Locks Revisited*, to show what committing once per thunk buys.
//!
//! The lock and its back end are the shipped ones, and epochs free the nodes. The thunks leave the engine's
//! log empty and change memory as they go, so the engine's own commit only marks the call as done
//! and ends the tenure. Such a thunk needs the lock before it starts: there are no first tries.

mod log;

use std::marker::PhantomData;

use crossbeam_epoch::{Guard, Shared, pin};
use seniorobj::internal::{Area, Parcel, Scope, garbage, parts};
use seniorobj::{Patience, SeniorObj};

use self::log::{Log, Pointer, Run, boxed_address, pointee};
use super::Pool;

struct Node {
    item: Parcel,
    next: Pointer,
}

/// A linked list behind a node whose item is gone.
///
/// `head` and `tail` only move on to newer nodes, `next` is set once, and no node is freed while a
/// run can reach it. So no cell takes a value twice, as the log requires.
struct List {
    head: Pointer,
    tail: Pointer,
}

impl List {
    /// # Safety
    ///
    /// The run is of a call that was installed in this list's lock, by a thread that was pinned
    /// before it saw that call pending.
    unsafe fn push(&self, run: &mut Run<'_>, item: Parcel) {
        let node = run.allocate(Node { item, next: Pointer::new(0) });
        let last = pointee::<Node>(run.load(&self.tail)).expect("the list is never empty");
        // SAFETY: it was linked during this call's tenure, so the pin keeps it.
        run.store(&unsafe { last.as_ref() }.next, node);
        run.store(&self.tail, node);
    }

    /// Gives the node to retire, and the one whose item now belongs to the caller or else zero.
    ///
    /// # Safety
    ///
    /// As for `push`.
    unsafe fn pop(&self, run: &mut Run<'_>) -> [u64; 2] {
        let head = run.load(&self.head);
        let first = pointee::<Node>(head).expect("the list is never empty");
        // SAFETY: it was linked during this call's tenure, so the pin keeps it.
        let next = run.load(&unsafe { first.as_ref() }.next);
        if next != 0 {
            run.store(&self.head, next);
            run.retire();
        }
        [head, next]
    }
}

/// An unbounded queue whose thunks commit every load, store, allocation and retirement.
pub struct PerAccessQueue<T> {
    object: SeniorObj<List>,
    items: PhantomData<*mut T>,
}

// SAFETY: it owns its items.
unsafe impl<T: Send> Send for PerAccessQueue<T> {}
// SAFETY: items move between the threads that share it, and are never shared themselves.
unsafe impl<T: Send> Sync for PerAccessQueue<T> {}

impl<T> PerAccessQueue<T> {
    /// Adds an item.
    pub fn push(&self, item: T) {
        let item = Parcel::of(item);
        // SAFETY: `call` runs it as `push` asks.
        self.call(&pin(), move |list, run| unsafe { list.push(run, item) });
    }

    /// Takes the oldest item.
    pub fn pop(&self) -> Option<T> {
        let pinned = pin();
        // SAFETY: `call` runs it as `pop` asks.
        let [passed, next] =
            self.call(&pinned, |list, run| unsafe { list.pop(run) }).map(pointee::<Node>);
        let (passed, next) = passed.zip(next)?;
        // SAFETY: only this call moved `head` from the one to the other. It is done, so every helper
        // that can still reach the first is pinned, and the pin keeps the second.
        unsafe {
            pinned.defer_destroy(Shared::from(passed.as_ptr().cast_const()));
            Some(next.as_ref().item.open())
        }
    }

    fn call<R: Copy>(&self, _pinned: &Guard, thunk: impl Fn(&List, &mut Run<'_>) -> R) -> R {
        let (scope, log) = (Scope::new(garbage(&self.object)), Log::new());
        // SAFETY: the closure has only plain data and the log, and the result is plain data too.
        unsafe {
            scope.lend(parts(&self.object), Area::WHOLE, move |list, _| {
                Ok(thunk(list, &mut Run::new(&log)))
            })
        }
    }
}

impl<T> Default for PerAccessQueue<T> {
    fn default() -> Self {
        let first = boxed_address(Node { item: Parcel::default(), next: Pointer::new(0) });
        let list = List { head: Pointer::new(first), tail: Pointer::new(first) };
        Self { object: SeniorObj::new(list).with_patience(Patience::ZERO), items: PhantomData }
    }
}

impl<T> Drop for PerAccessQueue<T> {
    fn drop(&mut self) {
        let mut next = self.object.get_mut().head.peek();
        let mut has_item = false;
        while let Some(node) = pointee::<Node>(next) {
            // SAFETY: no call is under way, and the list owns the nodes that it links.
            let node = unsafe { Box::from_raw(node.as_ptr()) };
            if has_item {
                // SAFETY: no pop has reached this node.
                drop(unsafe { node.item.open::<T>() });
            }
            (next, has_item) = (node.next.peek(), true);
        }
    }
}

impl<T: Send + 'static> Pool<T> for PerAccessQueue<T> {
    #[inline]
    fn push(&self, item: T) {
        self.push(item);
    }

    #[inline]
    fn pop(&self) -> Option<T> {
        self.pop()
    }

    fn reclaim(&self) {
        pin().flush();
    }
}
