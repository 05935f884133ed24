//! The freezes of one subject.

use seniorobj_bench_support::subjects::catalog::Subject;
use seniorobj_bench_support::subjects::churn::{BusyThread, Churner, Ledger};

use crate::prober::Prober;

/// Freezes per subject, not counting those that land in the allocator.
pub const FREEZES: u32 = 1_000;

/// Chances that the prober gets to finish a turn, until the subject has once been seen to block.
/// They take a tenth of a second or more, so no accident of scheduling makes a zero into a one.
const CHANCES_AT_FIRST: u32 = 1_000;
/// Chances after that. One is ample time for hundreds of turns.
const CHANCES_LATER: u32 = 4;

#[derive(Default)]
pub struct Tally {
    pub freezes: u32,
    pub blocked: u32,
}

#[derive(Default)]
pub struct Findings {
    pub in_collection: Tally,
    pub in_allocator: Tally,
    /// What came out is exactly what went in.
    pub items_intact: bool,
}

pub fn run(subject: Subject) -> Findings {
    let mut owner = Churner::new(subject);
    let victim = BusyThread::spawn(owner.fork(1));
    let prober = Prober::spawn(owner.fork(2));
    let mut findings = Findings::default();

    while findings.in_collection.freezes < FREEZES {
        // Nothing here may allocate while the victim is frozen.
        let frozen = victim.freeze();
        let tally = if frozen.in_allocator {
            &mut findings.in_allocator
        } else {
            &mut findings.in_collection
        };
        let chances = if tally.blocked == 0 { CHANCES_AT_FIRST } else { CHANCES_LATER };
        tally.freezes += 1;
        tally.blocked += u32::from(prober.is_blocked(chances));
        drop(frozen);
        prober.wait_until_idle();
    }

    let (victim, prober) = (victim.stop(), prober.stop());
    owner.drain();
    let balance: Ledger = [victim, prober, owner.ledger].into_iter().sum();
    findings.items_intact = balance == Ledger::default();
    findings
}
