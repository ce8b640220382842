//! Which of the numbers in a date are its year, its month and its day.

use chrono::{DateTime, Datelike, NaiveDate};

use super::scan::Parts;
use crate::trace::DateOrder;

/// A system log gives no year. Its dates get one that has no 29 February, but for that very day.
const PLAIN_YEAR: i32 = 1971;
const LEAP_YEAR: i32 = 1972;

/// The date in a cell, which the calendar may yet lack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Day {
    Absent,
    Known {
        year: i32,
        month: u32,
        day: u32,
    },
    Yearless {
        month: u32,
        day: u32,
    },
    /// Day and month in an order that the cell does not show.
    Unordered {
        year: i32,
        first: u32,
        second: u32,
    },
    /// The same with no year.
    YearlessUnordered {
        first: u32,
        second: u32,
    },
}

impl Day {
    /// The day that the `parts` of `cell` make. Each layout of a date has an arm here.
    #[inline]
    pub fn of(parts: &Parts, cell: &[u8]) -> Option<Self> {
        let has_clock = parts.clock.is_some();
        let marks = |mark| cell.iter().filter(|&&byte| byte == mark).count();
        // Each number is matched as its value and its count of digits.
        let day = match (parts.numbers(), parts.month) {
            ([], None) if has_clock => Self::Absent,
            // 20240313T150405
            (&[(digits, 8)], None) if has_clock => {
                Self::known(digits / 10_000, digits / 100 % 100, digits % 100)
            }
            // 2024-03
            (&[(year, 4), (month, 2)], None) if marks(b'-') + marks(b'/') == 1 => {
                Self::known(year, month, 1)
            }
            // 2024 Mar 13, or Mar 13, 2024
            (&[(year, 4), (day, 1..=2)] | &[(day, 1..=2), (year, 2 | 4)], Some(month)) => {
                Self::known(year, month, day)
            }
            // March 2024
            (&[(year, 4)], Some(month)) => Self::known(year, month, 1),
            // Mar 13 15:04:05
            (&[(day, 1..=2)], Some(month)) if has_clock => Self::Yearless { month, day },
            // 13-03 15:04:05
            (&[(first, 2), (second, 2)], None)
                if has_clock && matches!(cell, [_, _, b'-' | b'/', _, _, b' ', ..]) =>
            {
                Self::YearlessUnordered { first, second }
            }
            // Three bare numbers, such as 1 2 30, are columns and no date.
            _ if cell.is_ascii() && b"-/.".iter().all(|&mark| marks(mark) < 2) => return None,
            // 2024-03-13
            (&[(year, 4), (month, 1..=2), (day, 1..=2)], None) => Self::known(year, month, day),
            // 13/03/2024, or 3/13/24
            (&[(first, 1..=2), (second, 1..=2), (year, 2 | 4)], None) => Self::Unordered {
                year: full_year(year),
                first,
                second,
            },
            _ => return None,
        };
        Some(day)
    }

    fn known(year: u32, month: u32, day: u32) -> Self {
        Self::Known {
            year: full_year(year),
            month,
            day,
        }
    }

    /// Days since 1970; `None` if no such day exists.
    #[inline]
    pub fn since_epoch(self, order: DateOrder) -> Option<i64> {
        let date = match self {
            Self::Absent => return Some(0),
            Self::Known { year, month, day } => NaiveDate::from_ymd_opt(year, month, day)?,
            Self::Yearless { month, day } => in_made_up_year(month, day)?,
            Self::YearlessUnordered { first, second } => match order {
                DateOrder::DayFirst => in_made_up_year(second, first)?,
                DateOrder::MonthFirst => in_made_up_year(first, second)?,
            },
            Self::Unordered {
                year,
                first,
                second,
            } => match order {
                DateOrder::DayFirst => NaiveDate::from_ymd_opt(year, second, first)?,
                DateOrder::MonthFirst => NaiveDate::from_ymd_opt(year, first, second)?,
            },
        };
        let epoch = DateTime::UNIX_EPOCH.date_naive();
        Some(i64::from(
            date.num_days_from_ce() - epoch.num_days_from_ce(),
        ))
    }
}

fn in_made_up_year(month: u32, day: u32) -> Option<NaiveDate> {
    let is_leap_day = month == 2 && day == 29;
    let year = if is_leap_day { LEAP_YEAR } else { PLAIN_YEAR };
    NaiveDate::from_ymd_opt(year, month, day)
}

/// A year of two digits lies between 1969 and 2068, as in POSIX.
fn full_year(year: u32) -> i32 {
    let century = match year {
        0..69 => 2000,
        69..100 => 1900,
        _ => 0,
    };
    (century + year) as i32
}
