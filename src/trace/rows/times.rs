//! A column of times, in any form, as integer nanoseconds.

use crate::error::quoted;
use crate::trace::formats::{Cells, Chunk, NULL, Table};
use crate::trace::io::{GO_ON, Pass, STOP};
use crate::trace::rows::{Clock, NO_TIME};
use crate::trace::schema::profile::{Class, Profile};
use crate::trace::text::{Span, date, digits, name, number};
use crate::trace::{DateOrder, Decimal, Kind, ReadOptions};
use crate::units::{DAY, HOUR, SECOND, decimal_to_nanos};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Numbers of this many nanoseconds.
    Number(i64),
    /// Digits such as 20240313 or 20240313150405.
    Compact,
    Date(DateOrder),
    TimeOfDay,
}

#[derive(Clone)]
pub(crate) struct TimeColumn {
    pub column: usize,
    /// The time of day, where it has a column beside the date.
    pub clock_column: Option<usize>,
    pub clock: Clock,
    form: Form,
}

impl TimeColumn {
    pub(crate) fn of_capture() -> Self {
        Self {
            column: crate::trace::formats::CAPTURE_TIME,
            clock_column: None,
            clock: Clock::Numeric,
            form: Form::Number(1),
        }
    }

    pub(crate) fn new(
        table: &mut dyn Table,
        column: usize,
        clock_column: Option<usize>,
        profile: &Profile,
        options: &ReadOptions,
    ) -> Result<Self> {
        let name = table.heading().names[column].clone();
        let is_compact = |value: &f64| {
            (*value >= 1e11 || name::is_date(&name)) && compact(*value as i64).is_some()
        };
        let form = match profile.class {
            Class::TimeOfDay => Form::TimeOfDay,
            Class::Date | Class::DateTime => Form::Date(match options.date_order {
                None if profile.needs_order => settle_order(table, column)?,
                order => order.unwrap_or(DateOrder::DayFirst),
            }),
            Class::Number
                if options.time_unit.is_none()
                    && !profile.numbers.is_empty()
                    && profile.numbers.iter().all(is_compact) =>
            {
                Form::Compact
            }
            _ => {
                let by_size = profile
                    .epoch_unit()
                    .filter(|_| options.kind != Some(Kind::Intervals));
                Form::Number(
                    options
                        .time_unit
                        .map(|unit| unit.nanos())
                        .or(name::time_unit(&name))
                        .or(by_size)
                        .unwrap_or(SECOND),
                )
            }
        };
        let clock = match (form, profile.zone) {
            (Form::Number(_) | Form::TimeOfDay, _) => Clock::Numeric,
            (_, Some(zone)) => Clock::Utc { zone },
            (_, None) => Clock::Local,
        };
        Ok(Self {
            column,
            clock_column,
            clock,
            form,
        })
    }

    /// The name of the unit, if the times are numbers.
    pub fn unit(&self) -> Option<String> {
        let Form::Number(unit) = self.form else {
            return None;
        };
        Some(
            crate::units::exact_duration(unit)
                .trim_start_matches('1')
                .to_owned(),
        )
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.form, Form::Number(_))
    }

    /// The times of one chunk. `fault` gets the row and the cause for each cell that is none.
    pub(crate) fn read(
        &self,
        chunk: &Chunk,
        mark: Decimal,
        midnight: &mut Midnight,
        times: &mut Vec<i64>,
        fault: &mut dyn FnMut(usize, String),
    ) {
        times.clear();
        read_cells(chunk, chunk.columns[0], self.form, mark, times, fault);
        if self.clock_column.is_some() {
            let mut clocks = Vec::new();
            read_cells(
                chunk,
                chunk.columns[1],
                Form::TimeOfDay,
                mark,
                &mut clocks,
                fault,
            );
            for (time, clock) in times
                .iter_mut()
                .zip(clocks)
                .filter(|(time, _)| **time != NO_TIME)
            {
                *time = if clock == NO_TIME {
                    NO_TIME
                } else {
                    time.saturating_add(clock)
                };
            }
        } else if self.form == Form::TimeOfDay {
            times
                .iter_mut()
                .filter(|time| **time != NO_TIME)
                .for_each(|time| *time = midnight.unwrap(*time));
        }
    }
}

/// Counts the days of a clock that shows no date.
#[derive(Default)]
pub(crate) struct Midnight {
    previous: i64,
    pub days: i64,
}

impl Midnight {
    fn unwrap(&mut self, clock: i64) -> i64 {
        if clock < self.previous - 12 * HOUR {
            self.days += 1;
        } else if clock > self.previous + 23 * HOUR && self.days > 0 {
            self.days -= 1;
        }
        self.previous = clock;
        clock.saturating_add(self.days.saturating_mul(DAY))
    }
}

/// From 1860 to 2152, so that no difference of two times overflows.
#[inline]
fn in_range(nanos: &i64) -> bool {
    (-(3 << 60)..(5 << 60) - 1).contains(nanos)
}

fn read_cells(
    chunk: &Chunk,
    cells: &Cells,
    form: Form,
    mark: Decimal,
    times: &mut Vec<i64>,
    fault: &mut dyn FnMut(usize, String),
) {
    let mut fail = |row: usize, missing: bool, text: &str| {
        if !missing {
            fault(row, complaint(text, form));
        }
        NO_TIME
    };
    match cells {
        Cells::Times(values, _) | Cells::Integers(values) => {
            times.extend(values.iter().enumerate().map(|(row, &value)| {
                let time = match (cells, form) {
                    (Cells::Times(..), _) => Some(value),
                    (_, Form::Number(unit)) => value.checked_mul(unit),
                    _ => compact(value),
                };
                time.filter(in_range)
                    .unwrap_or_else(|| fail(row, value == NULL, &value.to_string()))
            }))
        }
        Cells::Floats(values) => times.extend(values.iter().enumerate().map(|(row, &value)| {
            let time = if let Form::Number(unit) = form {
                float_to_nanos(value, unit)
            } else {
                compact(value as i64)
            };
            time.filter(in_range)
                .unwrap_or_else(|| fail(row, value.is_nan(), &value.to_string()))
        })),
        Cells::Text(spans) => {
            let point = if mark == Decimal::Point { b'.' } else { b',' };
            let mut general = |row: usize| {
                let cell = chunk.cell(spans[row]);
                let time = parse_cell(cell, form, mark).filter(in_range);
                time.unwrap_or_else(|| {
                    fail(row, number::is_missing(cell), &chunk.string(spans[row]))
                })
            };
            let Form::Number(unit) = form else {
                return times.extend((0..spans.len()).map(general));
            };
            times.resize(spans.len(), NO_TIME);
            read_plain(chunk.text, spans, point, unit, times);
            times
                .iter_mut()
                .enumerate()
                .filter(|(_, time)| **time == NO_TIME)
                .for_each(|(row, time)| *time = general(row));
        }
    }
}

/// Leaves the cells that are not plain decimals as they are.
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

fn complaint(text: &str, form: Form) -> String {
    let remedy = match form {
        Form::Number(_) if number::parse(text.as_bytes(), Decimal::Point).is_some() => {
            return format!(
                "the time {text} is out of range, which ends in the year 2152; check `--time-unit`"
            );
        }
        Form::Date(_) if date::parse(text.as_bytes()).is_some_and(|stamp| stamp.needs_order()) => {
            "check `--date-order`"
        }
        _ => "mend it, or name the column of times with `--time`",
    };
    format!("{} is not a time like the others; {remedy}", quoted(text))
}

#[inline]
fn parse_cell(cell: &[u8], form: Form, mark: Decimal) -> Option<i64> {
    match form {
        Form::Number(unit) => decimal_to_nanos(&number::plain(cell, mark)?, unit),
        Form::Compact => compact(number::whole(cell)?),
        Form::Date(order) => date::parse(cell)
            .filter(date::Stamp::has_date)?
            .nanos(order),
        Form::TimeOfDay => date::parse(cell)
            .filter(|stamp| !stamp.has_date())?
            .nanos(DateOrder::DayFirst),
    }
}

/// The time with the fewest digits that gives this float, so that 0.3 is not 0.299999999.
fn float_to_nanos(value: f64, unit: i64) -> Option<i64> {
    let whole = value.floor();
    if !(whole * unit as f64).is_finite() || (whole * unit as f64).abs() > 9e18 {
        return None;
    }
    let (fraction, spacing) = (
        (value - whole) * unit as f64,
        (value.abs().next_up() - value.abs()) * unit as f64,
    );
    let mut quantum = 1.0;
    while quantum < spacing && quantum < unit as f64 {
        quantum *= 10.0;
    }
    let rounded = |quantum: f64| (fraction / quantum).round() * quantum;
    let is_close = quantum == 1.0 || (rounded(quantum) - fraction).abs() <= spacing / 2.0;
    (whole as i64).checked_mul(unit)?.checked_add(if is_close {
        rounded(quantum)
    } else {
        rounded(quantum / 10.0)
    } as i64)
}

fn compact(digits: i64) -> Option<i64> {
    let text = digits.to_string();
    let (day, clock) = text
        .split_at_checked(8)
        .filter(|(day, _)| ("1970".."2100").contains(day))?;
    let clock = match clock.len() {
        0 => "0000",
        4 | 6 => clock,
        _ => return None,
    };
    date::parse(format!("{day}T{clock}").as_bytes())?.nanos(DateOrder::DayFirst)
}

/// Reads on until some date fits only one order. If none does, the order matters only if the spacing differs.
fn settle_order(table: &mut dyn Table, column: usize) -> Result<DateOrder> {
    let (mut settled, mut shift, mut doubt) = (None, None, None);
    table.scan(&[column], Pass::Whole, &mut |chunk| {
        let Cells::Text(spans) = chunk.columns[0] else {
            return STOP;
        };
        for (&span, &place) in spans.iter().zip(chunk.places) {
            let Some(stamp) = date::parse(chunk.cell(span)) else {
                continue;
            };
            match (
                stamp.nanos(DateOrder::DayFirst),
                stamp.nanos(DateOrder::MonthFirst),
            ) {
                (Some(a), Some(b)) if *shift.get_or_insert(a - b) != a - b && doubt.is_none() => {
                    doubt = Some((place, quoted(&chunk.string(span))));
                }
                (Some(_), Some(_)) => {}
                (day_first, _) => {
                    settled = Some(if day_first.is_some() {
                        DateOrder::DayFirst
                    } else {
                        DateOrder::MonthFirst
                    });
                    return STOP;
                }
            }
        }
        GO_ON
    })?;
    match (settled, doubt) {
        (None, Some((place, text))) => Err(Error::data(format!(
            "{text} may have the day or the month first, and no date in the column settles it; \
             give `--date-order dmy` or `--date-order mdy`"
        ))
        .at(format!("{} {place}", table.heading().row_noun))),
        _ => Ok(settled.unwrap_or(DateOrder::DayFirst)),
    }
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
