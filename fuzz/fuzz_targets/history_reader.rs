//! The history reader never panics, and how a file is encoded or delivered does not matter.

#![no_main]

use std::io::{self, Read};
use std::time::Duration;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use seniorobj_check::file::{HistoryFile, ModelName};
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

/// What the command would say, unless the check ran out of budget.
fn outcome(model: ModelName, input: impl Read) -> Option<String> {
    let history = match HistoryFile::read(model, input) {
        Ok(history) => history,
        Err(error) => return Some(error.to_string()),
    };
    let verdict = history.check(&CHECKER);
    let mut page = Vec::new();
    history.write_html(&verdict, &mut page).expect("a vector takes any write");
    let page = String::from_utf8(page).expect("the page is UTF-8");
    assert!(!page.contains(MARKUP), "text from the history became markup");
    assert!(!history.describe(&verdict).is_empty());
    // How far the calls at fault are narrowed down depends on the clock.
    (!matches!(verdict, Verdict::Unknown(_))).then(|| verdict.is_linearizable().to_string())
}

/// Events that are mostly well formed, which raw bytes would seldom be.
fn events(model: ModelName, bytes: &mut Unstructured<'_>) -> Result<String> {
    let verbs: &[&str] = match model {
        ModelName::Map => &["get", "insert", "remove"],
        ModelName::Register => &["read", "write", "cas"],
        ModelName::Kv => &["get", "put", "append"],
        _ => &["push", "pop", "peek", "len"],
    };
    let markup = format!("{MARKUP:?}");
    let values = ["0", "1", "2", "null", "[0,1]", "\"\"", "\"é😀\"", "-1.5", "{\"a\":1}", &markup];
    let (mut text, mut open) = (String::new(), [None; 4]);
    while !bytes.is_empty() {
        let process = bytes.choose_index(open.len())?;
        let (kind, (verb, key)) = match open[process].take() {
            Some(call) => (*bytes.choose(&["ok", "ok", "ok", "fail", "info"])?, call),
            None => {
                ("invoke", *open[process].insert((bytes.choose(verbs)?, bytes.choose(&values)?)))
            }
        };
        let value = bytes.choose(&values)?;
        text += &format!(r#"{{"process":{process},"type":"{kind}","f":"{verb}","#);
        text += &format!("\"key\":{key},\"value\":{value}}}\n");
    }
    Ok(text)
}

fn assert_same(model: ModelName, plain: &[u8], variants: &[&[u8]]) {
    let Some(expected) = outcome(model, plain) else { return };
    let variants = variants.iter().map(|&variant| outcome(model, variant));
    for found in variants.chain([outcome(model, Trickle(plain))]).flatten() {
        assert_eq!(found, expected);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, rest)) = input.split_first() else { return };
    let model = ModelName::ALL[usize::from(choice / 2) % ModelName::ALL.len()];
    if choice % 2 == 0 {
        return assert_same(model, rest, &[]);
    }
    let text = events(model, &mut Unstructured::new(rest)).expect("any bytes make events");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(unit));
    let (little, big) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
    assert_same(model, text.as_bytes(), &[marked.as_bytes(), &little, &big]);
});
