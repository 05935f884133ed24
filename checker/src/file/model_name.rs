//! The models that a file can be checked against, by name.

use std::error::Error;
use std::fmt;
use std::str::FromStr;

/// A model that a file can be checked against.
///
/// ```
/// # use seniorobj_check::file::ModelName;
/// assert_eq!("priority-queue".parse(), Ok(ModelName::PriorityQueue));
/// assert_eq!(ModelName::ALL[0].as_str(), "queue");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelName {
    /// `push`, `pop`, `peek` and `len`, oldest first.
    Queue,
    /// The same, newest first.
    Stack,
    /// The same on numbers, greatest first, and `pop_at_least`.
    PriorityQueue,
    /// `get`, `insert` and `remove`, each giving the previous value or `null`.
    Map,
    /// `read`, `write`, and `cas` with `[expected, new]`. It starts as `null`.
    Register,
    /// `get`, `put` and `append` on strings. Each key starts as `""`.
    Kv,
    /// `acquire` and `release`. It starts free.
    Mutex,
}

impl ModelName {
    /// Every model.
    pub const ALL: &[Self] = &[
        Self::Queue,
        Self::Stack,
        Self::PriorityQueue,
        Self::Map,
        Self::Register,
        Self::Kv,
        Self::Mutex,
    ];

    /// The name that the command takes.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Queue => "queue",
            Self::Stack => "stack",
            Self::PriorityQueue => "priority-queue",
            Self::Map => "map",
            Self::Register => "register",
            Self::Kv => "kv",
            Self::Mutex => "mutex",
        }
    }
}

impl fmt::Display for ModelName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for ModelName {
    type Err = UnknownModel;

    fn from_str(name: &str) -> Result<Self, UnknownModel> {
        Self::ALL.iter().copied().find(|model| model.as_str() == name).ok_or(UnknownModel)
    }
}

/// The error from parsing a [`ModelName`].
///
/// ```
/// # use seniorobj_check::file::ModelName;
/// let error = "deque".parse::<ModelName>().unwrap_err();
/// assert!(error.to_string().starts_with("unknown model; expected one of queue, stack"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownModel;

impl fmt::Display for UnknownModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = ModelName::ALL.iter().map(|model| model.as_str()).collect();
        write!(f, "unknown model; expected one of {}", names.join(", "))
    }
}

impl Error for UnknownModel {}
