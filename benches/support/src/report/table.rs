//! Markdown tables that also read well on a terminal, and the numbers in them.

use std::fmt;

/// A table whose leading columns are text and whose others are figures.
pub struct Table {
    /// The header comes first.
    rows: Vec<Vec<String>>,
    text_columns: usize,
}

impl Table {
    /// A table with these headers.
    pub fn new(text: &[&str], figures: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut table = Self { rows: Vec::new(), text_columns: text.len() };
        table.row(text, figures);
        table
    }

    /// Adds a row.
    pub fn row(&mut self, text: &[&str], figures: impl IntoIterator<Item = impl ToString>) {
        // Markdown would take `Mutex<Vec>` for HTML.
        let quote = |cell: &&str| {
            if cell.contains('<') { format!("`{cell}`") } else { cell.to_string() }
        };
        let figures = figures.into_iter().map(|cell| cell.to_string());
        self.rows.push(text.iter().map(quote).chain(figures).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let widest = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<_> = (0..self.rows[0].len()).map(widest).collect();
        let line = |cell: &dyn Fn(usize, usize) -> String| {
            let cells: Vec<_> =
                widths.iter().enumerate().map(|(column, &width)| cell(column, width)).collect();
            format!("| {} |", cells.join(" | "))
        };
        let is_text = |column| column < self.text_columns;
        let padded = |row: &Vec<String>| {
            line(&|column, width| match &row[column] {
                cell if is_text(column) => format!("{cell:<width$}"),
                cell => format!("{cell:>width$}"),
            })
        };
        let mut lines: Vec<_> = self.rows.iter().map(padded).collect();
        let rule =
            line(&|column, width| format!("{:->width$}", if is_text(column) { "" } else { ":" }));
        lines.insert(1, rule);
        f.write_str(&lines.join("\n"))
    }
}

/// A number to about three significant figures.
pub fn figure(value: f64) -> String {
    let decimals = match value.abs() {
        0.0 | 99.95.. => 0,
        9.995.. => 1,
        _ => 2,
    };
    format!("{value:.decimals$}")
}

/// Nanoseconds in the unit that suits them.
pub fn time(nanos: f64) -> String {
    scaled(nanos, 1000.0, ["ns", "µs", "ms", "s"])
}

/// Bytes in the unit that suits them.
pub fn bytes(count: isize) -> String {
    scaled(count as f64, 1024.0, ["B", "KiB", "MiB", "GiB"])
}

fn scaled(value: f64, step: f64, units: [&str; 4]) -> String {
    match (1..4).rfind(|&power| value.abs() >= step.powi(power)) {
        Some(power) => format!("{} {}", figure(value / step.powi(power)), units[power as usize]),
        None => format!("{value:.0} {}", units[0]),
    }
}
