//! A pop does not free the box that a peek is copying from.

use seniorobj::SeniorObj;
use seniorobj::internal::{Parcels, Register, Root, parts, run_plain};
use seniorobj_models::{Model, Probe};

use crate::allocator::WATCHED;
use crate::counter::ONE_TRY;

/// Too large for a parcel.
type Item = [u64; 5];

/// An item that can be peeked at has no destructor, so only the allocator sees its end.
#[test]
fn a_pop_leaves_the_box_to_a_peek() {
    Model::total_order(3).check(|world| {
        let (parcels, contents) = (Parcels::<Item>::new(), Probe::default());
        let parcel = Parcels::<Item>::pack([7; 5]);
        WATCHED.set(parcel[0].number() as usize);
        let popped = SeniorObj::new(Root).with_patience(ONE_TRY);
        // SAFETY: the thunks use only the root, and the parcel is unpacked once, after its pop.
        let pop = || unsafe {
            run_plain(parts(&popped), |popped, tx| {
                popped.set(tx, 1);
                Ok(())
            });
            let item = parcels.unpack(parcel);
            if WATCHED.get() == 0 {
                contents.write(0);
            }
            Some(item)
        };
        // SAFETY: as above, and `find` gives the parcel only if it has not been popped.
        let peek = || unsafe {
            parcels.peek(|| {
                let is_there = run_plain(parts(&popped), |popped, tx| popped.get(tx)) == 0;
                is_there.then(|| {
                    contents.read();
                    assert_ne!(WATCHED.get(), 0, "the box has been freed");
                    parcel
                })
            })
        };
        let items = world.race([&pop, &peek]);
        assert!(items.into_iter().flatten().all(|item| item == [7; 5]));
        drop(parcels);
        assert_eq!(WATCHED.get(), 0, "the box has leaked");
    });
}
