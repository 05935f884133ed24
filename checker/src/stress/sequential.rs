//! Makes a model of plain sequential code.

use crate::history::OperationId;
use crate::model::Model;
use crate::report::labels::Labels;
use std::any::Any;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

/// The result of any operation.
pub(super) trait Answer: Any + Debug + Send {
    fn equals(&self, other: &dyn Answer) -> bool;
}

impl<R: PartialEq + Debug + Send + 'static> Answer for R {
    fn equals(&self, other: &dyn Answer) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// It can be cloned and sent even if the answer is neither `Clone` nor `Sync`.
#[derive(Clone)]
pub(super) struct Shared(Arc<Mutex<dyn Answer>>);

impl Shared {
    pub fn new(answer: impl Answer) -> Self {
        Self(Arc::new(Mutex::new(answer)))
    }

    fn with<R>(&self, look: impl FnOnce(&dyn Answer) -> R) -> R {
        look(&*self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// An operation with one of its arguments, on the model.
pub(super) struct ModelCall<M> {
    pub label: String,
    pub run: Box<dyn Fn(&mut M) -> Shared>,
}

/// Its input is an index in `calls`.
pub(super) struct Sequential<M> {
    pub initial: M,
    pub calls: Vec<ModelCall<M>>,
}

/// The code's state need not be `Eq` or `Hash`: the calls that led to it stand in for it.
#[derive(Clone)]
pub(super) struct Traced<M> {
    code: M,
    trace: Vec<usize>,
}

impl<M> PartialEq for Traced<M> {
    fn eq(&self, other: &Self) -> bool {
        self.trace == other.trace
    }
}

impl<M> Eq for Traced<M> {}

impl<M> Hash for Traced<M> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.trace.hash(hasher);
    }
}

impl<M: Clone> Model for Sequential<M> {
    type State = Traced<M>;
    type Input = usize;
    type Output = Shared;

    fn init(&self) -> Traced<M> {
        Traced { code: self.initial.clone(), trace: Vec::new() }
    }

    fn step(&self, state: &Traced<M>, &call: &usize, output: Option<&Shared>) -> Option<Traced<M>> {
        let mut code = state.code.clone();
        let expected = (self.calls[call].run)(&mut code);
        let is_right = output.is_none_or(|found| {
            found.with(|found| expected.with(|expected| expected.equals(found)))
        });
        is_right.then(|| Traced { code, trace: [&state.trace[..], &[call]].concat() })
    }

    fn expected_output(&self, state: &Traced<M>, &call: &usize) -> Option<Shared> {
        Some((self.calls[call].run)(&mut state.code.clone()))
    }
}

impl<M> Labels<usize, Shared> for Sequential<M> {
    fn input(&self, _: OperationId, &call: &usize) -> String {
        self.calls[call].label.clone()
    }

    fn output(&self, output: &Shared) -> Option<String> {
        output.with(|answer| (!answer.equals(&())).then(|| format!("{answer:?}")))
    }
}
