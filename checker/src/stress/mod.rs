//! Tests a concurrent structure on real threads, against a model.
//!
//! Give a constructor, a model in plain sequential code, and each operation on both:
//!
//! ```
//! use crossbeam_queue::SegQueue;
//! use seniorobj_check::stress::{Stress, Subject};
//! use std::collections::VecDeque;
//!
//! let queue = Subject::new(SegQueue::new, VecDeque::new())
//!     .operation_with("push", 1..100, |queue, n| queue.push(n), |model, n| model.push_back(n))
//!     .operation("pop", |queue| queue.pop(), |model| model.pop_front());
//! Stress::new().run(&queue).unwrap();
//! ```
//!
//! [`Stress`] makes up scenarios: a few calls to begin with, a few on each of several threads, and
//! a few at the end. It runs each many times on new structures and checks every history. The first
//! scenario that goes wrong, panics or hangs is shrunk and returned as a [`Failure`].
//!
//! A seed fixes the scenarios but not the threads' timing, so a pass is evidence and not proof.
//! On one core, races show only where the structure yields or blocks.

mod campaign;
mod failure;
mod race;
mod scenario;
mod sequential;
mod settings;
mod subject;

pub use failure::{Failure, FailureKind};
pub use settings::Stress;
pub use subject::Subject;
