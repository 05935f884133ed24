//! The script that plays a scenario: it starts, stalls and interrupts threads, and moves objects.

use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;

use seniorobj::internal::take_seat;

use super::stage::{Record, Stage};
use super::{Op, Plan, Report, Scenario};
use crate::runner::{FromBytes, Runner, Strategy, ThreadId, call, give_up_seat, pause};
use crate::subjects::{Perform, Subject};

/// Returns once every thread has finished and the objects are dropped.
pub(super) fn run<S: Subject>(
    scenario: &Scenario<S>,
    runner: &Runner,
) -> (Vec<Record<S::Verb>>, Report) {
    let objects = (0..scenario.objects).map(|_| {
        let object = scenario.subject.build(scenario.patience);
        if let (Some(lock), Some(ticket)) = (object.lock(), scenario.first_ticket()) {
            lock.board.next.store(ticket, SeqCst);
        }
        object
    });
    let stage = Rc::new(Stage::new(objects));
    let mut driver =
        Driver { scenario, runner, stage, threads: Vec::new(), report: <_>::default() };
    for _ in 0..scenario.bystanders {
        let id = runner.spawn(|| {
            take_seat();
            call(pause);
        });
        while runner.calls(id).is_empty() {
            runner.step(id);
        }
    }
    driver.on_each_object(S::prepare);
    driver.play();
    driver.on_each_object(S::inspect);
    driver.stage.move_idle_objects();

    let Driver { stage, threads, mut report, .. } = driver;
    report.calls = threads.iter().map(|thread| runner.calls(thread.id)).collect();
    (Rc::into_inner(stage).expect("every thread has finished").into_records(), report)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Running,
    StalledUntil(u64),
    Frozen,
    Finished,
}

struct Thread {
    id: ThreadId,
    steps: u64,
    state: State,
}

struct Driver<'a, S: Subject> {
    scenario: &'a Scenario<S>,
    runner: &'a Runner,
    stage: Rc<Stage<S::Verb>>,
    threads: Vec<Thread>,
    report: Report,
}

impl<S: Subject> Driver<'_, S> {
    fn on_each_object(&self, task: fn(&S, &mut Perform<'_, S::Verb>)) {
        for object in 0..self.scenario.objects {
            task(&self.scenario.subject, &mut |verb, argument| {
                self.stage.perform(None, Op { verb, argument, object })
            });
        }
    }

    fn play(&mut self) {
        let scenario = self.scenario;
        let mut strategy: Box<dyn Strategy> = match &scenario.plan {
            Plan::Seeded(schedule, seed) => schedule.seeded(*seed),
            Plan::Bytes(bytes) => Box::new(FromBytes::new(bytes)),
            &Plan::Starving(stride) => {
                Box::new(Starving { stage: Rc::clone(&self.stage), stride, steps_left: 0, paid: 0 })
            }
        };
        (0..scenario.at_once).for_each(|_| self.start_next_thread());
        let mut runnable = Vec::new();
        loop {
            let due = State::StalledUntil(self.runner.now());
            runnable.clear();
            runnable.extend(self.threads.iter().filter(|t| t.state <= due).map(|t| t.id));
            if !runnable.is_empty() {
                self.step(strategy.pick(&runnable).0 - scenario.bystanders);
            } else if !self.wake_one() {
                return;
            }
        }
    }

    /// Ends the shortest stall, when nobody else can move. False if all have finished.
    fn wake_one(&mut self) -> bool {
        let soonest = (0..self.threads.len()).min_by_key(|&index| self.threads[index].state);
        let Some(index) = soonest.filter(|&index| self.threads[index].state != State::Finished)
        else {
            return false;
        };
        if self.threads[index].state == State::Frozen {
            self.on_each_object(S::inspect);
        }
        self.threads[index].state = State::Running;
        true
    }

    fn start_next_thread(&mut self) {
        let index = self.threads.len();
        let Some(ops) = self.scenario.threads.get(index).cloned() else { return };
        let (stage, exit_after) = (Rc::clone(&self.stage), self.scenario.exit_after);
        // A handler may only call on a thread that has made a call.
        let needs_seat = self.scenario.signals.iter().any(|signal| signal.thread == index);
        let is_seated = Rc::new(());
        let until_seated = Rc::clone(&is_seated);
        let id = self.runner.spawn(move || {
            if needs_seat {
                take_seat();
            }
            drop(until_seated);
            for (made, op) in ops.into_iter().enumerate() {
                if exit_after == Some(made) {
                    // SAFETY: this is between two calls, and a handler returns before it goes on.
                    unsafe { give_up_seat() };
                }
                // A thread that waits for its turn here has no call under way.
                pause();
                _ = call(|| stage.perform(Some(index), op));
            }
        });
        while Rc::strong_count(&is_seated) > 1 {
            self.runner.step(id);
        }
        self.threads.push(Thread { id, steps: 0, state: State::Running });
        self.settle(index);
    }

    fn step(&mut self, index: usize) {
        self.runner.step(self.threads[index].id);
        self.threads[index].steps += 1;
        if self.scenario.moving {
            self.report.moves += self.stage.move_idle_objects();
        }
        self.settle(index);
    }

    /// Does to a thread whatever is due before its next step.
    fn settle(&mut self, index: usize) {
        let thread = &mut self.threads[index];
        if self.runner.is_finished(thread.id) {
            thread.state = State::Finished;
            return self.start_next_thread();
        }
        let here = (index, thread.steps);
        for signal in self.scenario.signals.iter().filter(|s| (s.thread, s.after) == here) {
            let (stage, op) = (Rc::clone(&self.stage), signal.op);
            self.runner.interrupt(thread.id, move || _ = call(|| stage.perform(Some(index), op)));
            self.report.disturbances += 1;
        }
        for stall in self.scenario.stalls.iter().filter(|s| (s.thread, s.after) == here) {
            let until = |length| State::StalledUntil(self.runner.now() + length);
            thread.state = stall.length.map_or(State::Frozen, until);
            self.report.disturbances += 1;
        }
    }
}

/// See [`Plan::Starving`].
struct Starving<V> {
    stage: Rc<Stage<V>>,
    stride: u8,
    steps_left: u8,
    /// The stage's events when the victim's last turn began.
    paid: u64,
}

impl<V: Copy> Strategy for Starving<V> {
    fn pick(&mut self, runnable: &[ThreadId]) -> ThreadId {
        let (victim, rivals) = (runnable[0], &runnable[1..]);
        let events = self.stage.events();
        if events >= self.paid + 2 {
            (self.paid, self.steps_left) = (events, self.stride);
        }
        if rivals.is_empty() || self.steps_left > 0 {
            self.steps_left = self.steps_left.saturating_sub(1);
            return victim;
        }
        rivals[(self.paid / 2) as usize % rivals.len()]
    }
}
