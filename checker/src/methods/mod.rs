//! How the histories of each kind of model are decided and cut down.

mod cell;
mod choice;
mod collection;
mod general;
mod lock;
mod method;
mod strings;

pub(crate) use choice::method_for;
pub(crate) use method::Method;
