//! A key that leaves its bucket and comes back can be met twice, but is never written twice.

use std::cell::OnceCell;
use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

use seniorobj_collections::{HashMap, HashSet};
use seniorobj_harness::runner::{Setup, simulate};

/// Puts every key in one bucket.
#[derive(Default)]
struct Constant;

impl Hasher for Constant {
    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        0
    }
}

type OneHash = BuildHasherDefault<Constant>;

#[derive(Default)]
struct Both {
    map: HashMap<String, u8, OneHash>,
    set: HashSet<String, OneHash>,
}

/// What `read` returns when it stalls at each of its steps in turn, while "a" moves to the place of "c".
fn at_every_step(read: fn(&Both) -> String) -> Vec<String> {
    let stalled_after = |steps| {
        simulate(Setup::named(format!("a walk stalled after {steps} steps")), |runner| {
            let (both, text) = (Rc::new(Both::default()), Rc::new(OnceCell::new()));
            let write = |coming: &'static [&str]| {
                let both = Rc::clone(&both);
                runner.finish(runner.spawn(move || {
                    for key in ["a", "c"] {
                        both.map.remove(key);
                        both.set.remove(key);
                    }
                    for &key in coming {
                        both.map.insert(key.into(), 0);
                        both.set.insert(key.into());
                    }
                }));
            };
            write(&["a", "b", "c"]);
            let (source, sink) = (Rc::clone(&both), Rc::clone(&text));
            let reader = runner.spawn(move || sink.set(read(&source)).unwrap());
            runner.steps(reader, steps);
            let has_stalled = !runner.is_finished(reader);
            write(&["d", "a"]);
            runner.finish(reader);
            text.get().filter(|_| has_stalled).cloned()
        })
    };
    (0..).map_while(stalled_after).collect()
}

fn count(text: &str, key: &str) -> usize {
    text.matches(key).count()
}

#[test]
fn a_key_that_comes_back_during_serialization_is_written_once() {
    let walks = at_every_step(|both| both.map.keys().map(|key| key.clone()).collect());
    assert!(walks.iter().any(|text| count(text, "a") == 2), "no schedule repeats the key");

    let maps = at_every_step(|both| serde_json::to_string(&both.map).unwrap());
    let sets = at_every_step(|both| serde_json::to_string(&both.set).unwrap());
    assert!(!maps.is_empty() && !sets.is_empty());
    for text in maps.iter().chain(&sets) {
        assert!(count(text, "a") <= 1 && count(text, "b") == 1, "{text}");
    }
}
