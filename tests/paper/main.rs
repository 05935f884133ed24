//! The claims of Tong Che, *Wait-Free Locks Should Not Fear Later Arrivals*, as tests of the
//! shipped engine. `docs/paper.md` maps each claim to its test and derives the bounds.

mod ablations;
mod bounds;
mod counters;
mod interleavings;
mod later_arrivals;
mod mask;
mod mask_ablations;
mod min_cas;
mod per_access;
mod support;

use seniorobj_harness::quarantine::Quarantine;

#[global_allocator]
static ALLOCATOR: Quarantine = Quarantine;
