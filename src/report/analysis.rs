//! An analysis as text and as a figure.

use std::fmt;

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::text::{Grid, fixed, paragraph};
use crate::units::grouped;
use crate::{Analysis, Estimate, Point};

/// A periodogram has more points than a picture can show.
const MOST_DOTS: usize = 1200;

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut grid = Grid::new(&["method", "H", "scales (bins)"]);
        for outcome in &self.estimates {
            grid.push(match &outcome.result {
                Ok(found) => vec![found.method.to_string(), fixed(found.h, 3), scales(found)],
                Err(error) => vec![outcome.method.to_string(), format!("failed: {error}")],
            });
        }
        writeln!(f, "{grid}")?;
        paragraph(f, &self.input.sentence())
    }
}

fn scales(estimate: &Estimate) -> String {
    format!("{} to {}", grouped(estimate.scale_min.round() as u64), grouped(estimate.scale_max.round() as u64))
}

impl Analysis {
    /// Each method's points and fit, as an SVG picture.
    pub fn to_svg(&self) -> String {
        let title = format!("H of {}", self.input.title());
        Figure::new(title, self.input.series().unwrap_or_default(), self.successes().map(method_panel).collect())
            .to_svg()
    }
}

fn method_panel(estimate: &Estimate) -> Panel {
    let shown = thinned(&estimate.points);
    let dots =
        |used: bool| shown.iter().filter(move |point| point.used == used).map(|point| (point.scale, point.value));
    let fit = shown.iter().filter(|point| point.used).map(|point| (point.scale, point.fitted));
    let title = format!("{}: H = {:.3}", estimate.method.title(), estimate.h);
    Panel::new(title, Axis::log("scale (bins)"), Axis::log(estimate.method.statistic()))
        .with(Mark::dots(dots(true), Colour::BLUE).label("fitted points"))
        .with(Mark::rings(dots(false), Colour::GREY).label("left out"))
        .with(Mark::line(fit, Colour::ORANGE).label("fit"))
}

/// Every point where they are sparse, and an even choice where they crowd.
fn thinned(points: &[Point]) -> Vec<&Point> {
    let span = points.last().zip(points.first()).map_or(0.0, |(last, first)| (last.scale / first.scale).ln());
    let (gap, mut next) = (span / MOST_DOTS as f64, f64::NEG_INFINITY);
    let is_due = |point: &&Point| {
        let due = points.len() <= MOST_DOTS || point.scale.ln() >= next;
        if due {
            next = point.scale.ln() + gap;
        }
        due
    };
    points.iter().filter(is_due).collect()
}
