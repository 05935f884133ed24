//! References and iterators cross threads, and outlive the one that took them.

use std::thread;

use seniorobj_collections::*;

use crate::rivals::in_crowd;
use crate::witness::Witness;

#[test]
fn refs_outlive_the_threads_that_took_them() {
    const KEYS: u32 = 3_000;
    let witness = Witness::default();
    let map = HashMap::<_, _>::from_iter((0..KEYS).map(|key| (key, witness.value(key))));
    let take = |first| Vec::from_iter((first..KEYS).step_by(30).map(|key| map.get(&key).unwrap()));
    let held = Vec::from_iter((0..30).flat_map(|first| {
        thread::scope(|threads| threads.spawn(move || take(first)).join().unwrap())
    }));
    // Newcomers take over the seats that those threads have left.
    in_crowd(|_| (0..KEYS).for_each(|key| _ = map.get(&key)));
    map.clear();
    map.reclaim();
    assert!(
        witness.dropped_here().is_empty() && held.iter().all(|entry| entry.number == *entry.key())
    );
    thread::scope(|threads| _ = threads.spawn(move || drop(held)));
    map.reclaim();
    assert_eq!(witness.dropped_here().len(), KEYS as usize);
}

#[test]
fn an_iterator_goes_on_on_another_thread_at_every_entry() {
    let map = HashMap::<_, _>::from_iter((0..60).map(|key| (key, key.to_string())));
    let (mut keys, mut seen) = (map.keys(), Vec::new());
    while let Some(key) = thread::scope(|threads| threads.spawn(|| keys.next()).join().unwrap()) {
        seen.push(*key);
    }
    seen.sort_unstable();
    assert!(seen.into_iter().eq(0..60));
}

#[test]
fn the_ref_of_a_write_drops_its_value_wherever_it_goes() {
    let witness = Witness::default();
    let map = HashMap::from([(0, witness.value(0))]);
    let removed = thread::scope(|threads| threads.spawn(|| map.remove(&0)).join().unwrap());
    drop(removed);
    assert_eq!(witness.dropped_here(), [0]);
}

#[test]
fn refs_are_read_and_dropped_far_from_where_they_were_taken() {
    let (map, passed) = (HashMap::from([(0, vec![0; 8])]), Queue::new());
    in_crowd(|thread| {
        for round in 0..2_000 {
            passed.push(if round % 2 == 0 { map.get(&0) } else { map.insert(0, vec![thread; 8]) });
            let entry = passed.pop().flatten().expect("the key is never absent");
            assert!(entry.iter().all(|&each| each == entry[0]));
        }
    });
}
