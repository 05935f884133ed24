//! Retired values are dropped after every reader is done with them, and only once.

use std::ptr::NonNull;

use seniorobj::SeniorObj;
use seniorobj::internal::{
    Direct, Garbage, Held, Link, Pin, Register, Scope, Word, garbage, parts,
};
use seniorobj_models::{Model, Payload};

use crate::counter::{ONE_TRY, TICKETED};

type Object = SeniorObj<Link<Payload>>;

fn replace(object: &Object, value: u64) -> u64 {
    let pin = Pin::new();
    // SAFETY: the thunk carries a number, and uses only this object's link.
    unsafe {
        Scope::new(garbage(object), &pin).run(parts(object), move |link, tx| {
            let new = Held::new(tx, Payload::new(value));
            Ok(link.replace(tx, Some(new))?.expect("never empty").retire(tx).get())
        })
    }
}

fn read(object: &Object) {
    let pin = Pin::new();
    // SAFETY: the object outlives the view.
    let mut view = unsafe { Direct::new(&pin) };
    let seen = parts(object).state.load(&mut view).unwrap().get().expect("never empty");
    // A step at which the writer may run, between finding the value and using it.
    parts(object).lock.owner.root();
    assert!(matches!(seen.get(), 1 | 2));
}

fn retire(garbage: &Garbage, payload: Payload) {
    // SAFETY: it is a box, and any thread that has its address is pinned or helps one that is.
    unsafe { garbage.retire(NonNull::from(Box::leak(Box::new(payload)))) };
}

#[test]
fn a_pinned_reader_keeps_what_it_saw() {
    Model::total_order(3).check(|world| {
        let old = Payload::new(1);
        let is_dropped = old.watch();
        let object = SeniorObj::new(Link::new(old)).with_patience(ONE_TRY);
        let write = || {
            assert_eq!(replace(&object, 2), 1);
            object.reclaim();
        };
        world.race([&write, &|| read(&object)]);
        object.reclaim();
        assert!(is_dropped());
    });
}

#[test]
fn racing_writers_retire_each_value_once() {
    Model::total_order(1).check(|world| {
        let object = SeniorObj::new(Link::new(Payload::new(0))).with_patience(ONE_TRY);
        let write = |value| {
            let old = replace(&object, value);
            object.reclaim();
            old
        };
        let replaced = world.race([&|| write(1), &|| write(2)]);
        assert!(matches!(replaced, [0, 1] | [2, 0]), "{replaced:?}");
    });
}

/// A pinned call with nothing of its own to do, so all it does is help.
fn help(object: &SeniorObj<()>) {
    let pin = Pin::new();
    // SAFETY: the thunk does nothing.
    unsafe { Scope::new(garbage(object), &pin).run(parts(object), |(), _| Ok(())) };
}

/// The helper may pin an epoch later than the caller, and stay after the caller has left.
#[test]
fn a_callers_pin_covers_its_late_helper() {
    Model::total_order(2).check(|world| {
        let object = SeniorObj::new(()).with_patience(TICKETED);
        let caller = || {
            let pin = Pin::new();
            let scope = Scope::new(garbage(&object), &pin);
            let offer = scope.offer(Payload::new(1));
            let address = offer.address();
            drop(offer);
            // SAFETY: the payload was retired under this pin.
            let value = unsafe {
                let lock = parts(&object).lock;
                scope.run(parts(&object), move |(), _| {
                    // A step at which the caller may leave, while a helper is in here.
                    lock.owner.root();
                    Ok(address.as_ref().get())
                })
            };
            assert_eq!(value, 1);
            drop(pin);
            object.reclaim();
        };
        world.race([&caller, &|| help(&object)]);
    });
}

/// No pin and no lock orders these threads: bags cross by the queue alone.
#[test]
fn bags_cross_between_threads() {
    Model::total_order(2).check(|world| {
        let garbage = Garbage::new();
        let work = || {
            let payload = Payload::new(1);
            let is_dropped = payload.watch();
            retire(&garbage, payload);
            garbage.reclaim();
            is_dropped
        };
        let payloads = world.race([&work, &work]);
        garbage.reclaim();
        assert!(payloads.iter().all(|is_dropped| is_dropped()));
    });
}

/// The first pin of a thread races with a scan that may not know its seat yet.
#[test]
fn a_scan_covers_a_brand_new_seat() {
    Model::total_order(2).check(|world| {
        let object = SeniorObj::new(Link::new(Payload::new(1))).with_patience(ONE_TRY);
        drop(Pin::new());
        let write = || {
            replace(&object, 2);
            object.reclaim();
        };
        world.race_for_seats([&write, &|| read(&object)]);
    });
}

/// Stands for a box with a cell in it. Its drop makes a new cell there, as the allocator might.
struct Reused(NonNull<Word>);

// SAFETY: a `Word` is `Send`.
unsafe impl Send for Reused {}

impl Drop for Reused {
    fn drop(&mut self) {
        // SAFETY: the memory outlives the object, and the grace period has ended all other access.
        drop(unsafe { self.0.replace(Word::default()) });
    }
}

/// The helper may read the clock long before it pins, so its pin does not show it the log closed.
#[test]
fn a_helper_with_an_old_pin_leaves_a_freed_cell_alone() {
    Model::total_order(1).check(|world| {
        let mut memory = Word::default();
        let cell = NonNull::from(&mut memory);
        let object = SeniorObj::new(()).with_patience(ONE_TRY);
        let write = || {
            let pin = Pin::new();
            let scope = Scope::new(garbage(&object), &pin);
            // SAFETY: only this object uses the cell, which is retired under this pin.
            unsafe {
                scope.run(parts(&object), move |(), tx| {
                    cell.as_ref().set(tx, 1);
                    Ok(())
                });
                garbage(&object).retire(NonNull::from(Box::leak(Box::new(Reused(cell)))));
            }
            drop(pin);
            object.reclaim();
        };
        world.race([&write, &|| help(&object)]);
        drop(object);
        assert_eq!(memory.get_exclusive(), 0, "a store reached the new cell");
    });
}
