//! Lengths of time as programs print them: `0 days 00:00:01.5` (pandas), `1 day, 0:00:01`
//! (Python), `1.02:03:04` (.NET), `PT1.5S` (ISO 8601), `1m30s` (Go) and `100:00:00` (Excel).

use super::number;
use crate::units::{DAY, HOUR, MINUTE, SECOND, decimal_to_nanos, unit_named};

/// pandas' longest is 31 bytes; this leaves room for units that are spelled out.
const LONGEST: usize = 64;

/// The nanoseconds in a cell. A bare number is no duration.
pub(crate) fn parse(cell: &[u8]) -> Option<i64> {
    if cell.len() > LONGEST {
        return None;
    }
    let text = str::from_utf8(cell).ok()?;
    let Some(unsigned) = text.strip_prefix('-') else {
        return Some(Length::of(text)?.total);
    };
    let length = Length::of(unsigned)?;
    // In `-1 days +23:59:59` the sign belongs to the days alone.
    match length.clock_after_days {
        Some(clock) => Some(clock - (length.total - clock)),
        None => Some(-length.total),
    }
}

#[derive(Default)]
struct Length {
    total: i64,
    clock_after_days: Option<i64>,
}

impl Length {
    fn of(text: &str) -> Option<Self> {
        let total = match text.strip_prefix('P') {
            Some(fields) => iso(fields)?,
            None => return Self::of_terms(text),
        };
        Some(Self {
            total,
            clock_after_days: None,
        })
    }

    /// Numbers with units from the largest down, and perhaps a clock at the end.
    fn of_terms(text: &str) -> Option<Self> {
        let mut length = Self::default();
        let mut last_unit = None;
        let mut rest = text;
        loop {
            let (digits, after) = split_where(rest, |c| !c.is_ascii_digit() && c != '.');
            if after.starts_with(':') {
                let clock = clock(rest)?;
                length.total = length.total.checked_add(clock)?;
                length.clock_after_days = last_unit.and(Some(clock));
                return matches!(last_unit, None | Some(DAY)).then_some(length);
            }
            let (name, after) = split_where(after.trim_start(), |c| !c.is_alphabetic());
            let unit = unit_named(name)?;
            if last_unit.replace(unit).is_some_and(|last| last <= unit) {
                return None;
            }
            let nanos = decimal_to_nanos(digits.as_bytes(), unit)?;
            length.total = length.total.checked_add(nanos)?;
            rest = after.trim_start_matches([',', ' ', '+']);
            if rest.is_empty() {
                return Some(length);
            }
        }
    }
}

fn split_where(text: &str, ends: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

/// `h:mm:ss` with any number of hours, and perhaps days before a dot; or `m:ss.f`.
fn clock(text: &str) -> Option<i64> {
    let (start, seconds) = text.rsplit_once(':')?;
    let (whole_seconds, fraction) = seconds.split_once('.').unwrap_or((seconds, ""));
    sixtieths(whole_seconds)?;
    if number::whole(fraction.as_bytes()).is_none() && !fraction.is_empty() {
        return None;
    }
    let mut nanos = decimal_to_nanos(seconds.as_bytes(), SECOND)?;
    let Some((hours, minutes)) = start.split_once(':') else {
        // With no fraction these would be hours and minutes.
        if fraction.is_empty() || start.len() > 2 {
            return None;
        }
        return nanos.checked_add(count_of(start, MINUTE)?);
    };
    nanos += sixtieths(minutes)? * MINUTE;
    let (days, hours) = hours.split_once('.').unwrap_or(("0", hours));
    nanos = nanos.checked_add(count_of(hours, HOUR)?)?;
    nanos.checked_add(count_of(days, DAY)?)
}

fn count_of(digits: &str, unit: i64) -> Option<i64> {
    number::whole(digits.as_bytes())?.checked_mul(unit)
}

fn sixtieths(digits: &str) -> Option<i64> {
    let value = number::whole(digits.as_bytes())?;
    (digits.len() == 2 && value < 60).then_some(value)
}

/// What follows the `P`. Months and years have no fixed length, and are not read.
fn iso(fields: &str) -> Option<i64> {
    let (days, time) = fields.split_once('T').unwrap_or((fields, ""));
    if days.is_empty() && time.is_empty() {
        return None;
    }
    let of_days = iso_fields(days, &[('D', DAY)])?;
    let of_time = iso_fields(time, &[('H', HOUR), ('M', MINUTE), ('S', SECOND)])?;
    of_days.checked_add(of_time)
}

fn iso_fields(mut text: &str, units: &[(char, i64)]) -> Option<i64> {
    let mut total = 0_i64;
    for &(letter, unit) in units {
        if let Some((digits, rest)) = text.split_once(letter) {
            if digits.starts_with('-') {
                return None;
            }
            total = total.checked_add(decimal_to_nanos(digits.as_bytes(), unit)?)?;
            text = rest;
        }
    }
    text.is_empty().then_some(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 26 hours, 3 minutes and 4.5 seconds are 93,784.5 seconds.
    #[test]
    fn one_length_in_many_forms() {
        for text in [
            "1 days 02:03:04.500000",
            "1 day, 2:03:04.500000",
            "1.02:03:04.5",
            "26:03:04.5",
            "P1DT2H3M4.5S",
            "PT93784.5S",
            "26h3m4.5s",
            "1d 2h 3m 4s 500ms",
        ] {
            assert_eq!(parse(text.as_bytes()), Some(93_784_500_000_000), "{text}");
        }
        assert_eq!(parse(b"-1 days +23:59:59"), Some(-SECOND));
        assert_eq!(parse(b"-00:00:01"), Some(-SECOND));
        assert_eq!(parse(b"59:58.5"), Some(3_598_500_000_000));
    }

    #[test]
    fn other_text_is_no_duration() {
        for text in [
            "",
            "12",
            "P",
            "PT",
            "P1M",
            "1:2",
            "1s 1h",
            "10.0.0.1:80",
            "days",
        ] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
