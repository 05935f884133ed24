use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use seniorobj_collections::{Patience, SeniorObj, TxCell, TxHeap, TxMap, TxQueue};

use crate::support::{Ledger, PATIENCES, on_threads};
use crate::{ROUNDS, THREADS};

#[test]
fn no_closure_sees_a_transfer_half_done() {
    const ACCOUNTS: usize = 5;
    for patience in PATIENCES {
        let banks = [(); 2].map(|()| {
            SeniorObj::new([(); ACCOUNTS].map(|()| TxCell::new(0_i64))).with_patience(patience)
        });
        let torn = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        on_threads(THREADS, |thread| {
            for round in 0..ROUNDS {
                let torn = torn.clone();
                // Two locks share these threads, and so their records.
                banks[round / 3 % 2].apply(move |accounts, tx| {
                    let total = accounts.iter().map(|a| tx.load(a)).sum::<Result<i64, _>>()?;
                    // Not a panic, which would be discarded along with an overtaken run.
                    torn.fetch_or(total != 0, std::sync::atomic::Ordering::Relaxed);
                    tx.update(&accounts[thread], |balance| balance - 1)?;
                    tx.update(&accounts[ACCOUNTS - 1], |balance| balance + 1)
                });
            }
        });
        assert!(!torn.load(std::sync::atomic::Ordering::Relaxed));
        let [first, second] = banks.map(|bank| bank.into_inner().map(TxCell::into_inner));
        assert_eq!(first[ACCOUNTS - 1] + second[ACCOUNTS - 1], (THREADS * ROUNDS) as i64);
    }
}

#[test]
fn composed_structures_change_together() {
    const EACH: usize = ROUNDS / 4;
    for patience in PATIENCES {
        let ledger = Ledger::new(THREADS * EACH);
        let stages = SeniorObj::new((TxHeap::new(), TxQueue::new(), TxMap::new()));
        let stages = stages.with_patience(patience);
        on_threads(THREADS, |thread| {
            for round in 0..EACH {
                let job = ledger.track(thread * EACH + round);
                stages.apply(move |(ranked, ..), tx| ranked.push(tx, job.clone()));
                stages.apply(|(ranked, running, _), tx| {
                    let job = ranked.pop(tx)?.expect("this thread added one").clone();
                    running.push(tx, job)
                });
                let was_done = stages.apply(|(_, running, done), tx| {
                    let job = running.pop(tx)?.expect("this thread added one");
                    Ok(done.insert(tx, job.clone(), ())?.is_some())
                });
                assert!(!was_done);
            }
        });
        assert_eq!(stages.apply(|(.., done), tx| done.len(tx)), THREADS * EACH);
        drop(stages);
        assert_eq!(ledger.alive(), 0);
    }
}

/// Every caller runs the first closure, which ends only when all of them have. So all wait at once,
/// and most have no lane.
#[test]
fn hundreds_of_threads_wait_at_one_lock() {
    const CALLERS: usize = 200;
    let counter = SeniorObj::new(TxCell::new(0)).with_patience(Patience::ZERO);
    let runs = Arc::new(AtomicUsize::new(0));
    let seen = [const { AtomicUsize::new(0) }; CALLERS];
    on_threads(CALLERS, |_| {
        let runs = Arc::clone(&runs);
        let count = counter.apply(move |count, tx| {
            runs.fetch_add(1, Relaxed);
            while runs.load(Relaxed) < CALLERS {
                std::thread::sleep(Duration::from_millis(1));
            }
            tx.update(count, |n: usize| n + 1)
        });
        seen[count - 1].fetch_add(1, Relaxed);
    });
    assert!(seen.iter().all(|times| times.load(Relaxed) == 1));
}
