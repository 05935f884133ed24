//! Checks that a concurrent data structure behaved like its sequential specification.
//!
//! A [`History`] lists the calls made on one object. It is *linearizable* if each call can be
//! given an instant between its start and its return so that a [`Model`], run in that order,
//! gives the same results. [`check`] answers with a [`Verdict`].
//!
//! ```
//! use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Stack};
//! use seniorobj_check::{Recorder, assert_linearizable};
//! use std::{sync::Mutex, thread};
//!
//! let stack = Mutex::new(Vec::new()); // Your structure goes here.
//! let recorder = Recorder::new();
//! thread::scope(|scope| {
//!     for first in [0, 100, 200] {
//!         let (stack, mut log) = (&stack, recorder.process());
//!         scope.spawn(move || {
//!             for value in first..first + 100 {
//!                 log.record(Push(value), || {
//!                     stack.lock().unwrap().push(value);
//!                     Pushed
//!                 });
//!                 log.record(Pop, || Value(stack.lock().unwrap().pop()));
//!             }
//!         });
//!     }
//! });
//! assert_linearizable(&Stack::new(), &recorder.finish());
//! ```
//!
//! # Costs
//!
//! Queue, stack and priority-queue histories take O(n log n) time if no value is pushed twice, no
//! `len` is above zero and no pop is pending. A few pending pops add a few passes. Other histories
//! need a search that can be exponential in the number of calls that overlap. A [`Checker`] bounds
//! its time and memory, and answers [`Verdict::Unknown`] when either runs out. No check starts a
//! thread.
//!
//! # Where to look
//!
//! | To | Use |
//! |---|---|
//! | test a structure in a few lines | [`stress`] |
//! | record real threads | [`Recorder`] |
//! | build a history from a scheduler or a log | [`History`] |
//! | check a common structure | [`models`] |
//! | specify your own | [`Model`] |
//! | learn why a history is wrong | [`explain`] |
//! | check a history stored as JSON or by Jepsen | the `file` module, or the `seniorobj-check` command |
//!
//! # Features
//!
//! `file` adds that module, and `command` the command. Both are on by default; a test that only
//! records and checks compiles sooner with `default-features = false`.

#![forbid(unsafe_code)]

mod budget;
mod checker;
mod deferred;
mod diagnosis;
#[cfg(feature = "file")]
pub mod file;
mod finding;
mod history;
mod methods;
mod model;
pub mod models;
mod monitor;
mod narrow;
mod parts;
mod recorder;
mod report;
mod search;
pub mod stress;
mod verdict;
mod vocabulary;

pub use budget::Progress;
pub use checker::{Checker, check};
pub use history::{History, Operation, OperationId, ProcessId};
pub use model::Model;
pub use recorder::{ProcessLog, Recorder};
pub use report::{Explanation, assert_linearizable, explain};
pub use verdict::{Limit, Verdict, Violation};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExample;
