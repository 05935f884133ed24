//! One program, compiled against papaya and against us, with only one import changed.

macro_rules! program {
    () => {
        use std::collections::{BTreeMap, BTreeSet};

        use papaya::{Compute, HashMap, HashSet, Operation, ResizeMode};

        pub fn transcript() -> Vec<String> {
            let mut lines = Vec::new();
            let mut say = |value: &dyn std::fmt::Debug| lines.push(format!("{value:?}"));

            let map = HashMap::builder().capacity(8).resize_mode(ResizeMode::Blocking).build();
            let pinned = map.pin();
            let kept = [pinned.insert("a", 1), pinned.insert("a", 2), pinned.get("a")];
            say(&(pinned.try_insert("a", 3), pinned.try_insert_with("b", || 4)));
            say(&(pinned.get_or_insert("b", 5), pinned.get_or_insert_with("c", || 6)));
            say(&(pinned.update("a", |n| n + 1), pinned.update("z", |n| n + 1)));
            say(&(pinned.remove_if("b", |_, n| n % 2 == 1), pinned.remove_if("z", |_, _| true)));
            say(&(pinned.remove_if("b", |_, n| n % 2 == 0), pinned.remove_entry("c")));
            for _ in 0..4 {
                let outcome = pinned.compute("d", |entry| match entry {
                    None => Operation::Insert(0),
                    Some((_, 0)) => Operation::Insert(1),
                    Some((_, 1)) => Operation::Remove,
                    Some(_) => Operation::Abort(()),
                });
                say(&(matches!(outcome, Compute::Removed(..)), outcome));
            }
            say(&(kept, BTreeMap::from_iter(&pinned), pinned.values().sum::<i32>()));

            std::thread::scope(|threads| {
                for _ in 0..4 {
                    threads.spawn(|| {
                        for _ in 0..100 {
                            map.pin().update_or_insert("hits", |n| n + 1, 1);
                        }
                    });
                }
            });
            let hits = map.pin().get("hits").copied();
            let (copy, guard) = (map.clone(), map.guard());
            say(&(hits, copy == map, map.get_key_value("a", &guard), map.remove("a", &guard)));
            map.retain(|key, _| key.len() > 1, &guard);
            (&map).extend([("e", 7)]);
            say(&(BTreeSet::from_iter(map.keys(&guard)), copy == map, map.len()));

            let set = HashSet::from([1, 2, 3]);
            let pinned = set.pin_owned();
            say(&(pinned.insert(3), pinned.insert(4), pinned.remove(&1), pinned.remove(&1)));
            say(&(pinned.get(&2), pinned.contains(&1), BTreeSet::from_iter(pinned.iter())));
            pinned.clear();
            say(&(&set, pinned.is_empty()));
            lines
        }
    };
}

mod theirs {
    program!();
}

mod ours {
    use seniorobj_collections::compat::papaya;
    program!();
}

#[test]
fn only_the_import_changes() {
    assert_eq!(ours::transcript(), theirs::transcript());
}
