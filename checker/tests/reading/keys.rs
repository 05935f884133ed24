//! Checking each key apart.

use crate::words::{rows, said};

#[test]
fn pairs_name_the_key_in_every_model() {
    // Each history is right with the first text in place of `?`, and wrong with the second.
    let cases = [
        (
            "register",
            "0 :invoke :cas [:a [nil 1]]; 0 :ok :cas [:a [nil 1]]; 0 :invoke :read [? nil]; 0 :ok :read [? 1]",
            ":a",
            ":b",
        ),
        (
            "register",
            "0 :invoke :write [1 5]; 0 :ok :write nil; 1 :invoke :read nil; 0 :invoke :read 7; 0 :ok :read [? 5]",
            "1",
            "2",
        ),
        (
            "queue",
            "0 :invoke :enqueue [1 5]; 0 :info :enqueue :timed-out; 1 :invoke :dequeue [? nil]; 1 :ok :dequeue [? 5]",
            "1",
            "2",
        ),
        (
            "mutex",
            "0 :invoke :acquire [1 nil]; 0 :ok :acquire [1 nil]; 1 :invoke :acquire [? nil]; 1 :ok :acquire [? 77]",
            "2",
            "1",
        ),
        (
            "map",
            "0 :invoke :insert [1 5]; 0 :ok :insert [1 nil]; 0 :invoke :get [? nil]; 0 :ok :get [? 5]",
            "1",
            "2",
        ),
    ];
    for (model, history, right, wrong) in cases {
        let said_of =
            |key| said(&format!("{model} --independent"), rows(&history.replace('?', key)));
        assert!(said_of(right).starts_with("linearizable"), "{history}: {}", said_of(right));
        assert!(said_of(wrong).starts_with("the "), "{history}: {}", said_of(wrong));
    }
}

#[test]
fn a_key_field_leaves_the_value_whole() {
    let text =
        "{:process 0 :type :invoke :f :write :key 1 :value [2 3]} {:process 0 :type :ok :f :write}
        {:process 0 :type :invoke :f :write :key 2 :value 4} {:process 0 :type :ok :f :write :key 2}
        {:process 0 :type :invoke :f :read :key 1} {:process 0 :type :ok :f :read :value 4}";
    assert_eq!(said("register", text), "linearizable (3 operations)");
    assert_eq!(
        said("register --independent", text),
        "the read of key 1 at event 6 returned 4, but only [2, 3] was possible"
    );
}

#[test]
fn a_call_keeps_to_one_key() {
    let cases = [
        (
            "register --independent",
            "0 :invoke :write 1",
            "line 1: with --independent a call needs a `key` or a [key value] pair, not 1",
        ),
        (
            "register --independent",
            "0 :invoke :read nil; 0 :ok :read 1",
            "line 2: with --independent a read needs a `key` or a [key value] pair, not 1",
        ),
        (
            "register --independent",
            "0 :invoke :read [1 nil]; 0 :ok :read [2 nil]",
            "line 2: the key is 2, but the call at line 1 has the key 1",
        ),
        (
            "map",
            "0 :invoke :get [1 nil]",
            "line 1: `get` needs a `key`; for [key value] pairs pass --independent",
        ),
    ];
    for (arguments, history, expected) in cases {
        assert_eq!(said(arguments, rows(history)), expected);
    }
}
