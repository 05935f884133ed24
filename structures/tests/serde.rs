//! What users stored must open in every later release.

use std::collections::BTreeMap;

use seniorobj_collections::compat::{dashmap, papaya};
use seniorobj_collections::{HashMap, HashSet};

/// Written by the first release. Never change it.
const STORED: &str = r#"{"empty":[],"primes":[2,3,5],"ünï":[7]}"#;

#[test]
fn a_stored_map_opens_whole() {
    let map: HashMap<String, Vec<u8>> = serde_json::from_str(STORED).unwrap();
    assert_eq!(map.len(), 3);
    for (key, value) in [("empty", &[][..]), ("primes", &[2, 3, 5]), ("ünï", &[7])] {
        assert_eq!(*map.get(key).unwrap(), value);
    }
}

#[test]
fn the_format_is_that_of_std() {
    let std_map = BTreeMap::from_iter((0..500_u32).map(|key| (key, key.to_string())));
    let ours: HashMap<_, _> = std_map.clone().into_iter().collect();
    let text = serde_json::to_string(&ours).unwrap();
    assert_eq!(serde_json::from_str::<BTreeMap<u32, String>>(&text).unwrap(), std_map);
}

#[test]
fn a_repeated_key_keeps_its_last_value_and_other_shapes_are_refused() {
    let map: HashMap<String, u8> = serde_json::from_str(r#"{"a":1,"a":2}"#).unwrap();
    assert_eq!(Vec::from_iter(map), [(String::from("a"), 2)]);
    let error = serde_json::from_str::<HashMap<String, u8>>("[1]").unwrap_err();
    assert!(error.to_string().contains("expected a map"), "{error}");
}

#[test]
fn a_set_is_stored_as_std_stores_one() {
    let set: HashSet<String> = serde_json::from_str(r#"["a","ünï","a"]"#).unwrap();
    assert_eq!(set, ["a", "ünï"].map(String::from).into());
    let text = serde_json::to_string(&set).unwrap();
    assert!([r#"["a","ünï"]"#, r#"["ünï","a"]"#].contains(&&*text), "{text}");
    assert!(serde_json::from_str::<HashSet<String>>(STORED).is_err());
}

#[test]
fn the_stand_ins_and_references_share_those_formats() {
    fn rewritten<T: serde::Serialize + serde::de::DeserializeOwned>(text: &str) -> String {
        serde_json::to_string(&serde_json::from_str::<T>(text).unwrap()).unwrap()
    }
    assert_eq!(rewritten::<dashmap::DashMap<u8, u8>>(r#"{"1":2}"#), r#"{"1":2}"#);
    assert_eq!(rewritten::<papaya::HashMap<u8, u8>>(r#"{"1":2}"#), r#"{"1":2}"#);
    assert_eq!(rewritten::<dashmap::DashSet<u8>>("[1]"), "[1]");
    assert_eq!(rewritten::<papaya::HashSet<u8>>("[1]"), "[1]");

    let (map, set) = (dashmap::DashMap::from([(1, [2, 3])]), HashSet::from([4]));
    let part = map.get(&1).unwrap().map(|pair| &pair[1]);
    let references = (map.keys().next(), map.get(&1), part, set.get(&4));
    assert_eq!(serde_json::to_string(&references).unwrap(), "[1,[2,3],3,4]");
}
