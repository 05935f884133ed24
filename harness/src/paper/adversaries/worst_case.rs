//! The schedule that takes the shipped lock to its bounds on thunks helped and on turns.
//!
//! Later calls do the adversary's work. Each is stopped before it can help the victim, and is let
//! go only while the guard is open.

use std::cell::RefCell;

use fastrand::Rng;

use crate::paper::Milestone::{Committing, Installing, Published, Publishing, Served};
use crate::paper::{Protocol, Stage};
use crate::runner::ThreadId;

/// Later calls that come and go while the victim waits, besides those the schedule needs.
#[derive(Clone, Copy, Debug)]
pub struct Arrivals {
    /// At least this many in all.
    pub count: u64,
    /// How many hold a ticket together. One such crowd stays published until the victim returns.
    pub at_once: u64,
}

impl Arrivals {
    /// No others.
    pub const NONE: Self = Self { count: 0, at_once: 0 };
}

/// Plays the schedule for a shipped `protocol`, and gives the victim after it has returned.
pub fn worst_case(
    stage: &Stage<'_>,
    protocol: Protocol,
    seniority: u64,
    arrivals: Arrivals,
) -> ThreadId {
    // Nothing takes a publication back from the mask, so its guard is open only at the start.
    let reopens = protocol != Protocol::Mask;
    let openings = if reopens { 2 * seniority + 1 } else { 1 };
    let seniors: Vec<_> = (0..seniority).map(|_| stage.arrive()).collect();
    let script = Script {
        stage,
        victim: stage.arrive(),
        stopped: RefCell::default(),
        per_opening: Arrivals { count: arrivals.count.div_ceil(openings), ..arrivals },
    };

    script.use_opening();
    script.publish_crowd(arrivals.at_once.min(arrivals.count));
    script.bypass_the_guard();
    for senior in seniors {
        stage.reach(senior, Installing);
        let worker = script.beat_victim_to_owner(script.prepare_installation());
        // The senior loses too, and is left about to publish a call that will be done by then.
        stage.reach(senior, Publishing);
        if !reopens {
            script.serve_both_halves(worker);
            continue;
        }
        script.serve_log_only(worker);
        script.bypass_twice(worker);
        stage.reach(senior, Published);
        script.bypass_twice(senior);
    }
    script.serve_log_only(script.beat_victim_to_owner(script.prepare_installation()));
    stage.finish(script.victim);
    script.victim
}

struct Script<'a> {
    stage: &'a Stage<'a>,
    victim: ThreadId,
    stopped: RefCell<Vec<ThreadId>>,
    per_opening: Arrivals,
}

impl Script<'_> {
    fn publish_crowd(&self, size: u64) -> Vec<ThreadId> {
        let publish = |_| {
            let call = self.stage.arrive();
            self.stage.reach(call, Published);
            call
        };
        (0..size).map(publish).collect()
    }

    /// Lets the stopped calls return, and this opening's share of the arrivals come and go.
    fn use_opening(&self) {
        self.stopped.take().into_iter().for_each(|call| self.stage.finish(call));
        let Arrivals { count: mut left, at_once } = self.per_opening;
        while left > 0 {
            let mut crowd = self.publish_crowd(at_once.min(left));
            left -= crowd.len() as u64;
            Rng::with_seed(left).shuffle(&mut crowd);
            crowd.into_iter().for_each(|call| self.stage.finish(call));
        }
    }

    /// A later call that is about to install the present candidate.
    fn prepare_installation(&self) -> ThreadId {
        let worker = self.stage.arrive();
        self.stage.reach(worker, Installing);
        self.stopped.borrow_mut().push(worker);
        worker
    }

    /// The first turn of three: the victim's installation fails.
    fn beat_victim_to_owner(&self, worker: ThreadId) -> ThreadId {
        self.stage.until(self.victim, Installing);
        self.stage.step(worker);
        self.stage.until(self.victim, Published);
        worker
    }

    /// Two more turns: the victim plans the call in vain, then applies the worker's log again.
    fn serve_both_halves(&self, worker: ThreadId) {
        self.stage.reach(self.victim, Committing);
        self.stage.apply_without_closing(worker);
        self.stage.until(self.victim, Served);
        self.stage.until(self.victim, Served);
    }

    /// Two more turns: the call becomes a log under the victim's eyes, and it serves that. A log
    /// names no candidate, so the victim leaves the finished call there.
    fn serve_log_only(&self, worker: ThreadId) {
        self.stage.step(self.victim);
        self.stage.pass(worker, Committing);
        self.stage.until(self.victim, Served);
    }

    /// An installation that was prepared before the victim published goes ahead of it.
    fn bypass_the_guard(&self) {
        self.serve_both_halves(self.beat_victim_to_owner(self.prepare_installation()));
    }

    /// A finished senior hides the victim's publication, and `opener` then removes it. One later
    /// call gets in before the victim publishes again, and one after.
    fn bypass_twice(&self, opener: ThreadId) {
        self.stage.until(self.victim, Published);
        self.stage.finish(opener);
        self.use_opening();
        self.stopped.borrow_mut().extend(self.publish_crowd(1));
        self.stage.until(self.victim, Publishing);
        self.bypass_the_guard();
    }
}
