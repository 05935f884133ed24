//! One program, compiled against dashmap and against us, with only one import changed.

macro_rules! program {
    () => {
        use std::collections::BTreeMap;
        use std::hash::{BuildHasherDefault, DefaultHasher, Hash};
        use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
        use std::sync::{Arc, LazyLock, Mutex, mpsc};

        use dashmap::mapref::multiple::RefMulti;
        use dashmap::mapref::one::{MappedRef, Ref, RefMut};
        use dashmap::try_result::TryResult;
        use dashmap::{DashMap, DashSet, ReadOnlyView};

        type Seeded = BuildHasherDefault<DefaultHasher>;
        type Say<'a> = &'a mut dyn FnMut(&dyn std::fmt::Debug);

        static HITS: LazyLock<DashMap<&str, AtomicU64>> = LazyLock::new(DashMap::new);

        #[derive(Clone, Debug, Default)]
        struct Directory {
            users: DashMap<u32, (String, u8), Seeded>,
            online: DashSet<u32>,
        }

        impl Directory {
            fn user(&self, id: u32) -> Option<Ref<'_, u32, (String, u8)>> {
                self.users.get(&id)
            }

            fn name(&self, id: u32) -> Option<MappedRef<'_, u32, (String, u8), String>> {
                Some(self.user(id)?.map(|user| &user.0))
            }

            fn enrol(&self, id: u32) -> RefMut<'_, u32, (String, u8)> {
                self.users.entry(id).or_insert_with(|| (format!("user {id}"), 0))
            }

            fn all(&self) -> dashmap::iter::Iter<'_, u32, (String, u8), Seeded> {
                self.users.iter()
            }

            fn expel(&self, id: u32) -> Option<(String, u8)> {
                self.online.remove(&id);
                self.users.remove(&id).map(|(_, user)| user)
            }
        }

        fn copy_of<K: Hash + Eq, V: Clone>(map: &DashMap<K, V>, key: &K) -> Option<V> {
            map.get(key).map(|entry| entry.clone())
        }

        fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
            let mut items = Vec::from_iter(items);
            items.sort();
            items
        }

        fn a_directory(say: Say<'_>) {
            let directory = Directory::default();
            for id in 1..4 {
                say(&directory.enrol(id).downgrade().pair());
                say(&(directory.online.insert(id), directory.online.insert(id)));
            }
            let before = directory.clone();
            say(&directory.name(2).map(|name| (name.to_string(), *name.key())));
            say(&(directory.expel(2), directory.expel(2), directory.user(2).is_none()));
            say(&sorted(directory.all().map(|user: RefMulti<'_, _, _>| *user.key())));
            say(&sorted(before.online.iter().map(|id| *id.key())));
            say(&(before.online.remove_if(&1, |id| *id > 1), before.online.remove(&1)));
            before.online.retain(|id| *id != 2);
            say(&(&before.online, before.online.get(&3).map(|id| *id), before.online.contains(&2)));
            say(&sorted(before.users));
        }

        fn words_that_borrow(say: Say<'_>) {
            let text = String::from("one two three two one two");
            let mut places = DashMap::with_capacity_and_shard_amount(8, 4);
            for (place, word) in text.split(' ').enumerate() {
                say(&places.insert(word, place));
            }
            places.extend([(&text[..2], 9)]);
            places.entry("two").or_insert(99);
            say(&*places.entry("one").insert(7));
            say(&places.entry("x").or_try_insert_with(|| "x".parse()).is_err());
            places.alter("three", |word, place| place + word.len());
            places.alter_all(|_, place| place * 2);
            say(&(places.view("on", |word, place| word.len() + place), copy_of(&places, &"two")));
            say(&matches!(places.try_get("one"), TryResult::Present(place) if *place == 14));
            let wanted = vec![10];
            say(&places.remove_if("one", |_, place| wanted.contains(place)));
            say(&places.remove_if("two", |_, place| wanted.contains(place)));
            say(&(&places << ("six", 6), *(&places >> "six"), &places & "six"));
            say(&(&places - "six"));
            places.retain(|word, _| word.len() > 2);
            places.shrink_to_fit();
            say(&(places.try_reserve(9), places.len(), places.contains_key("on")));
            let frozen: ReadOnlyView<_, _> = places.into_read_only();
            say(&(frozen.get("one"), sorted(frozen.iter())));
            let places = frozen.into_inner();
            places.clear();
            say(&places);
        }

        fn values_that_are_not_clone(say: Say<'_>) {
            let logs: DashMap<String, Mutex<Vec<u8>>> = DashMap::with_shard_amount(8);
            say(&logs.insert("main".into(), Mutex::default()).is_none());
            std::thread::scope(|threads| {
                for thread in 0..4 {
                    let logs = &logs;
                    threads.spawn(move || {
                        for page in ["home", "help"].repeat(50) {
                            HITS.entry(page).or_default().fetch_add(1, Relaxed);
                        }
                        logs.entry("workers".into()).or_default().lock().unwrap().push(thread);
                    });
                }
            });
            say(&BTreeMap::from_iter(HITS.iter().map(|hits| (*hits.key(), hits.load(Relaxed)))));
            if let Some((name, log)) = logs.remove("workers") {
                say(&(name, sorted(log.lock().unwrap().drain(..))));
            }
            say(&sorted(logs.iter().map(|log| log.key().clone())));
        }

        fn removals_release_what_they_take(say: Say<'_>) {
            let (peers, (sender, receiver)) = (Arc::new(DashMap::new()), mpsc::channel::<u8>());
            peers.insert(1, sender);
            peers.get(&1).unwrap().send(5).unwrap();
            peers.remove(&1);
            say(&[receiver.try_recv(), receiver.try_recv()]);
        }

        pub fn transcript() -> Vec<String> {
            let mut lines = Vec::new();
            let say: Say<'_> = &mut |value| lines.push(format!("{value:?}"));
            a_directory(say);
            words_that_borrow(say);
            values_that_are_not_clone(say);
            removals_release_what_they_take(say);
            lines
        }
    };
}

mod theirs {
    program!();
}

mod ours {
    use seniorobj_collections::compat::dashmap;
    program!();
}

use seniorobj_collections::compat::dashmap::DashMap;

#[test]
fn only_the_import_changes() {
    // Their set prints as a map.
    let theirs = theirs::transcript().into_iter().map(|line| line.replace(": ()", ""));
    assert_eq!(ours::transcript(), Vec::from_iter(theirs));
}

#[test]
fn a_write_moves_the_old_value_out_unless_someone_reads_it() {
    let map = DashMap::from([(1, Box::new(1))]);
    let address = |value: &i32| std::ptr::from_ref(value);
    let first = address(&map.get(&1).unwrap());
    assert_eq!(address(&map.insert(1, Box::new(2)).unwrap()), first);

    let reader = map.get(&1).unwrap();
    let (_, copy) = map.remove(&1).unwrap();
    assert_ne!(address(&copy), address(&reader));
    assert_eq!((*copy, **reader), (2, 2));
}

#[test]
fn remove_if_spares_an_entry_that_it_did_not_judge() {
    let map = DashMap::from([(1, "judged")]);
    assert_eq!(map.remove_if(&1, |&key, _| map.insert(key, "fresh").is_some()), None);
    assert_eq!(map.remove(&1), Some((1, "fresh")));
}
