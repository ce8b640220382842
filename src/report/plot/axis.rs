//! Axes: where a value goes, and the range that is shown.
//!
//! A position is a value after the axis's own transformation, such as its logarithm. plotters sees
//! only positions, so to it every axis is linear.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::ticks::{self, Tick};
use crate::report::text::{letter_count, shortened};

/// The room beyond the data at each end, as a share of their span.
const MARGIN: f64 = 0.04;
/// Positions further out would make the span overflow.
const FURTHEST: f64 = 1e300;
/// Positions that differ by less than this share of their size are one.
const SAME_PLACE: f64 = 1e-12;
/// The letters of a name beside an axis.
const LONGEST_NAME: usize = 24;

#[derive(Clone)]
enum Scale {
    Linear,
    Log,
    /// Seconds since 1970.
    Dates,
    /// Whole numbers that stand for names, the first at the top.
    Names(Vec<String>),
}

#[derive(Clone)]
pub(in crate::report) struct Axis {
    pub(super) label: String,
    scale: Scale,
    /// Values that are shown whatever the data.
    including: Vec<f64>,
}

impl Axis {
    fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self {
            label: label.into(),
            scale,
            including: Vec::new(),
        }
    }

    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Linear)
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Log)
    }

    pub fn dates(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Dates)
    }

    /// An axis of H, which always shows the range of long memory.
    pub fn hurst() -> Self {
        Self::linear("H").including(0.5, 1.0)
    }

    /// A row for each name, with a little room above the first and below the last.
    pub fn names(names: Vec<String>) -> Self {
        let last = names.len() as f64 - 0.6;
        Self::new("", Scale::Names(names)).including(-0.4, last)
    }

    /// Shows at least this range, whatever the data.
    pub fn including(self, low: f64, high: f64) -> Self {
        Self {
            including: vec![low, high],
            ..self
        }
    }

    /// The position of a value along the axis; NaN if it has none.
    pub(super) fn place(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Log if value > 0.0 => value.log10(),
            Scale::Log => f64::NAN,
            Scale::Names(_) => -value,
            _ => value,
        }
    }

    /// Lays the axis out over `values`, with about `wanted` labels.
    pub(super) fn lay_out(&self, values: &[f64], wanted: f64) -> Ticked {
        let range = self.range_over(values);
        let mut ticks = match &self.scale {
            Scale::Linear => ticks::linear(&range, wanted),
            Scale::Log => ticks::logarithmic(&range, wanted),
            Scale::Dates => ticks::dates(&range, wanted),
            Scale::Names(names) => self.name_ticks(names),
        };
        ticks.retain(|tick| range.contains(&tick.place));
        Ticked { range, ticks }
    }

    /// The positions to show: those of the values, with a margin.
    fn range_over(&self, values: &[f64]) -> Range<f64> {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for &value in values.iter().chain(&self.including) {
            let place = self.place(value);
            if place.abs() < FURTHEST {
                low = low.min(place);
                high = high.max(place);
            }
        }
        let has_nothing_to_show = low > high;
        if has_nothing_to_show {
            low = 0.0;
            high = 1.0;
        }
        let least_span = (SAME_PLACE * high.abs()).max(1.0 / FURTHEST);
        let margin = if high - low > least_span {
            MARGIN * (high - low)
        } else {
            // A single position has no span, so its own size sets the range.
            0.1 * high.abs().max(1.0)
        };
        low - margin..high + margin
    }

    fn name_ticks(&self, names: &[String]) -> Vec<Tick> {
        let mut ticks = Vec::new();
        for (at, name) in names.iter().enumerate() {
            ticks.push(Tick {
                place: self.place(at as f64),
                label: shortened(name, LONGEST_NAME),
            });
        }
        ticks
    }
}

/// An axis as plotters takes it, in positions.
#[derive(Clone)]
pub(super) struct Ticked {
    range: Range<f64>,
    ticks: Vec<Tick>,
}

impl Ticked {
    /// In letters.
    pub fn longest_label(&self) -> usize {
        let lengths = self.ticks.iter().map(|tick| letter_count(&tick.label));
        lengths.max().unwrap_or(0)
    }
}

impl Ranged for Ticked {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (from, to): (i32, i32)) -> i32 {
        let share = (place - self.range.start) / (self.range.end - self.range.start);
        from + (share.clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // plotters asks a second time for a finer grid, which we do not draw.
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|tick| tick.place).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Ticked {
    fn format_ext(&self, place: &f64) -> String {
        match self.ticks.iter().find(|tick| tick.place == *place) {
            Some(tick) => tick.label.clone(),
            None => String::new(),
        }
    }
}
