//! What is fixed for one execution.

use std::fmt;
use std::rc::Rc;

use seniorobj::internal::testing::{Backend, Mask, Minimum, RawLock};

/// Makes one call's view of a lock's candidate.
pub type BackendFactory = dyn for<'a> Fn(&'a RawLock) -> Box<dyn Backend + 'a>;

/// The candidate protocol that every lock of an execution uses.
#[derive(Clone)]
pub enum BackendChoice {
    /// The mask of seniors.
    Mask,
    /// The native minimum, which is one step here on every processor.
    Minimum,
    /// Any other. See [`BackendChoice::custom`].
    Custom(Rc<BackendFactory>),
}

impl BackendChoice {
    /// The two that ship.
    pub const SHIPPED: [Self; 2] = [Self::Mask, Self::Minimum];

    /// Calls `factory` for each ticketed call, and for each first try that finds a candidate.
    pub fn custom(
        factory: impl for<'a> Fn(&'a RawLock) -> Box<dyn Backend + 'a> + 'static,
    ) -> Self {
        Self::Custom(Rc::new(factory))
    }

    pub(super) fn on<'a>(&self, lock: &'a RawLock) -> Box<dyn Backend + 'a> {
        match self {
            Self::Mask => Box::new(Mask::new(lock)),
            Self::Minimum => Box::new(Minimum::new(&lock.board)),
            Self::Custom(factory) => factory(lock),
        }
    }
}

impl fmt::Debug for BackendChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mask => "Mask",
            Self::Minimum => "Minimum",
            Self::Custom(_) => "Custom",
        })
    }
}

/// The settings of one execution.
#[derive(Clone, Debug)]
pub struct Setup {
    /// Opens the message of any failure, so it should hold the seed.
    pub name: String,
    /// The candidate protocol.
    pub backend: BackendChoice,
    /// The most steps that one thread may take. One more is reported as a livelock. The script,
    /// which may rebuild an object after every call, has as many between two steps of its threads.
    pub step_budget: u64,
    /// Where the sequence of every record starts.
    pub first_sequence: u64,
    /// How many lanes of every lock are held throughout, as by callers that froze on taking one.
    pub taken_lanes: usize,
}

impl Setup {
    /// The mask back end, a million steps a thread, and counters that start at zero.
    pub fn named(name: impl Into<String>) -> Self {
        let backend = BackendChoice::Mask;
        Self {
            name: name.into(),
            backend,
            step_budget: 1_000_000,
            first_sequence: 0,
            taken_lanes: 0,
        }
    }

    /// The same with another back end.
    #[must_use]
    pub fn on(self, backend: BackendChoice) -> Self {
        Self { backend, ..self }
    }
}
