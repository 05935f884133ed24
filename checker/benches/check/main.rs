//! The checker's speed, beside porcupine-rs where that can finish.

mod porcupine;
#[path = "../../tests/support/mod.rs"]
mod support;

use criterion::{Criterion, SamplingMode};
use fastrand::Rng;
use seniorobj_check::file::{HistoryFile, ModelName};
use seniorobj_check::models::{Queue, RegisterOp, RegisterOutput};
use seniorobj_check::{Checker, Recorder, check};
use std::hint::black_box;
use std::time::Duration;
use support::{
    Bare, Kind, KnownHistory, Mix, known_histories, register_call, run_on_register, simulate,
    swap_pops, to_json_lines,
};

fn read(known: &KnownHistory) -> HistoryFile {
    HistoryFile::read(known.model, known.text.as_bytes()).unwrap()
}

/// Our times include cutting each violation down, which porcupine-rs does not do.
fn known(criterion: &mut Criterion) {
    let all = known_histories();
    if all.is_empty() {
        return;
    }
    let mut group = criterion.benchmark_group("known");
    group.sampling_mode(SamplingMode::Flat);
    let verify = |known: &KnownHistory, file: &HistoryFile| {
        assert_eq!(file.check(&Checker::new()).is_linearizable(), known.linearizable);
    };
    group.bench_function("all-with-parsing", |bencher| {
        bencher.iter(|| all.iter().for_each(|known| verify(known, &read(known))))
    });
    for model in [ModelName::Register, ModelName::Kv] {
        let chosen = || all.iter().filter(|known| known.model == model);
        let ours: Vec<_> = chosen().map(|known| (known, read(known))).collect();
        group.bench_function(format!("{model}/seniorobj-check"), |bencher| {
            bencher.iter(|| ours.iter().for_each(|(known, file)| verify(known, file)));
        });
        let theirs: Vec<_> =
            chosen().map(|known| (known, porcupine::prepare(model, &known.text))).collect();
        group.bench_function(format!("{model}/porcupine-rs"), |bencher| {
            bencher.iter(|| {
                theirs.iter().for_each(|(known, check)| assert_eq!(check(), known.linearizable))
            });
        });
    }
}

fn short_queues(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("queue");
    for operations in [10, 100] {
        let rng = &mut Rng::with_seed(1);
        let histories: Vec<_> = (0..100)
            .map(|_| Mix::pushes_and_pops(3, operations).history(Kind::Queue, rng))
            .collect();
        let theirs: Vec<_> = histories
            .iter()
            .map(|history| porcupine::prepare(ModelName::Queue, &to_json_lines(history)))
            .collect();
        group.bench_function(format!("100x{operations}/monitor"), |bencher| {
            bencher.iter(|| {
                assert!(
                    histories.iter().all(|history| check(&Queue::new(), history).is_linearizable())
                )
            });
        });
        group.bench_function(format!("100x{operations}/search"), |bencher| {
            bencher.iter(|| {
                assert!(
                    histories
                        .iter()
                        .all(|history| check(&Bare(Queue::new()), history).is_linearizable())
                )
            });
        });
        group.bench_function(format!("100x{operations}/porcupine-rs"), |bencher| {
            bencher.iter(|| assert!(theirs.iter().all(|check| check())));
        });
    }
}

/// Parsing is included, and so is cutting the violation down.
fn million(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("million");
    group.sampling_mode(SamplingMode::Flat);
    let kinds = [
        (Kind::Queue, ModelName::Queue),
        (Kind::Stack, ModelName::Stack),
        (Kind::PriorityQueue, ModelName::PriorityQueue),
    ];
    for (kind, model) in kinds {
        let right = Mix::pushes_and_pops(8, 1_000_000).history(kind, &mut Rng::with_seed(1));
        let wrong = swap_pops(&right, 700_000, 700_500);
        for (name, history, expected) in [("right", right, true), ("wrong", wrong, false)] {
            let text = to_json_lines(&history);
            group.bench_function(format!("{model}/{name}"), |bencher| {
                bencher.iter(|| {
                    let verdict =
                        HistoryFile::read(model, text.as_bytes()).unwrap().check(&Checker::new());
                    assert_eq!(verdict.is_linearizable(), expected);
                });
            });
        }
    }
}

/// Reading, the verdict, the calls at fault and the explanation.
fn hard(criterion: &mut Criterion) {
    let write = |process| {
        format!("{process} :invoke :write {process}\n{process} :info :write :timed-out\n")
    };
    let read = |value| format!("0 :invoke :read nil\n0 :ok :read {value}\n");
    let crashed = String::from_iter((1..=60).map(write).chain([7, 30, 99].map(read)));
    let mix = Mix { duplicates: true, ..Mix::pushes_and_pops(8, 1000) };
    let repeated = mix.history(Kind::Queue, &mut Rng::with_seed(1));
    let reordered =
        (0..40).fold(repeated.clone(), |history, pop| swap_pops(&history, 700 + pop, 850 + pop));
    let cases = [
        ("crashed-writes", ModelName::Register, crashed, false),
        ("repeated-values/right", ModelName::Queue, to_json_lines(&repeated), true),
        ("repeated-values/wrong", ModelName::Queue, to_json_lines(&reordered), false),
        ("deep-fault", ModelName::Register, deep_fault(), false),
    ];
    for (name, model, text, expected) in cases {
        criterion.bench_function(&format!("hard/{name}"), |bencher| {
            bencher.iter(|| {
                let file = HistoryFile::read(model, text.as_bytes()).unwrap();
                let verdict = file.check(&Checker::new());
                assert_eq!(verdict.is_linearizable(), expected);
                verdict.violation().map(|_| file.explain(&verdict))
            });
        });
    }
}

/// A log of 5,000 calls on a register, with crashes, that ends in a read of a value never written.
fn deep_fault() -> String {
    let (mut value, choose) = (0, |rng: &mut Rng| register_call(5, rng));
    let history = simulate(&mut Rng::with_seed(1), 5, 5000, 0.01, choose, |input| {
        run_on_register(&mut value, input)
    });
    let mut rows = Vec::new();
    for (process, op) in history.operations().iter().enumerate() {
        let call = match (*op.input(), op.output()) {
            (RegisterOp::Write(new), _) => format!(":write {new}"),
            (RegisterOp::Cas { expected, new }, _) => format!(":cas [{expected} {new}]"),
            (_, Some(RegisterOutput::Value(found))) => format!(":read {found}"),
            _ => ":read nil".into(),
        };
        let ending =
            if op.output() == Some(&RegisterOutput::Swapped(false)) { "fail" } else { "ok" };
        rows.push((op.called(), format!("{process} :invoke {call}\n")));
        rows.extend(op.returned().map(|at| (at, format!("{process} :{ending} {call}\n"))));
    }
    rows.sort_unstable();
    let rows: String = rows.into_iter().map(|(_, row)| row).collect();
    format!("-1 :invoke :write 0\n-1 :ok :write 0\n{rows}-1 :invoke :read\n-1 :ok :read 9")
}

fn recording(criterion: &mut Criterion) {
    criterion.bench_function("record/1000", |bencher| {
        bencher.iter(|| {
            let mut log = Recorder::new().process();
            (0..1000u64).for_each(|value| _ = log.record(value, || black_box(value)));
        });
    });
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for benchmark in [known, short_queues, million, hard, recording] {
        benchmark(&mut criterion);
    }
    criterion.final_summary();
}
