//! The sequential specification that a history is checked against.

use crate::vocabulary::{
    CollectionOp, CollectionOutput, Discipline, KvOp, KvOutput, MapOp, MutexOp, RegisterOp,
    RegisterOutput,
};
use std::hash::Hash;

/// How an object behaves when one call runs at a time.
///
/// Every method must be pure: the search tries calls in many orders and remembers the states it
/// has seen.
///
/// ```
/// use seniorobj_check::{History, Model, ProcessId, check};
///
/// /// Hands out 0, 1, 2 and so on.
/// struct Tickets;
///
/// impl Model for Tickets {
///     type State = u32;
///     type Input = ();
///     type Output = u32;
///
///     fn init(&self) -> u32 {
///         0
///     }
///
///     fn step(&self, next: &u32, _: &(), ticket: Option<&u32>) -> Option<u32> {
///         ticket.is_none_or(|ticket| ticket == next).then_some(next + 1)
///     }
/// }
///
/// let mut history = History::new();
/// history.add_completed(ProcessId(0), (), 1, 0..=3);
/// history.add_completed(ProcessId(1), (), 0, 1..=2);
/// assert!(check(&Tickets, &history).is_linearizable());
/// history.add_completed(ProcessId(1), (), 1, 4..=5);
/// assert!(check(&Tickets, &history).violation().is_some());
/// ```
pub trait Model {
    /// The contents of the object, or of one [`key`](Self::key).
    ///
    /// The memory budget takes the number of bytes that a state hashes as its size on the heap.
    type State: Clone + Eq + Hash;
    /// An operation with its arguments.
    type Input;
    /// The result of an operation.
    type Output;

    /// The state before any call.
    fn init(&self) -> Self::State;

    /// The state after `input` gives `output`, or `None` if it cannot do so in `state`.
    ///
    /// `output` is `None` for a call that never returned. Give the state it leaves if it takes
    /// effect; the search also tries leaving it out.
    fn step(
        &self,
        state: &Self::State,
        input: &Self::Input,
        output: Option<&Self::Output>,
    ) -> Option<Self::State>;

    /// The independent part of the object that `input` uses. By default there is one part.
    ///
    /// Each key is checked apart, from its own [`init`](Self::init), which is far faster.
    ///
    /// ```
    /// # use seniorobj_check::{History, Model, ProcessId, check};
    /// # use std::hash::Hash;
    /// /// A set whose `insert` says whether the name is new.
    /// struct Names;
    ///
    /// impl Model for Names {
    ///     type State = bool; // Whether one name is present.
    ///     type Input = &'static str;
    ///     type Output = bool;
    ///
    ///     fn init(&self) -> bool {
    ///         false
    ///     }
    ///
    ///     fn step(&self, present: &bool, _: &&str, new: Option<&bool>) -> Option<bool> {
    ///         (new != Some(present)).then_some(true)
    ///     }
    ///
    ///     fn key(&self, name: &Self::Input) -> impl Eq + Hash {
    ///         name
    ///     }
    /// }
    ///
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), "a", true, 0..=1);
    /// history.add_completed(ProcessId(0), "b", true, 2..=3);
    /// assert!(check(&Names, &history).is_linearizable());
    /// ```
    fn key(&self, input: &Self::Input) -> impl Eq + Hash {
        let _ = input;
    }

    /// Whether this call leaves *every* state that allows it unchanged. By default, `false`.
    ///
    /// The search does not branch on such calls. A wrong `true` gives wrong verdicts.
    ///
    /// ```
    /// use seniorobj_check::Model;
    /// use seniorobj_check::models::{Map, MapOp};
    ///
    /// let map = Map::<&str, u8>::new();
    /// assert!(map.is_read_only(&MapOp::Remove("a"), Some(&None)));
    /// assert!(!map.is_read_only(&MapOp::Remove("a"), Some(&Some(1))));
    /// ```
    fn is_read_only(&self, input: &Self::Input, output: Option<&Self::Output>) -> bool {
        let _ = (input, output);
        false
    }

    /// The one output that `input` gives in `state`. By default `None`: the model does not say.
    ///
    /// It has no effect on verdicts. With it, [`explain`](crate::explain) can tell what a call at
    /// fault should have returned.
    ///
    /// ```
    /// use seniorobj_check::Model;
    /// use seniorobj_check::models::{Register, RegisterOp, RegisterOutput};
    ///
    /// let output = Register::new(0).expected_output(&7, &RegisterOp::Read);
    /// assert_eq!(output, Some(RegisterOutput::Value(7)));
    /// ```
    fn expected_output(&self, state: &Self::State, input: &Self::Input) -> Option<Self::Output> {
        let _ = (state, input);
        None
    }

    /// Not part of the interface: a built-in model says what kind of object it specifies.
    #[doc(hidden)]
    fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<Self::Input, Self::Output>> {
        None
    }
}

/// The kinds of object that the built-in models specify.
///
/// It is a trait and not an enum because each kind fixes the types of the calls.
pub trait Families<'m> {
    /// What the asker makes of a kind whose inputs are `I` and outputs `O`.
    type Of<I: 'm, O: 'm>;

    fn collection<T: Clone + Eq + Hash + 'm>(
        discipline: Discipline<T>,
    ) -> Self::Of<CollectionOp<T>, CollectionOutput<T>>;
    fn kv<K: Eq + Hash + 'm>() -> Self::Of<KvOp<K>, KvOutput>;
    fn map<K: 'm, V: Clone + Eq + Hash + 'm>() -> Self::Of<MapOp<K, V>, Option<V>>;
    fn mutex() -> Self::Of<MutexOp, ()>;
    fn register<T: Clone + Eq + Hash>(initial: &'m T)
    -> Self::Of<RegisterOp<T>, RegisterOutput<T>>;
}
