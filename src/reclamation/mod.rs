//! Where retired boxes go, and the way into a lock for an object that owns boxes.
//!
//! A call examines what it has taken out, and drops it there and then unless somebody holds it.
//! What must wait belongs to the collection's [`Garbage`], where later writes find it.

mod depot;
mod garbage;
mod scope;
mod waiting;
mod yard;

pub use depot::Depot;
pub use garbage::Garbage;
pub use scope::{Offer, Scope};
