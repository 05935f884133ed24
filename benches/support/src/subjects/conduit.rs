//! Queues that a thread may have to join before it uses them.

use std::sync::Mutex;

use super::Pool;
use crate::throughput::WINDOW;

/// A collection that threads push to and pop from through handles of their own.
pub trait Conduit<T>: Sync + 'static {
    /// One thread's way to push. There must be room.
    fn pusher(&self) -> impl FnMut(T);

    /// One thread's way to pop.
    fn popper(&self) -> impl FnMut() -> Option<T>;
}

impl<T, P: Pool<T>> Conduit<T> for P {
    fn pusher(&self) -> impl FnMut(T) {
        |item| self.push(item)
    }

    fn popper(&self) -> impl FnMut() -> Option<T> {
        || self.pop()
    }
}

/// rtrb's ring, for one producer and one consumer. Each holds its end's mutex for a whole run.
pub struct Rtrb<T>(Mutex<rtrb::Producer<T>>, Mutex<rtrb::Consumer<T>>);

impl<T> Default for Rtrb<T> {
    fn default() -> Self {
        let (producer, consumer) = rtrb::RingBuffer::new(WINDOW);
        Self(Mutex::new(producer), Mutex::new(consumer))
    }
}

impl<const WORDS: usize> Conduit<[u64; WORDS]> for Rtrb<[u64; WORDS]> {
    fn pusher(&self) -> impl FnMut([u64; WORDS]) {
        let mut end = self.0.try_lock().expect("there is one producer");
        move |item| assert!(end.push(item).is_ok(), "rtrb refused a push while it had room")
    }

    fn popper(&self) -> impl FnMut() -> Option<[u64; WORDS]> {
        let mut end = self.1.try_lock().expect("there is one consumer");
        move || end.pop().ok()
    }
}

/// The `wcq` crate's ring. Handles are never given back, so it has some for several runs.
///
/// For one thread only: with two, version 0.1.0 loses items, and a call may never return.
pub struct Wcq<T>(Box<wcq::Queue<T, { 2 * WINDOW }, 32>>);

impl<T> Default for Wcq<T> {
    fn default() -> Self {
        Self(Box::new(wcq::Queue::new()))
    }
}

impl<const WORDS: usize> Conduit<[u64; WORDS]> for Wcq<[u64; WORDS]> {
    fn pusher(&self) -> impl FnMut([u64; WORDS]) {
        let handle = self.0.register().expect("a handle is left");
        move |item| _ = self.0.enqueue(handle, item)
    }

    fn popper(&self) -> impl FnMut() -> Option<[u64; WORDS]> {
        let handle = self.0.register().expect("a handle is left");
        move || self.0.dequeue(handle)
    }
}
