use std::collections::BTreeMap;

use proptest::prelude::*;
use seniorobj_collections::{HashMap, Ref};

use crate::support::{Hashes, Ledger, Tracked};

const NUMBERS: usize = 400;

#[derive(Clone, Copy, Debug)]
enum Op {
    Insert,
    TryInsert,
    GetOrInsert,
    Update,
    Upsert,
    Remove,
    RemoveIfEven,
    Retain,
    Clear,
}

fn op() -> impl Strategy<Value = Op> {
    prop_oneof![
        300 => Just(Op::Insert),
        50 => Just(Op::TryInsert),
        50 => Just(Op::GetOrInsert),
        50 => Just(Op::Update),
        50 => Just(Op::Upsert),
        100 => Just(Op::Remove),
        50 => Just(Op::RemoveIfEven),
        3 => Just(Op::Retain),
        1 => Just(Op::Clear),
    ]
}

fn number(entry: Ref<'_, Tracked, Tracked>) -> usize {
    entry.number()
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn matches_hashbrown(
        patience in crate::patience(),
        hashes in prop::sample::select(&[1, 7, u64::MAX]),
        capacity in prop::sample::select(&[0, 300]),
        ops in prop::collection::vec((op(), 0..NUMBERS, 0..NUMBERS), 0..700),
    ) {
        let ledger = Ledger::new(NUMBERS);
        let ours = HashMap::with_capacity_and_hasher(capacity, Hashes(hashes)).with_patience(patience);
        let mut model = hashbrown::HashMap::new();
        for (op, k, v) in ops {
            let (key, value, old) = (ledger.track(k), ledger.track(v), model.get(&k).copied());
            let sum = move |old: usize| (old + v) % NUMBERS;
            let maker = ledger.clone();
            match op {
                Op::Insert => assert_eq!(ours.insert(key, value).map(number), model.insert(k, v)),
                Op::TryInsert => {
                    let outcome = ours.try_insert(key, value).map(number);
                    let outcome = outcome.map_err(|e| (e.current.number(), e.value.number()));
                    assert_eq!(outcome, old.map_or(Ok(v), |old| Err((old, v))));
                    model.entry(k).or_insert(v);
                }
                Op::GetOrInsert => {
                    let entry = ours.get_or_insert_with(key, || value);
                    assert_eq!(entry.number(), *model.entry(k).or_insert(v));
                }
                Op::Update => {
                    let entry = ours.update(key, move |old| maker.track(sum(old.number())));
                    assert_eq!(entry.map(number), old.map(sum));
                    model.entry(k).and_modify(|old| *old = sum(*old));
                }
                Op::Upsert => {
                    let change = move |old: Option<&Tracked>| sum(old.map_or(0, Tracked::number));
                    let entry = ours.upsert(key, move |old| maker.track(change(old)));
                    model.insert(k, sum(old.unwrap_or(0)));
                    assert_eq!(entry.number(), model[&k]);
                }
                Op::Remove => assert_eq!(ours.remove(&key).map(number), model.remove(&k)),
                Op::RemoveIfEven => {
                    let removed = ours.remove_if(&key, |_, value| value.number() % 2 == 0);
                    let expected = old.filter(|old| old % 2 == 0).and_then(|_| model.remove(&k));
                    assert_eq!(removed.map(number), expected);
                }
                Op::Retain => {
                    ours.retain(|key, value| key.number() < k || value.number() < v);
                    model.retain(|&key, &mut value| key < k || value < v);
                }
                Op::Clear => {
                    ours.clear();
                    model.clear();
                }
            }
            assert_eq!(ours.get(&ledger.track(k)).map(number), model.get(&k).copied());
            assert_eq!((ours.len(), ours.is_empty()), (model.len(), model.is_empty()));
        }
        let expected = Vec::from_iter(BTreeMap::from_iter(model));
        let sorted = |mut pairs: Vec<(usize, usize)>| {
            pairs.sort();
            pairs
        };
        let seen = ours.iter().map(|entry| (entry.key().number(), entry.number())).collect();
        assert_eq!(sorted(seen), expected);
        let owned = ours.into_iter().map(|(key, value)| (key.number(), value.number())).collect();
        assert_eq!(sorted(owned), expected);
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn iteration_yields_each_key_once_while_the_map_grows() {
    const OLD: u32 = 500;
    let map = HashMap::with_hasher(Hashes::ALL);
    (0..OLD).for_each(|key| drop(map.insert(key, ())));
    let (mut new_keys, mut seen) = (OLD..40_000, Vec::new());
    for key in map.keys() {
        seen.push(*key);
        new_keys.by_ref().take(20).for_each(|key| drop(map.insert(key, ())));
    }
    seen.sort();
    assert!(seen.is_sorted_by(|a, b| a < b), "a key came twice");
    assert_eq!(seen[..OLD as usize], Vec::from_iter(0..OLD));
    assert!((0..new_keys.start).all(|key| map.contains_key(&key)));
}

#[test]
fn retain_spares_an_entry_that_was_replaced_after_it_was_judged() {
    let map = HashMap::from([(1, "judged")]);
    map.retain(|&key, _| map.insert(key, "fresh").is_none());
    assert_eq!(map.get(&1).as_deref(), Some(&"fresh"));
}
