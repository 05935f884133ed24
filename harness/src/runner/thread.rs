//! One simulated thread: its coroutine, its actor, and the director that joins the two.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io::Write;
use std::ptr;
use std::rc::{Rc, Weak};

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use seniorobj::internal::testing::{
    Access, Actor, AtomicU64, Backend, Director, Domain, Event, Flag, RawLock, Slot, Stepper,
    Witness,
};

use super::Setup;
use super::counts::Ledger;
use crate::quarantine::POISON;

/// Only touched pages count, and a sanitizer's frames and a panic's backtrace need the room.
const STACK_BYTES: usize = 1 << 20;

thread_local! {
    static SPARE_STACKS: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
    static PLAYING: RefCell<Option<Rc<Thread>>> = const { RefCell::new(None) };
}

/// One access to shared memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// What it does.
    pub access: Access,
    /// The word it does it to.
    pub address: usize,
}

impl Step {
    /// Whether it accesses `word`, or any word inside it.
    pub fn touches<T>(self, word: &T) -> bool {
        self.address.wrapping_sub(ptr::from_ref(word).addr()) < size_of::<T>()
    }

    /// Whether it does `access` to `word`.
    pub fn is<T>(self, access: Access, word: &T) -> bool {
        self.access == access && self.touches(word)
    }

    fn touches_freed_memory(self) -> bool {
        let word = ptr::with_exposed_provenance::<u64>(self.address & !7);
        // SAFETY: the engine is about to access these aligned eight bytes itself, or a lane among
        // them, and no other thread runs. If it is wrong to, either the quarantine holds them or a
        // sanitizer objects.
        unsafe { word.read_volatile() == POISON }
    }
}

/// What the threads of one execution share.
pub(super) struct World {
    setup: Setup,
    domain: Domain,
    pub(super) now: Cell<u64>,
    /// How many calls hold a ticket, by the address of the counter they drew it from.
    ticket_holders: RefCell<BTreeMap<usize, u64>>,
}

impl World {
    pub(super) fn new(setup: Setup) -> Self {
        let domain = Domain::starting_at(setup.first_sequence);
        Self { setup, domain, now: Cell::new(0), ticket_holders: RefCell::default() }
    }
}

/// What the runner knows of a thread. It outlives the coroutine.
pub(super) struct Thread {
    world: Rc<World>,
    actor: RefCell<Weak<Actor>>,
    /// Null for the script, which is never suspended.
    yielder: Cell<*const Yielder<(), ()>>,
    next: Cell<Option<Step>>,
    last_address: Cell<usize>,
    steps: Cell<u64>,
    /// The counters of the tickets it holds, innermost last.
    tickets: RefCell<Vec<usize>>,
    /// Its accesses are the runner's own, and no steps.
    is_backstage: Cell<bool>,
    pub(super) frozen: Cell<bool>,
    pub(super) pauses: Cell<u64>,
    pub(super) handler: Cell<Option<Box<dyn FnOnce()>>>,
    pub(super) events: RefCell<Vec<Event>>,
    pub(super) ledger: RefCell<Ledger>,
}

impl Thread {
    fn playing() -> Rc<Self> {
        PLAYING.with_borrow(Option::clone).expect("only a script and its threads can do this")
    }

    pub(super) fn next_step(&self) -> Option<Step> {
        self.next.get()
    }

    /// Accounts for `step`, or says why it must not be taken.
    pub(super) fn admit(&self, step: Step) -> Result<(), String> {
        let (budget, now) = (self.world.setup.step_budget, self.world.now.get());
        if self.steps.replace(self.steps.get() + 1) == budget {
            return Err(format!("has used its budget of {budget} steps: a livelock"));
        }
        if step.touches_freed_memory() {
            return Err(format!("would {:?} freed memory at step {now}", step.access));
        }
        self.world.now.set(now + 1);
        self.last_address.set(step.address);
        self.events.borrow_mut().clear();
        self.ledger.borrow_mut().count_step(now);
        Ok(())
    }

    fn wait_for_turn(&self, step: Step) {
        // SAFETY: only the coroutine itself gets here, and its yielder lives as long as it runs.
        let Some(yielder) = (unsafe { self.yielder.get().as_ref() }) else {
            return self.admit(step).unwrap_or_else(|fault| {
                // A panic inside a ticketed call aborts, which would lose captured output.
                let _ =
                    writeln!(std::io::stderr(), "{}: the script {fault}", self.world.setup.name);
                panic!("the script {fault}");
            });
        };
        loop {
            self.next.set(Some(step));
            yielder.suspend(());
            self.next.set(None);
            let Some(handler) = self.handler.take() else { return };
            handler();
        }
    }

    /// Takes the setup's share of the lanes, unless the first is taken and so all of them are.
    fn take_lanes(&self, lock: &RawLock) {
        let Some(more) = self.world.setup.taken_lanes.checked_sub(1) else { return };
        let claim = || lock.lanes.claim(Slot::truncating(0));
        self.is_backstage.set(true);
        match claim() {
            Some(first) if Flag::Lane(first).weight() == 1 => (0..more).for_each(|_| _ = claim()),
            Some(other) => lock.lanes.free(other),
            None => {}
        }
        self.is_backstage.set(false);
    }

    fn note(&self, event: Event) {
        self.events.borrow_mut().push(event);
        let (mut ledger, mut tickets) = (self.ledger.borrow_mut(), self.tickets.borrow_mut());
        let mut holders = self.world.ticket_holders.borrow_mut();
        match event {
            Event::Drawn => {
                // The step just taken drew the ticket, so its address tells the lock.
                tickets.push(self.last_address.get());
                *holders.entry(self.last_address.get()).or_default() += 1;
            }
            Event::Ticketed(_) => {
                let counter = tickets.last().expect("a call has drawn its ticket");
                ledger.draw_ticket(holders[counter] - 1);
            }
            Event::Withdrawn => {
                let counter = tickets.pop().expect("a call withdraws after it drew a ticket");
                holders.entry(counter).and_modify(|holders| *holders -= 1);
                ledger.withdraw();
            }
            Event::Serving(_) => ledger.begin_service(),
            Event::Served => ledger.end_service(),
        }
    }
}

struct Directs(Rc<Thread>);

impl Stepper for Directs {
    fn step(&self, access: Access, address: usize) {
        if !self.0.is_backstage.get() {
            self.0.wait_for_turn(Step { access, address });
        }
    }

    fn spin(&self, pauses: u16) {
        self.0.pauses.update(|spun| spun + u64::from(pauses));
    }
}

impl Witness for Directs {
    fn note(&self, event: Event) {
        self.0.note(event);
    }
}

impl Director for Directs {
    fn backend<'a>(&'a self, lock: &'a RawLock) -> Box<dyn Backend + 'a> {
        self.0.take_lanes(lock);
        self.0.world.setup.backend.on(lock)
    }
}

/// A thread with the actor that stands for it in the engine.
pub(super) struct Player {
    thread: Rc<Thread>,
    actor: Rc<Actor>,
}

impl Player {
    pub(super) fn new(world: &Rc<World>) -> Self {
        let thread = Rc::new(Thread {
            world: Rc::clone(world),
            actor: RefCell::default(),
            yielder: Cell::new(ptr::null()),
            next: Cell::new(None),
            last_address: Cell::new(0),
            steps: Cell::new(0),
            tickets: RefCell::default(),
            is_backstage: Cell::new(false),
            frozen: Cell::new(false),
            pauses: Cell::new(0),
            handler: Cell::new(None),
            events: RefCell::default(),
            ledger: RefCell::default(),
        });
        // SAFETY: the director keeps the world alive, and `simulate` keeps objects to one domain.
        let actor = unsafe { Actor::new(&world.domain, Box::new(Directs(Rc::clone(&thread)))) };
        let actor = Rc::new(actor);
        thread.actor.replace(Rc::downgrade(&actor));
        Self { thread, actor }
    }

    pub(super) fn renew_budget(&self) {
        self.thread.steps.set(0);
    }

    pub(super) fn is_anyone_playing() -> bool {
        PLAYING.with_borrow(Option::is_some)
    }

    pub(super) fn play(&self) {
        PLAYING.set(Some(Rc::clone(&self.thread)));
        // SAFETY: the actor is on the heap, and the runner plays another before it drops this one.
        // Each stack runs only while its own actor is played.
        unsafe { Actor::play(Some(&self.actor)) };
    }

    pub(super) fn stop_playing() {
        PLAYING.set(None);
        // SAFETY: no stack of the execution runs again.
        unsafe { Actor::play(None) };
    }

    /// Gives up the script's seat.
    pub(super) fn exit(&self) {
        // SAFETY: the script has returned, so it has no call under way.
        unsafe { self.actor.exit() };
    }
}

/// A thread that has not finished.
pub(super) struct Fiber {
    coroutine: Option<Coroutine<(), (), ()>>,
    player: Player,
}

impl Fiber {
    pub(super) fn new(world: &Rc<World>, body: impl FnOnce() + 'static) -> Self {
        let player = Player::new(world);
        let (thread, actor) = (Rc::clone(&player.thread), Rc::clone(&player.actor));
        let stack = SPARE_STACKS.with_borrow_mut(Vec::pop);
        let stack = stack.unwrap_or_else(|| DefaultStack::new(STACK_BYTES).expect("a new stack"));
        // Boxed, because a coroutine takes only a small closure.
        let body: Box<dyn FnOnce()> = Box::new(body);
        let coroutine = Coroutine::with_stack(stack, move |yielder, ()| {
            thread.yielder.set(yielder);
            body();
            // SAFETY: the body has returned, so the thread has no call under way.
            unsafe { actor.exit() };
        });
        Self { coroutine: Some(coroutine), player }
    }

    pub(super) fn thread(&self) -> Rc<Thread> {
        Rc::clone(&self.player.thread)
    }

    /// Runs the thread until it waits again, and goes back to `script`. True if it has finished.
    pub(super) fn resume(&mut self, script: &Player) -> bool {
        struct PlayOnDrop<'a>(&'a Player);

        impl Drop for PlayOnDrop<'_> {
            fn drop(&mut self) {
                self.0.play();
            }
        }

        let _even_after_a_panic = PlayOnDrop(script);
        self.player.play();
        let finished =
            self.coroutine.take_if(|running| running.resume(()) == CoroutineResult::Return(()));
        finished.map(|done| SPARE_STACKS.with_borrow_mut(|s| s.push(done.into_stack()))).is_some()
    }
}

/// Runs `body` as one call of the current thread, with [`CallCounts`](super::CallCounts) of its
/// own.
pub fn call<R>(body: impl FnOnce() -> R) -> R {
    struct EndOnDrop(Rc<Thread>);

    impl Drop for EndOnDrop {
        fn drop(&mut self) {
            self.0.ledger.borrow_mut().end(self.0.world.now.get());
        }
    }

    let thread = Thread::playing();
    thread.ledger.borrow_mut().begin(thread.world.now.get());
    let _even_after_a_panic = EndOnDrop(thread);
    body()
}

/// Does to the current thread what its end would, so that its later calls are like those made
/// from the destructor of a thread-local value.
///
/// # Safety
///
/// The thread has no call under way.
pub unsafe fn give_up_seat() {
    let actor = Thread::playing().actor.borrow().upgrade().expect("it is being played");
    // SAFETY: passed on to the caller.
    unsafe { actor.exit() };
}

/// Reports a milestone of the current thread, for a lock that is not the engine's.
///
/// Calls are each other's seniors if the steps just before their `Drawn` touched one word.
pub fn note(event: Event) {
    Thread::playing().note(event);
}

/// Takes one step that does nothing, so that other threads can run in the middle of user code.
pub fn pause() {
    static IDLE: AtomicU64 = AtomicU64::new(0);
    IDLE.load(std::sync::atomic::Ordering::Relaxed);
}
