//! What one call shows to the threads that help it, as data.

mod announcement;
mod log;
mod record;
mod reservation;
mod room;
mod store;

pub(crate) use announcement::Announcement;
pub use announcement::MAX_WORDS;
pub(crate) use log::Log;
pub(crate) use record::Record;
pub(crate) use reservation::Reservation;
pub(crate) use room::Room;
pub(crate) use store::{Dated, Place, Slim, Store};
