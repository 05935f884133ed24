//! The shipped engine and collections under chosen schedules. See `docs/checking.md`.

mod callbacks;
mod ends;
mod garbage;
mod limits;
mod maps;
mod oracles;
mod progress;
mod protection;
mod random;
mod reclamation;
mod serializing;
mod signals;
mod support;
mod sweeps;
mod threads;

use seniorobj_harness::quarantine::Quarantine;

#[global_allocator]
static ALLOCATOR: Quarantine = Quarantine;
