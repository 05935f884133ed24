//! Priority inversion: a SCHED_FIFO thread shares its core, and a queue, with an ordinary thread.

use std::os::unix::thread::JoinHandleExt;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{io, mem, thread};

use seniorobj_bench_support::report::{Section, Table, time};
use seniorobj_bench_support::subjects::catalog::*;
use seniorobj_bench_support::throughput::{Latencies, Meter, Timed, pin_to_core};

const SUBJECTS: [Subject; 6] = [QUEUE, BOUNDED_QUEUE, STACK, SEG_QUEUE, ARRAY_QUEUE, LOCKED_DEQUE];
const WAKE_UPS: usize = 10_000;
const PERIOD: Duration = Duration::from_micros(100);

const ORDINARY: i32 = 0;
const REAL_TIME: i32 = 1;
/// Above the thread that it may have to demote.
const WATCHDOG: i32 = 2;

pub fn measure(section: &mut Section) {
    let mut table = Table::new(&["Collection"], ["Calls", "p50", "p99", "max"]);
    let time_limit = Duration::from_millis(section.effort(3_500, 1_200));
    for subject in SUBJECTS {
        if !section.begin(subject.name) {
            continue;
        }
        // On a thread of its own, so that this one keeps its priority.
        let watchdog = thread::spawn(move || contend(subject, time_limit));
        let latencies = match watchdog.join().expect("the watchdog panicked") {
            Ok(latencies) => latencies,
            Err(error) => {
                return section
                    .add(format!("Skipped: SCHED_FIFO needs root or `CAP_SYS_NICE` ({error})."));
            }
        };
        let times =
            [0.5, 0.99, 1.0].map(|quantile| time(latencies.value_at_quantile(quantile) as f64));
        table.row(&[subject.name], [latencies.len().to_string()].into_iter().chain(times));
    }
    section.add(table);
}

/// The real-time thread's calls, until it has woken often enough or the time is up.
fn contend(subject: Subject, time_limit: Duration) -> io::Result<Latencies> {
    set_own_priority(WATCHDOG)?;
    let shared = Arc::new(((subject.new)(64), AtomicBool::new(false)));
    let (finished, on_finish) = mpsc::channel::<()>();

    let ordinary = spawn_on_first_core(ORDINARY, &shared, |(store, stop)| {
        while !stop.load(Relaxed) {
            store.put(0, 0);
            store.take(0);
        }
    });
    let real_time = spawn_on_first_core(REAL_TIME, &shared, move |(store, stop)| {
        // A thread's first call sets it up, which a real-time program does before its loop.
        store.put(0, 0);
        store.take(0);
        let mut meter = Timed::default();
        for _ in (0..WAKE_UPS).take_while(|_| !stop.load(Relaxed)) {
            thread::sleep(PERIOD);
            meter.call(|| store.put(0, 0));
            meter.call(|| store.take(0));
        }
        drop(finished);
        meter.into_latencies().expect("a timed meter")
    });

    let timed_out = on_finish.recv_timeout(time_limit) == Err(mpsc::RecvTimeoutError::Timeout);
    if timed_out {
        // Where the kernel does not throttle real-time threads, a spinning one never ends.
        // SAFETY: the thread is not yet joined. The call fails, harmlessly, if it has just ended.
        let _ = unsafe { set_priority(real_time.as_pthread_t() as libc::pthread_t, ORDINARY) };
    }
    shared.1.store(true, Relaxed);
    ordinary.join().expect("the ordinary thread panicked");
    Ok(real_time.join().expect("the real-time thread panicked"))
}

fn spawn_on_first_core<S: Send + Sync + 'static, R: Send + 'static>(
    priority: i32,
    shared: &Arc<S>,
    work: impl FnOnce(&S) -> R + Send + 'static,
) -> thread::JoinHandle<R> {
    let shared = Arc::clone(shared);
    thread::spawn(move || {
        set_own_priority(priority).expect("lowering a priority needs no privilege");
        pin_to_core(0);
        work(&shared)
    })
}

fn set_own_priority(priority: i32) -> io::Result<()> {
    // SAFETY: the calling thread is alive.
    unsafe { set_priority(libc::pthread_self(), priority) }
}

/// # Safety
///
/// `thread` must be running, or have ended without being joined or detached.
unsafe fn set_priority(thread: libc::pthread_t, priority: i32) -> io::Result<()> {
    let policy = if priority == ORDINARY { libc::SCHED_OTHER } else { libc::SCHED_FIFO };
    // SAFETY: all zeros is a valid `sched_param`, and the caller vouches for the thread.
    let status = unsafe {
        let mut parameters: libc::sched_param = mem::zeroed();
        parameters.sched_priority = priority;
        libc::pthread_setschedparam(thread, policy, &parameters)
    };
    match status {
        0 => Ok(()),
        error => Err(io::Error::from_raw_os_error(error)),
    }
}
