//! How hard to test, and the ways to begin.

use super::campaign::{Campaign, Plan};
use super::failure::Failure;
use super::race::Target;
use super::subject::Subject;
use crate::model::Model;
use crate::report::labels::{DebugLabels, Labels};
use hashbrown::HashMap;
use std::fmt::Debug;
use std::num::NonZero;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

/// The settings of a stress test. See the [module](super) for an example.
///
/// ```
/// # use seniorobj_check::stress::Stress;
/// # use std::time::Duration;
/// let defaults = Stress::new().seed(1).scenarios(400).threads(3).calls_per_thread(3);
/// assert_eq!(defaults.timeout(Duration::from_secs(2)), Stress::new());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stress(Plan);

impl Stress {
    /// The settings in the example above.
    pub const fn new() -> Self {
        Self(Plan {
            seed: 1,
            scenarios: 400,
            threads: 3,
            calls: 3,
            timeout: Duration::from_secs(2),
        })
    }

    /// The seed of the first scenario. Each later one has the next number.
    #[must_use]
    pub const fn seed(mut self, seed: u64) -> Self {
        self.0.seed = seed;
        self
    }

    /// How many scenarios to try. Each runs 50 times, and the first 2,000 times.
    ///
    /// # Panics
    ///
    /// If `count` is zero, as also for the threads and the calls.
    #[must_use]
    #[track_caller]
    pub const fn scenarios(mut self, count: u64) -> Self {
        assert!(count > 0, "a test needs a scenario");
        self.0.scenarios = count;
        self
    }

    /// The most threads in a scenario.
    #[must_use]
    #[track_caller]
    pub const fn threads(mut self, most: usize) -> Self {
        assert!(most > 0, "a scenario needs a thread");
        self.0.threads = most;
        self
    }

    /// The most calls on each thread. The cost of a check can be exponential in those that overlap.
    #[must_use]
    #[track_caller]
    pub const fn calls_per_thread(mut self, most: usize) -> Self {
        assert!(most > 0, "a thread needs a call");
        self.0.calls = most;
        self
    }

    /// It is a hang if no thread gets through its calls for this long. Threads that hang cannot be
    /// stopped, and stay until the process ends.
    #[must_use]
    pub const fn timeout(mut self, timeout: Duration) -> Self {
        self.0.timeout = timeout;
        self
    }

    /// Tests a structure against sequential code.
    ///
    /// # Errors
    ///
    /// With the first scenario that fails, shrunk.
    ///
    /// # Panics
    ///
    /// If `subject` has no operation, or its model panics.
    #[track_caller]
    pub fn run<S: Sync + 'static, M: Clone>(&self, subject: &Subject<S, M>) -> Result<(), Failure> {
        self.campaign(subject.target(), &subject.model, &subject.model, &subject.operations)
    }

    /// Tests a structure against a [`Model`]. Each call is one of `inputs`, run by `apply`.
    ///
    /// Each variant of an enum is drawn equally often, however many of `inputs` it has.
    ///
    /// ```
    /// use crossbeam_queue::SegQueue;
    /// use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
    /// use seniorobj_check::stress::Stress;
    ///
    /// let inputs = (1..100).map(Push).chain([Pop]);
    /// let apply = |queue: &SegQueue<u32>, input: &_| match *input {
    ///     Push(value) => (queue.push(value), Pushed).1,
    ///     _ => Value(queue.pop()),
    /// };
    /// Stress::new().scenarios(10).run_model(SegQueue::new, &Queue::new(), inputs, apply).unwrap();
    /// ```
    ///
    /// # Errors
    ///
    /// With the first scenario that fails, shrunk.
    ///
    /// # Panics
    ///
    /// If `inputs` is empty, or the model panics.
    #[track_caller]
    pub fn run_model<S, M>(
        &self,
        new: impl Fn() -> S + Send + Sync + 'static,
        model: &M,
        inputs: impl IntoIterator<Item = M::Input>,
        apply: impl Fn(&S, &M::Input) -> M::Output + Send + Sync + 'static,
    ) -> Result<(), Failure>
    where
        S: Sync + 'static,
        M: Model<
                Input: Clone + Debug + Send + Sync + 'static,
                Output: Clone + Debug + Send + 'static,
            >,
    {
        let (mut operations, mut of_variant) = (Vec::new(), HashMap::new());
        for input in inputs {
            let index =
                *of_variant.entry(std::mem::discriminant(&input)).or_insert(operations.len());
            operations.resize_with(operations.len().max(index + 1), Vec::new);
            operations[index].push(input);
        }
        let target = Target { new: Arc::new(new), apply: Arc::new(apply) };
        self.campaign(target, model, &DebugLabels, &operations)
    }

    #[track_caller]
    fn campaign<S, M>(
        &self,
        target: Target<S, M::Input, M::Output>,
        model: &M,
        labels: &impl Labels<M::Input, M::Output>,
        operations: &[Vec<M::Input>],
    ) -> Result<(), Failure>
    where
        S: Sync + 'static,
        M: Model<Input: Clone + Send + Sync + 'static, Output: Clone + Send + 'static>,
    {
        assert!(!operations.is_empty(), "there is no operation to test");
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        Campaign { plan: &self.0, target, model, labels, cores }.run(operations)
    }
}

impl Default for Stress {
    fn default() -> Self {
        Self::new()
    }
}
