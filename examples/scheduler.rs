//! A scheduler that runs boxed closures when they are due. A job may schedule more jobs.
//!
//! `pop_at_least` looks at the deadline and takes the job in one step. With a separate peek and pop,
//! two workers could see one job that is due, and the second would take one that is not.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use seniorobj_collections::KeyedQueue;

const TIMERS: u32 = 5_000;
const RINGS: u32 = 4;
const WORKERS: usize = 3;

/// The longest that an idle worker sleeps, since a job may be scheduled meanwhile.
const TICK: Duration = Duration::from_millis(1);

type Job = Box<dyn FnOnce(&Scheduler) + Send>;

struct Scheduler {
    /// `Reverse` gives the earliest deadline the greatest priority.
    waiting: KeyedQueue<Reverse<Instant>, Job>,
    /// The jobs that are waiting or running.
    unfinished: AtomicUsize,
}

impl Scheduler {
    fn at(&self, deadline: Instant, job: impl FnOnce(&Self) + Send + 'static) {
        self.unfinished.fetch_add(1, SeqCst);
        self.waiting.push(Reverse(deadline), Box::new(job));
    }

    /// Runs jobs until none is left.
    fn work(&self) {
        while self.unfinished.load(SeqCst) > 0 {
            let now = Instant::now();
            if let Some((_, job)) = self.waiting.pop_at_least(Reverse(now)) {
                job(self);
                self.unfinished.fetch_sub(1, SeqCst);
            } else {
                let next = self.waiting.peek_priority();
                thread::sleep(next.map_or(TICK, |Reverse(deadline)| TICK.min(deadline - now)));
            }
        }
    }
}

struct Ring {
    timer: u32,
    number: u32,
    /// `None` if it came early.
    delay: Option<Duration>,
}

/// Has `timer` ring after its period, and set itself again until it has rung [`RINGS`] times.
fn set(scheduler: &Scheduler, timer: u32, number: u32, log: Sender<Ring>) {
    let period = Duration::from_micros(u64::from(timer * 7_919 % 50_000));
    let deadline = Instant::now() + period;
    scheduler.at(deadline, move |scheduler| {
        let delay = Instant::now().checked_duration_since(deadline);
        log.send(Ring { timer, number, delay }).expect("the log outlives the workers");
        if number + 1 < RINGS {
            set(scheduler, timer, number + 1, log);
        }
    });
}

fn main() {
    let waiting = KeyedQueue::with_capacity(TIMERS as usize);
    let scheduler = Scheduler { waiting, unfinished: AtomicUsize::new(0) };
    let (log, logged) = channel();
    (0..TIMERS).for_each(|timer| set(&scheduler, timer, 0, log.clone()));
    thread::scope(|threads| (0..WORKERS).for_each(|_| _ = threads.spawn(|| scheduler.work())));

    let mut rings = Vec::from_iter(logged.try_iter());
    rings.sort_by_key(|ring| ring.timer);
    let expected = (0..TIMERS).flat_map(|timer| (0..RINGS).map(move |number| (timer, number)));
    assert!(rings.iter().map(|ring| (ring.timer, ring.number)).eq(expected), "each job runs once");

    let mut delays = Vec::from_iter(rings.iter().map(|ring| ring.delay.expect("no job is early")));
    delays.sort();
    let median = delays[delays.len() / 2];
    println!("{} jobs ran once each and never early; the median delay was {median:?}", rings.len());
}
