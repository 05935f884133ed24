//! The schedule that takes the shipped lock to its bounds on thunks helped and on turns.
//!
//! Later calls do the adversary's work. Each is stopped before it can help the victim, and is let
//! go only while the guard is open.

use std::cell::RefCell;

use fastrand::Rng;

use crate::paper::Milestone::{
    Committing, Drawn, Installing, Published, Publishing, Served, Serving, Ticketed,
};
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
    let seniors: Vec<_> = (0..seniority).map(|_| stage.approach()).collect();
    let is_mask = protocol == Protocol::Mask;
    // Nothing takes a flag back from the mask, so its guard is open only at the start.
    let openings = if is_mask { 1 } else { 2 * seniority + 1 };
    let script = Script {
        stage,
        victim: stage.approach(),
        stopped: RefCell::default(),
        per_opening: Arrivals { count: arrivals.count.div_ceil(openings), ..arrivals },
    };
    script.use_opening();
    let crowd = arrivals.at_once.min(arrivals.count);
    if is_mask {
        script.against_the_mask(&seniors, crowd);
    } else {
        script.against_the_minimum(&seniors, crowd);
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
    fn against_the_minimum(&self, seniors: &[ThreadId], crowd: u64) {
        self.publish_crowd(crowd);
        self.lose_a_tenure();
        for &senior in seniors {
            self.stage.reach(senior, Installing);
            let worker = self.beat_victim_to_owner(self.prepare_installation());
            // The senior loses too, and is left about to publish a call that will be done by then.
            self.stage.reach(senior, Publishing);
            self.serve_log_only(worker);
            self.bypass_twice(worker);
            self.stage.reach(senior, Published);
            self.bypass_twice(senior);
        }
    }

    /// Every senior raises its flag just before the victim, which must look each one up, and then
    /// stops for good. The crowd comes before that look, takes every lane that is left, and spills
    /// into the shared mask, from where its calls install the seniors under the victim's eyes.
    fn against_the_mask(&self, seniors: &[ThreadId], crowd: u64) {
        let Self { stage, victim, .. } = *self;
        let stranger = stage.invoke();
        while !stage.is_at(stranger, Committing) && !stage.is_at(stranger, Drawn) {
            stage.step(stranger);
        }
        let is_try = stage.is_at(stranger, Committing);
        let mut unflagged = seniors;
        if !is_try {
            // With no tries, only a call that has returned can be in the way: by its open log.
            stage.reach(stranger, Serving);
            if let Some((&helper, others)) = seniors.split_first() {
                stage.apply_without_closing(helper);
                unflagged = others;
            }
            stage.finish(stranger);
        }
        for &call in unflagged.iter().chain([&victim]) {
            stage.reach(call, Ticketed);
        }
        self.publish_crowd(crowd);
        if is_try {
            self.beat_victim_to_owner(stranger);
        }
        if is_try || !seniors.is_empty() {
            stage.until(victim, Served);
        }
        seniors.iter().for_each(|_| self.lose_a_tenure());
    }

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

    /// A later call installs the candidate that it has read, just before the victim can.
    fn lose_a_tenure(&self) {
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
        self.lose_a_tenure();
    }
}
