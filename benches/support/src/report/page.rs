//! Rewrites the generated parts of `docs/benchmarks.md`, and the charts beside it.

use std::error::Error;
use std::fs;
use std::path::Path;

use super::Section;

/// Puts each section between the markers of its name, and `origin` between those of the bench.
pub(super) fn write(bench: &str, origin: &str, sections: &[Section]) -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let path = docs.join("benchmarks.md");
    let mut page = fs::read_to_string(&path)?;
    fs::create_dir_all(docs.join("charts"))?;
    replace(&mut page, bench, origin)?;
    for section in sections {
        let mut text = section.blocks.join("\n\n");
        if let Some(chart) = &section.chart {
            let file = format!("charts/{}.svg", section.name);
            fs::write(docs.join(&file), chart.to_svg()?)?;
            text = format!("![{}]({file})\n\n{text}", chart.title);
        }
        replace(&mut page, section.name, &text)?;
    }
    Ok(fs::write(path, page)?)
}

fn replace(page: &mut String, name: &str, text: &str) -> Result<(), String> {
    let (open, close) = (format!("<!-- generated: {name} -->"), format!("<!-- end: {name} -->"));
    let missing = |marker: &str| format!("the page lacks {marker}");
    let start = page.find(&open).ok_or_else(|| missing(&open))? + open.len();
    let length = page[start..].find(&close).ok_or_else(|| missing(&close))?;
    page.replace_range(start..start + length, &format!("\n\n{text}\n\n"));
    Ok(())
}
