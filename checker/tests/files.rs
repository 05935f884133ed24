//! Version 1 of the file format. What these tests accept, every later release must accept.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seniorobj_check::Checker;
use seniorobj_check::file::{HistoryFile, ModelName};
use std::io::{self, Read};

/// Expands `process type f [value [key]]`, with `;` between events, into JSON Lines.
fn events(short: &str) -> String {
    let expand = |event: &str| {
        let words: Vec<_> = event.split_whitespace().collect();
        let rest: String = ["value", "key"]
            .iter()
            .zip(&words[3..])
            .map(|(name, text)| format!(r#","{name}":{text}"#))
            .collect();
        format!(
            "{{\"process\":{},\"type\":\"{}\",\"f\":\"{}\"{rest}}}\n",
            words[0], words[1], words[2]
        )
    };
    short.split(';').map(expand).collect()
}

/// What the command would say.
fn report(model: &str, input: impl Read) -> String {
    match HistoryFile::read(model.parse().unwrap(), input) {
        Ok(history) => history.describe(&history.check(&Checker::new())),
        Err(error) => error.to_string(),
    }
}

#[test]
fn each_model_reads_its_operations() {
    let two_pushes =
        "0 invoke push 2; 0 ok push 2; 0 invoke push 10; 0 ok push; 0 invoke len; 0 ok len 2";
    let then_pop = format!("{two_pushes}; 1 invoke peek; 1 ok peek ?; 1 invoke pop; 1 ok pop ?");
    // Each history is right with the first value in place of `?`, and wrong with the second.
    let cases = [
        ("queue", &*then_pop, "2", "10"),
        ("stack", &then_pop, "10", "2"),
        ("priority-queue", &then_pop, "1e1", "2.0"),
        (
            "priority-queue",
            "0 invoke push 2; 0 ok push; 0 invoke pop_at_least ?; 0 ok pop_at_least 2",
            "2",
            "2.5",
        ),
        (
            "priority-queue",
            "0 invoke push -1.5; 0 ok push; 0 invoke push -2; 0 ok push; 0 invoke pop; 0 ok pop ?",
            "-1.50",
            "-2",
        ),
        (
            "queue",
            "0 invoke push 18446744073709551617; 0 ok push; 0 invoke pop; 0 ok pop ?",
            "18446744073709551617",
            "18446744073709551616",
        ),
        (
            "queue",
            r#"0 invoke push {"a":[1],"b":true}; 0 ok push; 0 invoke pop; 0 ok pop ?"#,
            r#"{"b":true,"a":[1.0]}"#,
            r#"{"a":["1"],"b":true}"#,
        ),
        ("queue", "0 invoke push 1; 0 ? push; 0 invoke pop; 0 ok pop 1", "info", "fail"),
        ("queue", r#""a" invoke push 1; "b" invoke pop; "b" ok pop ?"#, "1", "2"),
        ("register", "0 invoke read; 0 ok read ?", "null", "0"),
        (
            "register",
            "0 invoke cas [null,1]; 0 ? cas [null,1]; 0 invoke read; 0 ok read 1",
            "ok",
            "fail",
        ),
        (
            "register",
            "0 invoke write 3; 0 ok write 3; 0 invoke cas [1,2]; 0 ok cas ?",
            "false",
            "true",
        ),
        (
            "map",
            "0 invoke insert 5 1; 0 ok insert null 1; 0 invoke get null 2; 0 ok get; 0 invoke remove null 1; 0 ok remove ?",
            "5",
            "null",
        ),
        (
            "kv",
            r#"0 invoke put "a" 1; 0 ok put; 0 invoke append "b" 1; 0 ok append "b"; 0 invoke get null 1; 0 ok get ?"#,
            r#""\u0061b""#,
            r#""b""#,
        ),
    ];
    for (model, history, right, wrong) in cases {
        for (value, verdict) in [(right, "linearizable"), (wrong, "not linearizable")] {
            let said = report(model, events(&history.replace('?', value)).as_bytes());
            assert!(said.starts_with(verdict), "{history} with {value}: {said}");
        }
    }
}

/// Gives one byte at a time, so that every character and line end is split.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_ends_read_like_a_clean_file() {
    let clean = events(r#"0 invoke push "é😀Ċ"; 0 ok push; 1 invoke pop; 1 ok pop"#);
    let expected = "not linearizable (2 operations)\n\
        No order of the calls explains these 2 operations together:\n  \
        lines 1-2  process 0  push(\"é😀Ċ\")\n  \
        lines 3-4  process 1  pop -> null";
    let texts = [
        clean.clone(),
        clean.trim_end().into(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', " \t\n\u{feff}"),
        clean.replace('}', r#","time":[{}]}"#),
        format!("\u{feff}{clean}\n \n"),
    ];
    for text in texts {
        for bytes in [
            text.clone().into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ] {
            assert_eq!(report("queue", &bytes[..]), expected, "{text:?}");
            assert_eq!(report("queue", Trickle(&bytes)), expected, "{text:?}");
        }
    }
    assert!(report("queue", clean.replace('\n', "\r\n\n").as_bytes()).contains("lines 5-7"));
    assert_eq!(report("queue", io::empty()), "linearizable (0 operations)");
}

fn nested(depth: usize) -> String {
    events(&format!("0 invoke push {}{}", "[".repeat(depth - 1), "]".repeat(depth - 1)))
}

#[test]
fn bad_events_name_their_line_and_cause() {
    let cases = [
        (
            "queue",
            events("0 invoke pop; 0 invoke pop"),
            "line 2: process 0 still has the call from line 1 open",
        ),
        ("queue", events("0 invoke pop; 1 ok pop"), "line 2: process 1 has no open call"),
        (
            "queue",
            events("0 invoke pop; 0 ok peek"),
            "line 2: process 0 ends `peek`, but its call at line 1 is `pop`",
        ),
        (
            "queue",
            events("0 start pop"),
            "line 1: the field `type` is \"start\"; expected one of invoke,",
        ),
        (
            "queue",
            events("0 invoke read"),
            "line 1: the field `f` is \"read\"; expected one of push,",
        ),
        ("queue", events("[0] invoke pop"), "line 1: `process` must be a number or a string"),
        ("queue", events("0 invoke push null"), "line 1: `push` needs a `value`"),
        (
            "queue",
            events("0 invoke push 1; 0 ok push false"),
            "line 2: this `ok` must have null or the argument 1",
        ),
        ("queue", events("0 invoke len; 0 ok len -1"), "line 2: `len` must give a whole number"),
        ("queue", events("0 invoke push 1e999"), "line 1: the number 1e999 is too large"),
        ("queue", events(r#"0 invoke push "\ud800""#), "line 1: invalid JSON"),
        ("queue", "\n\n{}".into(), "line 3: the field `process` is missing"),
        ("queue", r#"{"process":0,"f":"pop"}"#.into(), "line 1: the field `type` is missing"),
        (
            "queue",
            r#"{"f":"pop","f":"push"}"#.into(),
            "line 1: invalid JSON at column 14: duplicate field `f`",
        ),
        ("queue", "{:process 0}".into(), "line 1: invalid JSON at column 2"),
        ("queue", "{\n}".into(), "line 1: invalid JSON: the line ends before its object does"),
        ("queue", "[{}]".into(), "line 1: expected one JSON object on each line"),
        ("queue", nested(65), "line 1: arrays and objects nest deeper than the limit of 64"),
        (
            "priority-queue",
            events(r#"0 invoke push "1""#),
            "line 1: a priority queue holds numbers",
        ),
        ("register", events("0 invoke cas [1]"), "line 1: `cas` needs the value [expected, new]"),
        ("map", events("0 invoke get"), "line 1: `get` needs a `key`"),
        (
            "map",
            events("0 invoke get null 1; 0 ok get null 2"),
            "line 2: the key is 2, but the call at line 1",
        ),
        ("kv", events("0 invoke put 1 1"), "line 1: a kv store holds strings"),
    ];
    for (model, text, expected) in cases {
        let said = report(model, text.as_bytes());
        assert!(said.starts_with(expected), "{text}: {said}");
    }
}

#[test]
fn bad_bytes_name_their_line_and_cause() {
    let cases: [(&[u8], _); 5] = [
        (b"\n{\"caf\xe9\"", "line 2: byte 6 is not valid UTF-8"),
        (b"\xff\xfe\n\0\x00\xd8\n\0", "line 2: the text is not valid UTF-16"),
        (b"\xff\xfe{\0}", "line 1: the file ends in the middle of a UTF-16 character"),
        (b"\xff\xfe\0\0", "line 1: the file is UTF-32"),
        (b"\x1f\x8b\x08\0", "line 1: the file is compressed"),
    ];
    for (bytes, expected) in cases {
        assert!(report("queue", bytes).starts_with(expected), "{}", report("queue", bytes));
    }
}

#[test]
fn the_limits_are_exact() {
    assert!(report("queue", nested(64).as_bytes()).starts_with("linearizable"));
    let brackets_in_text = events(&format!(r#"0 invoke push "\"{}""#, "[".repeat(200)));
    assert!(report("queue", brackets_in_text.as_bytes()).starts_with("linearizable"));
    let event = events("0 invoke pop");
    let longest =
        io::repeat(b' ').take((16 << 20) - event.trim_end().len() as u64).chain(event.as_bytes());
    assert!(report("queue", longest).starts_with("linearizable (1 "));
    assert_eq!(
        report("queue", io::repeat(b'x')),
        "line 1: the line is longer than the limit of 16 MiB"
    );
}

#[test]
fn the_timeline_has_room_for_the_longest_process_name() {
    let history = events(r#"0 invoke pop; "audio-worker-12" invoke pop"#);
    let history = HistoryFile::read(ModelName::Queue, history.as_bytes()).unwrap();
    let mut page = Vec::new();
    history.write_html(&history.check(&Checker::new()), &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    let (width, _) = page.split_once("--name:").unwrap().1.split_once("ch").unwrap();
    assert!(width.parse::<usize>().unwrap() > r#"process "audio-worker-12""#.len());
}

#[test]
fn text_from_a_history_stays_text() {
    let text = "\"<script>alert('&')</script>\\\"\\u001b[2J\u{9b}\u{202e}\"";
    let history = events(&format!("{text} invoke pop; {text} ok pop {text}"));
    let history = HistoryFile::read(ModelName::Queue, history.as_bytes()).unwrap();
    let verdict = history.check(&Checker::new());
    let mut page = Vec::new();
    history.write_html(&verdict, &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert!(
        !page.contains("<script")
            && page.contains("&lt;script&gt;alert(&#39;&amp;&#39;)&lt;/script&gt;\\&quot;")
    );

    let refusal = report("queue", events(&format!("{text} ok pop")).as_bytes());
    for shown in [page, history.describe(&verdict), refusal] {
        assert!(
            !shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']) && shown.contains(r"\u{9b}"),
            "{shown}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_gets_a_verdict_or_a_line_in_it(damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let mut bytes = events(r#"0 invoke push [1,{"a":"b"}]; 1 invoke pop; 0 ok push; 1 ok pop 2.5"#).into_bytes();
        damage.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        match HistoryFile::read(ModelName::Stack, &bytes[..]) {
            Ok(history) => prop_assert!(history.describe(&history.check(&Checker::new())).contains("linearizable")),
            Err(error) => prop_assert!((1..=4 + damage.len() as u64).contains(&error.line())),
        }
    }
}
