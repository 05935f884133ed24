//! What the loom models of the engine share. The models are in `tests/engine`.

mod director;
mod explore;
mod panics;
mod probe;
mod world;

pub use director::{BackEnd, Notes};
pub use explore::Model;
pub use panics::expecting_panic;
pub use probe::{Payload, Probe};
pub use world::World;
