//! The results as lines on logarithmic axes.

use std::error::Error;

use plotters::prelude::*;

use crate::{ARRIVALS, Line, with_commas};

const FONT: &str = "sans-serif";
const TITLE: &str = "Steps of one call as later calls arrive (lower is better, logarithmic)";

/// After Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(150, 150, 150),
];

pub fn draw(lines: &[Line]) -> Result<String, Box<dyn Error>> {
    let steps = || lines.iter().flat_map(|line| &line.points).map(|(_, steps)| steps.taken);
    let decade = |steps: Option<u64>| 10_u64.pow(steps.unwrap_or(1).ilog10());
    let (low, high) = (decade(steps().min()), 10 * decade(steps().max()));

    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (820, 500)).into_drawing_area();
        // Opaque, so that it also reads on a dark page.
        root.fill(&WHITE)?;
        let arrivals = ARRIVALS[0]..ARRIVALS[ARRIVALS.len() - 1];
        let mut plot = ChartBuilder::on(&root)
            .caption(TITLE, (FONT, 21))
            .margin(14)
            .margin_right(36)
            .x_label_area_size(44)
            .y_label_area_size(96)
            .build_cartesian_2d(arrivals.log_scale(), (low..high).log_scale())?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 15))
            .x_desc("later arrivals")
            .y_desc("the victim's steps")
            .x_label_formatter(&|&count| with_commas(count))
            .y_label_formatter(&|&steps| with_commas(steps))
            .draw()?;
        for (Line { contender, points }, colour) in lines.iter().zip(COLOURS) {
            let style = colour.filled().stroke_width(if contender.is_shipped() { 4 } else { 2 });
            let points = points.iter().map(|&(count, steps)| (count, steps.taken));
            plot.draw_series(LineSeries::new(points, style).point_size(3))?
                .label(contender.name())
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
        }
        plot.configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .background_style(WHITE)
            .label_font((FONT, 15))
            .draw()?;
        root.present()?;
    }
    Ok(svg)
}
