//! Dates and times of day, in the forms that programs and spreadsheets write.
//!
//! `scan` takes a cell apart with the vocabulary of `words`, and `day` finds the date in its
//! numbers. chrono keeps the calendar.
//!
//! chrono's parsers are not used, because the form of a column is not known in advance. Those that
//! need no format string read 3 of the 11 forms in the test below. With the right format string,
//! compiled once, chrono 0.4 takes 74 to 87 ns for a cell and this scanner 64 to 75 ns, so a list
//! of formats to try would gain no speed. Only its parser of strict RFC 3339 is faster, at 29 ns.

mod day;
mod half_day;
mod scan;
mod words;

use std::ops::RangeInclusive;

use chrono::DateTime;

use super::duration;
use crate::trace::DateOrder;
use crate::units::DAY;
use day::Day;
pub(crate) use half_day::HalfDay;
use scan::Parts;

/// From `9:30` to a date with its weekday, month and zone spelled out.
const CELL_BYTES: RangeInclusive<usize> = 4..=80;
/// Excel shows 24 hours as 1 January 1900, which is this many days before 1970.
const EXCEL_FIRST_DAY: i64 = -25_567;
/// After so many days Excel counts a 29 February that never was.
const EXCEL_SOUND_DAYS: i64 = 59;

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    day: Day,
    /// Nanoseconds since midnight.
    pub clock: Option<i64>,
    /// Nanoseconds east of Greenwich.
    pub zone: Option<i64>,
}

impl Stamp {
    pub fn has_date(&self) -> bool {
        self.day != Day::Absent
    }

    pub fn lacks_year(&self) -> bool {
        matches!(
            self.day,
            Day::Yearless { .. } | Day::YearlessUnordered { .. }
        )
    }

    /// Nanoseconds since the first midnight, if this is a time of day, or one that has run on
    /// past 24 hours in Excel.
    pub fn elapsed(&self) -> Option<i64> {
        if !self.has_date() {
            return self.nanos(DateOrder::DayFirst);
        }
        let Day::Known { year: 1900, .. } = self.day else {
            return None;
        };
        let days = self.day.since_epoch(DateOrder::DayFirst)? - EXCEL_FIRST_DAY + 1;
        Some((days + i64::from(days > EXCEL_SOUND_DAYS)) * DAY + self.clock.unwrap_or(0))
    }

    /// Whether the cell leaves open which of its numbers is the month.
    pub fn needs_order(&self) -> bool {
        matches!(
            self.day,
            Day::Unordered { .. } | Day::YearlessUnordered { .. }
        )
    }

    /// Nanoseconds since 1970, or since midnight if there is no date.
    /// `None` if no such day exists.
    pub fn nanos(&self, order: DateOrder) -> Option<i64> {
        let midnight = self.day.since_epoch(order)?.checked_mul(DAY)?;
        midnight.checked_add(self.clock.unwrap_or(0) - self.zone.unwrap_or(0))
    }
}

/// ISO 8601 with no zone, and a fraction only if there is one.
pub(crate) fn format(nanos: i64) -> String {
    DateTime::from_timestamp_nanos(nanos)
        .format("%Y-%m-%dT%H:%M:%S%.f")
        .to_string()
}

/// The stamp in a cell, if it names a moment that exists in either order of day and month.
pub(crate) fn parse(cell: &[u8]) -> Option<Stamp> {
    if !CELL_BYTES.contains(&cell.len()) {
        return None;
    }
    let parts = Parts::of(cell)?;
    let stamp = Stamp {
        day: Day::of(&parts, cell)?,
        clock: parts.clock,
        zone: parts.zone,
    };
    let exists = DateOrder::ALL
        .iter()
        .any(|&order| stamp.nanos(order).is_some());
    exists.then_some(stamp)
}

/// Nanoseconds since the first midnight, on a clock with no date that may run past 24 hours.
pub(crate) fn time_of_day(cell: &[u8]) -> Option<i64> {
    if let Some(elapsed) = parse(cell).and_then(|stamp| stamp.elapsed()) {
        return Some(elapsed);
    }
    dotted_time_of_day(cell).or_else(|| duration::parse(cell))
}

/// A clock such as `13.40.04` with no date. Only its column can tell it from a date.
pub(crate) fn dotted_time_of_day(cell: &[u8]) -> Option<i64> {
    scan::dotted_clock(cell)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::SECOND;

    /// `date -u -d 2024-03-13T15:04:05Z +%s` gives 1710342245.
    #[test]
    fn one_moment_in_many_forms() {
        for text in [
            "2024-03-13T15:04:05Z",
            "2024-03-13 17:04:05+02:00",
            "2024/03/13 15:04:05.000",
            "20240313T150405Z",
            "13.03.2024 15:04:05",
            "13/3/24 3:04:05 PM",
            "Mar 13, 2024 16:04:05.000000000 CET",
            "[13/Mar/2024:10:04:05 -0500]",
            "Wed, 13 Mar 2024 15:04:05 GMT",
            "Wed Mar 13 15:04:05 UTC 2024",
            "2024年3月13日 15:04:05",
            "2024-03-13 03:04:05 P.M.",
            "13/03/2024 3:04:05 p.\u{a0}m.",
            "13.03.2024 3:04:05 nachm.",
            "13/3/2024 3:04:05 μ.μ.",
            "2024/3/13 下午3:04:05",
            "2024年3月13日 午後 3:04:05",
            "2024. 3. 13. 오후 3:04:05",
            "2024-03-13 PM 3:04:05",
            "2024.03.13_15.04.05",
            "13.3.2024 15.04.05",
            "2024-03-13T15-04-05Z",
            "20240313_150405",
            "2024-03-13 15:04:05:000",
            "13/3/2024 3:04:05 PM - 3:09:05 PM",
        ] {
            let nanos = parse(text.as_bytes()).and_then(|stamp| stamp.nanos(DateOrder::DayFirst));
            assert_eq!(nanos, Some(1_710_342_245 * SECOND), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_date() {
        for text in [
            "10.0.0.1",
            "1 2 30",
            "2024.03",
            "2024-13-45",
            "00:11:22:33:44:55",
            "12:61",
            "eth0",
            "1,2,30",
            "March",
            "2024-03-13 13.40",
            "2024-03-13 134004",
        ] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
