//! What a run can reach is dropped only after that run, and only once.

use std::ptr::NonNull;

use seniorobj::internal::{Area, Register, Scope, Word, garbage, parts};
use seniorobj::{Patience, SeniorObj, TxBox};
use seniorobj_models::{Model, Payload, World};

use crate::counter::{ONE_TRY, TICKETED};

type Object = SeniorObj<TxBox<Payload>>;

/// An object whose cell is claimed, so that the models need not explore that.
fn object(first: Payload, patience: Patience) -> Object {
    let object = SeniorObj::new(TxBox::new(first)).with_patience(patience);
    read(&object);
    object
}

fn replace(object: &Object, value: u64) -> u64 {
    object.apply(move |cell, tx| Ok(cell.replace(tx, Payload::new(value))?.get()))
}

fn read(object: &Object) -> u64 {
    object.apply(|cell, tx| {
        let seen = cell.get(tx)?;
        // A step at which the writer may run, between finding the value and using it.
        let _ = cell.get(tx);
        Ok(seen.get())
    })
}

#[test]
fn a_run_keeps_what_it_loaded() {
    Model::total_order(1).check(|world| {
        let old = Payload::new(1);
        let is_dropped = old.watch();
        let object = object(old, ONE_TRY);
        world.race([&|| replace(&object, 2), &|| read(&object)]);
        object.reclaim();
        assert!(is_dropped());
    });
}

#[test]
fn racing_writers_drop_each_value_once() {
    Model::total_order(1).check(|world| {
        let object = object(Payload::new(0), ONE_TRY);
        let replaced = world.race([&|| replace(&object, 1), &|| replace(&object, 2)]);
        assert!(matches!(replaced, [0, 1] | [2, 0]), "{replaced:?}");
    });
}

/// A call with nothing of its own to do, so all it does is help.
fn help(object: &SeniorObj<()>) {
    // SAFETY: the thunk does nothing.
    unsafe { Scope::new(garbage(object)).run(parts(object), Area::WHOLE, |(), _| Ok(())) };
}

#[test]
fn a_boxed_closure_outlives_its_late_helper() {
    Model::total_order(1).check(|world| {
        let object = SeniorObj::new(()).with_patience(TICKETED);
        let caller = || {
            let captured = Payload::new(1);
            assert_eq!(object.apply(move |(), _| Ok(captured.get())), 1);
        };
        world.race([&caller, &|| help(&object)]);
    });
}

/// loom cannot see a room's bytes, so the closure would have to find the next one's instead.
#[test]
fn a_room_is_not_furnished_under_a_visitor() {
    Model::total_order(1).check(|world| {
        let object = SeniorObj::new(()).with_patience(TICKETED);
        let lock = NonNull::from(parts(&object).lock);
        let call = |value: u64| {
            // SAFETY: the closure carries a number, and the lock that every helper borrows.
            unsafe {
                Scope::new(garbage(&object)).lend(parts(&object), Area::WHOLE, move |(), _| {
                    let before = (&raw const value).read_volatile();
                    // A step at which the caller may go on to its next call.
                    lock.as_ref().owner.root();
                    assert_eq!((&raw const value).read_volatile(), before, "the room was reused");
                    Ok(())
                });
            }
        };
        world.race([&|| [1, 2].into_iter().for_each(call), &|| help(&object)]);
    });
}

/// Stands for a box with a cell in it. Its drop makes a new cell there, as the allocator might.
struct Reused(NonNull<Word>);

impl Drop for Reused {
    fn drop(&mut self) {
        // SAFETY: the memory outlives the object, and no reservation holds it.
        drop(unsafe { self.0.replace(Word::default()) });
    }
}

/// The helper may reserve just after the scan, and must then see that the log is closed.
#[test]
fn a_helper_that_reserves_late_leaves_a_freed_cell_alone() {
    fn model(world: &World, patience: Patience) {
        let mut memory = Word::default();
        let cell = NonNull::from(&mut memory);
        let object = SeniorObj::new(()).with_patience(patience);
        let write = || {
            let scope = Scope::new(garbage(&object));
            // SAFETY: only this object uses the cell, which is retired when the call is over.
            unsafe {
                let _holder = scope.offer(Area::WHOLE, Reused(cell));
                scope.run(parts(&object), Area::WHOLE, move |(), tx| {
                    cell.as_ref().set(tx, 1);
                    Ok(())
                });
            }
        };
        world.race([&write, &|| help(&object)]);
        drop(object);
        assert_eq!(memory.get_exclusive(), 0, "a store reached the new cell");
    }
    Model::total_order(1).check(|world| model(world, ONE_TRY));
    Model::total_order(1).check(|world| model(world, TICKETED));
}
