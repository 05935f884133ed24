//! Plays calls on one lock, a thread each, and follows every one through Algorithm 1.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use seniorobj::internal::take_seat;
use seniorobj::internal::testing::Access;

use super::cost::{Cost, Found, Holder, Turn};
use super::protocol::{Ablation, Protocol};
use super::trail::{Milestone, Trail};
use super::watch::{Mark, Watch};
use crate::runner::{CallCounts, Runner, Setup, Step, Strategy, ThreadId, call, simulate};

/// Enough for a victim that starves through 100,000 later arrivals.
const STEP_BUDGET: u64 = 30_000_000;

/// An object behind some variant of the lock.
pub trait Subject {
    /// Makes the call with this number. Numbers count from zero, in the order of arrival.
    fn call(&self, number: u64) -> Option<u64>;
    /// Whether `step` accesses the owner.
    fn is_owner(&self, step: Step) -> bool;
    /// Whether `step` accesses the candidate.
    fn is_candidate(&self, step: Step) -> bool;
    /// Whether the mask counts a call that has no lane. Meaningless on other candidates.
    fn has_calls_without_lanes(&self) -> bool {
        false
    }
    /// Asked after every CAS on the owner: whose tenure it began, if any.
    fn new_tenure(&self) -> Option<Holder>;
}

/// Runs `script` on the subject that `make` builds, then finishes every call that is left.
///
/// `protocol` is the candidate of the engine's locks. Any failure begins with `name`.
#[track_caller]
pub fn perform<S: Subject + 'static, R>(
    name: &str,
    protocol: Protocol,
    make: impl FnOnce(&Watch) -> S,
    script: impl FnOnce(&Stage<'_>, &S) -> R,
) -> R {
    let (watch, ablation) = (Watch::default(), Rc::<Ablation>::default());
    let setup = Setup::named(format!("{name}, on {protocol:?}"));
    let setup = Setup { step_budget: STEP_BUDGET, ..setup.on(protocol.watched(&watch, &ablation)) };
    simulate(setup, |runner| {
        let subject = Rc::new(make(&watch));
        watch.marks.take();
        let stage = Stage {
            runner,
            subject: Rc::<S>::clone(&subject),
            watch,
            ablation,
            trails: RefCell::default(),
            holders: RefCell::default(),
            active: Cell::new(0),
            contention: Cell::new(0),
        };
        let result = script(&stage, &subject);
        stage.repair();
        stage.finish_all();
        result
    })
}

/// An adversary's hold on the calls. Moving a call that has returned does nothing, so one script
/// serves both a lock that starves and one that does not.
pub struct Stage<'r> {
    runner: &'r Runner,
    subject: Rc<dyn Subject>,
    watch: Watch,
    ablation: Rc<Ablation>,
    trails: RefCell<Vec<Trail>>,
    holders: RefCell<Vec<Holder>>,
    active: Cell<u64>,
    contention: Cell<u64>,
}

impl Stage<'_> {
    /// Starts a call, on a thread that has taken its seat beforehand.
    pub fn invoke(&self) -> ThreadId {
        let (subject, number) = (Rc::clone(&self.subject), self.trails.borrow().len() as u64);
        self.start(Trail::NEW, move || subject.call(number))
    }

    /// Seats a thread that does `body` instead of calling the subject. It is none of the
    /// [`calls`](Self::calls).
    pub fn bystander(&self, body: impl FnOnce() + 'static) -> ThreadId {
        self.start(Trail { is_bystander: true, ..Trail::NEW }, || {
            body();
            None
        })
    }

    fn start(&self, trail: Trail, body: impl FnOnce() -> Option<u64> + 'static) -> ThreadId {
        let watch = self.watch.clone();
        self.trails.borrow_mut().push(trail);
        self.active.update(|active| active + 1);
        self.contention.update(|most| most.max(self.active.get()));
        let id = self.runner.spawn(move || {
            take_seat();
            watch.mark(Mark::Seated);
            watch.mark(Mark::Returned(call(body)));
        });
        self.until(id, Milestone::Seated);
        id
    }

    /// Starts a call and stops it at its ticket.
    pub fn arrive(&self) -> ThreadId {
        let id = self.invoke();
        self.take_ticket(id);
        id
    }

    /// Starts a call and stops it where it has drawn a ticket, but is published on no back end.
    pub fn approach(&self) -> ThreadId {
        let id = self.invoke();
        self.draw_ticket(id);
        id
    }

    /// Has several calls [`approach`](Self::approach), in the order of their tickets.
    pub fn arrivals<const N: usize>(&self) -> [ThreadId; N] {
        std::array::from_fn(|_| self.approach())
    }

    /// Moves the call to its ticket, having other calls defeat each first try.
    pub fn take_ticket(&self, id: ThreadId) {
        self.draw_ticket(id);
        self.reach(id, Milestone::Ticketed);
    }

    fn draw_ticket(&self, id: ThreadId) {
        while !self.is_at(id, Milestone::Drawn) {
            if self.is_at(id, Milestone::Committing) {
                self.finish(self.invoke());
                // A call gives up its tries if the lock stands still across its back-off, which
                // begins with the step after the CAS.
                self.steps_before(id, 2, Milestone::Drawn);
                self.finish(self.invoke());
            }
            if !self.is_at(id, Milestone::Drawn) {
                assert!(self.step(id), "{id:?} returned without a ticket");
            }
        }
    }

    /// Takes the call's next step. False if it had returned.
    pub fn step(&self, id: ThreadId) -> bool {
        let Some(taken) = self.runner.next_step(id) else { return false };
        let trail = &mut self.trails.borrow_mut()[id.0];
        if trail.is_at(Milestone::Published) {
            let tenures_before = self.holders.borrow().len();
            let turn = trail.turns.last_mut().expect("publishing begins a turn");
            *turn = Turn { found: Found::Owner, tenures_before, served: false };
        }
        self.runner.step(id);

        trail.milestones = 0;
        self.watch.marks.borrow_mut().drain(..).for_each(|mark| trail.take_mark(mark));
        self.runner.events(id).into_iter().for_each(|event| trail.take_event(event));
        if trail.is_at(Milestone::Ticketed) {
            trail.is_crowded = self.subject.has_calls_without_lanes();
        }
        match taken.access {
            Access::Cas if self.subject.is_owner(taken) => {
                self.holders.borrow_mut().extend(self.subject.new_tenure());
            }
            Access::Load if self.subject.is_candidate(taken) => {
                trail.reach(Milestone::LoadedCandidate);
            }
            _ => {}
        }
        match self.runner.next_step(id) {
            Some(next) => self.look_ahead(trail, next),
            None => self.active.update(|active| active - 1),
        }
        true
    }

    fn look_ahead(&self, trail: &mut Trail, next: Step) {
        if next.access != Access::Load && self.subject.is_candidate(next) {
            trail.reach(Milestone::WritingCandidate);
        }
        if next.access != Access::Cas || !self.subject.is_owner(next) {
            return;
        }
        if trail.is_serving || trail.own == Holder::Ticketless {
            trail.reach(Milestone::Committing);
        } else if let Some(Turn { found: Found::Finished(_), .. }) = trail.turns.last() {
            trail.reach(Milestone::Installing);
            trail.find(Found::Installable);
        }
    }

    /// Whether the call stands at `milestone`.
    pub fn is_at(&self, id: ThreadId, milestone: Milestone) -> bool {
        self.trails.borrow()[id.0].is_at(milestone)
    }

    /// Moves the call to `milestone`, unless it stands there. False if it returned instead.
    pub fn reach(&self, id: ThreadId, milestone: Milestone) -> bool {
        while !self.is_at(id, milestone) {
            if !self.step(id) {
                return false;
            }
        }
        true
    }

    /// Moves the call at least one step, to its next `milestone`. False if it returned instead.
    pub fn until(&self, id: ThreadId, milestone: Milestone) -> bool {
        self.step(id) && self.reach(id, milestone)
    }

    /// Takes up to `count` steps of the call, and none beyond `milestone`.
    pub fn steps_before(&self, id: ThreadId, count: u64, milestone: Milestone) {
        for _ in 0..count {
            if !self.is_at(id, milestone) {
                self.step(id);
            }
        }
    }

    /// Moves the call until it has taken the step that it faces at `milestone`.
    pub fn pass(&self, id: ThreadId, milestone: Milestone) {
        self.reach(id, milestone);
        self.step(id);
    }

    /// Has a call that is serving commit its log and apply every store, but leave the log open.
    pub fn apply_without_closing(&self, id: ThreadId) {
        self.pass(id, Milestone::Committing);
        while self.runner.next_step(id).is_some_and(|next| next.access != Access::Store) {
            self.step(id);
        }
    }

    /// Runs the call alone until it returns.
    pub fn finish(&self, id: ThreadId) {
        while self.step(id) {}
    }

    /// Runs the calls that are left, one after another.
    pub fn finish_all(&self) {
        self.runner.runnable().into_iter().for_each(|id| self.finish(id));
    }

    /// Lets `strategy` run all calls to their end. While fewer than `arrivals` new calls have
    /// come, each one that returns makes room for another, up to `at_once` in all.
    pub fn run(&self, strategy: &mut dyn Strategy, mut arrivals: u64, at_once: usize) {
        let mut runnable = self.runner.runnable();
        loop {
            while arrivals > 0 && runnable.len() < at_once {
                runnable.push(self.invoke());
                arrivals -= 1;
            }
            if runnable.is_empty() {
                return;
            }
            let id = strategy.pick(&runnable);
            self.step(id);
            if self.has_returned(id) {
                runnable.retain(|&other| other != id);
            }
        }
    }

    /// Makes a flawed candidate behave as the native minimum from now on.
    pub fn repair(&self) {
        self.ablation.repaired.set(true);
    }

    /// Whether the call has returned.
    pub fn has_returned(&self, id: ThreadId) -> bool {
        self.runner.is_finished(id)
    }

    /// Every call so far. A call's number is that of its thread.
    pub fn calls(&self) -> impl Iterator<Item = ThreadId> {
        self.runner.threads().filter(|id| !self.trails.borrow()[id.0].is_bystander)
    }

    /// What the call returned.
    pub fn output(&self, id: ThreadId) -> Option<u64> {
        self.trails.borrow()[id.0].output
    }

    /// How a tenure of the call is listed in [`tenures`](Self::tenures).
    pub fn holder(&self, id: ThreadId) -> Holder {
        self.trails.borrow()[id.0].own
    }

    /// Every tenure that has begun, in order.
    pub fn tenures(&self) -> Ref<'_, [Holder]> {
        Ref::map(self.holders.borrow(), Vec::as_slice)
    }

    /// The most threads that have been active at once, which is also the number of seats.
    pub fn contention(&self) -> u64 {
        self.contention.get()
    }

    /// How many calls began after this one and returned before it.
    pub fn returned_during(&self, id: ThreadId) -> u64 {
        let CallCounts { began, ended, .. } = self.counts(id);
        let others = self.calls().filter(|&other| other != id && self.has_returned(other));
        let inside = |other: &CallCounts| other.began > began && other.ended < ended;
        others.map(|other| self.counts(other)).filter(inside).count() as u64
    }

    /// The call's steps so far, and its seniority.
    pub fn counts(&self, id: ThreadId) -> CallCounts {
        self.runner.last_call(id)
    }

    /// What the call has cost so far.
    pub fn cost(&self, id: ThreadId) -> Cost {
        let trail = &self.trails.borrow()[id.0];
        Cost::of(self.counts(id), trail, &self.tenures())
    }
}
