use std::hash::{Hash, Hasher};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use seniorobj_collections::{Equivalent, HashMap};

use crate::support::{Hashes, Ledger, PATIENCES, on_threads};
use crate::{ROUNDS, THREADS};

#[test]
fn keys_never_vanish_while_they_are_overwritten_or_the_table_grows() {
    const STABLE: usize = 64;
    for patience in PATIENCES {
        let (ledger, writers) = (Ledger::new(STABLE), AtomicUsize::new(2));
        let map = HashMap::with_hasher(Hashes::ALL).with_patience(patience);
        (0..STABLE).for_each(|key| drop(map.insert(key, ledger.track(key))));
        on_threads(4, |thread| match thread {
            0 | 1 => {
                for round in 0..ROUNDS {
                    map.insert(STABLE + 2 * round + thread, ledger.track(0));
                    assert!(map.insert(round % STABLE, ledger.track(round % STABLE)).is_some());
                }
                writers.fetch_sub(1, Relaxed);
            }
            2 => {
                for key in (0..STABLE).cycle().take_while(|_| writers.load(Relaxed) > 0) {
                    assert_eq!(map.get(&key).expect("vanished").number(), key);
                }
            }
            _ => {
                while writers.load(Relaxed) > 0 {
                    let mut stable = Vec::from_iter(map.keys().map(|k| *k).filter(|&k| k < STABLE));
                    stable.sort();
                    assert_eq!(stable, Vec::from_iter(0..STABLE));
                }
            }
        });
        assert_eq!(map.len(), STABLE + 2 * ROUNDS);
        drop(map);
        assert_eq!(ledger.alive(), 0);
    }
}

/// The members of a group share a hash, so a split moves them all together.
#[derive(PartialEq, Eq)]
struct Member {
    group: usize,
    number: usize,
}

impl Hash for Member {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.group.hash(state);
    }
}

#[test]
fn a_reader_follows_a_key_that_moves_during_its_search() {
    /// Calls its closure between the comparisons of a search.
    struct Slow<F>(Member, F);
    impl<F> Hash for Slow<F> {
        fn hash<H: Hasher>(&self, state: &mut H) {
            self.0.hash(state);
        }
    }
    impl<F: Fn()> Equivalent<Member> for Slow<F> {
        fn equivalent(&self, key: &Member) -> bool {
            self.1();
            self.0 == *key
        }
    }
    for (patience, group) in PATIENCES.into_iter().cycle().zip(0..8) {
        let (mut map, once) =
            (HashMap::with_hasher(Hashes::ALL).with_patience(patience), Once::new());
        map.extend([0, 1].map(|number| (Member { group, number }, ())));
        let add = |group| drop(map.insert(Member { group, number: 2 }, ()));
        let grow = || once.call_once(|| (0..500).for_each(add));
        assert!(map.contains_key(&Slow(Member { group, number: 1 }, grow)));
    }
}

#[test]
fn upserts_are_never_lost() {
    for patience in PATIENCES {
        let map = HashMap::new().with_patience(patience);
        let seen = on_threads(THREADS, |_| {
            let count = |_| *map.upsert(String::from("hits"), |n| n.map_or(1, |n| n + 1));
            Vec::from_iter((0..ROUNDS).map(count))
        });
        let mut all = seen.concat();
        all.sort();
        assert!(all.into_iter().eq(1..=THREADS * ROUNDS));
        assert_eq!(Vec::from_iter(map), [(String::from("hits"), THREADS * ROUNDS)]);
    }
}

/// Few keys, and in one case all in one bucket. Each value that went in comes out once.
#[test]
fn racing_writers_account_for_every_value() {
    const KEYS: usize = 12;
    for (patience, hashes) in PATIENCES.into_iter().flat_map(|p| [(p, Hashes(1)), (p, Hashes::ALL)])
    {
        let (keys, values) = (Ledger::new(KEYS), Ledger::new(THREADS * ROUNDS));
        let map = HashMap::with_hasher(hashes).with_patience(patience);
        let came_out = on_threads(THREADS, |thread| {
            let round = |round: usize| {
                let key = keys.track((round / 4 * (thread + 1)) % KEYS);
                let value = values.track(thread * ROUNDS + round);
                assert!(map.len() <= KEYS);
                let out = match (round + thread) % 4 {
                    0 => return [map.insert(key, value).map(|old| old.number()), None],
                    1 => return [map.try_insert(key, value).err().map(|e| e.value.number()), None],
                    2 => map.remove(&key),
                    _ => map.remove_if(&key, |_, value| value.number() % 8 < 4),
                };
                [Some(value.number()), out.map(|entry| entry.number())]
            };
            Vec::from_iter((0..ROUNDS).flat_map(round).flatten())
        });
        let mut all = came_out.concat();
        all.extend(map.into_iter().map(|(_, value)| value.number()));
        all.sort();
        assert!(all.into_iter().eq(0..THREADS * ROUNDS));
        assert_eq!((keys.alive(), values.alive()), (0, 0));
    }
}

#[test]
fn a_held_reference_blocks_nobody_and_stays_good() {
    for patience in PATIENCES {
        let (ledger, map) = (Ledger::new(2), HashMap::new().with_patience(patience));
        let held = map.get_or_insert_with(0, || ledger.track(0));
        on_threads(THREADS, |_| {
            for _ in 0..ROUNDS / 8 {
                map.insert(0, ledger.track(1));
                map.clear();
            }
            map.reclaim();
        });
        map.insert(0, ledger.track(1));
        map.reclaim();
        assert_eq!(held.number(), 0);
    }
}

/// For ThreadSanitizer. The reader makes no later call and the stages are relaxed, so only the end
/// of its guard puts its read before the free.
#[test]
fn a_value_is_freed_after_its_last_reader_has_let_go() {
    for patience in PATIENCES {
        let (ledger, map) = (Ledger::new(2), HashMap::new().with_patience(patience));
        let stage = AtomicUsize::new(0);
        let wait_for = |wanted| {
            while stage.load(Relaxed) < wanted {
                std::thread::yield_now();
            }
        };
        map.insert(0, ledger.track(0));
        let seen = on_threads(2, |thread| {
            if thread == 0 {
                let read = map.get(&0).map(|value| value.number());
                stage.store(1, Relaxed);
                wait_for(2);
                return read;
            }
            wait_for(1);
            map.insert(0, ledger.track(1));
            // The stage orders nothing, so the end of the guard may take a moment to show.
            let deadline = Instant::now() + Duration::from_secs(300);
            while ledger.alive() > 1 && Instant::now() < deadline {
                map.reclaim();
                std::thread::yield_now();
            }
            stage.store(2, Relaxed);
            None
        });
        assert_eq!((seen[0], ledger.alive()), (Some(0), 1));
    }
}
