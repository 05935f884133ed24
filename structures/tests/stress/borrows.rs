//! Keys and values that borrow, which helpers read too, but never after the borrow has ended.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use seniorobj_collections::compat::papaya;
use seniorobj_collections::{HashMap, HashSet, Patience};

use crate::support::{Hashes, on_threads};
use crate::{ROUNDS, THREADS};

const KEYS: usize = 8;

/// Outlives the loan, so that a late use is counted even where no sanitizer looks.
#[derive(Default)]
struct Lender {
    has_recalled: AtomicBool,
    late_uses: AtomicUsize,
}

struct Loan<'a>(&'a str, &'a Lender);

impl Loan<'_> {
    fn text(&self) -> &str {
        self.1.late_uses.fetch_add(self.1.has_recalled.load(Relaxed).into(), Relaxed);
        self.0
    }
}

impl std::hash::Hash for Loan<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

impl PartialEq for Loan<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Loan<'_> {}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        assert!(self.text().starts_with("word"));
    }
}

#[test]
fn a_leaked_map_is_never_read_after_its_borrows_end() {
    let lenders = [(); 8].map(|()| Lender::default());
    let bystander = HashMap::with_hasher(Hashes(1)).with_patience(Patience::ZERO);
    for lender in &lenders {
        let words = Vec::from_iter((0..KEYS).map(|number| format!("word {number}")));
        let loan = |number: usize| Loan(&words[number % KEYS], lender);
        let map = HashMap::with_hasher(Hashes(2)).with_patience(Patience::ZERO);
        on_threads(THREADS, |thread| {
            for round in 0..ROUNDS / 32 {
                let found = match (round / KEYS + thread) % 5 {
                    0 => map.insert(loan(round), loan(round)),
                    1 => Some(map.entry(loan(round)).or_insert(loan(round))),
                    2 => Some(map.entry(loan(round)).insert(loan(round))),
                    3 => map.remove_if(&loan(round), |key, value| key == value),
                    _ => map.remove(&loan(round)),
                };
                assert!(found.is_none_or(|entry| *entry == loan(round) && *entry.key() == *entry));
            }
        });
        // Leaves garbage behind.
        let reader = map.entry(loan(0)).insert(loan(0));
        map.remove(&loan(0));
        drop(reader);
        leak(map);
        lender.has_recalled.store(true, Relaxed);
        drop(words);

        // New threads take over the seats of those that used the map, and whatever is left there.
        on_threads(THREADS, |thread| {
            (0..ROUNDS / 32).for_each(|round| drop(bystander.insert(thread, round.to_string())));
            bystander.reclaim();
        });
    }
    assert_eq!(lenders.map(|lender| lender.late_uses.into_inner()), [0; 8]);
}

/// Keeps it reachable, so that the leak checker need be excused only its tagged links.
fn leak<T>(value: T) {
    static LEAKED: std::sync::Mutex<Vec<usize>> = std::sync::Mutex::new(Vec::new());
    LEAKED.lock().unwrap().push(Box::into_raw(Box::new(value)).expose_provenance());
}

#[test]
fn one_thread_wins_each_borrowed_key_of_a_set() {
    let words = Vec::from_iter((0..ROUNDS / 8).map(|number| number.to_string()));
    let set = HashSet::with_hasher(Hashes::ALL).with_patience(Patience::ZERO);
    let count = |wins: &(dyn Fn(usize) -> bool + Sync)| -> usize {
        on_threads(THREADS, |_| (0..words.len()).filter(|&at| wins(at)).count()).iter().sum()
    };
    assert_eq!(count(&|at| set.insert(words[at].as_str())), words.len());
    assert_eq!(count(&|at| set.remove(words[at].as_str()).is_some()), words.len());
}

#[test]
fn threads_that_share_a_pin_keep_all_that_it_lends_them() {
    let map = papaya::HashMap::with_hasher(Hashes::ALL);
    let pinned = map.pin();
    let lent = on_threads(THREADS, |_| {
        Vec::from_iter((0..ROUNDS / 8).map(|key| {
            let value = pinned.get_or_insert_with(key, || key.to_string());
            pinned.remove(&key);
            value
        }))
    });
    for (key, value) in lent.iter().flat_map(|values| values.iter().enumerate()) {
        assert_eq!(**value, key.to_string());
    }
}
