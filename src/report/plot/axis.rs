//! Axes: where a value goes, and which values get a label.

use std::ops::Range;

use chrono::DateTime;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::units::{grouped, significant};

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
    pub(super) fn lay_out(&self, values: impl Iterator<Item = f64>, wanted: f64) -> Ticked {
        let places = values
            .chain(self.including.iter().copied())
            .map(|value| self.place(value))
            .filter(|place| place.abs() < 1e300);
        let (low, high) = places
            .fold(None, |ends: Option<(f64, f64)>, at| {
                Some(ends.map_or((at, at), |(low, high)| (low.min(at), high.max(at))))
            })
            .unwrap_or((0.0, 1.0));
        let margin = if high - low > 1e-12 * high.abs().max(1e-288) {
            0.04 * (high - low)
        } else {
            0.1 * high.abs().max(1.0)
        };
        let range = low - margin..high + margin;
        let mut ticks = match &self.scale {
            Scale::Linear => round_ticks(&range, wanted),
            Scale::Log => log_ticks(&range, wanted),
            Scale::Dates => date_ticks(&range, wanted),
            Scale::Names(names) => names
                .iter()
                .enumerate()
                .map(|(at, name)| (-(at as f64), super::draw::fitted(name, 24)))
                .collect(),
        };
        ticks.retain(|(place, _)| range.contains(place));
        Ticked { range, ticks }
    }
}

fn multiples(range: &Range<f64>, step: f64) -> impl Iterator<Item = f64> + use<> {
    ((range.start / step).ceil() as i64..=(range.end / step).floor() as i64)
        .take(50)
        .map(move |count| count as f64 * step)
}

fn round_ticks(range: &Range<f64>, wanted: f64) -> Vec<(f64, String)> {
    let rough = (range.end - range.start) / wanted;
    let power = 10_f64.powf(rough.log10().floor());
    let step = power
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|digit| digit * power * 1.3 >= rough)
            .unwrap_or(10.0);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let label = |value: f64| match range.end.abs().max(range.start.abs()) {
        ..1e-3 | 1e7.. => significant(value, 6),
        _ if decimals == 0 && value >= 1e4 => grouped(value as u64),
        _ => format!("{:.decimals$}", value + 0.0),
    };
    multiples(range, step)
        .map(|value| (value, label(value)))
        .collect()
}

fn log_ticks(range: &Range<f64>, wanted: f64) -> Vec<(f64, String)> {
    let decades = range.end - range.start;
    if decades < 0.8 {
        let ticks = round_ticks(&(10_f64.powf(range.start)..10_f64.powf(range.end)), wanted);
        return ticks
            .into_iter()
            .map(|(value, label)| (value.log10(), label))
            .collect();
    }
    let digits: &[f64] = if decades * 2.4 <= wanted {
        &[1.0, 2.0, 5.0]
    } else if decades < 2.2 {
        &[1.0, 3.0]
    } else {
        &[1.0]
    };
    let powers = multiples(
        &(range.start - 1.0..range.end),
        (decades / wanted).round().max(1.0),
    );
    let tick = |value: f64| {
        (
            value.log10(),
            if value < 1e5 {
                significant(value, 1)
            } else {
                format!("{value:.0e}")
            },
        )
    };
    powers
        .flat_map(|power| {
            digits
                .iter()
                .map(move |digit| tick(digit * 10_f64.powf(power)))
        })
        .collect()
}

fn date_ticks(range: &Range<f64>, wanted: f64) -> Vec<(f64, String)> {
    const DAY: f64 = 86_400.0;
    let rough = (range.end - range.start) / wanted * 1.2;
    let steps = [
        1.0, 2.0, 5.0, 15.0, 30.0, 60.0, 120.0, 300.0, 900.0, 1800.0, 3600.0, 7200.0, 10_800.0,
        21_600.0, 43_200.0,
    ];
    let step = steps
        .into_iter()
        .chain([1.0, 2.0, 7.0, 14.0].map(|days| days * DAY))
        .find(|&step| step >= rough)
        .unwrap_or((rough / DAY).ceil() * DAY);
    let label = |time: f64| {
        let form = match step {
            ..60.0 => "%H:%M:%S",
            ..DAY if time % DAY != 0.0 => "%H:%M",
            _ if step < 20.0 * DAY => "%-d %b",
            _ => "%Y-%m-%d",
        };
        DateTime::from_timestamp(time as i64, 0)
            .map_or(String::new(), |time| time.format(form).to_string())
    };
    multiples(range, step)
        .map(|time| (time, label(time)))
        .collect()
}

/// An axis as plotters takes it, in positions.
#[derive(Clone)]
pub(super) struct Ticked {
    pub range: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

impl Ranged for Ticked {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (from, to): (i32, i32)) -> i32 {
        let share =
            ((place - self.range.start) / (self.range.end - self.range.start)).clamp(0.0, 1.0);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .filter(|_| !hint.weight().allow_light_points())
            .map(|tick| tick.0)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Ticked {
    fn format_ext(&self, place: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *place)
            .map_or(String::new(), |tick| tick.1.clone())
    }
}
