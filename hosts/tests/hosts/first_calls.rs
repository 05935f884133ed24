//! A thread's first call needs no memory and no lock, not even from the C library.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::Duration;

use seniorobj_collections::{BoundedQueue, MAX_BATCH, Patience, Queue, Stack};
use seniorobj_hosts::{Alive, HERE, Owning, PATIENCES, Side, caught};

use crate::support::{Key, Plugin, alone, on_new_thread};

thread_local!(static REQUESTS: Cell<usize> = const { Cell::new(0) });

/// Takes the place of glibc's functions in the whole process, the loader and plug-ins included.
macro_rules! count_requests {
    ($($name:ident($($argument:ident: $type:ty),*) = $real:ident;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) -> *mut c_void {
            unsafe extern "C" {
                fn $real($($argument: $type),*) -> *mut c_void;
            }
            REQUESTS.set(REQUESTS.get() + 1);
            // SAFETY: passed on to the caller.
            unsafe { $real($($argument),*) }
        }
    )*};
}

count_requests! {
    malloc(size: usize) = __libc_malloc;
    calloc(count: usize, size: usize) = __libc_calloc;
    realloc(block: *mut c_void, size: usize) = __libc_realloc;
    mmap(at: *mut c_void, size: usize, access: c_int, kind: c_int, file: c_int, from: i64) = mmap64;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(block: *mut *mut c_void, align: usize, size: usize) -> c_int {
    REQUESTS.set(REQUESTS.get() + 1);
    // SAFETY: passed on to the caller.
    unsafe {
        *block = libc::memalign(align, size);
        if (*block).is_null() { libc::ENOMEM } else { 0 }
    }
}

/// How often that many new threads, all alive at once, ask for memory during `call`.
fn requests(threads: usize, call: impl Fn() + Sync) -> usize {
    let barrier = Barrier::new(threads);
    let work = || {
        barrier.wait();
        let before = REQUESTS.get();
        let outcome = caught(&call).map(|()| REQUESTS.get() - before);
        barrier.wait();
        outcome
    };
    thread::scope(|scope| {
        let threads = Vec::from_iter((0..threads).map(|_| scope.spawn(work)));
        threads.into_iter().map(|thread| thread.join().unwrap().unwrap()).sum()
    })
}

fn assert_first_calls_are_free(maker: &Side, caller: &Side) {
    for ring in PATIENCES.map(maker.new_ring) {
        assert_eq!(requests(64, || assert!((caller.pass)(&ring, 1).is_some())), 0);
    }
}

#[test]
fn none_needs_memory_in_a_host_or_a_plugin() {
    alone(|| {
        let plugin = Plugin::load();
        for [maker, caller] in
            [[&HERE, &HERE], [&plugin, &plugin], [&HERE, &plugin], [&plugin, &HERE]]
        {
            assert_first_calls_are_free(maker, caller);
        }
    });
}

#[test]
fn nor_does_one_with_large_items_or_on_the_unbounded_types() {
    alone(|| {
        let large = BoundedQueue::new(64).with_patience(Patience::ZERO);
        let (queue, stack) = (Queue::from_iter(0..64), Stack::from_iter(0..64));
        let calls: [&(dyn Fn() -> bool + Sync); 5] = [
            &|| large.push([1_u64; 32]).is_ok(),
            &|| large.peek().is_some(),
            &|| large.pop().is_some(),
            &|| queue.pop().is_some(),
            &|| stack.pop().is_some(),
        ];
        assert_eq!(calls.map(|call| requests(63, || assert!(call()))), [0; 5]);
    });
}

#[test]
fn nor_does_a_first_read_of_a_map() {
    alone(|| {
        let map = (HERE.new_map)(Owning::new(7, &Alive::default()));
        for side in [&HERE, Plugin::load().side()] {
            assert_eq!(requests(63, || assert_eq!((side.hold)(&map, &|| ()), 7)), 0);
        }
    });
}

#[test]
fn none_needs_memory_after_many_keys() {
    alone(|| {
        let last = std::iter::from_fn(|| Key::new(None)).nth(40).unwrap();
        assert_eq!(requests(1, || last.set(1)), 1, "glibc's own requests are counted");
        let plugin = Plugin::load().side();
        assert_first_calls_are_free(plugin, plugin);
        assert_eq!(plugin.home.seats_taken(), 0);
        let map = (plugin.new_map)(Owning::new(7, &Alive::default()));
        assert_eq!(requests(63, || assert_eq!((plugin.hold)(&map, &|| ()), 7)), 0);
    });
}

#[test]
fn later_calls_need_none_after_other_libraries_come() {
    alone(|| {
        let plugin = Plugin::load();
        let ring = (plugin.new_ring)(Patience::DEFAULT);
        (plugin.pass)(&ring, 1);
        // Enough for glibc to grow this thread's table of thread-locals at its next look.
        on_new_thread(|| (0..20).for_each(|_| _ = Plugin::load()));
        let before = REQUESTS.get();
        assert_eq!(((plugin.pass)(&ring, 2), REQUESTS.get()), (Some(2), before));
    });
}

/// A refused batch keeps its buffers until it is dropped.
#[test]
fn pages_are_mapped_only_past_the_spare_buffers() {
    let (queue, mut held) = (BoundedQueue::new(1), Vec::with_capacity(9));
    queue.force_push([0_u64; 8]);
    let needs_memory = [(); 9].map(|()| {
        let before = REQUESTS.get();
        held.push(queue.push_batch([[1; 8]; MAX_BATCH]).unwrap_err());
        REQUESTS.get() > before
    });
    assert_eq!(needs_memory.iter().position(|&needs| needs), Some(8));
}

#[test]
fn reserved_seats_need_none() {
    alone(|| {
        let [reserved, unreserved] = [(); 2].map(|()| Plugin::load());
        (reserved.reserve_seats)(300);
        let [with, without] = [reserved.side(), unreserved.side()].map(|side| {
            let ring = (side.new_ring)(Patience::ZERO);
            requests(300, || assert!((side.pass)(&ring, 1).is_some()))
        });
        assert!(with == 0 && without > 0, "{with} requests with seats, and {without} without");
    });
}

#[test]
fn seats_that_the_system_refuses_are_a_panic() {
    alone(|| {
        let limit = libc::rlimit { rlim_cur: 8 << 30, rlim_max: 8 << 30 };
        // SAFETY: it reads the limit.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &raw const limit) }, 0);
        assert!(caught(|| (HERE.reserve_seats)(1 << 20)).unwrap_err().contains("capacity"));
    });
}

#[test]
fn too_many_seats_are_refused() {
    for threads in [1 << 21, usize::MAX] {
        assert!(caught(|| (HERE.reserve_seats)(threads)).unwrap_err().contains("capacity"));
    }
}

#[test]
fn none_waits_for_the_loader() {
    static CALLER: Mutex<Option<(Sender<()>, Receiver<()>)>> = Mutex::new(None);
    static HAS_RETURNED: Mutex<bool> = Mutex::new(false);

    fn while_the_loader_is_locked() {
        let (start, end) = CALLER.lock().unwrap().take().unwrap();
        start.send(()).unwrap();
        *HAS_RETURNED.lock().unwrap() = end.recv_timeout(Duration::from_secs(60)).is_ok();
    }

    alone(|| {
        let (leaving, staying) = (Plugin::load(), Plugin::load().side());
        leaving.at_unload.set(while_the_loader_is_locked).unwrap();
        let rings = [&HERE, staying].map(|side| (side, (side.new_ring)(Patience::DEFAULT)));
        let ((start, started), (ended, end)) = (mpsc::channel(), mpsc::channel());
        *CALLER.lock().unwrap() = Some((start, end));
        let (ready, is_ready) = mpsc::channel();
        let caller = thread::spawn(move || {
            // A thread's first wait on a channel takes the loader's lock itself.
            assert!(started.recv_timeout(Duration::from_millis(10)).is_err());
            ready.send(()).unwrap();
            started.recv().unwrap();
            rings.iter().for_each(|(side, ring)| assert_eq!((side.pass)(ring, 1), Some(1)));
            _ = ended.send(());
        });
        is_ready.recv().unwrap();
        leaving.unload();
        caller.join().unwrap();
        assert!(*HAS_RETURNED.lock().unwrap());
    });
}
