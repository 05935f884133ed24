//! A public cell belongs to one lock at a time, and passes on when that lock is dropped.

use std::sync::Arc;

use seniorobj::{SeniorObj, TxCell};
use seniorobj_models::{Model, expecting_panic};

type Object = SeniorObj<Arc<TxCell<u64>>>;

/// One access, so that a second cannot make up for a wrong answer to the first.
fn try_read(object: &Object) -> Option<u64> {
    expecting_panic("belongs to another object", || object.apply(|cell, tx| tx.load(cell)))
}

fn increment(object: &Object) -> u64 {
    object.apply(|cell, tx| tx.update(cell, |count| count + 1))
}

#[test]
fn two_threads_give_a_lock_one_identity() {
    Model::total_order(1).check(|world| {
        let object = Object::default();
        let counts = world.race([&|| increment(&object), &|| increment(&object)]);
        assert!(matches!(counts, [1, 2] | [2, 1]), "{counts:?}");
    });
}

#[test]
fn only_one_of_two_living_locks_gets_a_cell() {
    Model::acquire_release(2).check(|world| {
        let cell = Arc::new(TxCell::new(0));
        let [left, right] = [(); 2].map(|()| Object::new(Arc::clone(&cell)));
        let counts = world.race([&|| try_read(&left), &|| try_read(&right)]);
        assert!(matches!(counts, [Some(0), None] | [None, Some(0)]), "{counts:?}");
    });
}

/// The heir is used by two threads, so the second learns of the hand-over from the first.
#[test]
fn a_dropped_lock_hands_its_cells_over() {
    Model::acquire_release(1).check(|world| {
        let cell = Arc::new(TxCell::new(0));
        let heir = Object::new(Arc::clone(&cell));
        let first = Object::new(cell);
        increment(&first);
        let first = std::cell::Cell::new(Some(first));
        let finish = || Some(increment(&first.take().expect("taken once")));
        let counts = world.race([&finish, &|| try_read(&heir), &|| try_read(&heir)]);
        assert!(matches!(counts, [Some(2), None | Some(2), None | Some(2)]), "{counts:?}");
    });
}
