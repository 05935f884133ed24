//! The ticketless path against itself and against the ticketed one.

use seniorobj::internal::{Area, Effort, RawTx, Register, Root, Scope, garbage, parts};
use seniorobj::{SeniorObj, Stale};
use seniorobj_models::{Model, World};

use crate::counter::{Counter, ONE_TRY};

#[test]
fn the_loser_of_two_tries_takes_a_ticket() {
    fn model<const CELLS: usize>(world: &World) {
        let counter = Counter::<CELLS>::new(ONE_TRY);
        counter.assert_serial(&world.race([&|| counter.add(0), &|| counter.add(1)]));
    }
    Model::acquire_release(2).check(model::<0>);
    Model::acquire_release(2).check(model::<1>);
    Model::total_order(3).check(model::<1>);
}

#[test]
fn tries_and_tickets_interleave() {
    fn model(world: &World) {
        let counter = Counter::<1>::new(ONE_TRY);
        let twice = || vec![counter.add(1), counter.add(2)];
        let results = world.race([&|| vec![counter.add(0)], &twice]).concat();
        assert_ne!(results[2] & 1 << 1, 0, "a thread's calls were reordered");
        counter.assert_serial(&results);
    }
    Model::acquire_release(1).check(model);
    Model::total_order(2).on_both_back_ends().check(model);
}

#[test]
fn a_try_that_starts_after_a_publication_stands_back() {
    fn increment<'s>(root: &'s Root, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        let before = root.get(tx)?;
        root.set(tx, before + 1);
        Ok(before)
    }
    Model::total_order(2).on_both_back_ends().check(|world| {
        let object = SeniorObj::new(Root).with_patience(ONE_TRY);
        let ticketed = || {
            // SAFETY: the thunk carries nothing, and uses only the root.
            Some(unsafe {
                Scope::new(garbage(&object)).with_ticket(parts(&object), Area::WHOLE, increment)
            })
        };
        let ticketless = || {
            let is_later = world.notes(0).published.get().is_some();
            let scope = Scope::new(garbage(&object));
            // SAFETY: as above.
            let before =
                unsafe { scope.try_alone(parts(&object), Area::WHOLE, Effort::Full, increment) };
            assert!(!is_later || before != Some(0), "the published call was bypassed");
            before
        };
        let results = world.race([&ticketed, &ticketless]);
        assert!(matches!(results, [Some(0), None | Some(1)] | [Some(1), Some(0)]), "{results:?}");
    });
}
