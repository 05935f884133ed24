//! The command line of the benches, and their output: on the terminal and in `docs/`.

mod chart;
mod page;
mod table;

use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs, thread};

pub use chart::{Chart, Panel, Series, Style};
pub use table::{Table, bytes, figure, time};

const USAGE: &str = "\
arguments: [FILTER]... [--quick] [--write]
  FILTER   run only the cases whose name, SECTION/CASE, contains one of these
  --quick  fewer and shorter runs, for a first impression
  --write  put the results in docs/benchmarks.md and docs/charts (whole sections only)";

/// What the command line asks for.
#[derive(Default)]
struct Options {
    filters: Vec<String>,
    quick: bool,
    write: bool,
}

impl Options {
    fn parse(arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self::default();
        for argument in arguments {
            match argument.as_str() {
                "--bench" => {}
                "--quick" => options.quick = true,
                "--write" => options.write = true,
                flag if flag.starts_with('-') => return Err(format!("unknown flag {flag}")),
                _ => options.filters.push(argument),
            }
        }
        let is_whole_section = |filter: &String| filter.find('/') == Some(filter.len() - 1);
        if options.write && (options.quick || !options.filters.iter().all(is_whole_section)) {
            return Err(
                "--write takes no --quick, and only filters of the form SECTION/".to_owned()
            );
        }
        Ok(options)
    }
}

/// One section's measurements as they are made.
pub struct Section<'a> {
    name: &'static str,
    options: &'a Options,
    cases_run: usize,
    /// Markdown paragraphs and tables.
    blocks: Vec<String>,
    chart: Option<Chart>,
}

impl Section<'_> {
    /// Whether the filters select this case. If so, it is announced as running.
    pub fn begin(&mut self, case: &str) -> bool {
        let name = format!("{}/{}", self.name, case.to_lowercase());
        let filters = &self.options.filters;
        let selected = filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
        if selected {
            eprintln!("running {name}");
            self.cases_run += 1;
        }
        selected
    }

    /// `full`, or `quick` under `--quick`.
    pub fn effort<T>(&self, full: T, quick: T) -> T {
        if self.options.quick { quick } else { full }
    }

    /// Adds a table or a paragraph.
    pub fn add(&mut self, block: impl ToString) {
        self.blocks.push(block.to_string());
    }

    /// Sets the chart that goes above them.
    pub fn draw(&mut self, chart: Chart) {
        self.chart = Some(chart);
    }
}

/// A section's name, in filters and in the page's markers, and the function that measures it.
pub type Measurement = (&'static str, fn(&mut Section));

/// The `main` of the bench called `bench`.
pub fn main(bench: &str, measurements: &[Measurement]) -> ExitCode {
    // `cargo test --all-targets` runs benches too, but without this flag.
    if !env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    match Options::parse(env::args().skip(1)).and_then(|options| run(bench, measurements, &options))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let names: Vec<_> = measurements.iter().map(|(name, _)| *name).collect();
            eprintln!("error: {error}\n{USAGE}\nsections: {}", names.join(", "));
            ExitCode::FAILURE
        }
    }
}

fn run(bench: &str, measurements: &[Measurement], options: &Options) -> Result<(), String> {
    let start = Instant::now();
    let mut sections = Vec::new();
    for &(name, measure) in measurements {
        let mut section = Section { name, options, cases_run: 0, blocks: Vec::new(), chart: None };
        measure(&mut section);
        if section.cases_run > 0 {
            println!("\n## {name}\n\n{}\n", section.blocks.join("\n\n"));
            sections.push(section);
        }
    }
    if sections.is_empty() {
        return Err("no case matches the filter".to_owned());
    }
    let origin = format!("Measured in {} s on {}.", start.elapsed().as_secs(), machine());
    println!("{origin}");
    if options.write {
        page::write(bench, &origin, &sections)
            .map_err(|error| format!("cannot write the docs: {error}"))?;
    }
    Ok(())
}

fn machine() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.find_map(|(key, value)| (key.trim() == name).then(|| value.trim()))
    };
    let mut processor = field("model name").unwrap_or("an unnamed processor").to_owned();
    if let (Some(family), Some(model)) = (field("cpu family"), field("model")) {
        processor += &format!(" (family {family}, model {model})");
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let is_virtual = field("flags").is_some_and(|flags| flags.contains("hypervisor"));
    let kind = if is_virtual { "virtual cores" } else { "cores" };
    format!("{processor}, {cores} {kind}, {} {}", env::consts::ARCH, env::consts::OS)
}
