//! What all drawing shares: the surface, its fonts, and how each shape of mark is painted.
//!
//! Sizes and places are in pixels of the finished picture, unless their type is [`Pixel`].

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::{Colour, Dashes, Mark, Shape};

/// plotters rounds to whole pixels, so it draws this many times larger and the picture is scaled
/// down.
pub(super) const ZOOM: i32 = 4;
pub(super) const INK: RGBColor = RGBColor(34, 34, 34);
pub(super) const FAINT_INK: RGBColor = RGBColor(90, 90, 90);
/// A generous mean width of a letter, as a share of the font's size.
pub(super) const LETTER: f64 = 0.58;
/// plotters writes a font this many times smaller than it is asked to.
const FONT_SHRINKAGE: f64 = 1.24;

/// More points than these are drawn small and pale, so that they do not hide each other.
const MANY_DOTS: usize = 150;
/// A line through more points than these is drawn thin.
const MANY_BENDS: usize = 400;

// These sizes are in zoomed pixels.
const PEN: u32 = 7;
const THIN_PEN: u32 = 4;
const DOT_RADIUS: i32 = 12;
const SMALL_DOT_RADIUS: i32 = 6;
/// For a point of a line that has no neighbour.
const LONE_POINT_RADIUS: i32 = 8;
/// However thin, a box must show.
const THINNEST_BOX: i32 = 6;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
/// A place in the zoomed picture.
pub(super) type Pixel = (i32, i32);

pub(super) fn zoomed(x: i32, y: i32) -> Pixel {
    (x * ZOOM, y * ZOOM)
}

pub(super) fn font(size: f64, weight: FontStyle, colour: RGBColor) -> TextStyle<'static> {
    let family = FontFamily::Name("Helvetica, Arial, sans-serif");
    FontDesc::new(family, FONT_SHRINKAGE * size * f64::from(ZOOM), weight).color(&colour)
}

/// About how many letters of a font of this size fit in `width`.
pub(super) fn letters_in(width: i32, size: f64) -> usize {
    // Running text is narrower than the generous mean.
    (f64::from(width) / (size * LETTER * 0.92)) as usize
}

impl Mark {
    /// Paints the mark through `pixels`. `None` is a point that has no place, and makes a gap.
    pub(super) fn paint(&self, area: &Area, pixels: &[Option<Pixel>]) -> Drawn {
        let Colour(red, green, blue) = self.colour;
        let colour = RGBColor(red, green, blue);
        let pen = colour.stroke_width(if pixels.len() > MANY_BENDS {
            THIN_PEN
        } else {
            PEN
        });
        let is_crowded = pixels.len() > MANY_DOTS;
        let radius = if is_crowded {
            SMALL_DOT_RADIUS
        } else {
            DOT_RADIUS
        };
        match self.shape {
            Shape::Line(dashes) => {
                for run in unbroken_runs(pixels) {
                    paint_line(area, run, dashes, pen)?;
                }
            }
            Shape::Dots => {
                let fill = colour.mix(if is_crowded { 0.5 } else { 1.0 }).filled();
                for &centre in pixels.iter().flatten() {
                    area.draw(&Circle::new(centre, radius, fill))?;
                }
            }
            Shape::Rings => {
                let pen = colour.stroke_width(THIN_PEN);
                for &centre in pixels.iter().flatten() {
                    area.draw(&Circle::new(centre, radius - 1, pen))?;
                }
            }
            Shape::Strokes => {
                for ends in in_pairs(pixels).into_iter().flatten() {
                    area.draw(&PathElement::new(ends, pen))?;
                }
            }
            Shape::Boxes(opacity) => {
                let fill = colour.mix(opacity).filled();
                for corners in in_pairs(pixels).into_iter().flatten() {
                    area.draw(&Rectangle::new(visible_box(corners), fill))?;
                }
            }
            Shape::Band(opacity) => {
                let fill = colour.mix(opacity).filled();
                for run in unbroken_runs(&in_pairs(pixels)) {
                    area.draw(&Polygon::new(outline(&run), fill))?;
                }
            }
        }
        Ok(())
    }
}

fn paint_line(area: &Area, run: Vec<Pixel>, dashes: Option<Dashes>, pen: ShapeStyle) -> Drawn {
    if let [only] = run[..] {
        return area.draw(&Circle::new(only, LONE_POINT_RADIUS, pen.color.filled()));
    }
    match dashes {
        Some(Dashes { dash, gap }) => {
            area.draw(&DashedPathElement::new(run, dash * ZOOM, gap * ZOOM, pen))
        }
        None => area.draw(&PathElement::new(run, pen)),
    }
}

/// The stretches between the gaps.
fn unbroken_runs<T: Copy>(items: &[Option<T>]) -> Vec<Vec<T>> {
    let mut runs = Vec::new();
    for run in items.split(Option::is_none) {
        if !run.is_empty() {
            runs.push(run.iter().flatten().copied().collect());
        }
    }
    runs
}

/// Two by two. A pair that lacks either of its points is a gap.
fn in_pairs(pixels: &[Option<Pixel>]) -> Vec<Option<[Pixel; 2]>> {
    let (pairs, _) = pixels.as_chunks();
    pairs
        .iter()
        .map(|&[first, second]| Some([first?, second?]))
        .collect()
}

/// The top left and bottom right corners of a box, from any two opposite ones.
fn visible_box([(x1, y1), (x2, y2)]: [Pixel; 2]) -> [Pixel; 2] {
    let left = x1.min(x2);
    let right = x1.max(x2).max(left + THINNEST_BOX);
    [(left, y1.min(y2)), (right, y1.max(y2))]
}

/// Along one edge of a band, and back along the other.
fn outline(pairs: &[[Pixel; 2]]) -> Vec<Pixel> {
    let out = pairs.iter().map(|&[low, _]| low);
    let back = pairs.iter().rev().map(|&[_, high]| high);
    out.chain(back).collect()
}
