//! A column of times, in the form that `schema` found, as integer nanoseconds.
//!
//! A missing or bad cell is [`NO_TIME`].

use super::cut_off::CutOffWatch;
use super::mark::ColumnMark;
use super::{Complaint, Outcome};
use crate::error::quoted;
use crate::trace::formats::{Cells, Chunk, NULL};
use crate::trace::rows::NO_TIME;
use crate::trace::schema::{TimeColumn, TimeForm};
use crate::trace::text::{Span, compact_date, date, digits, number};
use crate::trace::{DateOrder, Decimal};
use crate::units::{DAY, HOUR, SECOND, decimal_to_nanos};
use crate::{Message, Setting, Warning, message};

/// A time of day that goes back further than this is nearer as a time of the next day.
const NEXT_DAY_FALL: i64 = 12 * HOUR;
/// One that leaps further than this is a late row from before the midnight that was just crossed.
const DAY_BEFORE_LEAP: i64 = 23 * HOUR;
/// A float of more nanoseconds than this comes too near the end of an `i64`.
const MOST_FLOAT_NANOS: f64 = 9e18;

pub(super) struct TimeReader {
    form: TimeForm,
    /// The chunk's second column holds the time of day.
    has_clock_column: bool,
    mark: ColumnMark,
    midnights: Midnights,
    /// Absent for intervals, which rise and fall freely.
    cut_off: Option<CutOffWatch>,
}

impl TimeReader {
    pub fn new(time: &TimeColumn, mark: ColumnMark, are_intervals: bool) -> Self {
        Self {
            form: time.form,
            has_clock_column: time.clock_column.is_some(),
            mark,
            midnights: Midnights::default(),
            cut_off: (!are_intervals).then(CutOffWatch::new),
        }
    }

    /// Replaces `times` by those in the first columns of a chunk.
    pub fn read(&mut self, chunk: &Chunk, times: &mut Vec<i64>) -> Outcome {
        let cells = chunk.columns[0];
        let mark = match self.form {
            TimeForm::Number(_) => self.mark.for_cells(chunk, cells)?,
            _ => Decimal::Point,
        };
        let mut complaints = read_cells(chunk, cells, self.form, mark, times);
        if self.has_clock_column {
            complaints.extend(add_times_of_day(chunk, chunk.columns[1], times));
        } else if self.form == TimeForm::TimeOfDay {
            self.midnights.add_days(times);
        }
        // Delimited text, which alone doubles its quotes, has no closing mark to show a cut.
        if chunk.doubled_quotes
            && let Some(cut_off) = &mut self.cut_off
        {
            complaints.extend(cut_off.check(chunk, times));
        }
        Ok(complaints)
    }

    pub fn warning(&self) -> Option<Warning> {
        if self.midnights.crossed == 0 {
            return None;
        }
        Some(Warning::new(
            "midnight",
            "the times have no date and cross midnight; each time that they do, a day is added",
        ))
    }
}

/// Counts the days of a clock that shows no date.
#[derive(Default)]
struct Midnights {
    previous: i64,
    crossed: i64,
}

impl Midnights {
    fn add_days(&mut self, times: &mut [i64]) {
        for time in times {
            if *time == NO_TIME {
                continue;
            }
            if *time < self.previous - NEXT_DAY_FALL {
                self.crossed += 1;
            } else if *time > self.previous + DAY_BEFORE_LEAP && self.crossed > 0 {
                self.crossed -= 1;
            }
            self.previous = *time;
            *time = time.saturating_add(self.crossed.saturating_mul(DAY));
        }
    }
}

/// Adds to each date the time of day beside it. A row that lacks either has no time.
fn add_times_of_day(chunk: &Chunk, cells: &Cells, dates: &mut [i64]) -> Vec<Complaint> {
    let mut clocks = Vec::new();
    let form = TimeForm::TimeOfDay;
    let complaints = read_cells(chunk, cells, form, Decimal::Point, &mut clocks);
    for (date, clock) in dates.iter_mut().zip(clocks) {
        *date = if *date == NO_TIME || clock == NO_TIME {
            NO_TIME
        } else {
            date.saturating_add(clock)
        };
    }
    complaints
}

/// From 1860 to 2152, so that no difference of two times overflows.
#[inline]
fn in_range(nanos: &i64) -> bool {
    (-(3 << 60)..(5 << 60) - 1).contains(nanos)
}

/// Replaces `times` by those of one column.
fn read_cells(
    chunk: &Chunk,
    cells: &Cells,
    form: TimeForm,
    mark: Decimal,
    times: &mut Vec<i64>,
) -> Vec<Complaint> {
    times.clear();
    match (cells, form) {
        (Cells::Text(spans), _) => read_text(chunk, spans, form, mark, times),
        (Cells::Times(nanos, _), _) => read_typed(nanos, form, times, Some),
        (Cells::Integers(integers), TimeForm::Number(unit)) => {
            read_typed(integers, form, times, |integer| integer.checked_mul(unit))
        }
        (Cells::Integers(integers), _) => read_typed(integers, form, times, compact_date::nanos),
        (Cells::Floats(floats), TimeForm::Number(unit)) => {
            read_typed(floats, form, times, |float| float_to_nanos(float, unit))
        }
        (Cells::Floats(floats), _) => read_typed(floats, form, times, |float| {
            compact_date::nanos(float as i64)
        }),
    }
}

/// A cell that is a number already.
trait TypedCell: Copy + ToString {
    fn is_null(self) -> bool;
}

impl TypedCell for i64 {
    fn is_null(self) -> bool {
        self == NULL
    }
}

impl TypedCell for f64 {
    fn is_null(self) -> bool {
        self.is_nan()
    }
}

fn read_typed<T: TypedCell>(
    cells: &[T],
    form: TimeForm,
    times: &mut Vec<i64>,
    to_nanos: impl Fn(T) -> Option<i64>,
) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    times.extend(cells.iter().enumerate().map(|(row, &cell)| {
        let time = to_nanos(cell).filter(in_range);
        if time.is_none() && !cell.is_null() {
            let message = not_a_time(&cell.to_string(), form);
            complaints.push(Complaint { row, message });
        }
        time.unwrap_or(NO_TIME)
    }));
    complaints
}

/// Reads plain decimals the quick way, and then whatever that leaves.
fn read_text(
    chunk: &Chunk,
    spans: &[Span],
    form: TimeForm,
    mark: Decimal,
    times: &mut Vec<i64>,
) -> Vec<Complaint> {
    times.resize(spans.len(), NO_TIME);
    if let TimeForm::Number(unit) = form {
        let point = if mark == Decimal::Point { b'.' } else { b',' };
        read_plain(chunk.text, spans, point, unit, times);
    }
    let mut complaints = Vec::new();
    for (row, time) in times.iter_mut().enumerate() {
        if *time != NO_TIME {
            continue;
        }
        let cell = chunk.cell(spans[row]);
        if let Some(nanos) = parse_cell(cell, form, mark).filter(in_range) {
            *time = nanos;
        } else if !number::is_missing(cell) {
            let message = not_a_time(&chunk.string(spans[row]), form);
            complaints.push(Complaint { row, message });
        }
    }
    complaints
}

/// Gives [`NO_TIME`] for the cells that are not plain decimals.
#[multiversion::multiversion(targets("x86_64+bmi1+bmi2"))]
fn read_plain(text: &[u8], spans: &[Span], point: u8, unit: i64, times: &mut [i64]) {
    for (time, &span) in times.iter_mut().zip(spans) {
        // A constant unit spares a division.
        let found = if unit == SECOND {
            digits::nanos(text, span, point, SECOND)
        } else {
            digits::nanos(text, span, point, unit)
        };
        *time = found.filter(in_range).unwrap_or(NO_TIME);
    }
}

#[inline]
fn parse_cell(cell: &[u8], form: TimeForm, mark: Decimal) -> Option<i64> {
    match form {
        TimeForm::Number(unit) => decimal_to_nanos(&number::plain(cell, mark)?, unit),
        TimeForm::Compact => compact_date::nanos(number::whole(cell)?),
        TimeForm::Date(order) => date::parse(cell)
            .filter(date::Stamp::has_date)?
            .nanos(order),
        TimeForm::TimeOfDay => date::parse(cell)
            .filter(|stamp| !stamp.has_date())?
            .nanos(DateOrder::DayFirst),
    }
}

/// The time with the fewest digits that gives this float, so that 0.3 is not 0.299999999.
fn float_to_nanos(value: f64, unit: i64) -> Option<i64> {
    let scale = unit as f64;
    let whole = value.floor();
    if whole.is_nan() || (whole * scale).abs() > MOST_FLOAT_NANOS {
        return None;
    }
    // These three are in nanoseconds. The quantum is the last decimal place that the float holds.
    let fraction = (value - whole) * scale;
    let spacing = (value.abs().next_up() - value.abs()) * scale;
    let mut quantum = 1.0;
    while quantum < spacing && quantum < scale {
        quantum *= 10.0;
    }
    let mut rounded = round_to(fraction, quantum);
    if quantum > 1.0 && (rounded - fraction).abs() > spacing / 2.0 {
        // That would be another float, so one more digit was typed.
        rounded = round_to(fraction, quantum / 10.0);
    }
    let whole_nanos = (whole as i64).checked_mul(unit)?;
    whole_nanos.checked_add(rounded as i64)
}

fn round_to(value: f64, quantum: f64) -> f64 {
    (value / quantum).round() * quantum
}

fn not_a_time(text: &str, form: TimeForm) -> Message {
    let cell = text.as_bytes();
    let remedy = match form {
        TimeForm::Number(_) if number::parse(cell, Decimal::Point).is_some() => {
            return message!(
                "the time {text} is out of range, which ends in the year 2152; check {}",
                Setting::TimeUnit
            );
        }
        TimeForm::Date(_) if date::parse(cell).is_some_and(|stamp| stamp.needs_order()) => {
            message!("check {}", Setting::DateOrder)
        }
        _ => message!(
            "mend it, or name the column of times with {}",
            Setting::Time
        ),
    };
    message!("{} is not a time like the others; {}", quoted(text), remedy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_gives_the_time_that_was_typed() {
        for text in [
            "0.3",
            "1700000000.123456",
            "1700000000.1",
            "1700000000.1234567",
            "-2.5",
            "3142.824",
        ] {
            assert_eq!(
                float_to_nanos(text.parse().unwrap(), SECOND),
                decimal_to_nanos(text.as_bytes(), SECOND),
                "{text}"
            );
        }
    }

    #[test]
    fn a_late_row_from_before_midnight_keeps_its_day() {
        let minute = 60 * SECOND;
        let mut times = [DAY - minute, minute, NO_TIME, DAY - SECOND, HOUR];
        Midnights::default().add_days(&mut times);
        assert_eq!(
            times,
            [
                DAY - minute,
                DAY + minute,
                NO_TIME,
                DAY - SECOND,
                DAY + HOUR
            ]
        );
    }
}
