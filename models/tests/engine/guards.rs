//! Searches and guards keep their value, and whoever drops it comes after their reads.

use std::cell::Cell;

use seniorobj::SeniorObj;
use seniorobj::internal::{
    Area, Depot, Direct, Guard, Held, Scope, SlimLink, Structure, parts, take_seat,
};
use seniorobj_models::{Model, Payload};

use crate::counter::ONE_TRY;

/// A map of one entry.
struct Single {
    object: SeniorObj<SlimLink<Payload>>,
    depot: Depot<Payload, Payload>,
}

impl Single {
    fn holding(payload: Payload) -> Self {
        Self {
            object: SeniorObj::new(SlimLink::new(payload)).with_patience(ONE_TRY),
            depot: Depot::new(&[]),
        }
    }

    fn replace(&self, value: u64) -> Guard<Payload> {
        let scope = Scope::new(self.depot.garbage());
        // SAFETY: the thunk carries a number, and hands over what it takes out.
        unsafe {
            let old = scope.run(parts(&self.object), Area::WHOLE, move |link, tx| {
                let new = Held::new(tx, Payload::new(value));
                Ok(link.replace(tx, new, 0)?.expect("never empty").into_address())
            });
            self.depot.retire(&scope, old)
        }
    }

    fn get(&self) -> Guard<Payload> {
        let search = self.depot.garbage().search(Area::WHOLE);
        // SAFETY: the link is this collection's, and its values are retired for guards.
        unsafe { parts(&self.object).state.guard_if(&search, |seen| seen.get() > 0) }
            .expect("never empty")
    }

    fn read(&self, guard: &Guard<Payload>) -> u64 {
        // A step at which the writer may run, between finding the value and using it.
        parts(&self.object).lock.owner.root();
        // SAFETY: this borrows the collection.
        unsafe { guard.get() }.get()
    }
}

#[test]
fn a_reader_keeps_what_it_found() {
    Model::total_order(2).check(|world| {
        let old = Payload::new(1);
        let is_dropped = old.watch();
        let single = Single::holding(old);
        world.race([&|| drop(single.replace(2)), &|| _ = single.read(&single.get())]);
        single.depot.reclaim(0);
        assert!(is_dropped());
    });
}

/// The first replacement makes the reader ask, and the second must answer it.
#[test]
fn a_reader_that_asks_is_answered_before_a_free() {
    Model::total_order(2).check(|world| {
        let single = Single::holding(Payload::new(1));
        let write = || {
            // Forgotten, so that nothing goes to the garbage, which other models cover.
            std::mem::forget(single.replace(2));
            // This switch costs no preemption, and a third would take minutes to explore.
            loom::thread::yield_now();
            drop(single.replace(3));
        };
        world.race([&write, &|| _ = single.read(&single.get())]);
    });
}

/// The seat has one slot here, so the second guard counts.
#[test]
fn a_guard_without_a_slot_counts() {
    Model::total_order(2).check(|world| {
        let (other, single) = (Single::holding(Payload::new(9)), Single::holding(Payload::new(1)));
        let read = || {
            let _fills_the_slot = other.get();
            single.read(&single.get());
        };
        world.race([&|| drop(single.replace(2)), &read]);
    });
}

/// The first search of a thread races with a scan that may not know its seat yet.
#[test]
fn a_scan_covers_a_brand_new_seat() {
    Model::total_order(2).check(|world| {
        let single = Single::holding(Payload::new(1));
        take_seat();
        world.race_for_seats([&|| drop(single.replace(2)), &|| _ = single.read(&single.get())]);
    });
}

#[test]
fn a_guard_outlives_its_thread_and_ends_on_another() {
    Model::total_order(1).check(|world| {
        let old = Payload::new(1);
        let is_dropped = old.watch();
        let single = Single::holding(old);
        let guard = Cell::new(Some(single.get()));
        // SAFETY: this is thread 0, between calls.
        let leave = || unsafe { world.exit(0) };
        let read = || assert_eq!(single.read(&guard.take().expect("it is taken once")), 1);
        world.race([&leave, &read, &|| drop(single.replace(2))]);
        single.depot.reclaim(0);
        assert!(is_dropped());
    });
}

/// `Payload` fails if it is dropped twice.
#[test]
fn the_remover_or_the_collection_drops_a_value_that_was_held() {
    Model::total_order(2).check(|world| {
        let old = Payload::new(1);
        let is_dropped = old.watch();
        let single = Single::holding(old);
        let readers = Cell::new(Some([single.get(), single.get()]));
        let remover = Cell::new(Some(single.replace(2)));
        let single = Cell::new(Some(single));
        world.race([&|| drop(readers.take()), &|| drop(remover.take()), &|| drop(single.take())]);
        assert!(is_dropped());
    });
}

#[test]
fn a_guard_that_is_being_unwrapped_keeps_the_value_from_the_remover() {
    Model::total_order(2).check(|world| {
        let single = Single::holding(Payload::new(1));
        let (reader, remover) = (Cell::new(Some(single.get())), Cell::new(Some(single.replace(2))));
        let unwrap = || {
            // SAFETY: the guard is of this collection.
            let unwrapped =
                unsafe { single.depot.try_unwrap(reader.take().expect("it is taken once")) };
            assert_eq!(unwrapped.map_or_else(|guard| single.read(&guard), |value| value.get()), 1);
        };
        world.race([&unwrap, &|| drop(remover.take())]);
    });
}

struct Bucket(Payload);

impl Structure for Bucket {
    const KIND: u8 = 1;
    const IS_LARGE: bool = true;
}

#[test]
fn a_search_keeps_the_structure_that_it_is_in() {
    Model::total_order(2).check(|world| {
        let object = SeniorObj::new(SlimLink::new(Bucket(Payload::new(1)))).with_patience(ONE_TRY);
        let depot = Depot::<(), ()>::new(&[]);
        // SAFETY: the thunk carries nothing, and retires the bucket as a structure.
        let trim = || unsafe {
            Scope::new(depot.garbage()).run(parts(&object), Area::WHOLE, |link, tx| {
                link.take(tx).map(|old| old.expect("it is taken once").retire_structure(tx))
            });
        };
        let read = || {
            let search = depot.garbage().search(Area::WHOLE);
            // SAFETY: the link is this collection's.
            let view = &mut unsafe { Direct::new(&search) };
            if let Ok(Some(bucket)) = parts(&object).state.follow(view) {
                parts(&object).lock.owner.root();
                bucket.0.get();
            }
        };
        world.race([&trim, &read]);
    });
}
