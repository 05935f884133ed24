//! The locks in the comparison, each with the adversary that was written against it.

use seniorobj_harness::paper::adversaries::{Arrivals, Starver, stale_cohorts, worst_case};
use seniorobj_harness::paper::reference::{Instance, OwnerVariant};
use seniorobj_harness::paper::{Engine, Flaw, MaskFlaw, Protocol, Stage, perform};
use seniorobj_harness::runner::ThreadId;

/// The most that any of the paper's starving schedules needs.
const SENIORITY: u64 = 1;

/// Against the mask, this many later calls wait at once: twice the lanes of a lock.
const CROWD: u64 = 64;

/// A stale cohort is alive all at once, with a stack each.
const LARGEST_COHORT: u64 = 1_000;

#[derive(Clone, Copy)]
pub enum Contender {
    /// The engine, with this candidate.
    Engine(Protocol),
    /// Algorithm 1 over an owner that has no generation.
    UntaggedOwner,
}

/// Where the victim stands when the arrivals end.
#[derive(Clone, Copy)]
pub struct Steps {
    pub taken: u64,
    pub returned: bool,
}

impl Steps {
    fn of(stage: &Stage<'_>, victim: ThreadId) -> Self {
        Self { taken: stage.counts(victim).steps, returned: stage.has_returned(victim) }
    }
}

impl Contender {
    pub const ALL: [Self; 8] = [
        Self::Engine(Protocol::Minimum),
        Self::Engine(Protocol::Mask),
        Self::Engine(Protocol::FlawedMask(MaskFlaw::Rescan)),
        Self::Engine(Protocol::Flawed(Flaw::Overwrite)),
        Self::Engine(Protocol::Flawed(Flaw::SelectedBit)),
        Self::Engine(Protocol::Flawed(Flaw::PublishOnce)),
        Self::Engine(Protocol::Flawed(Flaw::CasLoop)),
        Self::UntaggedOwner,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Engine(Protocol::Minimum) => "seniorobj, minimum (Arm)",
            Self::Engine(Protocol::Mask) => "seniorobj, mask (x86)",
            Self::Engine(Protocol::FlawedMask(_)) => "mask, read again in each turn",
            Self::Engine(Protocol::Flawed(Flaw::Overwrite)) => "overwritable candidate",
            Self::Engine(Protocol::Flawed(Flaw::SelectedBit)) => "overwritable, selected bit",
            Self::Engine(Protocol::Flawed(Flaw::PublishOnce)) => "one-time publication",
            Self::Engine(Protocol::Flawed(Flaw::CasLoop)) => "CAS-loop minimum",
            Self::UntaggedOwner => "untagged owner",
        }
    }

    pub fn is_shipped(self) -> bool {
        matches!(self, Self::Engine(protocol) if Protocol::SHIPPED.contains(&protocol))
    }

    /// Plays `count` later arrivals, unless they are too many to simulate.
    pub fn victim_steps(self, count: u64) -> Option<Steps> {
        let arrivals = Arrivals { count, at_once: CROWD };
        match self {
            // It has levelled off by then, and is slow to simulate.
            Self::Engine(Protocol::FlawedMask(_)) if count > LARGEST_COHORT => None,
            Self::Engine(protocol) => {
                let make = |_: &_| Engine::tally(1, 0);
                Some(perform(self.name(), protocol, make, |stage, _| {
                    let victim = match protocol {
                        Protocol::Flawed(flaw) => Starver::against(flaw).play(stage, count),
                        Protocol::Minimum => worst_case(
                            stage,
                            protocol,
                            SENIORITY,
                            Arrivals { at_once: 1, ..arrivals },
                        ),
                        _ => worst_case(stage, Protocol::Mask, SENIORITY, arrivals),
                    };
                    Steps::of(stage, victim)
                }))
            }
            Self::UntaggedOwner => (count <= LARGEST_COHORT).then(|| {
                let processes = (SENIORITY + 1 + count) as usize;
                let make = |watch: &_| Instance::ticketed(watch, processes, OwnerVariant::Untagged);
                perform(self.name(), Protocol::Minimum, make, |stage, _| {
                    Steps::of(stage, stale_cohorts(stage, SENIORITY, count))
                })
            }),
        }
    }
}
