//! Patience, crowds, panics, and a way to be overtaken on demand.

use std::cell::RefCell;
use std::hash::{BuildHasherDefault, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Barrier;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use seniorobj_collections::{HashMap, Patience};

pub const THREADS: u32 = 4;

pub fn at_each_patience(test: impl Fn(Patience)) {
    [Patience::DEFAULT, Patience::ZERO].into_iter().for_each(test);
}

/// Runs `work` on several threads at once, and gives each its number.
pub fn in_crowd(work: impl Fn(u32) + Sync) {
    let start = Barrier::new(THREADS as usize);
    thread::scope(|threads| {
        for number in 0..THREADS {
            let (work, start) = (&work, &start);
            threads.spawn(move || {
                start.wait();
                work(number);
            });
        }
    });
}

/// Panics with the message `boom`, without the panic hook's report.
pub fn boom() -> ! {
    resume_unwind(Box::new("boom"))
}

#[track_caller]
pub fn assert_panics<R>(with: &str, case: &str, call: impl FnOnce() -> R) {
    let Err(payload) = catch_unwind(AssertUnwindSafe(call)) else { panic!("{case}: no panic") };
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
    assert!(message.contains(with), "{case}: panicked with {message:?}");
}

thread_local! {
    static RIVAL: RefCell<Option<(Sender<()>, Receiver<()>)>> = const { RefCell::new(None) };
}

/// Runs `call`, and on another thread runs `rival` once for each of its calls to [`stall`].
///
/// If a callback stalls and `rival` writes under the same lock, the caller loses every run. So at
/// any patience it takes a ticket, and the run that counts is the rival's.
pub fn overtaken<R>(rival: impl Fn() + Sync, call: impl FnOnce() -> R) -> R {
    let ((ask, asked), (answer, answered), rival) = (channel(), channel(), &rival);
    let outcome = thread::scope(|threads| {
        threads.spawn(move || {
            for () in asked {
                rival();
                answer.send(()).unwrap();
            }
        });
        RIVAL.set(Some((ask, answered)));
        let outcome = catch_unwind(AssertUnwindSafe(call));
        RIVAL.take();
        outcome
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Lets the rival finish a call, and says whether this thread has one. A helper has none.
pub fn stall() -> bool {
    RIVAL.with_borrow(|rival| {
        let Some((ask, answered)) = rival else { return false };
        ask.send(()).unwrap();
        answered.recv().expect("the rival's call must not fail");
        true
    })
}

/// Puts every key under one lock and in one bucket, so that keys get compared.
#[derive(Default)]
pub struct Colliding;

impl Hasher for Colliding {
    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        0
    }
}

pub type CollidingMap<K, V> = HashMap<K, V, BuildHasherDefault<Colliding>>;
