//! The driver itself: each of its checks refuses an object that is broken in just that way.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::panic::catch_unwind;

use seniorobj::Patience;
use seniorobj::internal::testing::AtomicU64;
use seniorobj_collections::MAX_BATCH;
use seniorobj_harness::arbitrary;
use seniorobj_harness::items::{Item, Payload};
use seniorobj_harness::quarantine::POISON;
use seniorobj_harness::runner::{Setup, panic_message, pause, simulate};
use seniorobj_harness::scenario::{Op, Plan, Scenario, Stall};
use seniorobj_harness::subjects::linear::{Kind, Layout};
use seniorobj_harness::subjects::{
    Call, Cost, Linear, LinearVerb, Object, Perform, Reply, Subject,
};

#[derive(Clone, Copy, Debug)]
enum Flaw {
    None,
    LosesUpdates,
    Blocks,
    Dawdles,
    ForgetsAnItem,
    DropsTwice,
    LeaksMemory,
    TouchesFreedMemory,
}

/// A counter, which is correct but for its flaw.
struct Flawed {
    flaw: Flaw,
    count: Cell<u32>,
    is_locked: Cell<bool>,
}

impl Subject for Flaw {
    type Verb = ();
    type State = u32;

    const VERBS: &[()] = &[()];

    fn arbitrary(_: &mut arbitrary::Unstructured<'_>) -> arbitrary::Result<Self> {
        Ok(Self::None)
    }

    fn argument(&self, (): (), _: u8) -> u8 {
        0
    }

    fn build(&self, _: Patience) -> Box<dyn Object<()>> {
        Box::new(Flawed { flaw: *self, count: Cell::new(0), is_locked: Cell::new(false) })
    }

    fn prepare(&self, _: &mut Perform<'_, ()>) {}

    fn inspect(&self, _: &mut Perform<'_, ()>) {}

    fn specify(&self, count: &mut u32, _: Call<()>) -> Reply {
        *count += 1;
        Ok(vec![*count])
    }

    fn cost(&self, _: Call<()>, _: u64) -> Cost {
        Cost { thunks: 0, accesses: 0, direct_steps: 1 }
    }
}

impl Object<()> for Flawed {
    fn perform(&self, _: Call<()>) -> Vec<u32> {
        let before = self.count.get();
        pause();
        match self.flaw {
            Flaw::None => {}
            Flaw::LosesUpdates => self.count.set(before),
            Flaw::Blocks => {
                while self.is_locked.replace(true) {
                    pause();
                }
                pause();
                self.is_locked.set(false);
            }
            Flaw::Dawdles => (0..1_000).for_each(|_| pause()),
            Flaw::ForgetsAnItem => std::mem::forget(Item::new(7)),
            Flaw::DropsTwice => {
                let item = ManuallyDrop::new(Item::new(7));
                // SAFETY: an item is two numbers, and its destructor only looks them up.
                (0..2).for_each(|_| drop(unsafe { std::ptr::read(&*item) }));
            }
            Flaw::LeaksMemory => _ = std::hint::black_box(Box::leak(Box::new(7))),
            Flaw::TouchesFreedMemory => {
                // Only made to look freed, since the real thing would be undefined.
                let word = AtomicU64::new(POISON);
                word.load(std::sync::atomic::Ordering::SeqCst);
            }
        }
        self.count.update(|count| count + 1);
        vec![self.count.get()]
    }

    fn relocate(self: Box<Self>, _: bool) -> Box<dyn Object<()>> {
        self
    }
}

fn complaint(flaw: Flaw) -> Option<String> {
    let run = move || {
        let mut scenario = Scenario::new(flaw, vec![vec![Op::new((), 0); 2]; 2]);
        let after = if matches!(flaw, Flaw::Blocks) { 2 } else { 1 };
        scenario.stalls.push(Stall { thread: 0, after, length: None });
        scenario.plan = Plan::Bytes(vec![0, 1]);
        scenario.run("flawed")
    };
    catch_unwind(run).err().map(|payload| panic_message(&*payload).to_owned())
}

#[test]
fn every_flaw_is_named() {
    assert_eq!(complaint(Flaw::None), None);
    for (flaw, expected) in [
        (Flaw::LosesUpdates, "not linearizable"),
        (Flaw::Blocks, "livelock"),
        (Flaw::Dawdles, "but the bound is"),
        (Flaw::ForgetsAnItem, "never dropped"),
        (Flaw::DropsTwice, "dropped after it was dropped"),
        (Flaw::LeaksMemory, "4 blocks of memory were leaked"),
        (Flaw::TouchesFreedMemory, "freed memory"),
    ] {
        let complaint = complaint(flaw).unwrap_or_else(|| panic!("{flaw:?} passed"));
        assert!(complaint.contains(expected), "{flaw:?}: {complaint}");
    }
}

#[test]
#[should_panic(expected = "the script has used its budget")]
fn a_script_that_spins_is_a_livelock() {
    simulate(Setup { step_budget: 100, ..Setup::named("spinning") }, |runner| {
        runner.finish(runner.spawn(pause));
        let word = AtomicU64::new(0);
        (0..101).for_each(|_| _ = word.load(std::sync::atomic::Ordering::SeqCst));
    });
}

/// Each rebuild is well within the step budget, and all of them together are not.
#[test]
fn many_rebuilds_of_a_long_queue_are_no_livelock() {
    let subject = Linear { kind: Kind::Queue, layout: Layout::CopyWords, len: 0, worn: 0, room: 0 };
    let batches = vec![Op::new(LinearVerb::PushBatch, MAX_BATCH as u8); 64];
    let report = Scenario { moving: true, ..Scenario::new(subject, vec![batches]) }.run("growing");
    assert_eq!(report.moves, 64);
}
