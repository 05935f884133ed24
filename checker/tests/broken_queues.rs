//! Queues with real design faults, run through every interleaving of their steps.

use seniorobj_check::models::CollectionOp::{self, *};
use seniorobj_check::models::CollectionOutput::{self, *};
use seniorobj_check::models::Queue;
use seniorobj_check::{History, OperationId, ProcessId, check};
use std::collections::BTreeSet;

#[derive(Clone, Default)]
struct Memory {
    slots: [Option<u8>; 4],
    head: usize,
    tail: usize,
}

/// A call's private variables.
#[derive(Clone, Copy, Default)]
struct Locals {
    step: usize,
    index: usize,
    bound: usize,
}

/// Takes one atomic step of a call, and gives its output if that was the last.
type Design = fn(&mut Memory, &mut Locals, CollectionOp<u8>) -> Option<CollectionOutput<u8>>;

/// Right: each call is one step, as under a lock.
fn locked(
    memory: &mut Memory,
    _: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    if let Push(value) = op {
        memory.slots[memory.tail] = Some(value);
        memory.tail += 1;
        return Some(Pushed);
    }
    let found = memory.slots[memory.head];
    memory.head += usize::from(found.is_some());
    Some(Value(found))
}

/// A push reserves a slot and writes it later. A pop that finds the slot unwritten says "empty",
/// even if a later push has returned.
fn reserves_before_writing(
    memory: &mut Memory,
    locals: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    match (op, locals.step) {
        (Push(_), 0) => {
            locals.index = memory.tail;
            memory.tail += 1;
            None
        }
        (Push(value), _) => {
            memory.slots[locals.index] = Some(value);
            Some(Pushed)
        }
        _ => locked(memory, locals, op),
    }
}

/// Right, after Herlihy and Wing: the same push, but a pop scans the reserved slots until it takes
/// a value. Its pushes have no fixed instant of effect.
fn scans_reserved_slots(
    memory: &mut Memory,
    locals: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    if op != Pop {
        return reserves_before_writing(memory, locals, op);
    }
    if locals.index == locals.bound {
        (locals.index, locals.bound) = (0, memory.tail);
        return None;
    }
    locals.index += 1;
    memory.slots[locals.index - 1].take().map(|value| Value(Some(value)))
}

/// The same without a bound on the scan, which can pass an unwritten slot and take a newer value.
fn scans_without_a_bound(
    memory: &mut Memory,
    locals: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    if op != Pop {
        return reserves_before_writing(memory, locals, op);
    }
    memory.slots[locals.step].take().map(|value| Value(Some(value)))
}

/// A pop reads the head and stores the next one without a compare-and-swap.
fn racy_head(
    memory: &mut Memory,
    locals: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    match (op, locals.step) {
        (Pop, 0) => {
            locals.index = memory.head;
            memory.slots[locals.index].is_none().then_some(Value(None))
        }
        (Pop, _) => {
            memory.head = locals.index + 1;
            Some(Value(memory.slots[locals.index]))
        }
        _ => locked(memory, locals, op),
    }
}

/// A push reads the tail and writes there without a compare-and-swap.
fn racy_tail(
    memory: &mut Memory,
    locals: &mut Locals,
    op: CollectionOp<u8>,
) -> Option<CollectionOutput<u8>> {
    match (op, locals.step) {
        (Push(_), 0) => {
            locals.index = memory.tail;
            return None;
        }
        (Push(_), _) => memory.tail = locals.index,
        _ => {}
    }
    locked(memory, locals, op)
}

/// A call that takes more steps than this is frozen, and stays pending.
const MOST_STEPS: usize = 3;

#[derive(Clone)]
struct Run<'a> {
    memory: Memory,
    threads: Vec<Thread<'a>>,
    history: History<CollectionOp<u8>, CollectionOutput<u8>>,
}

#[derive(Clone)]
struct Thread<'a> {
    script: &'a [CollectionOp<u8>],
    open: Option<(OperationId, Locals)>,
}

/// Checks every schedule, and gathers the calls at fault in each violation.
fn explore(design: Design, run: &Run<'_>, faults: &mut BTreeSet<String>) {
    let mut finished = true;
    for (process, thread) in run.threads.iter().enumerate() {
        let Some(&op) = thread.script.first() else { continue };
        if thread.open.is_some_and(|(_, locals)| locals.step == MOST_STEPS) {
            continue;
        }
        finished = false;
        let mut next = run.clone();
        let (id, mut locals) = thread
            .open
            .unwrap_or_else(|| (next.history.invoke(ProcessId(process), op), Locals::default()));
        next.threads[process] = match design(&mut next.memory, &mut locals, op) {
            Some(output) => {
                next.history.complete(id, output);
                Thread { script: &thread.script[1..], open: None }
            }
            None => Thread {
                script: thread.script,
                open: Some((id, Locals { step: locals.step + 1, ..locals })),
            },
        };
        explore(design, &next, faults);
    }
    if finished {
        let verdict = check(&Queue::new(), &run.history);
        if let Some(violation) = verdict.violation() {
            let calls = violation.operations().iter().map(|&id| {
                match (run.history[id].input(), run.history[id].output()) {
                    (_, Some(Value(found))) => {
                        format!("pop:{}", found.map_or("empty".into(), |value| value.to_string()))
                    }
                    (input, _) => format!("{input:?}"),
                }
            });
            faults.insert(calls.collect::<Vec<_>>().join(" "));
        }
    }
}

fn faults(design: Design, scripts: &[&[CollectionOp<u8>]]) -> Vec<String> {
    let threads = scripts.iter().map(|&script| Thread { script, open: None }).collect();
    let mut faults = BTreeSet::new();
    explore(
        design,
        &Run { memory: Memory::default(), threads, history: History::new() },
        &mut faults,
    );
    faults.into_iter().collect()
}

const TWO_PRODUCERS: &[&[CollectionOp<u8>]] = &[&[Push(1)], &[Push(2)], &[Pop, Pop]];
const ONE_PRODUCER: &[&[CollectionOp<u8>]] = &[&[Push(1), Push(2)], &[Pop]];
const TWO_CONSUMERS: &[&[CollectionOp<u8>]] = &[&[Push(1), Pop], &[Pop]];

#[test]
fn right_queues_pass_on_every_schedule() {
    for design in [locked, scans_reserved_slots] {
        for scripts in [TWO_PRODUCERS, ONE_PRODUCER, TWO_CONSUMERS] {
            assert_eq!(faults(design, scripts), [""; 0]);
        }
    }
}

#[test]
fn reserving_before_writing_hides_a_finished_push() {
    assert!(faults(reserves_before_writing, TWO_PRODUCERS).contains(&"Push(2) pop:empty".into()));
    assert_eq!(faults(reserves_before_writing, ONE_PRODUCER), [""; 0]);
}

#[test]
fn scanning_without_a_bound_reorders_values() {
    assert!(faults(scans_without_a_bound, ONE_PRODUCER).contains(&"pop:2 Push(1) Push(2)".into()));
}

#[test]
fn a_racy_head_gives_a_value_twice() {
    assert_eq!(faults(racy_head, TWO_CONSUMERS), ["Push(1) pop:1 pop:1"]);
}

#[test]
fn a_racy_tail_loses_a_value() {
    assert!(faults(racy_tail, TWO_PRODUCERS).contains(&"Push(1) pop:empty".into()));
}
