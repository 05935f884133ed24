//! The objects of one execution, and the record of the calls made on them.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::Op;
use crate::items::{Payload, Refusal};
use crate::subjects::{Call, Object, Reply};

/// One call. Its times count invocations and returns.
#[derive(Debug)]
pub(super) struct Record<V> {
    /// `None` for the script.
    pub(super) thread: Option<usize>,
    pub(super) object: u8,
    pub(super) call: Call<V>,
    pub(super) invoked: u64,
    pub(super) returned: Option<(u64, Reply)>,
}

struct Place<V> {
    /// Borrowed by each call under way, and empty only while it is being moved.
    object: RefCell<Option<Box<dyn Object<V>>>>,
    called_since_move: Cell<bool>,
    moves: Cell<usize>,
}

pub(super) struct Stage<V> {
    places: Vec<Place<V>>,
    /// In the order of invocation.
    records: RefCell<Vec<Record<V>>>,
    clock: Cell<u64>,
}

impl<V: Copy> Stage<V> {
    pub(super) fn new(objects: impl Iterator<Item = Box<dyn Object<V>>>) -> Self {
        let places = objects.map(|object| Place {
            object: RefCell::new(Some(object)),
            called_since_move: Cell::new(false),
            moves: Cell::new(0),
        });
        Self { places: places.collect(), records: RefCell::default(), clock: Cell::new(0) }
    }

    fn tick(&self) -> u64 {
        self.clock.replace(self.clock.get() + 1)
    }

    pub(super) fn perform(&self, thread: Option<usize>, op: Op<V>) -> Reply {
        let index = self.records.borrow().len();
        let fresh = (index as u32 + 1) * Call::<V>::FRESH;
        let call = Call { verb: op.verb, argument: op.argument, fresh };
        let invoked = self.tick();
        let record = Record { thread, object: op.object, call, invoked, returned: None };
        self.records.borrow_mut().push(record);

        let place = &self.places[usize::from(op.object)];
        let object = place.object.borrow();
        let object = object.as_ref().expect("only the script moves objects");
        let reply = catch_unwind(AssertUnwindSafe(|| object.perform(call))).map_err(|payload| {
            payload.downcast::<Refusal>().unwrap_or_else(|other| resume_unwind(other)).0.value()
        });
        place.called_since_move.set(true);
        self.records.borrow_mut()[index].returned = Some((self.tick(), reply.clone()));
        reply
    }

    /// How many calls have begun or returned.
    pub(super) fn events(&self) -> u64 {
        self.clock.get()
    }

    /// Moves each object that has been called since its last move and has no call under way.
    pub(super) fn move_idle_objects(&self) -> usize {
        let mut moved = 0;
        for place in self.places.iter().filter(|place| place.called_since_move.get()) {
            let Ok(mut object) = place.object.try_borrow_mut() else { continue };
            let rebuild = place.moves.replace(place.moves.get() + 1) % 2 == 1;
            *object = object.take().map(|object| object.relocate(rebuild));
            place.called_since_move.set(false);
            moved += 1;
        }
        moved
    }

    /// Drops the objects.
    pub(super) fn into_records(self) -> Vec<Record<V>> {
        self.records.into_inner()
    }
}
