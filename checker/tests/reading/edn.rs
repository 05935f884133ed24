//! The values of EDN.

use crate::words::said;

fn write_then_read(written: &str, read: &str) -> String {
    let events = [
        ("invoke", "write", written),
        ("ok", "write", written),
        ("invoke", "read", "nil"),
        ("ok", "read", read),
    ];
    let events = events.map(|(kind, f, value)| {
        format!("{{:process :a :type :{kind} :f :{f} :value {value} :error {value}}}\n")
    });
    said("register", events.concat())
}

#[test]
fn values_compare_by_what_they_mean() {
    // A value, another spelling of it, and a different value.
    let cases = [
        ["1", "+1N", "\"1\""],
        ["1.5", "15e-1M", "1.25"],
        ["18446744073709551617N", "18446744073709551617", "18446744073709551616"],
        ["nil", "#_1 nil", "false"],
        [":a/b", "#_ #_ 1 2 :a/b", "\"a/b\""],
        [r#""é😀\"\\\t""#, "\"\\u00e9\\ud83d\\ude00\\\"\\\\\t\"", r#""é😀\"\\t""#],
        [r#""; {[""#, r#""\u003b {[""#, r#""""#],
        ["[1 [2]]", "(1, (2))", "[[2] 1]"],
        ["#{1 :b}", "#{:b 1}", "[1 :b]"],
        ["{:a 1, [2] nil}", "{[2] nil :a 1}", "{:a 1}"],
        ["#inst \"2020\"", "#inst\"2020\"", "\"2020\""],
        ["#:ns{:a 1}", "#:ns {:a 1}", "#:ns{:a 2}"],
        [r"[\} \newline]", r"(\} \newline)", r"[\] \newline]"],
        ["[1/3 ##Inf a.b$c]", "(1/3 ##Inf a.b$c)", "[1/3 ##-Inf a.b$c]"],
        ["#object[Foo 0x1f \"x\"]", "#object [Foo 0x1f \"x\"]", "#object[Foo 0x2f \"x\"]"],
        ["[#<Error ] #<a>> #\"[\\d\"]", "(#<Error ] #<a>> #\"[\\d\")", "[]"],
    ];
    for [value, same, other] in cases {
        assert_eq!(write_then_read(value, same), "linearizable (2 operations)", "{value}");
        assert!(write_then_read(value, other).starts_with("the read on line 4"), "{value}");
    }
}

#[test]
fn a_value_that_cannot_be_held_is_an_error_only_where_it_is_used() {
    for (value, cause) in
        [("[1e99]", "too large"), (r#""\q""#, r"unknown escape \q"), (r#""\ud83d""#, "surrogate")]
    {
        let said_of = |kind| {
            let end = format!("{{:process 0 :type :{kind} :f :read :value {value}}}");
            said("register", "{:process 0 :type :invoke :f :read}\n".to_owned() + &end)
        };
        assert!(
            said_of("ok").starts_with("line 2: ") && said_of("ok").contains(cause),
            "{}",
            said_of("ok")
        );
        assert_eq!(said_of("info"), "linearizable (1 operation)");
    }
}

#[test]
fn a_discarded_event_is_not_read() {
    let text = "[#_{:process 0 :type :ok :f :read} {:process 0 :type :invoke :f :read} #_ 5]";
    assert_eq!(said("register", text), "linearizable (1 operation)");
    assert_eq!(said("register", "; Nothing.\n[]"), "linearizable (0 operations)");
}
