//! A column of times, in the form that `schema` found, as integer nanoseconds.
//!
//! A missing or bad cell is [`NO_TIME`].

use super::clock_face::{self, LeapSeconds, OneHour, TwelveHours};
use super::cut_off::CutOffWatch;
use super::mark::ColumnMark;
use super::rollover::{Direction, Midnights, Years};
use super::{Complaint, Outcome};
use crate::error::quoted;
use crate::trace::Decimal;
use crate::trace::formats::{Cells, Chunk, NULL};
use crate::trace::rows::NO_TIME;
use crate::trace::schema::{Clock, TimeColumn, TimeForm};
use crate::trace::text::date::{self, HalfDay};
use crate::trace::text::{Span, compact_date, digits, duration, number};
use crate::units::{DAY, SECOND, decimal_to_nanos};
use crate::{Message, Setting, Warning, message};

/// A float of more nanoseconds than this comes too near the end of an `i64`.
const MOST_FLOAT_NANOS: f64 = 9e18;
/// Excel's number for 1 January 1970.
const EXCEL_EPOCH: f64 = 25_569.0;

pub(super) struct TimeReader {
    time: TimeColumn,
    mark: ColumnMark,
    /// Intervals rise and fall freely, so their order says nothing.
    are_intervals: bool,
    direction: Direction,
    midnights: Midnights,
    years: Years,
    leap_seconds: LeapSeconds,
    twelve_hours: TwelveHours,
    one_hour: OneHour,
    cut_off: CutOffWatch,
}

impl TimeReader {
    pub fn new(time: &TimeColumn, mark: ColumnMark, are_intervals: bool) -> Self {
        Self {
            time: time.clone(),
            mark,
            are_intervals,
            direction: Direction::default(),
            midnights: Midnights::default(),
            years: Years::default(),
            leap_seconds: LeapSeconds::default(),
            twelve_hours: TwelveHours::default(),
            one_hour: OneHour::default(),
            cut_off: CutOffWatch::new(),
        }
    }

    /// Replaces `times` by those in the first columns of a chunk.
    pub fn read(&mut self, chunk: &Chunk, times: &mut Vec<i64>) -> Outcome {
        let cells = chunk.columns[0];
        let form = self.time.form;
        let mark = match form {
            TimeForm::Number(_) | TimeForm::Serial(_) => self.mark.for_cells(chunk, cells)?,
            _ => Decimal::Point,
        };
        let mut complaints = read_cells(chunk, cells, form, mark, times);
        let clock_part = usize::from(self.time.clock_column.is_some());
        if self.time.clock_column.is_some() {
            complaints.extend(add_times_of_day(chunk, clock_part, times));
        }
        if self.time.half_day_column.is_some() {
            complaints.extend(add_half_days(chunk, clock_part + 1, times));
        }
        if self.are_intervals {
            return Ok(complaints);
        }
        if matches!(form, TimeForm::Date(_) | TimeForm::TimeOfDay) {
            let followed = self.follow_clock(chunk, chunk.columns[clock_part], times);
            followed.map_err(|complaint| complaint.in_part(clock_part))?;
        }
        // Delimited text alone has no closing mark to show a cut.
        if chunk.is_delimited {
            complaints.extend(self.cut_off.check(chunk, times));
        }
        Ok(complaints)
    }

    /// Supplies what the cells leave out and their order shows. `clock` has the times of day.
    fn follow_clock(
        &mut self,
        chunk: &Chunk,
        clock: &Cells,
        times: &mut [i64],
    ) -> Result<(), Complaint> {
        let has_no_date = self.time.form == TimeForm::TimeOfDay;
        self.direction.observe(times);
        if let Cells::Text(spans) = clock {
            if has_no_date {
                self.one_hour.check(chunk, spans)?;
            }
            if !matches!(self.time.clock, Clock::Utc { .. })
                && let Some(row) = self.twelve_hours.find(times, &self.direction)
            {
                return Err(clock_face::twelve_hours(chunk, spans, row));
            }
        }
        if has_no_date {
            self.midnights.add_days(times, &self.direction);
        } else if self.time.lacks_year {
            self.years.add_years(times);
        }
        if let Cells::Text(spans) = clock {
            self.leap_seconds.make_room(chunk, spans, times);
        }
        Ok(())
    }

    pub fn warning(&self) -> Option<Warning> {
        self.midnights.warning().or_else(|| self.years.warning())
    }
}

/// Adds to each date the time of day in column `part`. A row that lacks either has no time.
fn add_times_of_day(chunk: &Chunk, part: usize, dates: &mut [i64]) -> Vec<Complaint> {
    let mut clocks = Vec::new();
    let form = TimeForm::TimeOfDay;
    let complaints = read_cells(
        chunk,
        chunk.columns[part],
        form,
        Decimal::Point,
        &mut clocks,
    );
    for (date, clock) in dates.iter_mut().zip(clocks) {
        *date = if *date == NO_TIME || clock == NO_TIME {
            NO_TIME
        } else {
            date.saturating_add(clock)
        };
    }
    let complaints = complaints.into_iter();
    complaints.map(|one| one.in_part(part)).collect()
}

/// Moves each time into the half of its day that column `part` names.
fn add_half_days(chunk: &Chunk, part: usize, times: &mut [i64]) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let Cells::Text(spans) = chunk.columns[part] else {
        return complaints;
    };
    for (row, (time, &span)) in times.iter_mut().zip(spans).enumerate() {
        if *time == NO_TIME {
            continue;
        }
        if let Some(half) = HalfDay::of_cell(chunk.cell(span)) {
            let clock = time.rem_euclid(DAY);
            *time = time.saturating_add(half.apply(clock) - clock);
        } else {
            let cell = quoted(&chunk.string(span));
            let message = format!("{cell} is neither AM nor PM; mend it, or remove the row");
            complaints.push(Complaint::new(row, message).in_part(part));
            *time = NO_TIME;
        }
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
        (Cells::Integers(integers), TimeForm::Serial(tick)) => {
            read_typed(integers, form, times, |days| {
                serial_to_nanos(days as f64, tick)
            })
        }
        (Cells::Floats(floats), TimeForm::Serial(tick)) => {
            read_typed(floats, form, times, |days| serial_to_nanos(days, tick))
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
            complaints.push(Complaint::new(row, message));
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
            complaints.push(Complaint::new(row, message));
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
        TimeForm::Number(unit) => {
            let digits = number::plain(number::without_colon(cell), mark);
            let nanos = digits.and_then(|digits| decimal_to_nanos(&digits, unit));
            nanos.or_else(|| duration::parse(cell))
        }
        TimeForm::Serial(tick) => serial_to_nanos(number::parse(cell, mark)?, tick),
        TimeForm::Compact => compact_date::nanos(number::whole(cell)?),
        TimeForm::Date(order) => date::parse(cell)
            .filter(date::Stamp::has_date)?
            .nanos(order),
        TimeForm::TimeOfDay => date::time_of_day(cell),
    }
}

/// One of Excel's dates, to the nearest `tick`, since a fraction of a day is seldom exact.
fn serial_to_nanos(days: f64, tick: i64) -> Option<i64> {
    let ticks = ((days - EXCEL_EPOCH) * (DAY / tick) as f64).round();
    if !ticks.is_finite() {
        return None;
    }
    (ticks as i64).checked_mul(tick)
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
}
