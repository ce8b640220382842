//! Lays a figure out as SVG: its titles, and each panel's legend, axes and marks.
//!
//! Sizes are in pixels of the finished picture. Nothing here can measure text, so its width is
//! judged from the number of its letters.

use plotters::prelude::*;

use super::axis::Ticked;
use super::canvas::{Area, Drawn, FAINT_INK, INK, LETTER, Pixel, ZOOM, font, letters_in, zoomed};
use super::{Figure, Mark, Pair, Panel, Shape};
use crate::report::text::{escaped, letter_count, printable, shortened, wrapped};

const GRID: RGBColor = RGBColor(228, 228, 228);
/// From the edge of a figure or a panel to its text.
const MARGIN: i32 = 14;

// The sizes of fonts.
const TITLE_FONT: f64 = 17.0;
const PANEL_TITLE_FONT: f64 = 13.5;
const TEXT_FONT: f64 = 12.5;
const TICK_FONT: f64 = 12.0;
const LEGEND_FONT: f64 = 11.5;

const TITLE_HEIGHT: i32 = 40;
const SUBTITLE_TOP: i32 = 37;
const SUBTITLE_LINE_HEIGHT: i32 = 17;
const PANEL_TITLE_HEIGHT: i32 = 34;
/// The middle of the first line of a legend.
const LEGEND_TOP: i32 = 38;
const LEGEND_LINE_HEIGHT: i32 = 16;

/// The room that a tick wants, along each axis.
const X_TICK_SPACING: f64 = 85.0;
const Y_TICK_SPACING: f64 = 55.0;
const FEWEST_Y_TICKS: f64 = 3.0;
/// Room for this many letters is always left, so that the axes of most panels line up.
const FEWEST_TICK_LETTERS: usize = 4;

impl Figure {
    pub fn to_svg(&self) -> String {
        let width = self.panel_size.width * self.columns as i32;
        let subtitle = self.subtitle_lines(width);
        let height = self.heading_height(&subtitle) + self.panel_size.height * self.rows() as i32;
        let zoomed_width = (width * ZOOM) as u32;
        let zoomed_height = (height * ZOOM) as u32;

        let mut svg = String::new();
        let backend = SVGBackend::with_string(&mut svg, (zoomed_width, zoomed_height));
        self.draw(&backend.into_drawing_area(), width, &subtitle)
            .expect("drawing into a string cannot fail");

        // The view box keeps the zoomed size, so a smaller width and height scale the picture down.
        let drawn = format!(r#"width="{zoomed_width}" height="{zoomed_height}""#);
        let name = escaped(self.name());
        let shown = format!(r#"width="{width}" height="{height}" role="img" aria-label="{name}""#);
        svg.replacen(&drawn, &shown, 1)
    }

    /// What a screen reader calls the picture.
    fn name(&self) -> &str {
        match self.panels.first() {
            Some(panel) if self.title.is_empty() => &panel.title,
            _ => &self.title,
        }
    }

    fn rows(&self) -> usize {
        self.panels.len().div_ceil(self.columns).max(1)
    }

    fn subtitle_lines(&self, width: i32) -> Vec<String> {
        if self.subtitle.is_empty() {
            return Vec::new();
        }
        let line_length = letters_in(width - 2 * MARGIN, TEXT_FONT);
        wrapped(&printable(&self.subtitle), line_length)
    }

    fn heading_height(&self, subtitle: &[String]) -> i32 {
        let title_height = if self.title.is_empty() {
            0
        } else {
            TITLE_HEIGHT
        };
        title_height + SUBTITLE_LINE_HEIGHT * subtitle.len() as i32
    }

    fn draw(&self, root: &Area, width: i32, subtitle: &[String]) -> Drawn {
        root.fill(&WHITE)?;
        // Bold letters are as wide as plain ones of the next size.
        let title = shortened(
            &self.title,
            letters_in(width - 2 * MARGIN, TITLE_FONT + 1.0),
        );
        let title_font = font(TITLE_FONT, FontStyle::Bold, INK);
        root.draw_text(&title, &title_font, zoomed(MARGIN, MARGIN))?;

        let subtitle_font = font(TEXT_FONT, FontStyle::Normal, FAINT_INK);
        let mut y = SUBTITLE_TOP;
        for line in subtitle {
            root.draw_text(line, &subtitle_font, zoomed(MARGIN, y))?;
            y += SUBTITLE_LINE_HEIGHT;
        }

        let below_heading = root.margin(self.heading_height(subtitle) * ZOOM, 0, 0, 0);
        let cells = below_heading.split_evenly((self.rows(), self.columns));
        for (panel, cell) in self.panels.iter().zip(&cells) {
            panel.draw(cell)?;
        }
        root.present()
    }
}

/// A panel's axes as they were drawn, which turn positions into pixels.
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Ticked, Ticked>>;

impl Panel {
    fn draw(&self, area: &Area) -> Drawn {
        let (zoomed_width, zoomed_height) = area.dim_in_pixel();
        let width = zoomed_width as i32 / ZOOM;
        let height = zoomed_height as i32 / ZOOM;

        let title = shortened(&self.title, letters_in(width - 20, PANEL_TITLE_FONT));
        let title_font = font(PANEL_TITLE_FONT, FontStyle::Bold, INK);
        area.draw_text(&title, &title_font, zoomed(MARGIN, 12))?;
        let top = self.draw_legend(area, width)?;
        let chart = self.draw_axes(area, width, top, height - top)?;
        for mark in &self.marks {
            mark.paint(area, &self.pixels_of(mark, &chart, area))?;
        }
        Ok(())
    }

    /// Above the axes, where it hides nothing. Returns the height used, with that of the title.
    fn draw_legend(&self, area: &Area, width: i32) -> Drawn<i32> {
        let label_font = font(LEGEND_FONT, FontStyle::Normal, INK);
        let mut x = MARGIN;
        let mut y = LEGEND_TOP;
        for mark in &self.marks {
            let Some(label) = &mark.label else {
                continue;
            };
            let label = shortened(label, letters_in(width - 60, LEGEND_FONT));
            let label_width = (letter_count(&label) as f64 * LEGEND_FONT * LETTER * 0.9) as i32;
            let sample_width = mark.shape.sample_width();
            let entry_width = sample_width + 4 + label_width + MARGIN;
            if x + entry_width > width && x > MARGIN {
                x = MARGIN;
                y += LEGEND_LINE_HEIGHT;
            }
            mark.paint(area, &mark.shape.sample_at(x, y))?;
            area.draw_text(&label, &label_font, zoomed(x + sample_width + 4, y - 5))?;
            x += entry_width;
        }
        let has_entries = x > MARGIN;
        Ok(if has_entries {
            y + MARGIN
        } else {
            PANEL_TITLE_HEIGHT
        })
    }

    /// Draws the axes and the grid in the `height` that is left below `top`.
    fn draw_axes<'a, 'b>(
        &self,
        area: &'a Area<'b>,
        width: i32,
        top: i32,
        height: i32,
    ) -> Drawn<Chart<'a, 'b>> {
        let points = self.marks.iter().flat_map(|mark| &mark.points);
        let (xs, ys): (Vec<f64>, Vec<f64>) = points.copied().unzip();
        let x = self.x.lay_out(&xs, f64::from(width) / X_TICK_SPACING);
        let y_ticks = (f64::from(height) / Y_TICK_SPACING).max(FEWEST_Y_TICKS);
        let y = self.y.lay_out(&ys, y_ticks);

        let tick_letters = y.longest_label().max(FEWEST_TICK_LETTERS);
        let label_room = if self.y.label.is_empty() { 10 } else { 28 };
        let left = (tick_letters as f64 * TICK_FONT * LETTER) as i32 + label_room;
        let mut chart = ChartBuilder::on(area)
            .margin(8 * ZOOM)
            .margin_top(top * ZOOM)
            .margin_right(20 * ZOOM)
            .x_label_area_size(40 * ZOOM)
            .y_label_area_size(left * ZOOM)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .bold_line_style(GRID.stroke_width(ZOOM as u32))
            .axis_style(FAINT_INK.stroke_width(ZOOM as u32))
            .set_all_tick_mark_size(4 * ZOOM)
            .label_style(font(TICK_FONT, FontStyle::Normal, FAINT_INK))
            .axis_desc_style(font(TEXT_FONT, FontStyle::Normal, INK))
            .x_desc(shortened(
                &self.x.label,
                letters_in(width - left, TEXT_FONT),
            ))
            .y_desc(shortened(&self.y.label, letters_in(height, TICK_FONT)))
            .draw()?;
        Ok(chart)
    }

    /// Where each point of a mark lies in the panel's `area`, if anywhere.
    fn pixels_of(&self, mark: &Mark, chart: &Chart, area: &Area) -> Vec<Option<Pixel>> {
        let (left, top) = area.get_base_pixel();
        let mut pixels = Vec::new();
        for &(x, y) in &mark.points {
            let place = (self.x.place(x), self.y.place(y));
            if mark.shape.can_reach(place) {
                let (x, y) = chart.backend_coord(&place);
                pixels.push(Some((x - left, y - top)));
            } else {
                pixels.push(None);
            }
        }
        pixels
    }
}

impl Shape {
    /// Only a box may reach to infinity, which is the edge of the panel.
    fn can_reach(self, (x, y): Pair) -> bool {
        match self {
            Self::Boxes(_) => !x.is_nan() && !y.is_nan(),
            _ => x.is_finite() && y.is_finite(),
        }
    }

    fn sample_width(self) -> i32 {
        match self {
            Self::Dots | Self::Rings => 8,
            _ => 20,
        }
    }

    /// The points of its sample in a legend, which starts at `left` and has its middle at `y`.
    fn sample_at(self, left: i32, y: i32) -> Vec<Option<Pixel>> {
        let right = left + self.sample_width();
        let top = y - 5;
        let bottom = y + 5;
        let points = match self {
            Self::Dots | Self::Rings => vec![(left.midpoint(right), y)],
            Self::Line(_) | Self::Strokes => vec![(left, y), (right, y)],
            Self::Band(_) => vec![(left, top), (left, bottom), (right, top), (right, bottom)],
            Self::Boxes(_) => vec![(left, top), (right, bottom)],
        };
        points
            .into_iter()
            .map(|(x, y)| Some(zoomed(x, y)))
            .collect()
    }
}
