//! What the first cells of a column look like: the facts on which the rules decide.

use std::ops::Range;

use super::words::Words;
use crate::trace::formats::{Cells, Chunk, NULL, SAMPLE_ROWS};
use crate::trace::text::date::{self, Stamp};
use crate::trace::text::number::{self, Survey};
use crate::trace::text::{duration, quantity};
use crate::trace::{Decimal, Temporal};
use crate::units::{DAY, SECOND, seconds_of};

/// The cells to look at over all columns, so that a wide table is planned quickly.
const MOST_CELLS: usize = 1 << 22;
/// The rows to look at however wide the table is, so that each column shows its shape.
const LEAST_ROWS: usize = 64;
/// Fewer numbers than this may rise by chance.
const LEAST_FOR_A_SHAPE: usize = 32;
/// The share of a clock's steps that may go back, as they do for packets out of order.
const MOST_BACKWARD_STEPS: f64 = 0.15;
/// A clock goes on more than this many times as often as back. Noise does both alike.
const ONWARD_PER_BACKWARD: f64 = 4.0;
/// Small whole numbers that move at a lower share of their steps are labels or levels.
const LEAST_ONWARD_STEPS: f64 = 0.2;
/// No more distinct cells than this are the names of things, and no measurements.
const MOST_LABELS: usize = 8;
/// 1979 to 2096, in nanoseconds. That is less than a factor of 1,000, so at most one unit fits.
const EPOCH_NANOS: Range<f64> = 3e17..4e18;

/// What most cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Empty,
    Text,
    Number,
    /// Dates with no time of day, or with midnight only.
    Date,
    TimeOfDay,
    DateTime,
    Duration,
}

/// What follows the numbers in their cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Units {
    None,
    Known,
    Unknown,
    /// The same few cells come again and again, as `4G` and `5G` do.
    Few,
}

impl Units {
    /// `suffixed` are the cells of those among the `numbers` that have a suffix.
    fn of(suffixed: &[&[u8]], numbers: &[f64]) -> Self {
        // A few such cells among bare numbers leave it a column of numbers.
        if suffixed.len() * 2 < numbers.len() {
            Self::None
        } else if suffixed.len() >= LEAST_FOR_A_SHAPE && !changes_often(suffixed) {
            Self::Few
        } else if quantity::is_quantity(suffixed[0]) {
            Self::Known
        } else {
            Self::Unknown
        }
    }
}

/// Whether there are more distinct cells than labels would have.
fn changes_often(cells: &[&[u8]]) -> bool {
    let mut distinct = Vec::new();
    for cell in cells {
        if !distinct.contains(cell) {
            distinct.push(*cell);
        }
        if distinct.len() > MOST_LABELS {
            return true;
        }
    }
    false
}

pub(super) struct Profile {
    pub class: Class,
    /// The cells that are numbers, without their units; or the seconds of written durations.
    pub numbers: Vec<f64>,
    pub units: Units,
    /// All false, unless the class is `Text`.
    pub words: Words,
    /// The decimal mark, where these cells settle it.
    pub mark: Option<Decimal>,
    /// Some dates do not show whether the day or the month comes first.
    pub needs_order: bool,
    /// The dates have no year, as in a system log.
    pub lacks_year: bool,
    /// The offset from UTC of the first time, if it states one.
    pub zone: Option<i64>,
}

impl Profile {
    pub fn new(chunk: &Chunk, cells: &Cells) -> Self {
        let affordable = (MOST_CELLS / chunk.columns.len()).clamp(LEAST_ROWS, SAMPLE_ROWS);
        let rows = affordable.min(chunk.places.len());
        match cells {
            Cells::Floats(floats) if rows > 0 && floats.iter().all(|float| float.is_nan()) => {
                Self::of_class(Class::Empty)
            }
            Cells::Integers(integers) if rows > 0 && integers.iter().all(|&cell| cell == NULL) => {
                Self::of_class(Class::Empty)
            }
            Cells::Floats(floats) => {
                let mut numbers = floats[..rows].to_vec();
                numbers.retain(|number| !number.is_nan());
                Self::of_numbers(numbers)
            }
            Cells::Integers(integers) => {
                let present = integers[..rows].iter().filter(|&&integer| integer != NULL);
                Self::of_numbers(present.map(|&integer| integer as f64).collect())
            }
            Cells::Times(times, temporal) => Self::of_times(&times[..rows], *temporal),
            Cells::Text(spans) => {
                let mut texts: Vec<_> = spans[..rows].iter().map(|&at| chunk.cell(at)).collect();
                texts.retain(|text| !number::is_missing(text));
                Self::of_text(&texts)
            }
        }
    }

    fn of_class(class: Class) -> Self {
        Self {
            class,
            numbers: Vec::new(),
            units: Units::None,
            words: Words::default(),
            mark: None,
            needs_order: false,
            lacks_year: false,
            zone: None,
        }
    }

    fn of_numbers(numbers: Vec<f64>) -> Self {
        Self {
            numbers,
            ..Self::of_class(Class::Number)
        }
    }

    fn of_times(times: &[i64], temporal: Temporal) -> Self {
        let is_midnight = |&time: &i64| time == NULL || time % DAY == 0;
        let mut profile = Self::of_class(match temporal {
            // pandas keeps a date as its midnight.
            Temporal::Local if times.iter().all(is_midnight) => Class::Date,
            Temporal::Local | Temporal::Utc => Class::DateTime,
            Temporal::Date => Class::Date,
            Temporal::TimeOfDay => Class::TimeOfDay,
            Temporal::Duration => Class::Duration,
        });
        if temporal == Temporal::Utc {
            profile.zone = Some(0);
        }
        profile
    }

    /// Half of the cells make a class, so that a spoilt cell is reported and hides no column.
    fn of_text(cells: &[&[u8]]) -> Self {
        if cells.is_empty() {
            return Self::of_class(Class::Empty);
        }
        let digits = cells.iter().copied().map(quantity::digits_of);
        let mark = match number::survey(digits) {
            Survey::Settled(mark) => Some(mark),
            _ => None,
        };
        let mut numbers = Vec::new();
        let mut suffixed = Vec::new();
        for &cell in cells {
            let reading = mark.unwrap_or(Decimal::Point);
            if let Some(number) = number::parse(number::without_colon(cell), reading) {
                numbers.push(number);
            } else if let Some((digits, _)) = quantity::split(cell)
                && let Some(number) = number::parse(digits, reading)
            {
                numbers.push(number);
                suffixed.push(cell);
            }
        }
        let count = numbers.len();
        if count * 2 >= cells.len() {
            return Self {
                mark,
                units: Units::of(&suffixed, &numbers),
                ..Self::of_numbers(numbers)
            };
        }
        Self::of_written_times(cells).unwrap_or_else(|| Self {
            words: Words::of(cells, count),
            ..Self::of_class(Class::Text)
        })
    }

    fn of_written_times(cells: &[&[u8]]) -> Option<Self> {
        let stamps: Vec<Stamp> = cells.iter().copied().filter_map(date::parse).collect();
        // Only some clocks such as 10.04.24 pass for dates, and a version does not change.
        let dotted = cells
            .iter()
            .copied()
            .filter_map(date::dotted_time_of_day)
            .count();
        if dotted * 2 >= cells.len() && dotted > stamps.len() && changes_often(cells) {
            return Some(Self::of_class(Class::TimeOfDay));
        }
        if stamps.len() * 2 >= cells.len() {
            return Some(Self::of_stamps(&stamps));
        }
        let durations = cells.iter().copied().filter_map(duration::parse);
        let numbers: Vec<f64> = durations.map(seconds_of).collect();
        if numbers.len() * 2 < cells.len() {
            return None;
        }
        // Excel saves a time with a fraction as minutes and seconds, which may start again.
        let are_clocks = cells[0].contains(&b':') && !cells[0].contains(&b' ');
        let class = if are_clocks {
            Class::TimeOfDay
        } else {
            Class::Duration
        };
        Some(Self {
            numbers,
            ..Self::of_class(class)
        })
    }

    /// There is at least one stamp.
    fn of_stamps(stamps: &[Stamp]) -> Self {
        let runs_past_24_hours = stamps.iter().all(|stamp| stamp.elapsed().is_some())
            && !stamps.iter().all(Stamp::has_date);
        let class = if !stamps[0].has_date() || runs_past_24_hours {
            Class::TimeOfDay
        } else if stamps.iter().all(|stamp| stamp.clock.unwrap_or(0) == 0) {
            Class::Date
        } else {
            Class::DateTime
        };
        Self {
            needs_order: stamps.iter().any(Stamp::needs_order),
            lacks_year: stamps.iter().all(Stamp::lacks_year),
            zone: stamps[0].zone,
            ..Self::of_class(class)
        }
    }

    /// The share of the numbers that pass `test`; 0 if there are none.
    pub fn share_of(&self, test: impl Fn(f64) -> bool) -> f64 {
        let passing = self.numbers.iter().filter(|&&number| test(number)).count();
        passing as f64 / self.numbers.len().max(1) as f64
    }

    /// The share of the steps from one number to the next that pass `test`; 0 if there are none.
    pub fn share_of_steps(&self, test: impl Fn(f64) -> bool) -> f64 {
        let pairs = self.numbers.windows(2);
        let steps = pairs.len().max(1);
        let passing = pairs.filter(|pair| test(pair[1] - pair[0])).count();
        passing as f64 / steps as f64
    }

    pub fn share_of_rises(&self) -> f64 {
        self.share_of_steps(|step| step > 0.0)
    }

    pub fn share_of_falls(&self) -> f64 {
        self.share_of_steps(|step| step < 0.0)
    }

    pub fn is_whole(&self) -> bool {
        self.numbers.iter().all(|number| number.fract() == 0.0)
    }

    /// Whether there are enough numbers for their rising to mean something.
    pub fn shows_its_shape(&self) -> bool {
        self.numbers.len() >= LEAST_FOR_A_SHAPE
    }

    /// Whether the numbers run on as a clock does, forwards or backwards, give or take a few.
    pub fn runs_like_a_clock(&self) -> bool {
        let rises = self.share_of_rises();
        let falls = self.share_of_falls();
        let onward = rises.max(falls);
        let backward = rises.min(falls);
        let keeps_its_way =
            backward <= MOST_BACKWARD_STEPS && onward > ONWARD_PER_BACKWARD * backward;
        // A coarse clock may stand still for many rows.
        let may_stand_still = !self.is_whole() || self.epoch_unit().is_some();
        keeps_its_way && (onward >= LEAST_ONWARD_STEPS || may_stand_still)
    }

    /// Nanoseconds in the unit that makes the numbers epoch times, if one does.
    pub fn epoch_unit(&self) -> Option<i64> {
        let median = self.median()?;
        let mut units = [SECOND, 1_000_000, 1000, 1].into_iter();
        units.find(|&unit| EPOCH_NANOS.contains(&(median * unit as f64)))
    }

    fn median(&self) -> Option<f64> {
        let middle = self.numbers.len().checked_sub(1)? / 2;
        let mut numbers = self.numbers.clone();
        let (_, median, _) = numbers.select_nth_unstable_by(middle, f64::total_cmp);
        Some(*median)
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{cells, column};
    use super::*;

    #[test]
    fn half_of_the_cells_make_the_class() {
        for (cells, class) in [
            ("NA NaN", Class::Empty),
            ("1 oops NA", Class::Number),
            ("1 oops oops", Class::Text),
            ("10:00 oops", Class::TimeOfDay),
            ("2024-03-01T00:00 2024-03-02", Class::Date),
            ("2024-03-01T00:00 2024-03-01T00:05", Class::DateTime),
        ] {
            assert_eq!(column("a", cells).profile.class, class, "{cells}");
        }
    }

    #[test]
    fn a_clock_runs_either_way_and_seldom_turns() {
        let runs = |cells: &str| column("a", cells).profile.runs_like_a_clock();
        assert!(runs("1 2 3 5 4 6 7 8"));
        assert!(runs("8 7 6 4 5 3 2 1"));
        assert!(!runs("1 3 2 5 4 6 7 8"));
        assert!(!runs("4 4 4"));
        let coarse = |start: f64| cells(40, |row| start + (row / 10.0).floor());
        assert!(!runs(&coarse(0.0)));
        assert!(runs(&coarse(0.5)));
        assert!(runs(&coarse(1.7e9)));
    }

    #[test]
    fn the_median_tells_the_unit_of_epoch_times() {
        let unit = |cells| column("a", cells).profile.epoch_unit();
        assert_eq!(unit("0 1700000000 1700000001"), Some(SECOND));
        assert_eq!(unit("1700000000000000"), Some(1000));
        assert_eq!(unit("17000000000"), None);
    }
}
