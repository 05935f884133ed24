//! Closures go out to helpers, and results and panics come back.

use std::panic::{catch_unwind, resume_unwind};

use seniorobj::SeniorObj;
use seniorobj::internal::{Register, Word, parts, run_plain};
use seniorobj_models::{Model, Payload, World};

use crate::counter::TICKETED;

#[test]
fn a_result_of_several_words_arrives_whole() {
    Model::acquire_release(1).check(|world| {
        let object = SeniorObj::new(()).with_patience(TICKETED);
        let echo = |words: [u64; 3]| {
            // SAFETY: the thunk carries numbers, and uses no cells.
            assert_eq!(unsafe { run_plain(parts(&object), move |(), _| Ok(words)) }, words);
        };
        // The middle word repeats, so its store is left out.
        world.race([&|| [[1, 2, 3], [4, 2, 0]].into_iter().for_each(echo), &|| echo([5, 6, 7])]);
    });
}

#[test]
fn a_closure_and_its_result_cross_threads() {
    Model::total_order(1).check(|world| {
        let object = SeniorObj::new(()).with_patience(TICKETED);
        let double = |number| {
            let argument = Payload::new(number);
            let is_dropped = argument.watch();
            let result = object.apply(move |(), _| Ok(Payload::new(2 * argument.get())));
            assert_eq!(result.get(), 2 * number);
            is_dropped
        };
        let arguments = world.race([&|| double(1), &|| double(2)]);
        drop(object);
        assert!(arguments.iter().all(|is_dropped| is_dropped()));
    });
}

#[test]
fn a_panic_reaches_its_own_caller_and_changes_nothing() {
    fn model(world: &World) {
        let mut object = SeniorObj::new(Word::default()).with_patience(TICKETED);
        // SAFETY: the thunk carries a flag, and uses only this object's cell.
        let increment = |panics: bool| unsafe {
            run_plain(parts(&object), move |cell, tx| {
                let before = cell.get(tx)?;
                cell.set(tx, before + 1);
                if panics { resume_unwind(Box::new(Payload::new(7))) } else { Ok(before) }
            })
        };
        let panicking = || {
            let panic = catch_unwind(|| increment(true)).expect_err("the panic was lost");
            assert_eq!(panic.downcast::<Payload>().expect("the thunk's payload").get(), 7);
        };
        world.race([&panicking, &|| assert_eq!(increment(false), 0)]);
        assert_eq!(increment(false), 1, "the record still holds the panic");
        assert_eq!(object.get_mut().get_exclusive(), 2);
    }
    Model::acquire_release(1).check(model);
    Model::total_order(2).check(model);
}
