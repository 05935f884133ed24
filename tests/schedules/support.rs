//! Seeds, settings and sweeps.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use seniorobj::{Patience, SeniorObj, TxBox};
use seniorobj_harness::items;
use seniorobj_harness::runner::{BackendChoice, Runner, Setup, pause, simulate};
use seniorobj_harness::scenario::{Report, Scenario, Stall};
use seniorobj_harness::subjects::Subject;

/// Declares one test per subject from a function that is generic over them.
macro_rules! on_every_subject {
    ($test:ident) => {
        on_every_subject! {
            $test: linear Linear, priority Priority, keyed Keyed, map Map, composed Composed,
            user User
        }
    };
    ($test:ident: $($name:ident $subject:ident),*) => {
        mod $test {$(
            #[test]
            fn $name() {
                super::$test::<seniorobj_harness::subjects::$subject>();
            }
        )*}
    };
}

pub(crate) use on_every_subject;

fn variable(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not {text:?}")))
}

/// The first `count` seeds, or what the environment asks for instead.
pub fn seeds(count: u64) -> Range<u64> {
    let count = if cfg!(debug_assertions) { count.div_ceil(20) } else { count };
    match variable("SCHEDULES_SEED") {
        Some(seed) => seed..seed + 1,
        None => 0..count * variable("SCHEDULES_SCALE").unwrap_or(1),
    }
}

/// Asserts that the seeds reached the case that a test is about, unless one is being replayed.
#[track_caller]
pub fn assert_reached(reached: bool, case: &str) {
    assert!(reached || variable("SCHEDULES_SEED").is_some(), "no execution had {case}");
}

pub fn name(seed: u64) -> String {
    format!("SCHEDULES_SEED={seed}")
}

/// Both back ends, each at no patience, one try and the default.
pub fn settings() -> impl Iterator<Item = (BackendChoice, Patience)> {
    let patiences = [Patience::ZERO, Patience::tries(1), Patience::DEFAULT];
    BackendChoice::SHIPPED.into_iter().flat_map(move |on| patiences.map(|p| (on.clone(), p)))
}

/// The seed's plain scenario. Any six seeds in a row have every setting.
pub fn seeded<S: Subject>(seed: u64) -> Scenario<S> {
    let (backend, patience) = settings().nth((seed % 6) as usize).expect("there are six");
    Scenario { backend, patience, ..Scenario::seeded(seed) }
}

/// Runs `scenario` with one more disturbance, placed after 0, 1, 2 … steps until it comes too late.
pub fn at_every_step<S: Subject>(
    scenario: &Scenario<S>,
    seed: u64,
    disturb: impl Fn(&mut Scenario<S>, u64),
) {
    for after in 0.. {
        let mut disturbed = scenario.clone();
        disturb(&mut disturbed, after);
        if disturbed.run(&name(seed)).disturbances == 0 {
            return assert!(after > 0, "the thread took no step");
        }
    }
}

/// Stalls the first thread at each of its steps, for the length that `length` gives that step.
pub fn stall_at_every_step<S: Subject>(
    scenario: &Scenario<S>,
    seed: u64,
    length: impl Fn(u64) -> Option<u64>,
) {
    at_every_step(scenario, seed, |scenario, after| {
        scenario.stalls.push(Stall { thread: 0, after, length: length(after) });
    });
}

/// Whether some call served more than its own thunk.
pub fn someone_helped(report: &Report) -> bool {
    report.calls.iter().flatten().any(|call| call.seniority > 0 && call.tenures > call.tickets)
}

/// Runs `script` with 0, 1, 2 … on each back end, until it says that the thread had finished.
pub fn with_every_count(what: &str, script: impl Fn(&Runner, u64) -> bool) {
    for backend in BackendChoice::SHIPPED {
        let is_under_way = |&steps: &u64| {
            let setup = Setup::named(format!("{what} after {steps} steps on {backend:?}"));
            items::audit(|| simulate(setup.on(backend.clone()), |runner| script(runner, steps)))
        };
        assert!((0..).take_while(is_under_way).count() > 10);
    }
}

/// Ends the present era, by holding something up in an object of its own.
pub fn move_the_clock(runner: &Runner) {
    let object = Rc::new(SeniorObj::new(TxBox::new(())));
    let has_loaded = Arc::new(AtomicBool::new(false));
    let reader = runner.spawn_call({
        let (object, has_loaded) = (object.clone(), has_loaded.clone());
        move || {
            object.apply(move |cell, tx| {
                cell.get(tx)?;
                has_loaded.store(true, Relaxed);
                pause();
                Ok(())
            });
        }
    });
    runner.run_until(reader, |_| has_loaded.load(Relaxed));
    object.apply(|cell, tx| cell.replace(tx, ()).copied());
    runner.finish(reader);
}
