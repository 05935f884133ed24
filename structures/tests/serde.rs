//! What users stored must open in every later release.

use std::collections::BTreeMap;

use seniorobj_collections::HashMap;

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
