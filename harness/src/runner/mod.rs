//! Simulated threads that take one shared-memory step whenever a script or a strategy says so.
//!
//! Each thread is a coroutine, suspended just before its next atomic access. Nothing else is left
//! to chance, so the same script and seed give the same execution.
//!
//! ```
//! use seniorobj::internal::testing::Event;
//! use seniorobj::{Patience, SeniorObj, TxCell};
//! use seniorobj_harness::runner::{Schedule, Setup, simulate};
//! use std::rc::Rc;
//!
//! simulate(Setup::named("a frozen senior"), |runner| {
//!     let counter = Rc::new(SeniorObj::new(TxCell::new(0)).with_patience(Patience::ZERO));
//!     let add_one = || {
//!         let counter = Rc::clone(&counter);
//!         runner.spawn_call(move || counter.apply(|count, tx| tx.update(count, |n| n + 1)))
//!     };
//!     let (senior, junior) = (add_one(), add_one());
//!     runner.run_until_event(senior, |event| matches!(event, Event::Serving(_)));
//!     runner.freeze(senior);
//!     runner.run(&mut *Schedule::Uniform.seeded(7));
//!
//!     assert_eq!(counter.apply(|count, tx| tx.load(count)), 2);
//!     assert_eq!(runner.last_call(junior).seniority, 1);
//! });
//! ```

mod counts;
mod setup;
mod strategy;
mod thread;

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use seniorobj::internal::testing::Event;

pub use counts::CallCounts;
pub use setup::{BackendChoice, BackendFactory, Setup};
pub use strategy::{FromBytes, Schedule, Strategy};
use thread::{Fiber, Player, Thread, World};
pub use thread::{Step, call, give_up_seat, note, pause};

/// Names a simulated thread. Threads are numbered from zero in the order they were spawned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ThreadId(pub usize);

/// Runs `script` as one execution in a domain of its own, then thaws and finishes every thread.
///
/// Objects must be made, used and dropped inside the script; share them by `Rc`. The script may
/// call them itself, and such a call runs to its end with no other thread moving.
///
/// # Panics
///
/// With the setup's name, if the script or a thread panics, a thread exceeds the step budget, or
/// a step touches freed memory. The execution's memory is then leaked.
#[track_caller]
pub fn simulate<R>(setup: Setup, script: impl FnOnce(&Runner) -> R) -> R {
    if std::env::var_os("SCHEDULES_TRACE").is_some() {
        // Past the test harness's capture, which a crash would lose.
        let _ = writeln!(std::io::stderr(), "{}", setup.name);
    }
    let name = setup.name.clone();
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        crate::quarantine::watch(|| {
            let runner = Runner::new(setup);
            let result = script(&runner);
            runner.thaw_all();
            runner.run(&mut FromBytes::new(&[]));
            runner.script.exit();
            result
        })
    }));
    match outcome {
        Ok(result) => result,
        Err(payload) => panic!("{name}: {}", panic_message(&*payload)),
    }
}

/// The text of a panic.
pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let literal = payload.downcast_ref::<&str>().copied();
    literal.or(payload.downcast_ref::<String>().map(String::as_str)).unwrap_or("a panic")
}

/// The script's hold on an execution. See [`simulate`].
pub struct Runner {
    threads: RefCell<Vec<Rc<Thread>>>,
    unfinished: RefCell<BTreeMap<ThreadId, Fiber>>,
    script: Player,
    world: Rc<World>,
}

impl Runner {
    fn new(setup: Setup) -> Self {
        assert!(!Player::is_anyone_playing(), "executions do not nest");
        let world = Rc::new(World::new(setup));
        let script = Player::new(&world);
        script.play();
        Self { threads: RefCell::default(), unfinished: RefCell::default(), script, world }
    }

    fn thread(&self, id: ThreadId) -> Rc<Thread> {
        Rc::clone(&self.threads.borrow()[id.0])
    }

    /// Starts a thread and runs it up to its first step. It marks its calls with [`call`], and
    /// gives up its seat at its end, as a real thread does.
    pub fn spawn(&self, body: impl FnOnce() + 'static) -> ThreadId {
        let id = ThreadId(self.threads.borrow().len());
        let fiber = Fiber::new(&self.world, body);
        self.threads.borrow_mut().push(fiber.thread());
        self.unfinished.borrow_mut().insert(id, fiber);
        self.resume(id);
        id
    }

    /// Starts a thread whose whole life is one [`call`].
    pub fn spawn_call<R>(&self, body: impl FnOnce() -> R + 'static) -> ThreadId {
        self.spawn(move || drop(call(body)))
    }

    fn resume(&self, id: ThreadId) {
        let mut unfinished = self.unfinished.borrow_mut();
        let fiber = unfinished.get_mut(&id).unwrap_or_else(|| panic!("{id:?} has finished"));
        if fiber.resume(&self.script) {
            unfinished.remove(&id);
        }
    }

    /// Takes the thread's next step, and runs it up to the one after. False if it had finished.
    pub fn step(&self, id: ThreadId) -> bool {
        let thread = self.thread(id);
        let Some(next) = thread.next_step() else { return false };
        assert!(!thread.frozen.get(), "{id:?} is frozen");
        if let Err(fault) = thread.admit(next) {
            panic!("{id:?} {fault}");
        }
        self.script.renew_budget();
        self.resume(id);
        true
    }

    /// Takes up to `count` steps. True if the thread has more to take.
    pub fn steps(&self, id: ThreadId, count: u64) -> bool {
        (0..count).all(|_| self.step(id)) && !self.is_finished(id)
    }

    /// Stops the thread just before a step that `wanted` accepts, which may be the very next.
    /// False if it finished instead.
    pub fn run_until(&self, id: ThreadId, mut wanted: impl FnMut(Step) -> bool) -> bool {
        while let Some(next) = self.next_step(id) {
            if wanted(next) {
                return true;
            }
            self.step(id);
        }
        false
    }

    /// Takes at least one step, and stops the thread before the first step after an event that
    /// `wanted` accepts. False if it finished without one.
    pub fn run_until_event(&self, id: ThreadId, mut wanted: impl FnMut(Event) -> bool) -> bool {
        let thread = self.thread(id);
        while self.step(id) {
            if thread.events.borrow().iter().any(|&event| wanted(event)) {
                return true;
            }
        }
        false
    }

    /// Runs the thread alone to its end.
    pub fn finish(&self, id: ThreadId) {
        while self.step(id) {}
    }

    /// Runs `handler` on the thread before its next step, as a signal would. The handler's steps
    /// are scheduled like any others, and its [`call`]s are counted apart.
    pub fn interrupt(&self, id: ThreadId, handler: impl FnOnce() + 'static) {
        self.thread(id).handler.set(Some(Box::new(handler)));
        self.resume(id);
    }

    /// Keeps the thread from taking any step until it is thawed or the script has ended.
    pub fn freeze(&self, id: ThreadId) {
        self.thread(id).frozen.set(true);
    }

    /// Undoes [`freeze`](Self::freeze).
    pub fn thaw(&self, id: ThreadId) {
        self.thread(id).frozen.set(false);
    }

    /// Thaws every thread.
    pub fn thaw_all(&self) {
        self.unfinished.borrow().keys().for_each(|&id| self.thaw(id));
    }

    /// The threads that are neither finished nor frozen, oldest first.
    pub fn runnable(&self) -> Vec<ThreadId> {
        let unfinished = self.unfinished.borrow();
        unfinished.keys().copied().filter(|&id| !self.thread(id).frozen.get()).collect()
    }

    /// Lets `strategy` schedule the runnable threads until all have finished.
    pub fn run(&self, strategy: &mut dyn Strategy) {
        self.run_for(strategy, u64::MAX);
    }

    /// Lets `strategy` choose up to `count` steps. True if a thread is still runnable.
    pub fn run_for(&self, strategy: &mut dyn Strategy, count: u64) -> bool {
        let mut runnable = self.runnable();
        for _ in 0..count {
            if runnable.is_empty() {
                break;
            }
            let id = strategy.pick(&runnable);
            if !self.steps(id, 1) {
                runnable.retain(|&other| other != id);
            }
        }
        !runnable.is_empty()
    }

    /// What the thread is about to do, unless it has finished.
    pub fn next_step(&self, id: ThreadId) -> Option<Step> {
        self.thread(id).next_step()
    }

    /// The pause instructions that the thread would have spun for since this was last asked.
    pub fn take_pauses(&self, id: ThreadId) -> u64 {
        self.thread(id).pauses.take()
    }

    /// Whether the thread has run to its end.
    pub fn is_finished(&self, id: ThreadId) -> bool {
        self.next_step(id).is_none()
    }

    /// The events between the thread's latest step and its next.
    pub fn events(&self, id: ThreadId) -> Vec<Event> {
        self.thread(id).events.borrow().clone()
    }

    /// The thread's [`call`]s in the order they began, with those under way.
    pub fn calls(&self, id: ThreadId) -> Vec<CallCounts> {
        self.thread(id).ledger.borrow().calls().to_vec()
    }

    /// The [`call`] that the thread began last.
    pub fn last_call(&self, id: ThreadId) -> CallCounts {
        *self.thread(id).ledger.borrow().calls().last().expect("the thread has begun no call")
    }

    /// Every thread spawned so far.
    pub fn threads(&self) -> impl Iterator<Item = ThreadId> + use<> {
        (0..self.threads.borrow().len()).map(ThreadId)
    }

    /// How many steps have been taken in all, the script's own included.
    pub fn now(&self) -> u64 {
        self.world.now.get()
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        // A thread cannot be unwound out of a ticketed call, so a failed execution leaks them.
        self.unfinished.take().into_values().for_each(std::mem::forget);
        Player::stop_playing();
    }
}
