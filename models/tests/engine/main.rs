//! The models. `docs/checking.md` says what they can and cannot see.

mod allocator;
mod candidate;
mod claims;
mod counter;
mod delivery;
mod guards;
mod log;
mod reclamation;
mod reuse;
mod seats;
mod ticketless;
