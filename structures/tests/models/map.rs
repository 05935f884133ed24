use std::collections::BTreeMap;

use proptest::prelude::*;
use seniorobj_collections::{Compute, HashMap, Operation, Ref};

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
    OrInsert,
    OrTryInsert,
    TryInsertWith,
    EntryInsert,
    UpdateOrInsert,
    Alter,
    Compute,
    Take,
    Extend,
    AlterAll,
    Reserve,
    ShrinkToFit,
    Clone,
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
        30 => Just(Op::OrInsert),
        30 => Just(Op::OrTryInsert),
        30 => Just(Op::TryInsertWith),
        30 => Just(Op::EntryInsert),
        30 => Just(Op::UpdateOrInsert),
        30 => Just(Op::Alter),
        80 => Just(Op::Compute),
        40 => Just(Op::Take),
        10 => Just(Op::Extend),
        2 => Just(Op::AlterAll),
        4 => Just(Op::Reserve),
        6 => Just(Op::ShrinkToFit),
        3 => Just(Op::Clone),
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
        let mut ours =
            HashMap::with_capacity_and_hasher(capacity, Hashes(hashes)).with_patience(patience);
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
                Op::OrInsert => {
                    assert_eq!(number(ours.entry(key).or_insert(value)), *model.entry(k).or_insert(v));
                }
                Op::OrTryInsert => {
                    let made = if v % 2 == 0 { Ok(v) } else { Err(v) };
                    let entry = ours.entry(key).or_try_insert_with(|| made.map(|_| value));
                    let expected = old.map_or(made, Ok);
                    assert_eq!(entry.map(number), expected);
                    model.extend(expected.map(|value| (k, value)));
                }
                Op::TryInsertWith => {
                    let outcome = ours.try_insert_with(key, || value).map(number).map_err(number);
                    assert_eq!(outcome, old.map_or(Ok(v), Err));
                    model.entry(k).or_insert(v);
                }
                Op::EntryInsert => {
                    assert_eq!(number(ours.entry(key).insert(value)), v);
                    model.insert(k, v);
                }
                Op::UpdateOrInsert => {
                    let change = move |old: &Tracked| maker.track(sum(old.number()));
                    model.insert(k, old.map_or(v, sum));
                    assert_eq!(number(ours.update_or_insert(key, change, value)), model[&k]);
                }
                Op::Alter => {
                    ours.alter(&key, move |_, old| maker.track(sum(old.number())));
                    model.entry(k).and_modify(|old| *old = sum(*old));
                }
                Op::Compute => {
                    let outcome = ours.compute(key, move |entry| match v % 3 {
                        0 => Operation::Insert(value.clone()),
                        1 => Operation::Remove,
                        _ => Operation::Abort(entry.map(|(_, old)| old.number())),
                    });
                    let (choice, before, after) = match outcome {
                        Compute::Inserted(new) => (0, None, Some(number(new))),
                        Compute::Updated { old, new } => (0, Some(number(old)), Some(number(new))),
                        Compute::Removed(old) => (1, Some(number(old)), None),
                        Compute::Absent => (1, None, None),
                        Compute::Aborted(seen) => (2, seen, seen),
                    };
                    assert_eq!((choice, before, after), (v % 3, old, [Some(v), None, old][v % 3]));
                    model.remove(&k);
                    model.extend(after.map(|value| (k, value)));
                }
                Op::Take => {
                    let taken = ours.remove(&key).map(|entry| Ref::try_unwrap(entry).unwrap());
                    let taken = taken.map(|(key, value)| (key.number(), value.number()));
                    assert_eq!(taken, model.remove_entry(&k));
                }
                Op::Extend => {
                    let pairs = (k..NUMBERS).take(v % 40).map(|key| (key, v));
                    (&ours).extend(pairs.clone().map(|(key, _)| (ledger.track(key), value.clone())));
                    model.extend(pairs);
                }
                Op::AlterAll => {
                    ours.alter_all(move |_, old| maker.track(sum(old.number())));
                    model.values_mut().for_each(|old| *old = sum(*old));
                }
                Op::Reserve => {
                    ours.reserve(4 * v);
                    assert!(ours.capacity() >= model.len() + 4 * v);
                }
                Op::ShrinkToFit => ours.shrink_to_fit(),
                Op::Clone => {
                    let copy = ours.clone();
                    assert_eq!((&copy, copy.patience()), (&ours, patience));
                    ours.insert(key, value);
                    assert_eq!([ours == copy, copy == ours], [old == Some(v); 2]);
                    ours = copy;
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

proptest! {
    #![proptest_config(crate::seeded(6))]

    /// Each tide sets the number of keys, and may then reserve or shrink in the middle of a move.
    #[test]
    fn keeps_its_entries_while_it_resizes_both_ways(
        patience in crate::patience(),
        tides in prop::collection::vec((2_000..5_000_usize, 0..40_usize, 0..4), 2..4),
    ) {
        let ours = HashMap::with_hasher(Hashes::ALL).with_patience(patience);
        let mut model = BTreeMap::new();
        let mut fresh = 0..;
        for (high, low, aside) in tides {
            let capacities = [high, low].map(|level| {
                while model.len() != level {
                    if model.len() < level {
                        let key = fresh.next().unwrap();
                        assert_eq!(*ours.entry(key).or_insert(!key), *model.entry(key).or_insert(!key));
                    } else {
                        let (key, value) = model.pop_first().unwrap();
                        assert_eq!(ours.remove(&key).as_deref(), Some(&value));
                    }
                    match (model.len() % 701, aside) {
                        (700, 0) => ours.reserve(high),
                        (700, 1) => ours.shrink_to_fit(),
                        _ => {}
                    }
                }
                if aside < 2 {
                    ours.shrink_to_fit();
                }
                assert!(ours.iter().map(|entry| (*entry.key(), *entry)).all(|(k, v)| model[&k] == v));
                assert!(model.iter().all(|(key, value)| ours.get(key).as_deref() == Some(value)));
                assert_eq!((ours.len(), ours.iter().count()), (level, level));
                ours.capacity()
            });
            assert!(capacities[0] >= high && capacities[1] < capacities[0] / 2, "{capacities:?}");
        }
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
