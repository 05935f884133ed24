//! A handler uses the queue in the middle of its own thread's operation.

use seniorobj::internal::testing::{LEVELS, Lanes};
use seniorobj_harness::scenario::{Op, Scenario, Signal};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{Linear, LinearVerb, Subject};

use crate::support::{at_every_step, seeded, seeds};

fn bounded(seed: u64) -> Scenario<Linear> {
    let layout = [Layout::OwnedWord, Layout::CopyBox, Layout::CopyWords][seed as usize / 6 % 3];
    let subject = Linear { kind: Kind::Bounded, layout, len: 1, worn: 0, room: 2 };
    // With one lane, a handler that interrupts its holder has none.
    let taken_lanes = [0, Lanes::COUNT - 1][seed as usize / 12 % 2];
    let mut scenario = Scenario { subject, taken_lanes, ..seeded(seed) };
    // Half the time the thread is alone, so that only the handler can finish its call.
    scenario.threads.truncate(1 + seed as usize / 18 % 2);
    scenario.threads.iter_mut().for_each(|ops| ops.truncate(2));
    scenario.threads[0] = vec![op(seed), op(seed / 7)];
    scenario
}

fn op(number: u64) -> Op<LinearVerb> {
    let verb = Linear::VERBS[number as usize % Linear::VERBS.len()];
    Op::new(verb, if matches!(verb, LinearVerb::PushBatch | LinearVerb::PopBatch) { 2 } else { 0 })
}

#[test]
fn a_handler_runs_at_every_step() {
    for seed in seeds(72) {
        at_every_step(&bounded(seed), seed, |scenario, after| {
            scenario.signals.push(Signal { thread: 0, after, op: op(seed + after) });
        });
    }
}

#[test]
fn handlers_interrupt_handlers_beyond_the_spare_records() {
    for seed in seeds(36) {
        at_every_step(&bounded(seed), seed, |scenario, after| {
            let gap = 1 + (seed + after) % 24;
            let signal = |n| Signal { thread: 0, after: after + n * gap, op: op(seed + n) };
            scenario.signals.extend((0..=LEVELS as u64).map(signal));
        });
    }
}
