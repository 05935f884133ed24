//! Rewrites the generated parts of `docs/benchmarks.md`, and the charts beside it.

use std::error::Error;
use std::fs;
use std::path::Path;

use super::Section;

/// Puts each section between the markers of its name, and its chart in the file of that name, if the
/// page has them. `origin` goes between the markers of the bench.
pub(super) fn write(bench: &str, origin: &str, sections: &[Section]) -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let path = docs.join("benchmarks.md");
    let mut page = fs::read_to_string(&path)?;
    replace(&mut page, bench, origin)?;
    for section in sections {
        let file = format!("charts/{}.svg", section.name);
        if let Some(chart) = section.chart.as_ref().filter(|_| page.contains(&file)) {
            fs::write(docs.join(&file), chart.to_svg()?)?;
        }
        replace(&mut page, section.name, &section.blocks.join("\n\n"))?;
    }
    Ok(fs::write(path, page)?)
}

fn replace(page: &mut String, name: &str, text: &str) -> Result<(), String> {
    let (open, close) = (format!("<!-- generated: {name} -->"), format!("<!-- end: {name} -->"));
    let Some(start) = page.find(&open).map(|at| at + open.len()) else { return Ok(()) };
    let length = page[start..].find(&close).ok_or_else(|| format!("the page lacks {close}"))?;
    page.replace_range(start..start + length, &format!("\n{text}\n"));
    Ok(())
}
