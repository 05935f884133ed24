//! A job scheduler in which a job leaves the waiting heap and enters the running map in one step.
//!
//! With two separate collections, a monitor could catch a job in neither.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use seniorobj_collections::{SeniorObj, TxCell, TxHeap, TxMap};

const JOBS: u32 = 20_000;
const WORKERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    priority: u32,
    id: u32,
}

#[derive(Default)]
struct Board {
    waiting: TxHeap<Job>,
    /// The worker of each job, by the job's id.
    running: TxMap<u32, usize>,
    finished: TxCell<usize>,
}

#[derive(Default)]
struct Scheduler(SeniorObj<Board>);

impl Scheduler {
    fn submit(&self, job: Job) {
        self.0.apply(move |board, tx| board.waiting.push(tx, job));
    }

    /// Gives the most urgent job to `worker`.
    fn claim(&self, worker: usize) -> Option<Job> {
        self.0.apply(move |board, tx| {
            let Some(&job) = board.waiting.pop(tx)? else { return Ok(None) };
            board.running.insert(tx, job.id, worker)?;
            Ok(Some(job))
        })
    }

    /// Returns the worker that had the job.
    fn finish(&self, job: Job) -> Option<usize> {
        self.0.apply(move |board, tx| {
            let Some(&worker) = board.running.remove(tx, &job.id)? else { return Ok(None) };
            tx.update(&board.finished, |count| count + 1)?;
            Ok(Some(worker))
        })
    }

    /// How many jobs are waiting, running and finished.
    fn census(&self) -> [usize; 3] {
        self.0.apply(|board, tx| {
            Ok([board.waiting.len(tx)?, board.running.len(tx)?, tx.load(&board.finished)?])
        })
    }
}

fn work(scheduler: &Scheduler, worker: usize) -> Vec<Job> {
    let jobs = std::iter::from_fn(|| scheduler.claim(worker));
    jobs.inspect(|&job| assert_eq!(scheduler.finish(job), Some(worker))).collect()
}

/// Counts the jobs until told to stop, and returns how often.
fn monitor(scheduler: &Scheduler, stop: &AtomicBool) -> usize {
    let count = || assert_eq!(scheduler.census().iter().sum::<usize>(), JOBS as usize);
    std::iter::repeat_with(count).take_while(|()| !stop.load(Relaxed)).count() + 1
}

fn main() {
    let (scheduler, stop) = (&Scheduler::default(), &AtomicBool::new(false));
    (0..JOBS).for_each(|id| scheduler.submit(Job { priority: id * 7_919 % 100, id }));

    let (done, counts) = std::thread::scope(|threads| {
        let monitor = threads.spawn(|| monitor(scheduler, stop));
        let start = |worker| threads.spawn(move || work(scheduler, worker));
        let workers = Vec::from_iter((0..WORKERS).map(start));
        let done = Vec::from_iter(workers.into_iter().map(|worker| worker.join()));
        stop.store(true, Relaxed);
        (Vec::from_iter(done.into_iter().map(Result::unwrap)), monitor.join().unwrap())
    });

    assert!(done.iter().all(|jobs| jobs.is_sorted_by(|a, b| a > b)), "urgent jobs come first");
    let mut ids = Vec::from_iter(done.iter().flatten().map(|job| job.id));
    ids.sort();
    assert!(ids.into_iter().eq(0..JOBS), "each job runs once");
    assert_eq!(scheduler.census(), [0, 0, JOBS as usize]);
    println!("{JOBS} jobs ran once each, and none was missing from any of {counts} counts");
}
