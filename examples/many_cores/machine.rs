//! A model of cores with private caches, which puts a time on each step of the harness.
//!
//! A step that hits costs one nanosecond, or five if it is a read-modify-write. One that misses
//! waits until the line has served those who asked earlier, and then for one transfer. Readers of a
//! line that nobody has written since are served together.

use std::collections::HashMap;

use seniorobj::internal::testing::Access;
use seniorobj_harness::runner::Step;

pub const TRANSFER_NS: u64 = 50;
pub const PAUSE_NS: u64 = 25;
const LINE_BYTES: usize = 64;

#[derive(Default)]
struct Line {
    /// One bit for each core that has a copy.
    holders: u64,
    /// When its latest transfer ends.
    busy_until: u64,
}

#[derive(Default)]
pub struct Machine {
    lines: HashMap<usize, Line>,
    pub transfers: u64,
}

impl Machine {
    /// When `step` ends, if `core` begins it at `now`.
    pub fn take(&mut self, core: usize, step: Step, now: u64) -> u64 {
        let own = 1 << core;
        let line = self.lines.entry(step.address / LINE_BYTES);
        let line = line.or_insert(Line { holders: own, busy_until: 0 });
        let is_read = step.access == Access::Load;
        let work = if matches!(step.access, Access::Load | Access::Store) { 1 } else { 5 };
        if line.holders == own || is_read && line.holders & own != 0 {
            return now + work;
        }
        self.transfers += 1;
        let joins_readers = is_read && line.holders.count_ones() > 1;
        let earlier = line.busy_until + if joins_readers { 0 } else { TRANSFER_NS };
        line.busy_until = earlier.max(now + TRANSFER_NS);
        line.holders = if is_read { line.holders | own } else { own };
        line.busy_until + work
    }
}
