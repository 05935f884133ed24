use std::collections::BTreeSet;

use proptest::prelude::*;
use seniorobj_collections::{HashSet, SetRef};

use crate::support::{Hashes, Ledger, Tracked};

const NUMBERS: usize = 200;

fn number(key: SetRef<'_, Tracked>) -> usize {
    key.number()
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn matches_std(
        patience in crate::patience(),
        hashes in prop::sample::select(&[7, u64::MAX]),
        ops in prop::collection::vec((0..100, 0..NUMBERS), 0..400),
    ) {
        let ledger = Ledger::new(NUMBERS);
        let mut ours = HashSet::with_hasher(Hashes(hashes)).with_patience(patience);
        let mut model = BTreeSet::new();
        for (op, k) in ops {
            let key = ledger.track(k);
            match op {
                ..40 => assert_eq!(ours.insert(key), model.insert(k)),
                40..50 => assert_eq!(ours.replace(key).map(number), model.replace(k)),
                50..60 => {
                    assert_eq!(number(ours.get_or_insert(key)), k);
                    model.insert(k);
                }
                60..80 => {
                    let taken = ours.remove(&key).map(|key| SetRef::try_unwrap(key).unwrap());
                    assert_eq!(taken.map(|key| key.number()), model.take(&k));
                }
                80..96 => {
                    let removed = ours.remove_if(&key, |key| key.number() % 2 == 0);
                    assert_eq!(removed.is_some(), k % 2 == 0 && model.remove(&k));
                }
                96 => {
                    ours.retain(|key| key.number() < k);
                    model.split_off(&k);
                }
                97 => ours.reserve(k),
                98 => ours.shrink_to_fit(),
                _ => {
                    let copy = ours.clone();
                    assert_eq!((&copy, copy.patience()), (&ours, patience));
                    ours = copy;
                }
            }
            assert_eq!(ours.contains(&ledger.track(k)), model.contains(&k));
            assert_eq!(ours.len(), model.len());
        }
        assert_eq!(BTreeSet::from_iter(ours.iter().map(number)), model);
        assert_eq!(BTreeSet::from_iter(ours.into_iter().map(|key| key.number())), model);
        assert_eq!(ledger.alive(), 0);
    }
}
