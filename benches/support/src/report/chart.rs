//! SVG charts of times: a grid of panels, each with named positions along its x axis.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{figure, time};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

const FONT: &str = "sans-serif";
const COLUMNS: usize = 3;
const PANEL_SIZE: (u32, u32) = (340, 320);
const TITLE_HEIGHT: u32 = 36;
const LEGEND_ROW_HEIGHT: u32 = 15;

/// After Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
    RGBColor(86, 180, 233),
    RGBColor(150, 150, 150),
    RGBColor(0, 0, 0),
];

/// How a chart shows its values.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Labelled bars on a linear scale from zero.
    Bars,
    /// Lines on a logarithmic scale.
    Lines,
}

/// A titled grid of panels.
pub struct Chart {
    /// The heading, and the image's description in the page.
    pub title: &'static str,
    /// What the x axes count.
    pub x_name: &'static str,
    /// Bars or lines.
    pub style: Style,
    /// The panels, row by row.
    pub panels: Vec<Panel>,
}

/// One plot.
pub struct Panel {
    /// Its heading.
    pub title: String,
    /// The positions along the x axis.
    pub x_labels: Vec<String>,
    /// The lines, or the bars of one colour.
    pub series: Vec<Series>,
}

/// One time per position.
pub struct Series {
    /// The name in the legend.
    pub name: String,
    /// The times.
    pub nanos: Vec<f64>,
}

impl Chart {
    pub(super) fn to_svg(&self) -> Result<String, Box<dyn Error>> {
        let rows = self.panels.len().div_ceil(COLUMNS);
        let size = (PANEL_SIZE.0 * COLUMNS as u32, PANEL_SIZE.1 * rows as u32 + TITLE_HEIGHT);
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            // Opaque, so that it also reads on a dark page.
            root.fill(&WHITE)?;
            let (heading, grid) = root.split_vertically(TITLE_HEIGHT);
            heading.draw(&Text::new(self.title, (12, 10), (FONT, 20)))?;
            let legend_rows =
                self.panels.iter().map(|panel| panel.series.len().div_ceil(2)).fold(0, usize::max);
            let plot_height = PANEL_SIZE.1 - LEGEND_ROW_HEIGHT * (legend_rows as u32 + 1);
            for (panel, area) in self.panels.iter().zip(grid.split_evenly((rows, COLUMNS))) {
                let (plot, legend) = area.split_vertically(plot_height);
                self.draw_plot(panel, &plot)?;
                draw_legend(panel, &legend)?;
            }
            root.present()?;
        }
        Ok(svg)
    }

    fn draw_plot(&self, panel: &Panel, area: &Area) -> Drawn {
        let values = || panel.series.iter().flat_map(|series| series.nanos.iter().copied());
        let (least, greatest) = (values().fold(f64::MAX, f64::min), values().fold(1.0, f64::max));
        // Lines are plotted as exponents, between whole powers of ten.
        let (y_range, y_ticks) = match self.style {
            Style::Bars => (0.0..greatest * 1.15, 6),
            Style::Lines => {
                let (low, high) = (least.log10().floor(), greatest.log10().floor() + 1.0);
                (low..high, (high - low) as usize + 1)
            }
        };
        let positions = panel.x_labels.len();
        let mut plot = ChartBuilder::on(area)
            .caption(&panel.title, (FONT, 17))
            .margin(8)
            .x_label_area_size(36)
            .y_label_area_size(54)
            .build_cartesian_2d(-0.5..positions as f64 - 0.5, y_range)?;
        plot.configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 13))
            .x_desc(self.x_name)
            .x_labels(positions + 1)
            .x_label_formatter(&|x| panel.x_labels[x.round() as usize].clone())
            .y_labels(y_ticks)
            .y_label_formatter(&|&y| {
                let nanos = if self.style == Style::Lines { 10f64.powf(y) } else { y };
                time(nanos).replace(".00 ", " ").replace(".0 ", " ")
            })
            .draw()?;
        for (index, (series, colour)) in panel.series.iter().zip(COLOURS.iter().cycle()).enumerate()
        {
            let points = (0..).map(f64::from).zip(series.nanos.iter().copied());
            if self.style == Style::Lines {
                let line = points.map(|(x, y)| (x, y.log10()));
                plot.draw_series(
                    LineSeries::new(line, colour.filled().stroke_width(2)).point_size(3),
                )?;
                continue;
            }
            let width = 0.8 / panel.series.len() as f64;
            let tops = points.map(|(x, y)| (x - 0.4 + width * index as f64, y));
            let label = TextStyle::from((FONT, 13)).pos(Pos::new(HPos::Center, VPos::Bottom));
            plot.draw_series(
                tops.clone()
                    .map(|(x, y)| Rectangle::new([(x, 0.0), (x + width, y)], colour.filled())),
            )?;
            plot.draw_series(
                tops.map(|(x, y)| Text::new(figure(y), (x + width / 2.0, y), label.clone())),
            )?;
        }
        Ok(())
    }
}

/// Two columns under the plot, where they hide no data.
fn draw_legend(panel: &Panel, area: &Area) -> Drawn {
    for (index, (series, colour)) in (0..).zip(panel.series.iter().zip(COLOURS.iter().cycle())) {
        let (x, y) = (62 + index % 2 * 135, index / 2 * LEGEND_ROW_HEIGHT as i32);
        area.draw(&Rectangle::new([(x, y), (x + 10, y + 10)], colour.filled()))?;
        area.draw(&Text::new(series.name.as_str(), (x + 15, y + 1), (FONT, 13)))?;
    }
    Ok(())
}
