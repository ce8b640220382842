//! Draws a figure as SVG.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::{Colour, Figure, Mark, Panel, Shape};
use crate::report::text::{printable, wrapped};

/// plotters rounds to whole pixels, so it draws this many times larger and the picture is scaled down.
const ZOOM: i32 = 4;
const INK: RGBColor = RGBColor(34, 34, 34);
const FAINT_INK: RGBColor = RGBColor(90, 90, 90);
const GRID: RGBColor = RGBColor(228, 228, 228);
/// A generous mean width of a letter, as a share of the font's size.
const LETTER: f64 = 0.58;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

fn font(size: f64, weight: FontStyle, colour: RGBColor) -> TextStyle<'static> {
    // plotters writes a font 1.24 times smaller than it is asked to.
    FontDesc::new(
        FontFamily::Name("Helvetica, Arial, sans-serif"),
        1.24 * size * f64::from(ZOOM),
        weight,
    )
    .color(&colour)
}

fn letters(width: i32, size: f64) -> usize {
    (f64::from(width) / (size * LETTER * 0.92)) as usize
}

/// A user's text, cut to at most `most` letters.
pub(super) fn fitted(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        text
    } else {
        text.chars()
            .take(most.saturating_sub(1))
            .chain(['…'])
            .collect()
    }
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let rows = self.panels.len().div_ceil(self.columns).max(1);
        let width = self.size.0 * self.columns as u32;
        let subtitle = if self.subtitle.is_empty() {
            Vec::new()
        } else {
            wrapped(&printable(&self.subtitle), letters(width as i32 - 28, 12.5))
        };
        let top = if self.title.is_empty() { 0 } else { 40 } + 17 * subtitle.len() as u32;
        let height = top + self.size.1 * rows as u32;
        let mut svg = String::new();
        let draw = |svg: &mut String| -> Drawn {
            let root = SVGBackend::with_string(svg, (width * ZOOM as u32, height * ZOOM as u32))
                .into_drawing_area();
            root.fill(&WHITE)?;
            let title = fitted(&self.title, letters(width as i32 - 28, 18.0));
            root.draw_text(
                &title,
                &font(17.0, FontStyle::Bold, INK),
                (14 * ZOOM, 14 * ZOOM),
            )?;
            for (line, y) in subtitle.iter().zip((37..).step_by(17)) {
                root.draw_text(
                    line,
                    &font(12.5, FontStyle::Normal, FAINT_INK),
                    (14 * ZOOM, y * ZOOM),
                )?;
            }
            let cells = root
                .margin(top as i32 * ZOOM, 0, 0, 0)
                .split_evenly((rows, self.columns));
            self.panels
                .iter()
                .zip(&cells)
                .try_for_each(|(panel, cell)| panel.draw(cell))?;
            root.present()
        };
        draw(&mut svg).expect("drawing into a string cannot fail");
        let name = self
            .panels
            .first()
            .filter(|_| self.title.is_empty())
            .map_or(&self.title, |panel| &panel.title);
        let size = format!(
            "width=\"{}\" height=\"{}\"",
            width * ZOOM as u32,
            height * ZOOM as u32
        );
        let label = crate::report::text::escaped(name);
        svg.replacen(
            &size,
            &format!("width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"{label}\""),
            1,
        )
    }
}

impl Panel {
    fn draw(&self, area: &Area) -> Drawn {
        let (width, height) = (
            area.dim_in_pixel().0 as i32 / ZOOM,
            area.dim_in_pixel().1 as i32 / ZOOM,
        );
        let title = fitted(&self.title, letters(width - 20, 13.5));
        area.draw_text(
            &title,
            &font(13.5, FontStyle::Bold, INK),
            (14 * ZOOM, 12 * ZOOM),
        )?;
        let top = self.draw_legend(area, width)?;
        let points = || self.marks.iter().flat_map(|mark| &mark.points);
        let x = self
            .x
            .lay_out(points().map(|point| point.0), f64::from(width) / 85.0);
        let y = self.y.lay_out(
            points().map(|point| point.1),
            (f64::from(height - top) / 55.0).max(3.0),
        );
        let widest = y
            .ticks
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0)
            .max(4);
        let left =
            (widest as f64 * 12.0 * LETTER) as i32 + if self.y.label.is_empty() { 10 } else { 28 };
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
            .label_style(font(12.0, FontStyle::Normal, FAINT_INK))
            .axis_desc_style(font(12.5, FontStyle::Normal, INK))
            .x_desc(fitted(&self.x.label, letters(width - left, 12.5)))
            .y_desc(fitted(&self.y.label, letters(height - top, 12.0)))
            .draw()?;
        let (base_x, base_y) = area.get_base_pixel();
        for mark in &self.marks {
            let pixel = |&(x, y): &(f64, f64)| {
                let place = (self.x.place(x), self.y.place(y));
                let has_place = if matches!(mark.shape, Shape::Boxes(_)) {
                    !place.0.is_nan() && !place.1.is_nan()
                } else {
                    place.0.is_finite() && place.1.is_finite()
                };
                has_place
                    .then(|| chart.backend_coord(&place))
                    .map(|(x, y)| (x - base_x, y - base_y))
            };
            mark.draw(area, &mark.points.iter().map(pixel).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Above the axes, where it hides nothing. Returns the height used.
    fn draw_legend(
        &self,
        area: &Area,
        width: i32,
    ) -> Result<i32, DrawingAreaErrorKind<std::io::Error>> {
        let (mut x, mut y) = (14, 38);
        for (mark, label) in self.marks.iter().filter_map(|mark| {
            Some((
                mark,
                fitted(mark.label.as_ref()?, letters(width - 60, 11.5)),
            ))
        }) {
            let lead = if matches!(mark.shape, Shape::Dots | Shape::Rings) {
                8
            } else {
                20
            };
            let needs = lead + 18 + (label.chars().count() as f64 * 11.5 * LETTER * 0.9) as i32;
            if x + needs > width && x > 14 {
                (x, y) = (14, y + 16);
            }
            let at = |dx: i32, dy: i32| Some(((x + dx) * ZOOM, (y + dy) * ZOOM));
            let sample = match mark.shape {
                Shape::Dots | Shape::Rings => vec![at(4, 0)],
                Shape::Line(_) | Shape::Strokes => vec![at(0, 0), at(lead, 0)],
                Shape::Band(_) => vec![at(0, -5), at(0, 5), at(lead, -5), at(lead, 5)],
                Shape::Boxes(_) => vec![at(0, -5), at(lead, 5)],
            };
            mark.draw(area, &sample)?;
            area.draw_text(
                &label,
                &font(11.5, FontStyle::Normal, INK),
                ((x + lead + 4) * ZOOM, (y - 5) * ZOOM),
            )?;
            x += needs;
        }
        Ok(if x > 14 { y + 14 } else { 34 })
    }
}

impl Mark {
    fn draw(&self, area: &Area, pixels: &[Option<Pixel>]) -> Drawn {
        let Colour(red, green, blue) = self.colour;
        let colour = RGBColor(red, green, blue);
        let crowded = pixels.len() > 150;
        let pen = colour.stroke_width(if pixels.len() > 400 { 4 } else { 7 });
        let runs = || {
            pixels
                .split(Option::is_none)
                .map(|run| Vec::from_iter(run.iter().flatten().copied()))
                .filter(|run| !run.is_empty())
        };
        let pairs = || pixels.as_chunks::<2>().0.iter().map(|[a, b]| a.zip(*b));
        let radius = if crowded { 6 } else { 12 };
        match self.shape {
            Shape::Line(dashes) => runs().try_for_each(|run| match (dashes, &run[..]) {
                (_, &[only]) => area.draw(&Circle::new(only, 8, colour.filled())),
                (Some((dash, gap)), _) => area.draw(&DashedPathElement::new(
                    run,
                    dash * ZOOM as u32,
                    gap * ZOOM as u32,
                    pen,
                )),
                (None, _) => area.draw(&PathElement::new(run, pen)),
            }),
            Shape::Dots => runs().flatten().try_for_each(|at| {
                area.draw(&Circle::new(
                    at,
                    radius,
                    colour.mix(if crowded { 0.5 } else { 1.0 }).filled(),
                ))
            }),
            Shape::Rings => runs()
                .flatten()
                .try_for_each(|at| area.draw(&Circle::new(at, radius - 1, colour.stroke_width(4)))),
            Shape::Strokes => pairs()
                .flatten()
                .try_for_each(|(a, b)| area.draw(&PathElement::new([a, b], pen))),
            Shape::Boxes(opacity) => pairs().flatten().try_for_each(|(a, b)| {
                // However thin, a box must show.
                let corners = [
                    (a.0.min(b.0), a.1.min(b.1)),
                    (a.0.max(b.0).max(a.0.min(b.0) + 6), a.1.max(b.1)),
                ];
                area.draw(&Rectangle::new(corners, colour.mix(opacity).filled()))
            }),
            Shape::Band(opacity) => Vec::from_iter(pairs())
                .split(Option::is_none)
                .filter(|run| !run.is_empty())
                .try_for_each(|run| {
                    let outline = run
                        .iter()
                        .flatten()
                        .map(|pair| pair.0)
                        .chain(run.iter().rev().flatten().map(|pair| pair.1));
                    area.draw(&Polygon::new(
                        Vec::from_iter(outline),
                        colour.mix(opacity).filled(),
                    ))
                }),
        }
    }
}
