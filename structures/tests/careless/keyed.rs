//! Priorities that panic, lie, call their own queue or have odd shapes.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock};

use seniorobj_collections::*;

use crate::item::{Factory, Fault, Item};
use crate::support::*;

type Judge<'a> = &'a (dyn Fn(u32, u32) -> Ordering + Sync);

/// A number, and what compares it.
#[derive(Clone, Copy)]
struct Judged<'a>(u32, Judge<'a>);

impl Ord for Judged<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.1(self.0, other.0)
    }
}

impl PartialOrd for Judged<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Judged<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Judged<'_> {}

type Jobs<'a> = KeyedQueue<Judged<'a>, (Item, [u64; 4])>;

#[test]
fn a_panic_in_any_comparison_loses_nothing() {
    type Call = for<'a> fn(&mut Jobs<'a>, Judged<'a>, Item);
    let calls: [(&str, Call); 4] = [
        ("push", |jobs, priority, item| jobs.push(priority, (item, [0; 4]))),
        ("pop", |jobs, _, _| drop(jobs.pop())),
        ("pop_at_least", |jobs, priority, _| drop(jobs.pop_at_least(Judged(0, priority.1)))),
        ("shrink_to_fit", |jobs, _, _| jobs.shrink_to_fit()),
    ];
    let fuse = AtomicU32::new(0);
    let judge = |a: u32, b: u32| if fuse.fetch_sub(1, SeqCst) == 0 { boom() } else { a.cmp(&b) };
    at_each_patience(|patience| {
        for ((name, call), sound) in calls.into_iter().flat_map(|call| [0, 1, 2].map(|n| (call, n)))
        {
            let (factory, mut jobs) = (Factory::default(), Jobs::new().with_patience(patience));
            fuse.store(u32::MAX, SeqCst);
            let numbers = (0..250).map(|n| n * 101 % 250);
            jobs.extend(numbers.map(|n| (Judged(n, &judge), (factory.item(n), [0; 4]))));
            fuse.store(sound, SeqCst);
            assert_panics("boom", name, || call(&mut jobs, Judged(999, &judge), factory.item(999)));
            assert!(jobs.into_iter().map(|(_, job)| job.0.number).eq((0..250).rev()), "{name}");
        }
    });
}

#[test]
fn a_failed_push_survives_a_panic_in_its_items_destructor() {
    let (factory, judge) = (Factory::default(), |_, _| boom());
    let jobs = KeyedQueue::from([(Judged(1, &judge), factory.item(1))]);
    factory.set_fault(Fault::Drop(2));
    assert_panics("boom", "push", || jobs.push(Judged(2, &judge), factory.item(2)));
    assert_eq!(jobs.len(), 1);
}

#[test]
fn a_random_order_neither_loses_nor_doubles() {
    const EACH: u32 = 600;
    let draws = AtomicU32::new(0);
    let judge =
        |_, _| draws.fetch_add(1, SeqCst).wrapping_pow(2).wrapping_mul(0x9e37_79b9).cmp(&(1 << 31));
    at_each_patience(|patience| {
        let (factory, popped) = (Factory::default(), Mutex::new(Vec::new()));
        let mut jobs = KeyedQueue::new().with_patience(patience);
        in_crowd(|thread| {
            for n in thread * EACH..(thread + 1) * EACH {
                jobs.push(Judged(n, &judge), factory.item(n));
                let job = (n % 2 == 1).then(|| jobs.pop().unwrap());
                popped.lock().unwrap().extend(job);
            }
        });
        jobs.shrink_to_fit();
        let all = popped.into_inner().unwrap().into_iter().chain(jobs);
        let mut numbers = Vec::from_iter(all.map(|(priority, item)| (priority.0, item.number)));
        numbers.sort();
        assert!(numbers.into_iter().eq((0..THREADS * EACH).zip(0..)));
    });
}

#[test]
fn an_ord_that_uses_its_own_queue_panics() {
    static JOBS: [KeyedQueue<Judged<'static>, ()>; 2] =
        [KeyedQueue::new(), KeyedQueue::new().with_patience(Patience::ZERO)];
    static THROUGH_ANOTHER: AtomicBool = AtomicBool::new(false);
    static ANOTHER: OnceLock<SeniorObj<()>> = OnceLock::new();
    fn nosy(queue: u32, _: u32) -> Ordering {
        let pop = move || JOBS[queue as usize].pop().is_some();
        match THROUGH_ANOTHER.load(SeqCst) {
            true => ANOTHER.get_or_init(SeniorObj::default).apply(move |(), _| Ok(pop())),
            false => pop(),
        };
        Ordering::Equal
    }
    for (index, jobs) in (0..).zip(&JOBS) {
        let push = || jobs.push(Judged(index, &nosy), ());
        push();
        for through_another in [false, true] {
            THROUGH_ANOTHER.store(through_another, SeqCst);
            assert_panics("cycle", "push", push);
        }
        assert!(jobs.pop().is_some() && jobs.is_empty());
    }
}

#[test]
fn an_ord_may_use_another_queue() {
    at_each_patience(|patience| {
        let log = KeyedQueue::new().with_patience(patience);
        let judge = |a: u32, b: u32| {
            log.push(a.max(b), ());
            a.cmp(&b)
        };
        let jobs = KeyedQueue::new().with_patience(patience);
        [1, 2].into_iter().for_each(|n| jobs.push(Judged(n, &judge), n));
        assert_eq!((jobs.pop().map(|job| job.1), log.pop()), (Some(2), Some((2, ()))));
    });
}

#[test]
fn priorities_may_be_empty_padded_aligned_or_borrowed() {
    fn check<P: Copy + Ord + Debug + Send + Sync>(make: impl Fn(u8) -> P) {
        at_each_patience(|patience| {
            let jobs = KeyedQueue::new().with_patience(patience);
            (0..70).map(|n| n * 3 % 70).for_each(|n| jobs.push(make(n), ()));
            let popped = std::iter::from_fn(|| jobs.pop_at_least(make(0))).map(|job| job.0);
            assert_eq!(Vec::from_iter(popped), Vec::from_iter((0..70).rev().map(&make)));
        });
    }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(align(32))]
    struct Aligned(u8);
    let names = Vec::from_iter((0..70).map(|n| format!("{n:02}")));
    check(|_| ());
    check(|n| [n; 13]);
    check(|n| (n > 2).then_some((u64::MAX, n)));
    check(|n| u128::from(n) << 61);
    check(Aligned);
    check(|n| names[usize::from(n)].as_str());
}
