//! Dates and times of day, in the forms that programs and spreadsheets write.
//!
//! One scanner reads them all, since the form of a column is not known in advance.

use chrono::{DateTime, NaiveDate};

use crate::trace::DateOrder;
use crate::units::{DAY, HOUR, MINUTE, SECOND};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// Hours east of Greenwich. A name that stands for several zones has the offset that makes it agree
/// with its summer form.
const ZONES: &[(&str, i64)] = &[
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("msk", 3),
    ("jst", 9),
    ("kst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("nzst", 12),
    ("nzdt", 13),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Day {
    Absent,
    Known {
        year: i32,
        month: u32,
        day: u32,
    },
    /// Day and month in an order that the cell does not show.
    Unordered {
        year: i32,
        first: u32,
        second: u32,
    },
}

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

    pub fn needs_order(&self) -> bool {
        matches!(self.day, Day::Unordered { .. })
    }

    /// Nanoseconds since 1970, or since midnight if there is no date; `None` if no such day exists.
    pub fn nanos(&self, order: DateOrder) -> Option<i64> {
        let date = match (self.day, order) {
            (Day::Absent, _) => DateTime::UNIX_EPOCH.date_naive(),
            (Day::Known { year, month, day }, _)
            | (
                Day::Unordered {
                    year,
                    first: day,
                    second: month,
                },
                DateOrder::DayFirst,
            )
            | (
                Day::Unordered {
                    year,
                    first: month,
                    second: day,
                },
                DateOrder::MonthFirst,
            ) => NaiveDate::from_ymd_opt(year, month, day)?,
        };
        let days = (date - DateTime::UNIX_EPOCH.date_naive()).num_days();
        days.checked_mul(DAY)?
            .checked_add(self.clock.unwrap_or(0) - self.zone.unwrap_or(0))
    }
}

/// ISO 8601 with no zone, and a fraction only if there is one.
pub(crate) fn format(nanos: i64) -> String {
    DateTime::from_timestamp_nanos(nanos)
        .format("%Y-%m-%dT%H:%M:%S%.f")
        .to_string()
}

struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn take(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self
            .0
            .split_at(self.0.iter().take_while(|byte| belongs(byte)).count());
        self.0 = rest;
        taken
    }

    fn skip(&mut self, any_of: &[u8]) -> bool {
        let found = self.0.first().is_some_and(|byte| any_of.contains(byte));
        self.0 = &self.0[usize::from(found)..];
        found
    }

    fn two_digits(&mut self, below: i64) -> Option<i64> {
        let (digits, rest) = self.0.split_at_checked(2)?;
        self.0 = rest;
        super::number::whole(digits).filter(|&value| value < below)
    }

    /// What follows the hour, with or without colons.
    fn clock(&mut self, hour: i64) -> Option<i64> {
        self.skip(b":");
        let mut nanos = hour * HOUR + self.two_digits(60)? * MINUTE;
        if self.skip(b":") || self.0.first().is_some_and(u8::is_ascii_digit) {
            nanos += self.two_digits(61)? * SECOND;
            if matches!(self.0, [b'.' | b',', b'0'..=b'9', ..]) && self.skip(b".,") {
                let digits = self.take(u8::is_ascii_digit);
                let kept = digits.len().min(9);
                nanos += super::number::whole(&digits[..kept])? * 10_i64.pow(9 - kept as u32);
            }
        }
        Some(nanos)
    }

    fn offset(&mut self) -> Option<i64> {
        let sign = if self.0[0] == b'-' { -1 } else { 1 };
        self.skip(b"+-");
        let hours = self.two_digits(24)?;
        let has_minutes = self.skip(b":") || self.0.first().is_some_and(u8::is_ascii_digit);
        Some(
            sign * (hours * HOUR
                + if has_minutes {
                    self.two_digits(60)? * MINUTE
                } else {
                    0
                }),
        )
    }
}

pub(crate) fn parse(cell: &[u8]) -> Option<Stamp> {
    if !(4..=80).contains(&cell.len()) {
        return None;
    }
    let mut text = Scanner(cell);
    // The numbers of the date, each with its count of digits.
    let (mut numbers, mut count) = ([(0_u32, 0_usize); 3], 0);
    let (mut month, mut clock, mut zone, mut after_t) = (None, None, None, false);
    while let Some(&byte) = text.0.first() {
        match byte {
            b'0'..=b'9' if after_t && clock.is_none() && text.0.get(1) != Some(&b':') => {
                let hour = text.two_digits(25)?;
                clock = Some(text.clock(hour)?);
            }
            b'0'..=b'9' => {
                let digits = text.take(u8::is_ascii_digit);
                let value = u32::try_from(super::number::whole(digits)?).ok()?;
                if digits.len() <= 2 && clock.is_none() && text.0.first() == Some(&b':') {
                    clock = Some(text.clock(i64::from(value))?);
                } else {
                    *numbers.get_mut(count)? = (value, digits.len());
                    count += 1;
                }
            }
            b'+' | b'-'
                if clock.is_some()
                    && (count == 0 || count + usize::from(month.is_some()) == 3 || after_t) =>
            {
                zone = Some(text.offset()?);
            }
            b'a'..=b'z' | b'A'..=b'Z' => {
                let word = text.take(u8::is_ascii_alphabetic);
                let is = |known: &str| known.as_bytes().eq_ignore_ascii_case(word);
                let begins =
                    |known: &&str| word.len() >= 3 && known.get(..word.len()).is_some_and(is);
                if is("t") {
                    after_t = true;
                } else if let Some(&(_, hours)) =
                    ZONES.iter().find(|(name, _)| clock.is_some() && is(name))
                {
                    zone = zone.or(Some(hours * HOUR));
                } else if is("am") || is("pm") {
                    clock = Some(clock? % (12 * HOUR) + if is("pm") { 12 * HOUR } else { 0 });
                } else if let Some(at) = MONTHS.iter().position(begins) {
                    month = Some(at as u32 + 1);
                } else {
                    let local_zone = clock.is_some() && count > 0 && word[0].is_ascii_uppercase();
                    if !(local_zone
                        || WEEKDAYS.iter().any(begins)
                        || ["st", "nd", "rd", "th", "at"].into_iter().any(is))
                    {
                        return None;
                    }
                }
            }
            // Bytes above ASCII are the 年, 月 and 日 of East Asian dates, or no-break spaces.
            b' ' | b'-' | b'/' | b'.' | b',' | b':' | b'[' | b']' | b'_' | 0x80.. => {
                text.0 = &text.0[1..]
            }
            _ => return None,
        }
    }
    let stamp = Stamp {
        day: day_of(&numbers[..count], month, clock.is_some(), cell)?,
        clock,
        zone,
    };
    DateOrder::ALL
        .iter()
        .any(|&order| stamp.nanos(order).is_some())
        .then_some(stamp)
}

fn day_of(
    numbers: &[(u32, usize)],
    month: Option<u32>,
    has_clock: bool,
    cell: &[u8],
) -> Option<Day> {
    let full = |year: u32| {
        (if year < 69 {
            year + 2000
        } else if year < 100 {
            year + 1900
        } else {
            year
        }) as i32
    };
    let known = |year, month, day| Day::Known {
        year: full(year),
        month,
        day,
    };
    let marks = |mark| cell.iter().filter(|&&byte| byte == mark).count();
    Some(match (numbers, month) {
        ([], None) if has_clock => Day::Absent,
        (&[(digits, 8)], None) if has_clock => {
            known(digits / 10_000, digits / 100 % 100, digits % 100)
        }
        (&[(year, 4), (month, 2)], None) if marks(b'-') + marks(b'/') == 1 => known(year, month, 1),
        (&[(year, 4), (day, 1..=2)] | &[(day, 1..=2), (year, 2 | 4)], Some(month)) => {
            known(year, month, day)
        }
        (&[(year, 4)], Some(month)) => known(year, month, 1),
        // A system log gives no year; this one has no 29 February unless the log does.
        (&[(day, 1..=2)], Some(month)) if has_clock => known(
            if (month, day) == (2, 29) { 1972 } else { 1971 },
            month,
            day,
        ),
        // Three bare numbers, such as 1 2 30, are columns and no date.
        _ if cell.is_ascii() && !b"-/.".iter().any(|&mark| marks(mark) >= 2) => return None,
        (&[(year, 4), (month, 1..=2), (day, 1..=2)], None) => known(year, month, day),
        (&[(first, 1..=2), (second, 1..=2), (year, 2 | 4)], None) => Day::Unordered {
            year: full(year),
            first,
            second,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
        ] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
