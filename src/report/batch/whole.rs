//! The figure of a batch without windows: each series by name, or a histogram of H.

use std::collections::BTreeMap;

use super::{MOST_NAMES, methods_of, names_of, series_of, with_failures};
use crate::Method;
use crate::batch::{Batch, Row};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel, Spread};

/// A bar of the histogram is a fiftieth wide, about the error of a good estimate.
const BARS_PER_UNIT: f64 = 50.0;

// The size of a panel of names, in pixels.
const WIDTH: i32 = 760;
const HEIGHT_OF_AXES: i32 = 130;
const HEIGHT_OF_A_NAME: i32 = 20;

pub(super) fn figure(batch: &Batch) -> Figure {
    let series = series_of(batch);
    let title = format!("H of {} series", series.len());
    let methods = methods_of(batch).into_iter();
    if series.len() > MOST_NAMES {
        let subtitle = with_failures("one value for each series", batch);
        let panels = methods.map(|method| histogram(&batch.rows, method));
        return Figure::new(title, subtitle, panels.collect());
    }
    let subtitle = with_failures("bars are 95% intervals", batch);
    let panels = methods.map(|method| by_name(&series, method));
    let height = HEIGHT_OF_AXES + HEIGHT_OF_A_NAME * series.len() as i32;
    Figure::new(title, subtitle, panels.collect()).stacked(WIDTH, height)
}

fn by_name(series: &[&[Row]], method: Method) -> Panel {
    let mut intervals = Vec::new();
    let mut estimates = Vec::new();
    for (at, rows) in series.iter().enumerate() {
        let Some(row) = rows.iter().find(|row| row.method == method) else {
            continue;
        };
        let at = at as f64;
        if let (Some(low), Some(high)) = (row.ci_low, row.ci_high) {
            intervals.push(Spread { at, low, high });
        }
        if let Some(h) = row.h {
            estimates.push((h, at));
        }
    }
    Panel::new(method.title(), Axis::hurst(), Axis::names(names_of(series)))
        .with(Mark::level_bars(intervals, Colour::BLUE))
        .with(Mark::dots(estimates, Colour::BLUE))
}

fn histogram(rows: &[Row], method: Method) -> Panel {
    let mut counts: BTreeMap<i32, usize> = BTreeMap::new();
    for row in rows {
        if row.method == method
            && let Some(h) = row.h
        {
            // One wild value must not squeeze the rest.
            let bar = (h.clamp(-1.0, 2.0) * BARS_PER_UNIT).floor() as i32;
            *counts.entry(bar).or_default() += 1;
        }
    }
    let mut bars = Vec::new();
    for (bar, count) in counts {
        // A little narrower than its place, to part it from its neighbours.
        let left = (f64::from(bar) + 0.05) / BARS_PER_UNIT;
        let right = (f64::from(bar) + 0.95) / BARS_PER_UNIT;
        bars.push([(left, 0.0), (right, count as f64)]);
    }
    let panel = Panel::new(method.title(), Axis::hurst(), Axis::linear("series"));
    panel.with(Mark::boxes(bars, Colour::BLUE, 0.85))
}
