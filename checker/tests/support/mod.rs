//! Makes histories for the tests and the benchmarks.

#![allow(dead_code, reason = "each test program uses a different part")]

pub mod reference;

use fastrand::Rng;
use seniorobj_check::file::ModelName;
use seniorobj_check::models::{CollectionOp, CollectionOutput, RegisterOp, RegisterOutput};
use seniorobj_check::{History, Model, OperationId, ProcessId};
use std::collections::{BinaryHeap, VecDeque};
use std::fmt::Write;
use std::path::Path;

pub type CollectionHistory = History<CollectionOp<u32>, CollectionOutput<u32>>;

/// A model with nothing but its `step`, so that the general search runs with no help.
pub struct Bare<M>(pub M);

impl<M: Model> Model for Bare<M> {
    type State = M::State;
    type Input = M::Input;
    type Output = M::Output;

    fn init(&self) -> M::State {
        self.0.init()
    }

    fn step(
        &self,
        state: &M::State,
        input: &M::Input,
        output: Option<&M::Output>,
    ) -> Option<M::State> {
        self.0.step(state, input, output)
    }
}

/// Runs `operations` random calls on `processes` processes. Each takes effect through `apply` at a
/// random step between its start and its return, so the history is as right as `apply` is.
pub fn simulate<I: Clone, O>(
    rng: &mut Rng,
    processes: usize,
    operations: usize,
    crash_rate: f64,
    mut choose: impl FnMut(&mut Rng) -> I,
    mut apply: impl FnMut(&I) -> O,
) -> History<I, O> {
    let mut history = History::new();
    let mut open: Vec<Option<(OperationId, Option<O>)>> = (0..processes).map(|_| None).collect();
    while history.operations().len() < operations || open.iter().any(Option::is_some) {
        let process = rng.usize(..processes);
        open[process] = match open[process].take() {
            None if history.operations().len() == operations => None,
            None => Some((history.invoke(ProcessId(process), choose(rng)), None)),
            Some(_) if rng.f64() < crash_rate => None,
            Some((id, None)) => Some((id, Some(apply(history[id].input())))),
            Some((id, Some(output))) => {
                history.complete(id, output);
                None
            }
        };
    }
    history
}

/// A read, a write or a swap, of values below `values`.
pub fn register_call(values: u32, rng: &mut Rng) -> RegisterOp<u32> {
    match rng.u8(..3) {
        0 => RegisterOp::Read,
        1 => RegisterOp::Write(rng.u32(..values)),
        _ => RegisterOp::Cas { expected: rng.u32(..values), new: rng.u32(..values) },
    }
}

pub fn run_on_register(value: &mut u32, input: &RegisterOp<u32>) -> RegisterOutput<u32> {
    use {RegisterOp::*, RegisterOutput::*};
    match *input {
        Write(new) => (*value = new, Written).1,
        Cas { expected, new } if *value == expected => (*value = new, Swapped(true)).1,
        Cas { .. } => Swapped(false),
        _ => Value(*value),
    }
}

/// A copy of `history` in which `edit` may change each call's output and times, or drop the call.
pub fn edited<I: Clone, O: Clone>(
    history: &History<I, O>,
    mut edit: impl FnMut(usize, &mut Option<O>, &mut [u64; 2]) -> bool,
) -> History<I, O> {
    let mut copy = History::new();
    for (index, op) in history.operations().iter().enumerate() {
        let (mut output, mut times) =
            (op.output().cloned(), [op.called(), op.returned().unwrap_or(op.called())]);
        if !op.is_failed() && edit(index, &mut output, &mut times) {
            match output {
                Some(output) => copy.add_completed(
                    op.process(),
                    op.input().clone(),
                    output,
                    times[0]..=times[1],
                ),
                None => copy.add_pending(op.process(), op.input().clone(), times[0]),
            };
        }
    }
    copy
}

pub fn only<I: Clone, O: Clone>(history: &History<I, O>, ids: &[OperationId]) -> History<I, O> {
    edited(history, |index, _, _| ids.iter().any(|id| id.index() == index))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Queue,
    Stack,
    PriorityQueue,
}

/// What a history of a collection is made of.
#[derive(Clone, Copy, Debug)]
pub struct Mix {
    pub processes: usize,
    pub operations: usize,
    pub crash_rate: f64,
    pub push_share: f64,
    pub peeks: bool,
    pub lens: bool,
    pub duplicates: bool,
}

impl Mix {
    pub fn pushes_and_pops(processes: usize, operations: usize) -> Self {
        Self {
            processes,
            operations,
            crash_rate: 0.0,
            push_share: 0.5,
            peeks: false,
            lens: false,
            duplicates: false,
        }
    }

    /// A linearizable history, from the standard library's collections.
    pub fn history(self, kind: Kind, rng: &mut Rng) -> CollectionHistory {
        use {CollectionOp::*, CollectionOutput::*};
        let mut values: Vec<_> = (0..self.operations as u32).collect();
        rng.shuffle(&mut values);
        let choose = |rng: &mut Rng| match rng.u8(..8) {
            0 | 1 if self.peeks => Peek,
            2 if self.lens => Len,
            _ if rng.f64() >= self.push_share => Pop,
            _ if self.duplicates => Push(rng.u32(..4)),
            _ => Push(values.pop().unwrap()),
        };
        let (mut line, mut heap) = (VecDeque::new(), BinaryHeap::new());
        let apply = |input: &CollectionOp<u32>| match *input {
            Push(value) => {
                match kind {
                    Kind::Queue => line.push_back(value),
                    Kind::Stack => line.push_front(value),
                    Kind::PriorityQueue => heap.push(value),
                }
                Pushed
            }
            Pop => Value(line.pop_front().or(heap.pop())),
            Peek => Value(line.front().or(heap.peek()).copied()),
            _ => Length(line.len() + heap.len()),
        };
        simulate(rng, self.processes, self.operations, self.crash_rate, choose, apply)
    }
}

/// Swaps the results of the first successful pops from positions `a` and `b` on.
pub fn swap_pops(history: &CollectionHistory, a: usize, b: usize) -> CollectionHistory {
    let operations = history.operations();
    let is_pop = |&index: &usize| {
        let op = &operations[index];
        matches!(
            (op.input(), op.output()),
            (CollectionOp::Pop, Some(CollectionOutput::Value(Some(_))))
        )
    };
    let pair = [a, b].map(|from| (from..operations.len()).find(is_pop));
    edited(history, |index, output, _| {
        if let [Some(a), Some(b)] = pair
            && (index == a || index == b)
        {
            *output = operations[a + b - index].output().copied();
        }
        true
    })
}

/// A history of pushes and pops in the file format.
pub fn to_json_lines(history: &CollectionHistory) -> String {
    let mut events = Vec::new();
    for op in history.operations() {
        let (f, argument, result) = match (op.input(), op.output()) {
            (CollectionOp::Push(value), _) => ("push", Some(*value), Some(*value)),
            (_, Some(CollectionOutput::Value(found))) => ("pop", None, *found),
            _ => ("pop", None, None),
        };
        events.push((op.called(), op.process(), "invoke", f, argument));
        events.extend(op.returned().map(|at| (at, op.process(), "ok", f, result)));
    }
    events.sort_unstable();
    let mut text = String::new();
    for (_, process, kind, f, value) in events {
        let value = value.map_or("null".into(), |value| value.to_string());
        writeln!(text, r#"{{"process":{process},"type":"{kind}","f":"{f}","value":{value}}}"#)
            .unwrap();
    }
    text
}

/// A history with a known verdict, kept outside the project.
pub struct KnownHistory {
    pub name: String,
    pub model: ModelName,
    pub linearizable: bool,
    pub text: String,
}

/// The histories in `../shared/histories`, or none, with a notice, if that folder is absent.
pub fn known_histories() -> Vec<KnownHistory> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/histories");
    if !folder.is_dir() {
        // Unlike `eprintln!`, this is shown even when the test passes.
        let notice = format!("skipped: {} is absent\n", folder.display());
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
        return Vec::new();
    }
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let known = |row: &str| {
        let [name, model, verdict] = row.split('\t').collect::<Vec<_>>().try_into().unwrap();
        KnownHistory {
            name: name.into(),
            model: model.parse().unwrap(),
            linearizable: verdict.parse().unwrap(),
            text: read(name),
        }
    };
    let histories: Vec<_> = read("verdicts.tsv").lines().skip(1).map(known).collect();
    assert!(!histories.is_empty());
    histories
}
