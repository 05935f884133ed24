//! What each thread brings to a call, without the user registering anything.
//!
//! Every object names its [`Home`]: the [`Domain`] of the copy of this crate that made it. A thread
//! takes a [`Seat`] in a domain on its first call there, and leaves it to the next thread when it
//! ends. A seat that writes has a few records, and each call under way leases one. Seats and
//! records are never freed, so a late helper may always read them.

#[cfg(any(feature = "schedule", seniorobj_loom))]
pub(crate) mod actor;
mod domain;
mod home;
mod identities;
mod lease;
mod registry;
mod roll;
mod seat;
mod visit;

pub use domain::Domain;
pub use home::{Home, reserve_seats};
pub(crate) use identities::Identity;
pub(crate) use lease::Lease;
pub(crate) use registry::Allocation;
#[cfg(any(feature = "schedule", seniorobj_loom))]
pub use seat::LEVELS;
pub(crate) use seat::{Reader, Seat};
pub(crate) use visit::Visit;
