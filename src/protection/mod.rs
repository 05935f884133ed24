//! Who may still read a box that has left its collection. This is the whole argument.
//!
//! A box is *retired* once the stores that unlink it have been applied and their log is closed.
//! From then on nobody new can reach it, and three kinds of thread may still have it:
//!
//! - **A run** validates each load against one owner stamp, so it reaches only what was linked at
//!   one moment. It reads the owner, then the clock, and then publishes a *reservation* of that era
//!   in an area of the collection. Whatever passes validation afterwards was born no later and is
//!   retired no earlier. A miss is `Stale`, which the lock bounds, so nothing is retried. A thread
//!   that applies another's log reserves in the same way, and then checks that the log is open.
//! - **A search** goes around the lock. It publishes its region and the era it began in, which keeps
//!   the region's *structure*: buckets and arrays, of which the collection retires a bounded amount
//!   while any is held. For a value it publishes the address in its *probe*, and reads the link
//!   again. If that has changed, it asks instead: whoever would free a value of that collection
//!   first reads the link and answers in the probe.
//! - **A guard** keeps one value, by a slot in a seat or by a count in the box. It takes over from a
//!   probe, or from a run that counts and then validates.
//!
//! [`examine`] looks in the order in which protection is handed on: probe, slots, count, and then
//! reservations. A box gets its era of retirement only when no guard has it, since a caller may show
//! what it guards to a helper that reserves later. It is free if no reservation of its area has an
//! era between its birth and that one. When one does, the clock moves on, so a frozen run holds
//! only what was alive when it froze.
//!
//! Publishing, the clock, cells and the scan are sequentially consistent: either the scan sees the
//! protection, or the protected thread sees that the box has left. Protection ends with a release,
//! which the scan acquires, so every read comes before the free.

mod area;
mod boxed;
pub(crate) mod destructors;
mod era;
mod guard;
mod reserved;
mod retired;
mod scan;
mod search;

pub use area::Area;
pub(crate) use area::Collection;
pub use boxed::Boxed;
pub(crate) use boxed::Header;
pub(crate) use era::Era;
pub use guard::Guard;
pub(crate) use reserved::Reserved;
pub use retired::{Dispose, Structure, dispose};
pub(crate) use retired::{Reach, Retired};
pub(crate) use scan::examine;
pub use search::Search;
