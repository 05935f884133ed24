//! The command, as a user runs it.

use std::fs::{self, File};
use std::process::Command;

const RIGHT: &str = r#"{"process":0,"type":"invoke","f":"read"}
{"process":0,"type":"ok","f":"read","value":null}
"#;

/// Sixty overlapping writes and a read that none explains.
fn hopeless() -> String {
    let write = |kind, n| {
        format!("{{\"process\":{n},\"type\":\"{kind}\",\"f\":\"write\",\"value\":{n}}}\n")
    };
    let writes = ["invoke", "ok"].map(|kind| (0..60).map(|n| write(kind, n)).collect::<String>());
    writes.concat() + RIGHT
}

#[test]
fn the_status_and_the_output_tell_what_happened() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("right"), RIGHT).unwrap();
    fs::write(path("wrong"), RIGHT.replace("null", "7")).unwrap();
    fs::write(path("broken"), format!("{RIGHT}oops")).unwrap();
    fs::write(path("hard"), hopeless()).unwrap();

    let cases = [
        ("--model register right", 0, "linearizable (1 operation)"),
        ("--model register -", 0, "linearizable (1 operation)"),
        ("--model register --timeout 1e30 --html page wrong", 1, "lines 1-2  process 0  read -> 7"),
        ("--model register --timeout 0.05 hard", 3, "unknown: out of time"),
        ("--model register --memory 1 hard", 3, "Raise --memory"),
        ("--model register broken", 2, "error: broken: line 3: expected one JSON object"),
        ("--model queue right", 2, "expected one of push, pop, peek, len for this model"),
        ("--model register absent", 2, "error: absent: "),
        ("--model register .", 2, "error: .: "),
        ("--model register --html absent/page right", 2, "error: absent/page: "),
        ("--model register --html ./right right", 2, "would overwrite the history"),
        ("--model register --timeout -1 right", 2, "expected a number of seconds"),
        ("--model register --timeout nan right", 2, "expected a number of seconds"),
        ("--model deque right", 2, "priority-queue"),
        ("right", 2, "--model"),
        ("--help", 0, "Exit status"),
    ];
    for (arguments, status, expected) in cases {
        let output = Command::new(env!("CARGO_BIN_EXE_seniorobj-check"))
            .args(arguments.split(' '))
            .current_dir(&folder)
            .stdin(File::open(path("right")).unwrap())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {output:?}");
        let (used, unused) = if status == 2 {
            (&output.stderr, &output.stdout)
        } else {
            (&output.stdout, &output.stderr)
        };
        assert!(
            String::from_utf8_lossy(used).contains(expected) && unused.is_empty(),
            "{arguments}: {output:?}"
        );
    }
    assert!(fs::read_to_string(path("page")).unwrap().contains("read -&gt; 7"));
    assert_eq!(fs::read_to_string(path("right")).unwrap(), RIGHT);
}

#[test]
fn an_empty_history_passes_with_a_warning() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seniorobj-check"));
    let output = command.args(["--model", "queue", "-"]).output().unwrap();
    assert!(
        output.status.success() && output.stderr.starts_with(b"warning: the history has no events")
    );
}

#[test]
fn keys_get_a_warning_or_are_checked_apart() {
    let folder = tempfile::tempdir().unwrap();
    let log = "0 :invoke :write [:a 1]\n0 :ok :write [:a 1]\n0 :invoke :read [:b nil]\n0 :ok :read [:b nil]";
    fs::write(folder.path().join("log"), log).unwrap();
    let run = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_seniorobj-check"));
        let output = command.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, errors)
    };
    let (status, out, errors) = run("--model register log");
    assert!(status == 1 && errors.starts_with("warning: ") && errors.contains("--independent"));
    assert!(out.ends_with(
        "Why: the read on line 4 returned [:b, null], but only [:a, 1] was possible.\n"
    ));
    let clean = (0, "linearizable (2 operations)\n".into(), String::new());
    assert_eq!(run("--model register --independent log"), clean);
}
