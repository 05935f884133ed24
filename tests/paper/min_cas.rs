//! Algorithm 3: a resettable minimum with CAS, from N + 1 registers.

use std::cell::RefCell;
use std::rc::Rc;

use seniorobj::internal::testing::Access;
use seniorobj_check::{History, Model, ProcessId, assert_linearizable};
use seniorobj_harness::paper::bounds::{Reading, min_cas_steps};
use seniorobj_harness::paper::reference::{MinCas, MinCasOp};
use seniorobj_harness::runner::{CallCounts, Runner, Setup, ThreadId, call, simulate};

use crate::support::{overlap, span, strategies};

type Op = MinCasOp<u8>;

/// Every operation returns the value from before it, and `None` is INF.
struct ResettableMinimum;

impl Model for ResettableMinimum {
    type State = Option<u8>;
    type Input = Op;
    type Output = Option<u8>;

    fn init(&self) -> Option<u8> {
        None
    }

    fn step(&self, &now: &Option<u8>, op: &Op, seen: Option<&Option<u8>>) -> Option<Option<u8>> {
        seen.is_none_or(|&seen| seen == now).then_some(match *op {
            Op::MinUpdate(x) if now.is_none_or(|now| x < now) => Some(x),
            Op::Cas(expected, new) if expected == now => new,
            _ => now,
        })
    }
}

/// Processes that each make a list of operations on one object.
struct Execution<'r> {
    runner: &'r Runner,
    object: Rc<MinCas<u8>>,
    programs: Vec<Vec<Op>>,
    outputs: Rc<RefCell<Vec<Vec<Option<u8>>>>>,
}

impl<'r> Execution<'r> {
    fn start(runner: &'r Runner, programs: Vec<Vec<Op>>) -> Self {
        let object = Rc::new(MinCas::new(programs.len()));
        let outputs = Rc::new(RefCell::new(vec![Vec::new(); programs.len()]));
        for (process, program) in programs.iter().cloned().enumerate() {
            let (object, outputs) = (Rc::clone(&object), Rc::clone(&outputs));
            runner.spawn(move || {
                for op in program {
                    let output = call(|| object.invoke(process, op));
                    outputs.borrow_mut()[process].push(output);
                }
            });
        }
        Self { runner, object, programs, outputs }
    }

    /// Checks the results and the steps of all operations, which have returned.
    fn check(&self) {
        let mut history = History::new();
        let mut keyed: Vec<(u64, CallCounts)> = Vec::new();
        for (process, outputs) in self.outputs.borrow().iter().enumerate() {
            for (index, counts) in self.runner.calls(ThreadId(process)).into_iter().enumerate() {
                let op = self.programs[process][index];
                history.add_completed(ProcessId(process), op, outputs[index], span(counts));
                keyed.push((self.object.key(process, index as u64 + 1), counts));
            }
        }
        assert_linearizable(&ResettableMinimum, &history);
        for &(key, counts) in &keyed {
            let smaller = keyed.iter().filter(|other| other.0 < key && overlap(other.1, counts));
            let limit = min_cas_steps(self.programs.len() as u64, smaller.count() as u64);
            Reading::new("steps", counts.steps, limit).check();
        }
    }
}

/// Values are few, so that CASes often succeed and the same value often returns.
fn random_op(rng: &mut fastrand::Rng) -> Op {
    let [x, y] = [(); 2].map(|()| rng.u8(..3));
    match rng.u8(..6) {
        0 => Op::Read,
        1 | 2 => Op::MinUpdate(x),
        3 | 4 => Op::Cas(Some(x), None),
        _ => Op::Cas(x.checked_sub(1), Some(y)),
    }
}

#[test]
fn it_is_linearizable_and_wait_free_under_random_schedules() {
    let mut rng = fastrand::Rng::with_seed(3);
    for processes in 1..=6 {
        for (name, mut strategy) in strategies(0..25) {
            let mut program = |_| (0..12).map(|_| random_op(&mut rng)).collect();
            let programs = (0..processes).map(&mut program).collect();
            simulate(Setup::named(format!("{name}, {processes} processes")), |runner| {
                let execution = Execution::start(runner, programs);
                runner.run(&mut *strategy);
                execution.check();
            });
        }
    }
}

#[test]
fn a_rival_spoils_an_operation_only_while_its_keys_are_smaller() {
    const RIVAL_OPS: usize = 200;
    for lead in [0, 1, 10, 100] {
        simulate(Setup::named(format!("a lead of {lead}")), |runner| {
            let programs = vec![vec![Op::MinUpdate(1); lead + 1], vec![Op::Read; RIVAL_OPS]];
            let execution = Execution::start(runner, programs);
            let (victim, rival) = (ThreadId(0), ThreadId(1));
            let begin_op = |id, number| {
                runner.run_until(id, |_| runner.calls(id).len() > number);
            };
            begin_op(victim, lead);
            let mut spoiled = 0;
            while runner.run_until(victim, |next| next.access == Access::Cas) {
                spoiled += 1;
                assert!(spoiled < RIVAL_OPS, "the victim starves");
                begin_op(rival, spoiled);
                runner.step(victim);
            }
            // The rival's operation that finally has the larger key applies the victim's first.
            assert_eq!(spoiled, lead + 1);
            runner.finish(rival);
            execution.check();
        });
    }
}
