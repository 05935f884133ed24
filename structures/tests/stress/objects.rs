use seniorobj_collections::{SeniorObj, TxCell, TxHeap, TxMap, TxQueue};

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
