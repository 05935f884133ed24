//! One execution's domain and threads.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use seniorobj::internal::take_seat;
use seniorobj::internal::testing::{Actor, Candidate, Descriptor, Domain, Flags, Minimum, RawLock};

use crate::director::Noting;
use crate::{BackEnd, Notes};

const MAX_THREADS: usize = 3;

/// In words. Enough to print a backtrace.
const STACK: usize = 0x4000;

/// The threads of one execution. Outside a race, the model itself plays the first.
pub struct World {
    back_end: BackEnd,
    notes: [Rc<Notes>; MAX_THREADS],
    actors: [OnceCell<Box<Actor>>; MAX_THREADS],
    domain: Box<Domain>,
}

impl World {
    pub(crate) fn new(back_end: BackEnd) -> Self {
        let domain = Box::new(Domain::starting_at(0));
        let world =
            Self { back_end, notes: Default::default(), actors: Default::default(), domain };
        world.play(0);
        world
    }

    fn actor(&self, thread: usize) -> &Actor {
        self.actors[thread].get_or_init(|| {
            let director = Noting { inner: self.back_end, notes: Rc::clone(&self.notes[thread]) };
            // SAFETY: the domain is boxed and dropped last, and a model's objects end with it.
            Box::new(unsafe { Actor::new(&self.domain, Box::new(director)) })
        })
    }

    fn play(&self, thread: usize) {
        // SAFETY: actors are boxed, outlive the model, and are changed only between calls.
        unsafe { Actor::play(Some(self.actor(thread))) };
    }

    /// What is known about the calls of `thread`.
    pub fn notes(&self, thread: usize) -> &Notes {
        &self.notes[thread]
    }

    /// Reads the candidate of `lock`, or on the mask the call behind a flag, as an installer does.
    pub fn candidate(&self, lock: &RawLock) -> Option<Descriptor> {
        match self.back_end {
            BackEnd::Mask => Flags::now(lock).pending_calls(lock).next(),
            BackEnd::Minimum => Minimum::new(&lock.board).read(),
        }
    }

    /// Ends `thread`, which gives up its seat.
    ///
    /// # Safety
    ///
    /// That thread calls this, outside any call.
    pub unsafe fn exit(&self, thread: usize) {
        // SAFETY: passed on to the caller.
        unsafe { self.actor(thread).exit() };
    }

    /// Runs the `threads` at once, each with a seat from the start, and gives their results.
    pub fn race<R, const N: usize>(&self, threads: [&dyn Fn() -> R; N]) -> [R; N] {
        for thread in (0..N).rev() {
            self.play(thread);
            take_seat();
        }
        self.race_for_seats(threads)
    }

    /// As [`World::race`], but a thread that has made no call has yet to find a seat.
    pub fn race_for_seats<R, const N: usize>(&self, threads: [&dyn Fn() -> R; N]) -> [R; N] {
        let results = [const { Cell::new(None) }; N];
        let handles: [_; N] = std::array::from_fn(|thread| {
            let result = &results[thread];
            let body: Box<dyn FnOnce() + '_> = Box::new(move || {
                self.play(thread);
                result.set(Some(threads[thread]()));
            });
            // SAFETY: the thread is joined below, and shares the one real thread with this one.
            let body: Box<dyn FnOnce() + Send> = unsafe { std::mem::transmute(body) };
            loom::thread::Builder::new().stack_size(STACK).spawn(body).expect("a loom thread")
        });
        handles.into_iter().for_each(|handle| handle.join().expect("the thread ends"));
        results.map(|result| result.into_inner().expect("the thread has a result"))
    }
}
