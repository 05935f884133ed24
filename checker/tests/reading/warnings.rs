//! A file that may have been misread gets a warning, and a clean one gets none.

use crate::words::read;

/// Each call is `f`, the other fields of its `invoke`, its ending, and the other fields of that.
fn warnings(arguments: &str, calls: &[[&str; 4]]) -> Vec<String> {
    let call = |[f, first, ending, second]: &[&str; 4]| {
        format!(
            "{{:process 0 :f :{f} :type :invoke {first}}}\n{{:process 0 :f :{f} :type :{ending} {second}}}\n"
        )
    };
    let text: String = calls.iter().map(call).collect();
    read(arguments, text.as_bytes()).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_warns(arguments: &str, calls: &[[&str; 4]], parts: [&str; 2]) {
    let found = warnings(arguments, calls);
    assert!(found.len() == 1 && parts.iter().all(|part| found[0].contains(part)), "{found:?}");
}

#[test]
fn keys_that_the_model_ignores() {
    for (model, f) in [("register", "write"), ("queue", "push"), ("mutex", "acquire")] {
        let calls = [[f, ":key 1 :value 1", "ok", ""], [f, ":key 2 :value 2", "ok", ""]];
        assert_warns(model, &calls, ["more than one `key` (see line 3)", "--independent"]);
        assert!(warnings(&format!("{model} --independent"), &calls).is_empty());
        assert!(warnings(model, &[calls[0], calls[0]]).is_empty());
    }
    assert!(
        warnings("map", &[["get", ":key 1", "ok", ""], ["get", ":key 2", "ok", ""]]).is_empty()
    );
}

#[test]
fn pairs_taken_as_values() {
    let write = ["write", ":value [1 2]", "ok", ""];
    let cases = [
        ("register", vec![write, ["read", ":value [1 nil]", "ok", ":value [1 2]"]]),
        ("register", vec![write, ["cas", ":value [1 [2 3]]", "fail", ""]]),
        ("queue", vec![["push", ":value [1 2]", "ok", ""], ["pop", ":value [1 nil]", "ok", ""]]),
    ];
    for (model, calls) in cases {
        assert_warns(model, &calls, ["[key value] pairs (see line 3)", "--independent"]);
        assert!(warnings(&format!("{model} --independent"), &calls).is_empty());
    }
    let swaps =
        [["cas", ":value [nil [1 2]]", "ok", ""], ["cas", ":value [[1 2] [3 4]]", "ok", ""]];
    assert!(
        warnings(
            "register",
            &[swaps[0], swaps[1], write, ["read", ":value nil", "ok", ":value [1 2]"]]
        )
        .is_empty()
    );
}

#[test]
fn a_value_under_another_name() {
    let write = ["write", ":value 1", "ok", ""];
    assert_warns("register", &[["write", ":v 1", "ok", ":v 1"]], ["line 1 has no `value`", "`v`"]);
    assert_warns(
        "register",
        &[write, ["read", "", "ok", ":result 1"]],
        ["line 4", "`result` holds it, rename"],
    );
    assert_warns("stack", &[["pop", "", "ok", ":Value 1"]], ["line 2", "`Value`"]);
    let traced =
        [["write", ":value 1 :trace 5", "ok", ":trace 5"], ["read", "", "ok", ":trace 6 :time 7"]];
    assert!(warnings("register", &traced).is_empty());
}

#[test]
fn nothing_succeeded() {
    let calls = [["write", ":value 1", "fail", ""], ["read", "", "info", ""]];
    assert_warns("register", &calls, ["no call succeeded", "`ok`"]);
    assert_warns("register", &[], ["no events", "nothing was checked"]);
}
