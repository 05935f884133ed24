//! Scripts that try to keep one call, the victim, from returning.
//!
//! They know only the milestones of Algorithm 1, so each runs unchanged on every subject.

mod cohort;
mod starvation;
mod worst_case;

pub use cohort::stale_cohorts;
pub use starvation::Starver;
pub use worst_case::{Arrivals, worst_case};
