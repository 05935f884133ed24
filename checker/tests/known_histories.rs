//! Histories whose verdicts come from another checker.

mod support;

use seniorobj_check::Checker;
use seniorobj_check::file::HistoryFile;

#[test]
fn every_known_verdict_is_given() {
    for known in support::known_histories() {
        let history = HistoryFile::read(known.model, known.text.as_bytes()).unwrap();
        let verdict = history.check(&Checker::new());
        assert_eq!(verdict.is_linearizable(), known.linearizable, "{}", known.name);
        if !known.linearizable {
            let at_fault = verdict.violation().expect("a definite verdict").operations();
            assert!(at_fault.len() <= 8, "{}: {}", known.name, history.describe(&verdict));
        }
    }
}
