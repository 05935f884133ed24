//! The history readers never panic, and neither the format of a file nor how it is encoded or
//! delivered matters.

#![no_main]

use std::io::{self, Read};
use std::time::Duration;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use seniorobj_check::file::{ModelName, ReadOptions};
use seniorobj_check::{Checker, Verdict};

const CHECKER: Checker = Checker::new().timeout(Duration::from_millis(200)).memory_limit(64 << 20);

const MARKUP: &str = "<script>";

/// Gives one byte per read, so that every character and line is cut somewhere.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

/// What the command would say, unless the check ran out of budget. Formats word their errors
/// differently, so only the line counts.
fn outcome(options: &ReadOptions, input: impl Read) -> Option<String> {
    let history = match options.read(input) {
        Ok(history) => history,
        Err(error) => return Some(format!("error at {}", error.line())),
    };
    let verdict = history.check(&CHECKER);
    let mut page = Vec::new();
    history.write_html(&verdict, &mut page).expect("a vector takes any write");
    let page = String::from_utf8(page).expect("the page is UTF-8");
    assert!(!page.contains(MARKUP), "text from the history became markup");
    assert!(!history.describe(&verdict).is_empty());
    // How far the calls at fault are narrowed down depends on the clock.
    (!matches!(verdict, Verdict::Unknown(_)))
        .then(|| format!("{verdict}, {} warnings", history.warnings().len()))
}

/// Values in JSON and in EDN.
const VALUES: [[&str; 2]; 12] = [
    ["0", "0"],
    ["1", "+1N"],
    ["2", "2"],
    ["null", "nil"],
    ["false", "false"],
    ["[0,1]", "(0 1)"],
    ["[1, [0, 1]]", "[1 #_:no [0, 1]]"],
    ["\"\"", "\"\""],
    ["\"é😀\"", "\"\\u00e9😀\""],
    ["-1.5", "-1.5M"],
    ["{\"a\":1}", "{\"a\" 1}"],
    ["\"<script>\"", "\"<script>\""],
];

/// Events that are mostly well formed, which raw bytes would seldom be, in every format.
fn texts(model: ModelName, bytes: &mut Unstructured<'_>) -> Result<[String; 5]> {
    let verbs: &[&str] = match model {
        ModelName::Map => &["get", "insert", "remove"],
        ModelName::Register => &["read", "write", "cas"],
        ModelName::Kv => &["get", "put", "append"],
        ModelName::Mutex => &["acquire", "release"],
        _ => &["push", "dequeue", "peek", "len"],
    };
    let has_keys = bytes.arbitrary()?;
    let (mut json, mut edn, mut log, mut open) = (vec![], vec![], vec![], [None; 4]);
    while !bytes.is_empty() {
        let process = bytes.choose_index(open.len())?;
        let (kind, (verb, key)) = match open[process].take() {
            Some(call) => (*bytes.choose(&["ok", "ok", "ok", "fail", "info"])?, call),
            None => {
                ("invoke", *open[process].insert((bytes.choose(verbs)?, bytes.choose(&VALUES)?)))
            }
        };
        let ([json_key, key], [json_value, value]) =
            (if has_keys { key } else { &["null", "nil"] }, bytes.choose(&VALUES)?);
        json.push(format!(r#"{{"process":{process},"type":"{kind}","f":"{verb}","key":{json_key},"value":{json_value}}}"#));
        edn.push(format!(
            "{{:process {process}, :type :{kind}, :f :{verb}, :key {key}, :value {value}}}"
        ));
        log.push(format!("INFO  jepsen.util - {process}\t:{kind} :{verb}\t{value}"));
    }
    // A table has no column for keys.
    let table = if has_keys { &edn } else { &log }.join("\n");
    Ok([
        json.join("\n"),
        format!("[{}]", json.join(",\n")),
        edn.join(" ;\n"),
        format!("({})", edn.join("\n")),
        table,
    ])
}

fn assert_same(options: &ReadOptions, plain: &[u8], variants: &[&[u8]]) {
    let Some(expected) = outcome(options, plain) else { return };
    let variants = variants.iter().map(|&variant| outcome(options, variant));
    for found in variants.chain([outcome(options, Trickle(plain))]).flatten() {
        assert_eq!(found, expected);
    }
}

/// Raw bytes follow one of these, so that they reach each reader.
const OPENINGS: [&str; 7] = [
    "",
    r#"{"process":0,"type":"invoke","f":"write","value":"#,
    r#"[{"process":0,"type":"invoke","f":"write","value":"#,
    "{:process 0 :type :invoke :f :write :value ",
    "[{:process 0 :type :invoke :f :write :error ",
    "({:process 0 :type :invoke :f :write} ",
    "0 :invoke :write ",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[choice, form], rest)) = input.split_first_chunk() else { return };
    let model = ModelName::ALL[usize::from(choice / 4) % ModelName::ALL.len()];
    let options = &ReadOptions::new(model).independent(choice % 4 == 0);
    if let Some(opening) = OPENINGS.get(usize::from(form % 10)) {
        return assert_same(options, &[opening.as_bytes(), rest].concat(), &[]);
    }
    let texts = texts(model, &mut Unstructured::new(rest)).expect("any bytes make events");
    let marked =
        format!("\u{feff}{}", texts[usize::from(form / 10) % texts.len()].replace('\n', "\r\n"));
    let unit = if form < 128 { u16::to_le_bytes } else { u16::to_be_bytes };
    let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(unit));
    let variants = texts[1..].iter().map(String::as_bytes).chain([marked.as_bytes(), &utf16]);
    assert_same(options, texts[0].as_bytes(), &Vec::from_iter(variants));
});
