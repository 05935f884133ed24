//! All four building blocks under one lock, with operations that change several at once.

use std::collections::{BTreeMap, VecDeque};

use arbitrary::Unstructured;
use seniorobj::internal::parts;
use seniorobj::internal::testing::RawLock;
use seniorobj::{Patience, SeniorObj, Stale, Tx, TxCell};
use seniorobj_collections::{TxHeap, TxMap, TxQueue, TxStack};

use super::{Call, Cost, Object, Perform, Reply, Subject, drain, rebox};
use crate::items::{Item, Key, Payload, Verbatim, refuse, report};
use ComposedVerb::{Census, Collect, Finish, Refuse, Resubmit, Start, Submit};

const WORKERS: u8 = 6;

/// A scheduler: jobs wait in a heap, run in a map, and end in a queue or, if displaced, a stack.
#[derive(Clone, Copy, Debug)]
pub struct Composed {
    /// How many jobs are waiting at the start.
    pub waiting: u8,
    /// How many are running.
    pub running: u8,
}

/// The operations of [`Composed`]. The argument is a priority or a worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComposedVerb {
    /// Adds a job to the heap.
    Submit,
    /// Moves the first job to the map, and the one that it displaces to the stack.
    Start,
    /// Moves a job from the map to the queue.
    Finish,
    /// Takes a job from the queue.
    Collect,
    /// Moves a job from the stack to the heap.
    Resubmit,
    /// Counts the jobs in each place, and lists those running.
    Census,
    /// Does all that `Submit` and `Start` do, and then panics.
    Refuse,
}

/// The specification of [`Composed`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Jobs {
    /// Sorted.
    waiting: Vec<u32>,
    running: BTreeMap<u8, u32>,
    finished: VecDeque<u32>,
    displaced: Vec<u32>,
}

fn job(call: Call<ComposedVerb>) -> u32 {
    u32::from(call.argument) << 20 | call.fresh
}

impl Subject for Composed {
    type Verb = ComposedVerb;
    type State = Jobs;

    const HAS_GARBAGE: bool = true;

    const VERBS: &[ComposedVerb] = &[Submit, Start, Finish, Collect, Resubmit, Census, Refuse];

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        Ok(Self { waiting: bytes.int_in_range(0..=4)?, running: bytes.int_in_range(0..=3)? })
    }

    fn argument(&self, _: ComposedVerb, byte: u8) -> u8 {
        byte % WORKERS
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<ComposedVerb>> {
        Box::new(SeniorObj::new(Scheduler::default()).with_patience(patience))
    }

    fn prepare(&self, perform: &mut Perform<'_, ComposedVerb>) {
        (0..self.waiting + self.running).for_each(|index| _ = perform(Submit, index % WORKERS));
        (0..self.running).for_each(|worker| _ = perform(Start, worker));
    }

    fn inspect(&self, perform: &mut Perform<'_, ComposedVerb>) {
        _ = perform(Census, 0);
        for verb in [Collect, Resubmit, Start] {
            drain(perform, verb, 0);
        }
    }

    fn specify(&self, jobs: &mut Jobs, call: Call<ComposedVerb>) -> Reply {
        let Jobs { waiting, running, finished, displaced } = jobs;
        let moved = match call.verb {
            Submit => Some(job(call)).inspect(|&job| waiting.push(job)),
            Start => {
                waiting.pop().inspect(|&job| displaced.extend(running.insert(call.argument, job)))
            }
            Finish => running.remove(&call.argument).inspect(|&job| finished.push_back(job)),
            Collect => finished.pop_front(),
            Resubmit => displaced.pop().inspect(|&job| waiting.push(job)),
            Census => {
                let lens = [waiting.len(), running.len(), finished.len(), displaced.len()];
                return Ok(lens
                    .map(|len| len as u32)
                    .iter()
                    .chain(running.values())
                    .copied()
                    .collect());
            }
            Refuse => return Err(call.fresh),
        };
        waiting.sort_unstable();
        Ok(Vec::from_iter(moved))
    }

    fn cost(&self, _: Call<ComposedVerb>, calls: u64) -> Cost {
        let most = u64::from(self.waiting + self.running) + calls;
        Cost::one_thunk(80 + 8 * u64::from(most.ilog2()))
    }
}

#[derive(Default)]
struct Scheduler {
    waiting: TxHeap<Item>,
    running: TxMap<Key, Item, Verbatim>,
    finished: TxQueue<Item>,
    displaced: TxStack<Item>,
    total: TxCell<usize>,
}

type Moved<'s> = Result<Option<&'s Item>, Stale>;

fn worker(name: u8) -> Key {
    Key { name: Item::new(name.into()), hash: name.into() }
}

impl Scheduler {
    fn submit<'s>(&'s self, tx: &mut Tx<'s>, job: u32) -> Result<(), Stale> {
        tx.update(&self.total, |total| total + 1)?;
        self.waiting.push(tx, Item::new(job))
    }

    fn start<'s>(&'s self, tx: &mut Tx<'s>, name: u8) -> Moved<'s> {
        let Some(job) = self.waiting.pop(tx)? else { return Ok(None) };
        if let Some(displaced) = self.running.insert(tx, worker(name), job.clone())? {
            self.displaced.push(tx, displaced.clone())?;
        }
        Ok(Some(job))
    }

    fn census<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Vec<u32>, Stale> {
        let (waiting, running) = (self.waiting.len(tx)?, self.running.len(tx)?);
        let lens = [waiting, running, self.finished.len(tx)?, self.displaced.len(tx)?];
        let total = tx.load(&self.total)?;
        if lens.iter().sum::<usize>() != total {
            report(format!("a closure saw a torn state: {lens:?} of {total} jobs"));
        }
        let mut entries = self.running.entries(tx)?;
        entries.sort_by_key(|(worker, _)| worker.name.value());
        let jobs = entries.iter().map(|(_, job)| job.value());
        Ok(lens.into_iter().map(|len| len as u32).chain(jobs).collect())
    }

    fn run<'s>(&'s self, tx: &mut Tx<'s>, call: Call<ComposedVerb>) -> Result<Vec<u32>, Stale> {
        let moved = match call.verb {
            Submit => return self.submit(tx, job(call)).map(|()| vec![job(call)]),
            Start => self.start(tx, call.argument)?,
            Finish => self.running.remove(tx, &worker(call.argument))?,
            Collect => self.finished.pop(tx)?,
            Resubmit => self.displaced.pop(tx)?,
            Census => return self.census(tx),
            Refuse => {
                self.submit(tx, job(call))?;
                self.start(tx, call.argument)?;
                refuse(call.fresh)
            }
        };
        let Some(job) = moved else { return Ok(Vec::new()) };
        match call.verb {
            Finish => self.finished.push(tx, job.clone())?,
            Resubmit => self.waiting.push(tx, job.clone())?,
            Collect => _ = tx.update(&self.total, |total| total - 1)?,
            _ => {}
        }
        Ok(vec![job.value()])
    }
}

impl Object<ComposedVerb> for SeniorObj<Scheduler> {
    fn perform(&self, call: Call<ComposedVerb>) -> Vec<u32> {
        self.apply(move |scheduler, tx| scheduler.run(tx, call))
    }

    fn relocate(self: Box<Self>, rebuild: bool) -> Box<dyn Object<ComposedVerb>> {
        if !rebuild {
            return rebox(self);
        }
        let patience = self.patience();
        Box::new(Self::new(self.into_inner()).with_patience(patience))
    }

    fn lock(&self) -> Option<&RawLock> {
        Some(parts(self).lock)
    }
}
