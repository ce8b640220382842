//! An [`Analysis`] as a figure: all methods on one axis, and then each one's points and fit.
//!
//! The scales stay in bins here, as a reader looks at the curves to choose the scales to fit.

use super::doubt;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel, Spread};
use crate::{Analysis, Estimate, Point};

/// A periodogram has more points than a picture can show.
const MOST_DOTS: usize = 1200;

impl Analysis {
    /// Each method's points and fit, as an SVG picture.
    pub fn to_svg(&self) -> String {
        let title = format!("H of {}", self.input.title());
        let mut subtitle = Vec::new();
        subtitle.extend(self.headline());
        subtitle.extend(self.input.series_in_words());
        Figure::new(title, subtitle.join("; "), self.panels()).to_svg()
    }

    pub(in crate::report) fn panels(&self) -> Vec<Panel> {
        let mut panels = Vec::new();
        panels.extend(self.intervals_panel());
        panels.extend(self.successes().map(method_panel));
        panels
    }

    /// All methods on one axis, if there are several with intervals.
    fn intervals_panel(&self) -> Option<Panel> {
        let mut names = Vec::new();
        let mut values = Vec::new();
        let mut intervals = Vec::new();
        for (row, estimate) in self.believable().enumerate() {
            let at = row as f64;
            names.push(estimate.method.to_string());
            values.push((estimate.h, at));
            if let (Some(low), Some(high)) = (estimate.ci_low, estimate.ci_high) {
                intervals.push(Spread { at, low, high });
            }
        }
        if intervals.len() < 2 {
            return None;
        }
        let mut panel = Panel::new("All methods", Axis::hurst(), Axis::names(names));
        if let (Some(low), Some(high)) = (self.ci_low, self.ci_high) {
            let stripe = [(low, f64::NEG_INFINITY), (high, f64::INFINITY)];
            panel.add(Mark::boxes([stripe], Colour::ORANGE, 0.2).label("headline"));
        }
        panel.add(Mark::level_bars(intervals, Colour::BLUE).label("95% interval"));
        panel.add(Mark::dots(values, Colour::BLUE));
        Some(panel)
    }
}

fn method_panel(estimate: &Estimate) -> Panel {
    let mut used = Vec::new();
    let mut left_out = Vec::new();
    let mut fit = Vec::new();
    for point in thinned(&estimate.points) {
        if point.used {
            used.push((point.scale, point.value));
            fit.push((point.scale, point.fitted));
        } else {
            left_out.push((point.scale, point.value));
        }
    }
    let name = estimate.method.title();
    let title = match doubt(estimate) {
        Some(words) => format!("{name}: {words}"),
        None => format!("{name}: H = {:.3}", estimate.h),
    };
    let statistic = estimate.method.statistic();
    let scale = match statistic {
        "power" => "period (bins)",
        _ => "scale (bins)",
    };
    Panel::new(title, Axis::log(scale), Axis::log(statistic))
        .with(Mark::dots(used, Colour::BLUE).label("fitted points"))
        .with(Mark::rings(left_out, Colour::GREY).label("left out"))
        .with(Mark::line(fit, Colour::ORANGE).label("fit"))
}

/// Every point where they are sparse, and an even choice where they crowd.
fn thinned(points: &[Point]) -> Vec<&Point> {
    if points.len() <= MOST_DOTS {
        return points.iter().collect();
    }
    let span = (points[points.len() - 1].scale / points[0].scale).ln();
    let gap = span / MOST_DOTS as f64;
    let mut kept = Vec::new();
    let mut next_place = f64::NEG_INFINITY;
    for point in points {
        let place = point.scale.ln();
        if place >= next_place {
            kept.push(point);
            next_place = place + gap;
        }
    }
    kept
}
