//! What the tests share: subjects, seeds, and the checks that end an execution.

use seniorobj::Patience;
use seniorobj_check::models::{CollectionOp, CollectionOutput};
use seniorobj_check::{History, Model, ProcessId, assert_linearizable};
use seniorobj_harness::paper::bounds::{Bounds, Reading, Thunk};
use seniorobj_harness::paper::reference::{Instance, OwnerVariant};
use seniorobj_harness::paper::{Engine, Protocol, Stage, perform};
use seniorobj_harness::runner::{CallCounts, Schedule, Strategy, ThreadId};

/// The number of first tries that objects start with.
pub fn default_tries() -> u8 {
    (0..=u8::MAX).find(|&tries| Patience::tries(tries) == Patience::DEFAULT).unwrap()
}

/// Every random strategy with each of the seeds, and a name that tells them apart.
pub fn strategies(
    seeds: impl Iterator<Item = u64>,
) -> impl Iterator<Item = (String, Box<dyn Strategy>)> {
    seeds.flat_map(|seed| Schedule::ALL.map(|kind| (format!("{kind:?} {seed}"), kind.seeded(seed))))
}

/// A counter behind the engine's lock.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub protocol: Protocol,
    pub width: usize,
    pub tries: u8,
}

impl Tally {
    /// One word, and no first tries.
    pub const fn plain(protocol: Protocol) -> Self {
        Self { protocol, width: 1, tries: 0 }
    }

    /// Runs `script`, then checks the results of all calls and, unless flawed, all their bounds.
    pub fn perform<R>(self, name: &str, script: impl FnOnce(&Stage<'_>) -> R) -> R {
        self.perform_on(name, |stage, _| script(stage))
    }

    /// The same for a script that needs the object.
    pub fn perform_on<R>(self, name: &str, script: impl FnOnce(&Stage<'_>, &Engine) -> R) -> R {
        let Self { protocol, width, tries } = self;
        let name = format!("{name}, {width} words, {tries} tries");
        let make = |_: &_| Engine::tally(width, tries);
        perform(&name, protocol, make, |stage, engine| {
            let result = script(stage, engine);
            stage.finish_all();
            assert_counts(stage);
            if Protocol::SHIPPED.contains(&protocol) {
                stage.calls().flat_map(|id| self.readings(stage, id)).for_each(Reading::check);
            }
            result
        })
    }

    pub fn readings(self, stage: &Stage<'_>, id: ThreadId) -> Vec<Reading> {
        let bounds = Bounds::of(self.protocol, stage.contention());
        bounds.readings_with(&stage.cost(id), Thunk::tally(self.width), self.tries)
    }
}

/// Runs `script` on Algorithm 1 over the paper's own base objects, and checks all results.
pub fn on_printed<R>(name: &str, owner: OwnerVariant, script: impl FnOnce(&Stage<'_>) -> R) -> R {
    const PROCESSES: usize = 128;
    let make = |watch: &_| Instance::ticketed(watch, PROCESSES, owner);
    perform(&format!("{name}, {owner:?} owner"), Protocol::Minimum, make, |stage, _| {
        let result = script(stage);
        stage.finish_all();
        assert_counts(stage);
        result
    })
}

/// Runs `script` on both back ends of the engine and on the printed algorithm.
pub fn on_every_lock(name: &str, script: impl Fn(&Stage<'_>)) {
    Protocol::SHIPPED.into_iter().for_each(|on| Tally::plain(on).perform(name, &script));
    on_printed(name, OwnerVariant::Tagged, &script);
}

/// The time of a finished call, in half steps so that neighbours do not seem to overlap.
pub fn span(counts: CallCounts) -> std::ops::RangeInclusive<u64> {
    2 * counts.began + 1..=2 * counts.ended.expect("the call has returned")
}

pub fn overlap(one: CallCounts, other: CallCounts) -> bool {
    span(one).start() < span(other).end() && span(other).start() < span(one).end()
}

fn history<I, O>(stage: &Stage<'_>, call: impl Fn(u64, Option<u64>) -> (I, O)) -> History<I, O> {
    let mut history = History::new();
    for id in stage.calls() {
        let (input, output) = call(id.0 as u64, stage.output(id));
        history.add_completed(ProcessId(id.0), input, output, span(stage.counts(id)));
    }
    history
}

struct FetchAndIncrement;

impl Model for FetchAndIncrement {
    type State = u64;
    type Input = ();
    type Output = u64;

    fn init(&self) -> u64 {
        0
    }

    fn step(&self, count: &u64, (): &(), output: Option<&u64>) -> Option<u64> {
        output.is_none_or(|output| output == count).then_some(count + 1)
    }
}

/// Checks the calls, which have all returned, against a fetch-and-increment counter.
pub fn assert_counts(stage: &Stage<'_>) {
    assert_linearizable(&FetchAndIncrement, &history(stage, |_, count| ((), count.unwrap())));
}

/// Checks the calls, which have all returned, against `model` used as [`Engine::pushes`] says.
pub fn assert_pool(
    stage: &Stage<'_>,
    model: &impl Model<Input = CollectionOp<u64>, Output = CollectionOutput<u64>>,
) {
    let history = history(stage, |number, popped| {
        if Engine::pushes(number) {
            (CollectionOp::Push(number), CollectionOutput::Pushed)
        } else {
            (CollectionOp::Pop, CollectionOutput::Value(popped))
        }
    });
    assert_linearizable(model, &history);
}
