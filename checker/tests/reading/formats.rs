//! One history means the same in every format.

use crate::words::{rows, said};

/// Process, type, `f`, and the value in EDN and in JSON. Only the last read is wrong.
const EVENTS: [[&str; 5]; 13] = [
    ["0", "invoke", "write", "3", "3"],
    [":nemesis", "info", "start", "[:isolated {\"n1\" #{\"n2\"}}]", "{\"n1\":[\"n2\"]}"],
    ["0", "ok", "write", "3", "3"],
    ["1", "invoke", "cas", "[1 2]", "[1,2]"],
    ["1", "fail", "cas", "[1 2]", "[1,2]"],
    ["1", "invoke", "cas", "[3 4]", "[3, 4]"],
    ["1", "info", "cas", ":timed-out", "\"timed-out\""],
    ["2", "invoke", "read", "nil", "null"],
    ["3", "invoke", "read", "nil", "null"],
    ["3", "fail", "read", ":timed-out", "1e999"],
    [":nemesis", "info", "stop", "\"healed é\"", "\"healed é\""],
    ["0", "invoke", "read", "9", "9"],
    ["0", "ok", "read", "7", "7"],
];

fn each(event: impl Fn([&str; 5]) -> String) -> Vec<String> {
    EVENTS.map(event).into()
}

fn json() -> Vec<String> {
    each(|[process, kind, f, _, value]| {
        let process = process.replace(":nemesis", "\"nemesis\"");
        format!(r#"{{"process":{process},"type":"{kind}","f":"{f}","value":{value},"time":5}}"#)
    })
}

fn edn() -> Vec<String> {
    each(|[process, kind, f, value, _]| {
        format!("{{:type :{kind}, :f :{f}, :value {value}, :process {process}}}")
    })
}

fn table(prefix: &str, gap: &str) -> Vec<String> {
    each(|[process, kind, f, value, _]| {
        format!("{prefix}{process}{gap}:{kind}{gap}:{f}{gap}{value}")
    })
}

#[test]
fn every_layout_gives_the_same_explanation() {
    let record = |map: &String| {
        format!("#jepsen.history.Op{}", map.replace(", :process", " :error {:via [(a)]} :process"))
    };
    let chatter = "\nINFO  jepsen.core - Worker 3 got {:process 3, :type :ok, :f :read}\n";
    let texts = [
        (json().join("\n"), "on line 13"),
        (format!("[{}]", json().join(",")), "at event 13"),
        (
            format!("[\n  {}\n]\n", json().join(",\n  ").replace(",\"f\":", ",\n   \"f\" : ")),
            "on line 26",
        ),
        (edn().join("\n"), "on line 13"),
        (edn().concat(), "at event 13"),
        (format!("; Notes [\n\n({}) ; (", edn().join(" ; }\n ")), "on line 15"),
        (format!("[{}]", edn().join(",\n").replace(", :value", "\n :value")), "on line 25"),
        (edn().iter().map(record).collect::<Vec<_>>().join("\n"), "on line 13"),
        (format!("[{}]", edn().iter().map(record).collect::<Vec<_>>().join("\n")), "on line 13"),
        (table("", "\t").join("\t[:some \"error\n"), "on line 13"),
        (format!("# A title\n{}", table("  ", "   ").join("\n")), "on line 14"),
        (table("INFO  jepsen.util - ", "\t").join(chatter), "on line 25"),
        (
            table("[2024-05-06 07:08:09,123]\tINFO\t[jepsen worker 0] jepsen.util: ", " ")
                .join("\n"),
            "on line 13",
        ),
        (table("\x1b[1;32m", " ").join("\x1b[0m\n"), "on line 13"),
        (table("12:00:01 node 2 says ", " ").join("\n"), "on line 13"),
    ];
    for (text, place) in texts {
        let expected = format!("the read {place} returned 7, but only 3 or 4 was possible");
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.replace('\n', "\r").into(), marked.into(), utf16, Vec::from(&*text)] {
            assert_eq!(said("register", bytes), expected, "{text}");
        }
    }
}

/// The reader fetches a piece at a time, and a piece may end anywhere.
#[test]
fn events_may_straddle_what_has_been_fetched() {
    let texts = [
        json().join("\r\n"),
        format!("[{}]", json().join(",\r\n")),
        edn().join(" ; é\r\n"),
        table("", " ").join("\r\n"),
    ];
    for text in texts {
        for shift in 0..80 {
            let padded = " ".repeat((128 << 10) - shift) + &text;
            assert!(
                said("register", padded).starts_with("the read on line 13 returned 7"),
                "{shift}: {text}"
            );
        }
    }
}

#[test]
fn jepsen_has_other_names_for_push_and_pop() {
    let history = "0 :invoke :enqueue 1; 0 :ok :enqueue 1; 0 :invoke :enqueue 2; 0 :ok :enqueue 2; 1 :invoke :dequeue nil; 1 :ok :dequeue 1";
    assert_eq!(said("queue", rows(history)), "linearizable (3 operations)");
    assert_eq!(
        said("stack", rows(history)),
        "the pop on line 6 returned 1, but only 2 was possible"
    );
}

#[test]
fn a_client_of_a_version_1_file_may_be_called_nemesis() {
    let text = r#"{"process":"nemesis","type":"invoke","f":"read"}
        {"process":"nemesis","type":"ok","f":"read","value":1}"#;
    assert_eq!(said("register", text), "the read on line 2 returned 1, but only null was possible");
}

#[test]
fn errors_name_their_line_and_cause() {
    let (json, edn) = (&json()[0], &edn()[0]);
    let cases = [
        (format!("[{json},\n{json}]"), "line 2: process 0 still has the call from line 1 open"),
        (
            format!("[{json},{json}]"),
            "line 1: process 0 still has the call from event 1 open (event 2)",
        ),
        (format!("[{json}\n{json}]"), "line 2: expected a comma or the end of the array"),
        (format!("[{json},\n7]"), "line 2: expected an event, as a JSON object, found \"7]\""),
        (format!("[{json},\n{{\n\"f\" 1}}]"), "line 3: invalid JSON: expected `:`"),
        (format!("\n[{json},\n"), "line 3: the file ends before the list from line 2 does"),
        (format!("[{json}]\n[]"), "line 2: expected nothing after the list of events"),
        (
            format!("{edn}\n{{:f \"read\n\n"),
            "line 2: the file ends inside the event that begins here",
        ),
        (format!("{edn}\n{{:f :read\n :value [1 2}}}}"), "line 3: invalid EDN: unexpected `}`"),
        (format!("{edn}\n{{:f :read :value}}"), "line 2: the field :value has no value"),
        (format!("{edn}\n{{:f :read\n:f :cas}}"), "line 3: the field :f is given twice"),
        (
            format!("{edn}\n{{:error {{:a}}}}"),
            "line 2: invalid EDN: a map has a key without a value",
        ),
        (format!("({edn}\n:done)"), "line 2: expected an event, as an EDN map, found \":done)\""),
        (format!("{edn}\n{{:type :ok :f :write}}"), "line 2: the field `process` is missing"),
        (rows("0 :invoke :read nil; 0 :okay :read 1"), "line 2: the field `type` is \"okay\""),
        (rows("0 :invoke :read nil; INFO jepsen.util - 0 :ok"), "line 2: the field `f` is missing"),
        (
            rows("0 :invoke :read nil; 0 :ok :read [1"),
            "line 2: the line ends before its value does",
        ),
        (
            rows("0 :invoke :txn []"),
            "line 1: the field `f` is \"txn\"; expected one of read, write,",
        ),
        (
            "\nprocess,type\n0,invoke".into(),
            "line 2: expected one JSON object on each line, found \"process,type\"; and the file is no JSON array, EDN or Jepsen table either",
        ),
    ];
    for (text, expected) in cases {
        assert!(
            said("register", &text).starts_with(expected),
            "{text}: {}",
            said("register", &text)
        );
    }
    let latin = [edn.as_bytes(), b"\n{:error \"caf\xe9\"}"].concat();
    assert!(said("register", latin).starts_with("line 2: the text is not valid UTF-8"));
}
