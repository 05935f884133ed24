//! What the targets share. `docs/checking.md` is the manual.

use libfuzzer_sys::arbitrary::Unstructured;
use seniorobj_harness::scenario::Scenario;
use seniorobj_harness::subjects::linear::Kind;
use seniorobj_harness::subjects::{Linear, Subject};

/// Runs the scenario that `input` spells, on whichever `S` it picks.
pub fn run<S: Subject>(input: &[u8]) {
    run_narrowed::<S>(input, |subject| subject);
}

/// The same on one of the linear collections.
pub fn run_linear(kind: Kind, input: &[u8]) {
    run_narrowed(input, |subject| Linear { kind, ..subject });
}

fn run_narrowed<S: Subject>(input: &[u8], narrow: impl FnOnce(S) -> S) {
    let bytes = &mut Unstructured::new(input);
    let scenario = S::arbitrary(bytes).and_then(|any| Scenario::arbitrary_on(narrow(any), bytes));
    let scenario = Scenario { may_be_undecided: true, ..scenario.expect("any bytes make one") };
    // A failure aborts before the driver can add the scenario to its message.
    if std::env::var_os("SCHEDULES_TRACE").is_some() {
        eprintln!("{scenario:?}");
    }
    scenario.run("fuzzing");
}
