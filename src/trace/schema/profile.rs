//! What the first cells of a column look like.

use crate::trace::formats::{Cells, Chunk, NULL, SAMPLE_ROWS};
use crate::trace::text::number::Survey;
use crate::trace::text::{date, name, number};
use crate::trace::{Decimal, Temporal};
use crate::units::DAY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Empty,
    Text,
    Number,
    /// Dates with no time of day, or with midnight only.
    Date,
    TimeOfDay,
    DateTime,
    Duration,
}

pub(crate) struct Profile {
    pub class: Class,
    /// The cells that are numbers.
    pub numbers: Vec<f64>,
    /// The decimal mark, where these cells settle it.
    pub mark: Option<Decimal>,
    /// Some dates do not show whether the day or the month comes first.
    pub needs_order: bool,
    /// The offset from UTC of the first time, if it states one.
    pub zone: Option<i64>,
}

impl Profile {
    pub fn new(chunk: &Chunk, cells: &Cells) -> Self {
        let of = |class, numbers| Self {
            class,
            numbers,
            mark: None,
            needs_order: false,
            zone: None,
        };
        let rows = SAMPLE_ROWS
            .min(chunk.places.len())
            .min((1 << 22) / chunk.columns.len())
            .max(chunk.places.len().min(64));
        match cells {
            Cells::Floats(values) => of(
                Class::Number,
                values[..rows]
                    .iter()
                    .copied()
                    .filter(|value| !value.is_nan())
                    .collect(),
            ),
            Cells::Integers(values) => of(
                Class::Number,
                values[..rows]
                    .iter()
                    .filter(|&&value| value != NULL)
                    .map(|&value| value as f64)
                    .collect(),
            ),
            Cells::Times(_, Temporal::Utc) => Self {
                zone: Some(0),
                ..of(Class::DateTime, Vec::new())
            },
            // pandas keeps a date as its midnight.
            Cells::Times(times, Temporal::Local)
                if times[..rows]
                    .iter()
                    .all(|&time| time == NULL || time % DAY == 0) =>
            {
                of(Class::Date, Vec::new())
            }
            Cells::Times(_, Temporal::Local) => of(Class::DateTime, Vec::new()),
            Cells::Times(_, Temporal::Date) => of(Class::Date, Vec::new()),
            Cells::Times(_, Temporal::TimeOfDay) => of(Class::TimeOfDay, Vec::new()),
            Cells::Times(_, Temporal::Duration) => of(Class::Duration, Vec::new()),
            Cells::Text(spans) => {
                let cells: Vec<&[u8]> = spans[..rows]
                    .iter()
                    .map(|&span| chunk.cell(span))
                    .filter(|cell| !number::is_missing(cell))
                    .collect();
                let survey = number::survey(cells.iter().copied());
                let mark = if let Survey::Settled(mark) = survey {
                    Some(mark)
                } else {
                    None
                };
                let parse = |cell: &&[u8]| number::parse(cell, mark.unwrap_or(Decimal::Point));
                let numbers: Vec<f64> = cells.iter().filter_map(parse).collect();
                if cells.is_empty() || numbers.len() * 2 >= cells.len() {
                    return Self {
                        mark,
                        ..of(
                            if cells.is_empty() {
                                Class::Empty
                            } else {
                                Class::Number
                            },
                            numbers,
                        )
                    };
                }
                let stamps: Vec<date::Stamp> =
                    cells.iter().filter_map(|cell| date::parse(cell)).collect();
                let class = match stamps.first() {
                    _ if stamps.len() * 2 < cells.len() => Class::Text,
                    Some(stamp) if !stamp.has_date() => Class::TimeOfDay,
                    _ if stamps.iter().all(|stamp| stamp.clock.unwrap_or(0) == 0) => Class::Date,
                    _ => Class::DateTime,
                };
                let zone = stamps.first().and_then(|stamp| stamp.zone);
                Self {
                    needs_order: stamps.iter().any(date::Stamp::needs_order),
                    zone,
                    ..of(class, Vec::new())
                }
            }
        }
    }

    /// The share of the steps from one number to the next that pass `test`; 0 if there are none.
    pub fn share_of_steps(&self, test: impl Fn(f64) -> bool) -> f64 {
        let passing = self
            .numbers
            .windows(2)
            .filter(|pair| test(pair[1] - pair[0]))
            .count();
        passing as f64 / self.numbers.len().saturating_sub(1).max(1) as f64
    }

    pub fn is_whole(&self) -> bool {
        self.numbers.iter().all(|value| value.fract() == 0.0)
    }

    /// Whether this column only numbers the rows, perhaps after some were filtered out.
    pub fn is_row_number(&self, name: &str, table_has_names: bool) -> bool {
        if self.class != Class::Number
            || !self.is_whole()
            || name::is_time(name)
            || self.epoch_unit().is_some()
        {
            return false;
        }
        let counts = self.share_of_steps(|step| step == 1.0) >= 0.9
            && self
                .numbers
                .iter()
                .any(|&value| value == 0.0 || value == 1.0);
        let rises = self.numbers.len() < 2 || self.share_of_steps(|step| step > 0.0) >= 0.99;
        let by_library = table_has_names
            && (name.is_empty()
                || name.starts_with("Unnamed: ")
                || name.starts_with("__index_level"));
        counts || by_library || (table_has_names && name::is_index(name) && rises)
    }

    /// Whether the numbers run on as a clock does, forwards or backwards, give or take a few.
    pub fn runs_like_a_clock(&self) -> bool {
        [1.0, -1.0].into_iter().any(|sign| {
            let (onward, back) = (
                self.share_of_steps(|step| step * sign > 0.0),
                self.share_of_steps(|step| step * sign < 0.0),
            );
            back <= 0.15
                && onward > 4.0 * back
                && (onward >= 0.2 || !self.is_whole() || self.epoch_unit().is_some())
        })
    }

    pub fn median(&self) -> Option<f64> {
        let mut numbers = self.numbers.clone();
        let middle = numbers.len().checked_sub(1)? / 2;
        Some(*numbers.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    /// Nanoseconds in the unit that makes the numbers epoch times between 1979 and 2096.
    pub fn epoch_unit(&self) -> Option<i64> {
        let median = self.median()?;
        [1_000_000_000, 1_000_000, 1000, 1]
            .into_iter()
            .find(|&unit| (3e17..4e18).contains(&(median * unit as f64)))
    }
}
