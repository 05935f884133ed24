//! A structure and its model, operation by operation.

use super::race::Target;
use super::sequential::{ModelCall, Sequential, Shared};
use std::fmt::{self, Debug};
use std::rc::Rc;
use std::sync::Arc;

/// Of an endless list of arguments, this many are used.
const MOST_ARGUMENTS: usize = 4096;

type RealCall<S> = Arc<dyn Fn(&S) -> Shared + Send + Sync>;

/// A concurrent structure `S` to test, and sequential code `M` that it should behave like.
///
/// Each operation is given twice, and both must return the same type. The model's half must depend
/// on nothing but the model and the argument. See the [module](super) for an example.
pub struct Subject<S, M> {
    new: Arc<dyn Fn() -> S + Send + Sync>,
    /// Each operation with each of its arguments, as in the model.
    calls: Vec<RealCall<S>>,
    pub(super) model: Sequential<M>,
    /// For each operation, the indices of its calls.
    pub(super) operations: Vec<Vec<usize>>,
}

impl<S: Sync + 'static, M: Clone> Subject<S, M> {
    /// `new` makes a structure that matches `model`, which is cloned for each history.
    pub fn new(new: impl Fn() -> S + Send + Sync + 'static, model: M) -> Self {
        let model = Sequential { initial: model, calls: Vec::new() };
        Self { new: Arc::new(new), calls: Vec::new(), model, operations: Vec::new() }
    }

    /// Adds an operation that takes no argument.
    #[must_use]
    pub fn operation<R: PartialEq + Debug + Send + 'static>(
        self,
        name: &str,
        real: impl Fn(&S) -> R + Send + Sync + 'static,
        model: impl Fn(&mut M) -> R + 'static,
    ) -> Self {
        self.add(
            [(name.into(), ())],
            move |structure, ()| real(structure),
            move |code, ()| model(code),
        )
    }

    /// Adds an operation whose argument is drawn from the first 4,096 of `arguments`.
    ///
    /// Few keys make calls collide, and many values tell calls apart. Use tuples for several
    /// arguments.
    ///
    /// ```
    /// use seniorobj_check::stress::{Stress, Subject};
    /// use std::{collections::HashMap, sync::Mutex};
    ///
    /// let entries = [("a", 1), ("a", 2), ("b", 3)];
    /// let map = Subject::new(|| Mutex::new(HashMap::new()), HashMap::new()).operation_with(
    ///     "insert",
    ///     entries,
    ///     |map, (key, value)| map.lock().unwrap().insert(key, value),
    ///     |model, (key, value)| model.insert(key, value),
    /// );
    /// Stress::new().scenarios(10).run(&map).unwrap();
    /// ```
    ///
    /// # Panics
    ///
    /// If `arguments` is empty.
    #[must_use]
    #[track_caller]
    pub fn operation_with<A, R>(
        self,
        name: &str,
        arguments: impl IntoIterator<Item = A>,
        real: impl Fn(&S, A) -> R + Send + Sync + 'static,
        model: impl Fn(&mut M, A) -> R + 'static,
    ) -> Self
    where
        A: Clone + Debug + Send + Sync + 'static,
        R: PartialEq + Debug + Send + 'static,
    {
        let mut arguments = arguments.into_iter().take(MOST_ARGUMENTS).peekable();
        assert!(arguments.peek().is_some(), "the operation `{name}` has no argument to draw from");
        let labelled = arguments.map(|argument| match format!("{argument:?}") {
            tuple if tuple.starts_with('(') => (format!("{name}{tuple}"), argument),
            single => (format!("{name}({single})"), argument),
        });
        self.add(labelled, real, model)
    }

    fn add<A: Clone + Send + Sync + 'static, R: PartialEq + Debug + Send + 'static>(
        mut self,
        arguments: impl IntoIterator<Item = (String, A)>,
        real: impl Fn(&S, A) -> R + Send + Sync + 'static,
        model: impl Fn(&mut M, A) -> R + 'static,
    ) -> Self {
        let (real, model, first) = (Arc::new(real), Rc::new(model), self.calls.len());
        for (label, argument) in arguments {
            let (real, model, copy) = (Arc::clone(&real), Rc::clone(&model), argument.clone());
            self.calls.push(Arc::new(move |structure| Shared::new(real(structure, copy.clone()))));
            let run = Box::new(move |code: &mut M| Shared::new(model(code, argument.clone())));
            self.model.calls.push(ModelCall { label, run });
        }
        self.operations.push((first..self.calls.len()).collect());
        self
    }

    pub(super) fn target(&self) -> Target<S, usize, Shared> {
        let calls = self.calls.clone();
        Target {
            new: Arc::clone(&self.new),
            apply: Arc::new(move |structure, &call| calls[call](structure)),
        }
    }
}

impl<S, M> Debug for Subject<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subject")
            .field("operations", &self.operations.len())
            .finish_non_exhaustive()
    }
}
