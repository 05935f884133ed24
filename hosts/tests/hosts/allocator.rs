//! A global allocator that logs to a bounded queue, with no guard against re-entry.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Barrier, OnceLock};
use std::thread;

use seniorobj_collections::{BoundedQueue, Patience};
use seniorobj_hosts::HERE;

use crate::support::{Key, Plugin, alone};

/// No other block has this size.
const MARKED: usize = 12_345;
/// More than there are static seats.
const THREADS: u64 = 200;

static LOG: OnceLock<Box<BoundedQueue<u64>>> = OnceLock::new();
static MARKED_EVENTS: AtomicU64 = AtomicU64::new(0);

struct Logging;

#[global_allocator]
static ALLOCATOR: Logging = Logging;

fn log(layout: Layout) {
    let seen = LOG.get().and_then(|log| (HERE.pass)(log, layout.size() as u64));
    MARKED_EVENTS.fetch_add(u64::from(seen == Some(MARKED as u64)), Relaxed);
}

// SAFETY: `System` does all the work.
unsafe impl GlobalAlloc for Logging {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        log(layout);
        // SAFETY: passed on to the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        log(layout);
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

fn log_from_many_threads(queue: Box<BoundedQueue<u64>>) {
    LOG.set(queue).unwrap();
    let all_alive = Barrier::new(THREADS as usize);
    thread::scope(|scope| {
        let work = || {
            (0..10).for_each(|_| drop(black_box(Vec::<u8>::with_capacity(MARKED))));
            all_alive.wait();
        };
        let threads = Vec::from_iter((0..THREADS).map(|_| scope.spawn(work)));
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    });
    assert_eq!(MARKED_EVENTS.load(Relaxed), THREADS * 20);
}

#[test]
fn every_event_is_logged_and_the_seats_come_back() {
    alone(|| {
        log_from_many_threads((HERE.new_ring)(Patience::DEFAULT));
        // This thread and the harness's own. `std` frees a thread's name after its thread-locals.
        assert!(HERE.home.seats_taken() <= 2);
    });
}

#[test]
fn with_tickets() {
    alone(|| log_from_many_threads((HERE.new_ring)(Patience::ZERO)));
}

#[test]
fn in_a_queue_of_a_plugin_that_came_after_many_keys() {
    alone(|| {
        (0..40).for_each(|_| _ = Key::new(None));
        log_from_many_threads((Plugin::load().new_ring)(Patience::DEFAULT));
    });
}
