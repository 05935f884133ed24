//! What each thread brings to a call, without the user registering anything.
//!
//! A thread takes a [`Seat`] in the [`Domain`] on its first call and leaves it to the next thread
//! when it ends. A seat has a few [`Record`]s, and each call under way leases one. Seats and
//! records are never freed, so a late helper may always read them.

mod domain;
mod local;
mod record;
mod seat;

#[cfg(any(feature = "schedule", seniorobj_loom))]
pub use domain::Domain;
pub(crate) use domain::domain;
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub(crate) use local::Local;
pub(crate) use local::{Lease, local};
pub(crate) use record::Record;
pub use seat::LEVELS;
pub(crate) use seat::Seat;
