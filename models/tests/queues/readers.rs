//! A large item's buffer is freed once, after its owner and its peeks have all read it.

use seniorobj::internal::{Register, Root, parts, run_plain};
use seniorobj::{Patience, SeniorObj};
use seniorobj_models::{Model, Probe};

#[path = "../../../structures/src/parcels/buffer.rs"]
#[expect(dead_code, reason = "a probe stands in for the item")]
mod buffer;

#[test]
fn the_last_to_leave_a_buffer_frees_it() {
    Model::acquire_release(2).check(|world| {
        let head = SeniorObj::new(buffer::Readers::default()).with_patience(Patience::tries(1));
        let (readers, item) = (parts(&head).state, Probe::default());
        let read_and_leave = |leave: fn(&buffer::Readers) -> bool| {
            item.read();
            leave(readers).then(|| item.write(0)).is_some()
        };
        let pop = || {
            // SAFETY: the thunk carries nothing, and uses only the root.
            unsafe {
                run_plain(parts(&head), |_, tx| {
                    Root.set(tx, 1);
                    Ok(())
                });
            }
            read_and_leave(buffer::Readers::leave_as_owner)
        };
        let peek = || {
            // SAFETY: the thunk carries nothing, and uses only this object's cells.
            let is_found = unsafe {
                run_plain(parts(&head), |readers, tx| match Root.get(tx)? {
                    0 => readers.enter(tx).map(|()| true),
                    _ => Ok(false),
                })
            };
            is_found && read_and_leave(buffer::Readers::leave_as_peek)
        };
        let [by_pop, by_peek] = world.race([&pop, &peek]);
        assert_ne!(by_pop, by_peek, "the buffer was freed twice or not at all");
    });
}
