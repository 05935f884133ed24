//! Objects behind the shipped lock, as subjects.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use seniorobj::internal::testing::{Flags, Kind, Owner, RawLock, Stamp};
use seniorobj::internal::{Register, Word, parts, run_plain};
use seniorobj::{Patience, SeniorObj, TxCell};
use seniorobj_collections::Stack;

use super::{Holder, Subject, Watch};
use crate::runner::Step;

/// An object behind the shipped lock, with the operation that every call makes on it.
pub struct Engine {
    /// It owns the object.
    operation: Box<dyn Fn(u64) -> Option<u64>>,
    lock: *const RawLock,
    last_stamp: Cell<Stamp>,
}

impl Engine {
    /// A counter kept in `width` copies, whose thunk is a plain one with exactly known steps: see
    /// [`Thunk::tally`](super::bounds::Thunk::tally). A call returns the count before it.
    pub fn tally(width: usize, tries: u8) -> Self {
        let words: Box<[Word]> = (0..width).map(|_| Word::default()).collect();
        Self::of(SeniorObj::new(words).with_patience(Patience::tries(tries)), |tally| {
            // SAFETY: the thunk captures nothing and touches only the words of its own object.
            let count = unsafe {
                run_plain(parts(tally), |words, tx| {
                    let mut agreed = None;
                    for word in words {
                        let count = word.get(tx)? + 1;
                        assert_eq!(count, *agreed.get_or_insert(count), "the copies differ");
                        word.set(tx, count);
                    }
                    Ok(agreed.expect("a tally has a word"))
                })
            };
            count - 1
        })
    }

    /// A counter that uses only the public interface. A call returns the count before it.
    pub fn counter(tries: u8) -> Self {
        let object = SeniorObj::new(TxCell::new(0)).with_patience(Patience::tries(tries));
        Self::of(object, |counter| counter.apply(|count, tx| tx.update(count, |n| n + 1)) - 1)
    }

    /// A `Stack` without first tries, on which calls do what [`Engine::pushes`] says.
    pub fn stack(watch: &Watch) -> Self {
        Self::pool(watch, Stack::new().with_patience(Patience::ZERO), Stack::push, Stack::pop)
    }

    /// Whether the call with this number pushes its number. The others pop.
    pub fn pushes(number: u64) -> bool {
        number % 5 < 3
    }

    /// Any empty collection that has one lock, within its own bytes, and makes no first tries.
    pub fn pool<P: 'static>(
        watch: &Watch,
        pool: P,
        push: fn(&P, u64),
        pop: fn(&P) -> Option<u64>,
    ) -> Self {
        let pool = Rc::new(pool);
        // A collection does not show its lock, but a ticketed call shows where it is.
        assert_eq!(pop(&pool), None);
        let lock = watch.lock.get();
        let offset = lock.wrapping_sub(Rc::as_ptr(&pool).addr());
        assert!(offset < size_of::<P>(), "the call took no ticket at a lock in the collection");
        Self::new(Rc::as_ptr(&pool).with_addr(lock).cast(), move |number| {
            if !Self::pushes(number) {
                return pop(&pool);
            }
            push(&pool, number);
            None
        })
    }

    fn of<S: 'static>(object: SeniorObj<S>, operation: fn(&SeniorObj<S>) -> u64) -> Self {
        let object = Rc::new(object);
        Self::new(ptr::from_ref(parts(&object).lock), move |_| Some(operation(&object)))
    }

    fn new(lock: *const RawLock, operation: impl Fn(u64) -> Option<u64> + 'static) -> Self {
        let last_stamp = Cell::new(Stamp::NONE);
        let engine = Self { operation: Box::new(operation), lock, last_stamp };
        engine.last_stamp.set(engine.lock().read().1.stamp);
        engine
    }

    /// The object's lock.
    pub fn lock(&self) -> &RawLock {
        // SAFETY: it lies in the object, which `operation` keeps alive and in place.
        unsafe { &*self.lock }
    }
}

impl Subject for Engine {
    fn call(&self, number: u64) -> Option<u64> {
        (self.operation)(number)
    }

    fn is_owner(&self, step: Step) -> bool {
        step.touches(&self.lock().owner)
    }

    fn is_candidate(&self, step: Step) -> bool {
        step.touches(&self.lock().board.candidate)
    }

    fn has_calls_without_lanes(&self) -> bool {
        let flags = Flags::now(self.lock());
        flags != flags.of_lanes()
    }

    fn new_tenure(&self) -> Option<Holder> {
        let (owner, word) = self.lock().read();
        let before = self.last_stamp.replace(word.stamp);
        match owner {
            _ if word.stamp == before => None,
            Some(call) if !call.is_log() => Some(Holder::Call(call.ticket)),
            // The log that replaces a call is the second half of that call's tenure.
            _ if before.kind() == Kind::Call => None,
            _ => Some(Holder::Ticketless),
        }
    }
}
