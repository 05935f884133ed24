//! The objects that scenarios run on, each beside its sequential specification.

mod composed;
mod keyed;
pub mod linear;
pub mod map;
mod priority;
mod user;

use std::fmt::Debug;
use std::hash::Hash;

use arbitrary::Unstructured;
use seniorobj::Patience;
use seniorobj::internal::testing::RawLock;

pub use composed::{Composed, ComposedVerb};
pub use keyed::{Keyed, Widths};
pub use linear::{Linear, LinearVerb};
pub use map::{Map, MapVerb};
pub use priority::{Priority, PriorityVerb};
pub use user::{User, UserVerb};

/// One operation as it is performed.
#[derive(Clone, Copy, Debug)]
pub struct Call<V> {
    /// What to do.
    pub verb: V,
    /// The key, priority or length to do it with.
    pub argument: u8,
    /// The first of [`Call::FRESH`] values that no other call has.
    pub fresh: u32,
}

impl<V> Call<V> {
    /// How many values each call may use.
    pub const FRESH: u32 = seniorobj_collections::MAX_BATCH as u32;
}

/// How a call ends: with some values, or with a [`Refusal`](crate::items::Refusal) of one.
pub type Reply = Result<Vec<u32>, u32>;

/// Performs a verb with an argument while no thread moves.
pub type Perform<'a, V> = dyn FnMut(V, u8) -> Reply + 'a;

/// Generous limits on what a call costs, apart from the lock's own work.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// How many thunks it submits.
    pub thunks: u64,
    /// The loads, stores and comparisons of each, and the words that it captures and returns.
    pub accesses: u64,
    /// The steps that it takes outside any lock.
    pub direct_steps: u64,
}

impl Cost {
    fn one_thunk(accesses: u64) -> Self {
        Self { thunks: 1, accesses, direct_steps: 0 }
    }
}

/// A kind of object, and what it holds at the start.
pub trait Subject: Copy + Debug + 'static {
    /// Names an operation.
    type Verb: Copy + Debug + 'static;
    /// The specification's state, for one [`part`](Self::part).
    type State: Clone + Default + Eq + Hash;

    /// The operations that may be called in any state.
    const VERBS: &[Self::Verb];

    /// Whether `verb` takes so many steps that stopping it at each would take minutes.
    fn is_long(_: Self::Verb) -> bool {
        false
    }

    /// Whether its calls retire boxes.
    const HAS_GARBAGE: bool = false;

    /// Any one.
    ///
    /// # Errors
    ///
    /// If `bytes` does.
    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self>;

    /// Turns any byte into an argument that suits `verb`.
    fn argument(&self, verb: Self::Verb, byte: u8) -> u8;

    /// An empty object.
    fn build(&self, patience: Patience) -> Box<dyn Object<Self::Verb>>;

    /// Fills it.
    fn prepare(&self, perform: &mut Perform<'_, Self::Verb>);

    /// Reveals all that it holds, and leaves something in it to be dropped.
    fn inspect(&self, perform: &mut Perform<'_, Self::Verb>);

    /// What `call` does when it runs alone.
    fn specify(&self, state: &mut Self::State, call: Call<Self::Verb>) -> Reply;

    /// What `call` may cost in an execution whose threads make `calls` calls.
    fn cost(&self, call: Call<Self::Verb>, calls: u64) -> Cost;

    /// The independent part of the object that an atomic call uses.
    fn part(&self, _: Call<Self::Verb>) -> u8 {
        0
    }

    /// The atomic calls that must each take effect at some moment during `call`.
    fn atoms(&self, call: Call<Self::Verb>, reply: Reply) -> Vec<(Call<Self::Verb>, Reply)> {
        vec![(call, reply)]
    }

    /// Whether a signal handler may use it.
    fn is_signal_safe(&self) -> bool {
        false
    }
}

/// The real thing.
pub trait Object<V> {
    /// Makes the call, and returns the values that it found.
    fn perform(&self, call: Call<V>) -> Vec<u32>;

    /// Moves to a new address. With `rebuild`, it also frees or moves what it can of its insides.
    fn relocate(self: Box<Self>, rebuild: bool) -> Box<dyn Object<V>>;

    /// Its lock, if that can be reached.
    fn lock(&self) -> Option<&RawLock> {
        None
    }
}

/// Allocates the new box before it frees the old, so that the address changes.
#[expect(clippy::boxed_local, reason = "leaving the box is the point")]
fn rebox<V, T: Object<V> + 'static>(old: Box<T>) -> Box<dyn Object<V>> {
    Box::write(std::hint::black_box(Box::<T>::new_uninit()), *old) as Box<T>
}

/// Repeats a call until it finds nothing.
fn drain<V: Copy>(perform: &mut Perform<'_, V>, verb: V, argument: u8) {
    while perform(verb, argument).is_ok_and(|found| !found.is_empty()) {}
}
