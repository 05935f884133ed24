//! The `seniorobj-check` command.

#![forbid(unsafe_code)]

mod status_line;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use seniorobj_check::file::{HistoryFile, ModelName, ReadOptions};
use seniorobj_check::{Checker, Limit, Verdict};
use status_line::StatusLine;
use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const BAD_INPUT: u8 = 2;

const FORMAT_HELP: &str = r#"FILE has one JSON event a line, in real-time order:
  {"process":0,"type":"invoke","f":"push","value":1}
  {"process":0,"type":"ok","f":"push"}
It may also be one JSON array, or Jepsen's EDN, text table or log; its content shows which.
A call ends in ok, fail (no effect) or info (unknown). An event may hold 16 MiB and nest 64 deep.

Exit status: 0 linearizable, 1 not linearizable, 2 bad input, 3 unknown."#;

fn command() -> Command {
    let option = |name, value, help| Arg::new(name).long(name).value_name(value).help(help);
    let models = PossibleValuesParser::new(ModelName::ALL.iter().map(|model| model.as_str()));
    Command::new("seniorobj-check")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Checks that a history of concurrent calls is linearizable")
        .after_help(FORMAT_HELP)
        .args([
            option("model", "MODEL", "What the object should behave like")
                .required(true)
                .value_parser(models.try_map(|name| name.parse::<ModelName>())),
            Arg::new("independent")
                .long("independent")
                .action(ArgAction::SetTrue)
                .help("Check each key apart, taking it from `key` or from [key value] pairs"),
            option(
                "timeout",
                "SECONDS",
                "Answer \"unknown\" after checking this long [default: no limit]",
            )
            .allow_negative_numbers(true)
            .value_parser(seconds),
            option(
                "memory",
                "MIB",
                "Answer \"unknown\" when the search needs more [default: 1024]",
            )
            .value_parser(value_parser!(usize)),
            option(
                "html",
                "OUT",
                "Draw the timeline and the longest order that works in this file",
            )
            .value_parser(value_parser!(PathBuf)),
            Arg::new("FILE")
                .help("The history, or - for standard input")
                .required(true)
                .value_parser(value_parser!(PathBuf)),
        ])
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Names the file and gives every cause of the error.
fn failure(path: &Path, error: &dyn Error) -> String {
    let name: String = path.display().to_string().replace(char::is_control, "\u{fffd}");
    let causes = std::iter::successors(Some(error), |&error| error.source());
    causes.fold(name, |message, cause| format!("{message}: {cause}"))
}

fn read(
    options: &ReadOptions,
    path: &Path,
    status: &mut StatusLine,
) -> Result<HistoryFile, String> {
    let input: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|error| failure(path, &error))?)
    };
    options.read(status.watch(input)).map_err(|error| failure(path, &error))
}

fn run(arguments: &ArgMatches) -> Result<Verdict, String> {
    let model = *arguments.get_one("model").expect("a required argument");
    let options = ReadOptions::new(model).independent(arguments.get_flag("independent"));
    let path: &PathBuf = arguments.get_one("FILE").expect("a required argument");
    let page = arguments.get_one::<PathBuf>("html");
    let mut checker = Checker::new();
    if let Some(&timeout) = arguments.get_one("timeout") {
        checker = checker.timeout(timeout);
    }
    if let Some(mebibytes) = arguments.get_one::<usize>("memory") {
        checker = checker.memory_limit(mebibytes.saturating_mul(1 << 20));
    }

    let mut status = StatusLine::new();
    let history = read(&options, path, &mut status)?;
    // Before the check, which a misread file can make endless.
    for warning in history.warnings() {
        status.clear();
        _ = writeln!(io::stderr(), "warning: {warning}");
    }
    // Opened before the check, so that a bad path does not waste a long run.
    let page = page.map(|page| create_page(page, path).map(|file| (page, file))).transpose()?;
    let verdict = history.check_with_progress(&checker, |progress| status.show_progress(progress));
    drop(status);

    let hint = match verdict {
        Verdict::Unknown(Limit::Time) => "\nRaise --timeout, or record fewer calls that overlap.",
        Verdict::Unknown(Limit::Memory) => "\nRaise --memory, or record fewer calls that overlap.",
        _ => "",
    };
    // The exit status carries the verdict even if the output is a closed pipe.
    _ = writeln!(io::stdout(), "{}{hint}", history.describe(&verdict));
    if verdict.violation().is_some() {
        _ = writeln!(io::stdout(), "Why: {}.", history.explain(&verdict));
    }
    if let Some((page, file)) = page {
        history.write_html(&verdict, file).map_err(|error| failure(page, &error))?;
    }
    // Freeing a long history value by value would only delay the exit.
    std::mem::forget(history);
    Ok(verdict)
}

fn create_page(page: &Path, history: &Path) -> Result<File, String> {
    let created = match (fs::canonicalize(page), fs::canonicalize(history)) {
        (Ok(page), Ok(history)) if page == history => {
            Err(io::Error::other("--html would overwrite the history"))
        }
        _ => File::create(page),
    };
    created.map_err(|error| failure(page, &error))
}

fn main() -> ExitCode {
    ExitCode::from(match run(&command().get_matches()) {
        Ok(Verdict::Linearizable) => 0,
        Ok(Verdict::NotLinearizable(_)) => 1,
        Ok(Verdict::Unknown(_)) => 3,
        Err(message) => {
            _ = writeln!(io::stderr(), "error: {message}");
            BAD_INPUT
        }
    })
}
