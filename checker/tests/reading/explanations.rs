//! The sentence and the page.

use crate::words::{read, rows, said};
use seniorobj_check::Checker;

#[test]
fn each_model_says_what_was_possible() {
    let overlapping = "0 :invoke :push 9; 1 :invoke :push 10; 0 :ok :push; 1 :ok :push";
    let cases = [
        ("queue", format!("{overlapping}; 0 :invoke :pop; 0 :ok :pop nil"), "the pop on line 6 returned null, but only 9 or 10 was possible"),
        ("priority-queue", format!("{overlapping}; 0 :invoke :peek; 0 :ok :peek 9"), "the peek on line 6 returned 9, but only 10 was possible"),
        ("stack", format!("{overlapping}; 1 :invoke :pop; 0 :invoke :len; 0 :ok :len 0"), "the len on line 7 returned 0, but only 1 or 2 was possible"),
        ("register", "0 :invoke :cas [1 2]; 0 :ok :cas [1 2]".into(), "the cas(1, 2) on line 2 returned true, but only false was possible"),
        ("map --independent", "0 :invoke :remove [1 nil]; 0 :ok :remove [1 5]".into(), "the remove(1) on line 2 returned 5, but only null was possible"),
        (
            "kv --independent",
            r#"0 :invoke :append [1 "a"]; 1 :invoke :append [1 "b"]; 0 :ok :append; 0 :invoke :get [1 nil]; 0 :ok :get [1 "b"]"#.into(),
            r#"the get(1) on line 5 returned "b", but only "a", "ab" or "ba" was possible"#,
        ),
        ("mutex", "0 :invoke :acquire; 0 :ok :acquire; 1 :invoke :acquire; 1 :ok :acquire".into(), "the acquire on line 4 succeeded, but the mutex was already held"),
        ("mutex", "0 :invoke :acquire; 0 :fail :acquire; 0 :invoke :release; 0 :ok :release".into(), "the release on line 4 succeeded, but the mutex was not held"),
    ];
    for (model, history, expected) in cases {
        assert_eq!(said(model, rows(&history)), expected);
    }
}

#[test]
fn a_list_that_is_cut_short_does_not_say_only() {
    let crashed: String =
        (1..=20).map(|value| format!("{value} :invoke :write {value}\n")).collect();
    let why = said("register", crashed + "0 :invoke :read\n0 :ok :read 99");
    assert!(
        why.starts_with("the read on line 22 returned 99, which no order allows; 1, 2, "),
        "{why}"
    );
}

#[test]
fn the_page_has_the_state_at_each_step() {
    let text = rows(
        "0 :invoke :push 1; 1 :invoke :push 2; 0 :ok :push; 1 :ok :push; 0 :invoke :pop; 0 :ok :pop 2; 0 :invoke :pop; 0 :ok :pop ?",
    );
    for (last, ending) in [("1", "[]"), ("2", "breaks here")] {
        let history = read("queue", text.replace('?', last).as_bytes()).unwrap();
        let mut page = Vec::new();
        history.write_html(&history.check(&Checker::new()), &mut page).unwrap();
        let page = String::from_utf8(page).unwrap();
        let steps = page.split_once("<tbody>\n").unwrap().1.split_once("</table>").unwrap().0;
        let states: Vec<_> = steps.lines().map(|row| row.rsplit_once('>').unwrap().1).collect();
        assert_eq!(states, ["[2]", "[2, 1]", "[1]", ending]);
    }
}
