//! The limits on size and nesting, in every format.

use crate::words::{read, said};
use std::io::{self, Read};

const JSON: &str = r#"{"process":0,"type":"invoke","f":"write","value":"#;
const EDN: &str = "{:process 0 :type :invoke :f :write :value ";

#[test]
fn an_event_may_nest_64_deep() {
    let frames = [
        (format!("[{JSON}"), "}]"),
        (EDN.into(), "}"),
        (format!("[#op{EDN}"), "}]"),
        ("0 :invoke :write ".into(), ""),
    ];
    for (start, end) in frames {
        let nested = |depth: usize| {
            said(
                "register",
                format!("\n{start}{}{}{end}", "[".repeat(depth - 1), "]".repeat(depth - 1)),
            )
        };
        assert_eq!(nested(64), "linearizable (1 operation)");
        assert_eq!(nested(65), "line 2: arrays and objects nest deeper than the limit of 64");
    }
}

/// Repeats a text without end.
struct Endless(&'static str, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0.as_bytes()[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

#[test]
fn endless_input_is_refused() {
    let (array, too_long) = (format!("[{JSON}"), "the event is longer than the limit of 16 MiB");
    let long_line = "a line of a log that has no events in it at all, and goes on for a while\n";
    let cases = [
        (&*array, "[[[[[[[[", "nest deeper"),
        (&format!("{array}\""), long_line.trim_end(), too_long),
        (EDN, "#{#{#{#{", "nest deeper"),
        (EDN, "#tag #tag #tag ", "tags nest deeper"),
        (EDN, "#_#_#_#_#_#_#_#_", "tags nest deeper"),
        (&format!("{EDN}\""), long_line, too_long),
        ("0 :invoke :write ", long_line.trim_end(), "the line is longer than the limit"),
        ("", long_line, "no JSON array, EDN or Jepsen table"),
    ];
    for (start, filler, cause) in cases {
        let error = read("register", start.as_bytes().chain(Endless(filler, 0))).unwrap_err();
        assert!(error.line() == 1 && error.to_string().contains(cause), "{start}{filler}: {error}");
    }
}

#[test]
fn a_list_on_one_line_may_be_longer_than_an_event() {
    let padding = "x".repeat(1 << 20);
    let json = format!(r#"{JSON}1,"error":"{padding}"}},{{"process":0,"type":"ok","f":"write"}}"#);
    let edn = format!(r#"{EDN}1 :error "{padding}"}} {{:process 0 :type :ok :f :write}}"#);
    for call in [json, edn] {
        assert_eq!(
            said("register", format!("[{}]", [&*call; 17].join(","))),
            "linearizable (17 operations)"
        );
    }
}
