//! The trace at several time scales, thinned without losing its peaks.

use std::ops::Range;

use crate::report::batch::Timing;
use crate::report::plot::{Axis, Colour, Mark, Panel};
use crate::units::span_of;
use crate::{Finding, Study};

/// About one to a pixel.
const POINTS: usize = 340;
const SCALES: i32 = 4;

pub(super) fn panels(study: &Study, time: &Timing) -> Vec<Panel> {
    let values = study.trace.values();
    let peak = (0..values.len())
        .max_by(|&a, &b| values[a].total_cmp(&values[b]))
        .unwrap_or(0);
    let widest = values.len().div_ceil(POINTS) as f64;
    let mut groups = Vec::from_iter(
        (0..SCALES)
            .rev()
            .map(|step| widest.powf(f64::from(step) / f64::from(SCALES - 1)).round() as usize),
    );
    groups.dedup();
    let stretch = |group: usize| {
        let length = values.len().min(POINTS * group);
        let start = peak.saturating_sub(length / 2).min(values.len() - length);
        panel(study, time, start..start + length, group)
    };
    groups.into_iter().map(stretch).collect()
}

fn panel(study: &Study, whole: &Timing, bins: Range<usize>, group: usize) -> Panel {
    let (input, values) = (&study.analysis.input, &study.trace.values()[bins.clone()]);
    let span = |count: usize| span_of(count, input.bin_s);
    // A stretch of seconds gets no labels on an axis of dates, and too many digits on one of hours.
    let own = Timing::of(
        input.bin_s.map(|bin| bin * bins.len() as f64),
        matches!(whole, Timing::Dates),
    );
    let at = |bin: usize| own.place(study.start_s(), input.bin_s, bin as f64);
    let pieces = || {
        (bins.start..)
            .step_by(group)
            .zip(values.chunks(group))
            .map(|(start, piece)| (at(start + piece.len() / 2), piece))
    };
    let extremes = pieces().map(|(x, piece)| {
        piece
            .iter()
            .fold((x, f64::MAX, f64::MIN), |(x, low, high), &value| {
                (x, low.min(value), high.max(value))
            })
    });
    let means = pieces().map(|(x, piece)| {
        (
            x,
            piece.iter().map(|value| value / piece.len() as f64).sum(),
        )
    });
    let title = format!(
        "{}{}",
        if bins.len() == study.trace.values().len() {
            "All "
        } else {
            ""
        },
        span(bins.len())
    );
    let name = input
        .measure
        .map(|measure| format!("{measure} per bin"))
        .or(input
            .column
            .clone()
            .filter(|name| name.parse::<usize>().is_err()));
    let mut panel = Panel::new(
        title,
        own.axis(),
        Axis::linear(name.unwrap_or("value".to_owned())),
    );
    if group > 1 {
        panel = panel.with(Mark::band(extremes, Colour::BLUE, 0.2).label("lowest to highest"));
    }
    let upright = |from: usize, to: usize| {
        let (from, to) = (from.max(bins.start), to.min(bins.end));
        (from <= to).then(|| [(at(from), f64::NEG_INFINITY), (at(to), f64::INFINITY)])
    };
    let findings = || study.analysis.findings.iter();
    let outages = findings().filter_map(|finding| match *finding {
        Finding::Outage { start, length, .. } => upright(start, start + length),
        _ => None,
    });
    let shifts = findings().filter_map(|finding| {
        if let Finding::LevelShift { at, .. } = *finding {
            upright(at, at)
        } else {
            None
        }
    });
    panel
        .with(Mark::line(means, Colour::BLUE).label(if group > 1 {
            format!("mean over {}", span(group))
        } else {
            "each bin".to_owned()
        }))
        .with(Mark::boxes(outages, Colour::ORANGE, 0.45).label("outage"))
        .with(Mark::boxes(shifts, Colour::BLACK, 1.0).label("level shift"))
}
