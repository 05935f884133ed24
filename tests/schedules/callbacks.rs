//! User code that panics, disagrees with itself or calls other objects, while helpers run it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::{Arc, Weak};

use seniorobj::internal::testing::Event;
use seniorobj::{Patience, SeniorObj, TxCell};
use seniorobj_collections::Queue;
use seniorobj_harness::runner::{Runner, Schedule, Setup, panic_message, simulate};
use seniorobj_harness::scenario::{Op, Scenario};
use seniorobj_harness::subjects::{Keyed, Priority, PriorityVerb, Subject, Widths};

use crate::support::{assert_reached, name, seeded, seeds, settings, stall_at_every_step};

type Counter = SeniorObj<TxCell<u32>>;

/// Runs the threads that `spawn` starts under each seed, and then the check that it returns.
fn under_seeds<C: FnOnce()>(count: u64, spawn: impl Fn(&Runner, Patience) -> C) {
    for seed in seeds(count) {
        let (backend, patience) = settings().nth(seed as usize % 6).expect("there are six");
        simulate(Setup::named(name(seed)).on(backend), |runner| {
            let check = spawn(runner, patience);
            runner.run(&mut *Schedule::ALL[seed as usize / 6 % 4].seeded(seed));
            check();
        });
    }
}

fn panic_of<R>(body: impl FnOnce() -> R) -> Option<String> {
    catch_unwind(AssertUnwindSafe(body)).err().map(|payload| panic_message(&*payload).to_owned())
}

#[test]
fn a_panic_on_a_helper_reaches_the_caller_who_never_ran_it() {
    for (backend, _) in settings() {
        simulate(Setup::named("a frozen caller").on(backend), |runner| {
            let counter = Rc::new(Counter::default().with_patience(Patience::ZERO));
            let (runs, caught) = (Arc::new(Queue::new()), Rc::new(Cell::new(None)));
            let caller = runner.spawn_call({
                let (counter, runs, caught) = (counter.clone(), runs.clone(), caught.clone());
                move || {
                    caught.set(panic_of(|| {
                        counter.apply::<(), _>(move |count, tx| {
                            tx.store(count, 100)?;
                            runs.push(());
                            resume_unwind(Box::new("mine"))
                        })
                    }));
                }
            });
            runner.run_until_event(caller, |event| matches!(event, Event::Serving(_)));
            assert_eq!(counter.apply(|count, tx| tx.update(count, |n| n + 1)), 1);
            assert_eq!(runs.len(), 1);

            runner.finish(caller);
            assert_eq!((caught.take().as_deref(), runs.len()), (Some("mine"), 1));
        });
    }
}

#[test]
fn a_panic_in_ord_reaches_its_own_caller_and_changes_nothing() {
    push_incomparables(Priority { len: 3 });
    push_incomparables(Keyed { len: 3, widths: Widths::Buffered });
}

fn push_incomparables(subject: impl Subject<Verb = PriorityVerb>) {
    use PriorityVerb::{Peek, Pop, Push, PushIncomparable};
    let ops = |verbs: &[_]| Vec::from_iter(verbs.iter().map(|&verb| Op::new(verb, 3)));
    for seed in seeds(12) {
        let threads =
            vec![ops(&[PushIncomparable]), ops(&[Pop, PushIncomparable, Push]), ops(&[Peek, Pop])];
        let scenario = Scenario { subject, threads, at_once: 3, ..seeded(seed) };
        // Not for good, because the inspection would empty the queue.
        stall_at_every_step(&scenario, seed, |after| Some(after * 41 % 600));
    }
}

#[test]
fn runs_that_disagree_leave_the_stores_and_result_of_just_one() {
    let reruns = Cell::new(0);
    under_seeds(1_200, |runner, patience| {
        let cells = SeniorObj::new([0; 4].map(TxCell::new)).with_patience(patience);
        let (cells, draws) = (Rc::new(cells), Arc::new(Queue::from_iter(1..64_u32)));
        let totals = Rc::new([0; 4].map(Cell::new));
        for _ in 0..3 {
            let (cells, draws, totals) = (cells.clone(), draws.clone(), totals.clone());
            runner.spawn_call(move || {
                let (place, draw) = cells.apply(move |cells, tx| {
                    let draw = draws.pop().expect("runs are few");
                    tx.update(&cells[draw as usize % 4], |total| total + draw)?;
                    Ok((draw as usize % 4, draw))
                });
                totals[place].update(|total| total + draw);
            });
        }
        let reruns = &reruns;
        move || {
            for (place, total) in totals.iter().enumerate() {
                assert_eq!(cells.apply(move |cells, tx| tx.load(&cells[place])), total.get());
            }
            reruns.update(|reruns| reruns + 60 - draws.len());
        }
    });
    assert_reached(reruns.get() > 0, "a second run of a closure");
}

#[test]
fn a_closure_may_call_an_object_that_others_are_calling() {
    under_seeds(1_200, |runner, patience| {
        let [outer, inner] = [(); 2].map(|()| Arc::new(Counter::default().with_patience(patience)));
        let add_one = |counter: &Counter| counter.apply(|count, tx| tx.update(count, |n| n + 1));
        let runs = Arc::new(Queue::new());
        for _ in 0..3 {
            let (outer, inner, runs) = (outer.clone(), inner.clone(), runs.clone());
            runner.spawn_call(move || {
                runs.push(add_one(&inner));
                outer.apply(move |count, tx| {
                    runs.push(add_one(&inner));
                    tx.update(count, |n| n + 1)
                })
            });
        }
        move || {
            assert_eq!(add_one(&outer), 4);
            let mut seen = Vec::from_iter(std::iter::from_fn(|| runs.pop()));
            seen.sort_unstable();
            assert_eq!(seen, Vec::from_iter(1..add_one(&inner)));
        }
    });
}

#[test]
fn a_cycle_panics_in_its_own_caller_even_if_a_helper_found_it() {
    under_seeds(60, |runner, patience| {
        let counter = Arc::new(Counter::default().with_patience(patience));
        for is_cyclic in [true, false, false] {
            let counter = counter.clone();
            let again = if is_cyclic { Arc::downgrade(&counter) } else { Weak::new() };
            runner.spawn_call(move || {
                let panic = panic_of(|| {
                    counter.apply(move |count, tx| {
                        tx.update(count, |n| n + 1)?;
                        Ok(again.upgrade().map(|same| same.apply(|count, tx| tx.load(count))))
                    })
                });
                assert_eq!(panic.map(|text| text.contains("cycle")), is_cyclic.then_some(true));
            });
        }
        move || assert_eq!(counter.apply(|count, tx| tx.load(count)), 2)
    });
}

#[test]
fn of_two_objects_that_race_for_a_cell_exactly_one_gets_it() {
    under_seeds(240, |runner, patience| {
        let cell = Arc::new(TxCell::new(usize::MAX));
        let objects =
            Rc::new([(); 2].map(|()| SeniorObj::new(cell.clone()).with_patience(patience)));
        let accepted = Rc::new([0; 2].map(Cell::new));
        for which in [0, 1, 0, 1] {
            let (objects, accepted) = (objects.clone(), accepted.clone());
            runner.spawn_call(move || {
                // One access, since a second would find out that the first had lost.
                match panic_of(|| objects[which].apply(move |cell, tx| tx.store(cell, which))) {
                    Some(text) => assert!(text.contains("another object"), "{text}"),
                    None => accepted[which].update(|calls| calls + 1),
                }
            });
        }
        move || {
            let winner = accepted.iter().position(|calls| calls.get() == 2).expect("one wins");
            assert_eq!(accepted[1 - winner].get(), 0);
            assert_eq!(objects[winner].apply(|cell, tx| tx.load(cell)), winner);
        }
    });
}
