//! Rows of times and values: what every reader gives, whatever the format.

mod clock;
mod convert;
mod counter;
pub(crate) mod events;
pub(crate) mod series;
pub(crate) mod timeline;

pub(crate) use crate::trace::schema::Clock;
pub(crate) use convert::{Converter, TableRows};

use crate::trace::io::{Control, Pass};
use crate::trace::text::date;
use crate::units::{SECOND, grouped};
use crate::{Error, Result, Warning};

/// The time of a row that has none.
pub(crate) const NO_TIME: i64 = crate::trace::formats::NULL;

/// A run of rows. A slice is empty if the trace lacks that column; a missing value is NaN.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    /// The number of each row, in the unit of [`RowContext::row_noun`].
    pub places: &'a [u64],
    /// Nanoseconds.
    pub times: &'a [i64],
    pub values: &'a [f64],
}

/// Something that gives rows from its start.
pub(crate) trait RowSource {
    /// Gives the rows to `sink` in runs, and returns what it noticed on the way.
    fn scan(&mut self, pass: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Vec<Warning>>;

    fn is_pipe(&self) -> bool {
        false
    }
}

impl RowSource for Rows<'_> {
    fn scan(&mut self, _: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Vec<Warning>> {
        sink(*self).map(|_| Vec::new())
    }
}

/// Rows held in memory.
#[derive(Default)]
pub(crate) struct HeldRows {
    pub places: Vec<u64>,
    pub times: Vec<i64>,
    pub values: Vec<f64>,
}

impl HeldRows {
    pub fn rows(&self) -> Rows<'_> {
        Rows {
            places: &self.places,
            times: &self.times,
            values: &self.values,
        }
    }

    pub fn extend(&mut self, rows: Rows) {
        self.places.extend_from_slice(rows.places);
        self.times.extend_from_slice(rows.times);
        self.values.extend_from_slice(rows.values);
    }

    #[inline]
    pub fn push(&mut self, place: u64, time: i64, value: Option<f64>) {
        self.places.push(place);
        self.times.push(time);
        self.values.extend(value);
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.times.clear();
        self.values.clear();
    }
}

/// What messages need in order to speak of a trace's rows.
#[derive(Clone, Debug)]
pub(crate) struct RowContext {
    /// `line`, `row` or `packet`.
    pub row_noun: &'static str,
    pub clock: Clock,
}

impl RowContext {
    /// Numeric times from here on, 1979, are taken for epoch times.
    const EPOCH_FROM: i64 = 300_000_000 * SECOND;

    pub fn place(&self, number: u64) -> String {
        format!("{} {number}", self.row_noun)
    }

    pub fn error(&self, number: u64, message: impl Into<crate::Message>) -> Error {
        Error::data(message).at(self.place(number))
    }

    pub fn is_dated(&self, time: i64) -> bool {
        self.clock != Clock::Numeric || time >= Self::EPOCH_FROM
    }

    /// A time as `--from` reads it if it is a date, else in seconds.
    pub fn time(&self, time: i64) -> String {
        match self.clock {
            Clock::Local => date::format(time),
            _ if self.is_dated(time) => date::format(time) + "Z",
            _ => format!("{} s", time as f64 / 1e9),
        }
    }

    /// "3 things, the first at line 7".
    pub fn some(&self, count: u64, things: &str, first: u64) -> String {
        match count {
            1 => format!("1 {things}, at {}", self.place(first)),
            _ => format!(
                "{} {things}s, the first at {}",
                grouped(count),
                self.place(first)
            ),
        }
    }
}

/// How often something happened, and where first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub count: u64,
    pub first: u64,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, place: u64) {
        if self.count == 0 {
            self.first = place;
        }
        self.count += 1;
    }

    /// The warning that `message` makes of [`RowContext::some`], if anything happened.
    pub fn warn(
        self,
        code: &'static str,
        context: &RowContext,
        things: &str,
        message: impl Fn(String) -> String,
    ) -> Option<Warning> {
        (self.count > 0)
            .then(|| Warning::new(code, message(context.some(self.count, things, self.first))))
    }
}
