//! Durations and numbers as people write them.

use std::time::Duration;

use crate::error::quoted;
use crate::{Error, Result};

pub(crate) const SECOND: i64 = 1_000_000_000;
pub(crate) const MINUTE: i64 = 60 * SECOND;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;

/// Largest first.
const TIME_UNITS: [(&str, i64); 7] = [
    ("d", DAY),
    ("h", HOUR),
    ("min", MINUTE),
    ("s", SECOND),
    ("ms", 1_000_000),
    ("us", 1000),
    ("ns", 1),
];

/// Parses `10ms`, `1.5 s` or `5min`. The units are ns, us, ms, s, min, h and d; a bare number is seconds.
///
/// ```
/// assert_eq!(hurstkit::parse_duration("2.5ms")?, std::time::Duration::from_micros(2500));
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// The text is no duration, or is negative.
pub fn parse_duration(text: &str) -> Result<Duration> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = match &text.trim()[number.len()..] {
        "" => Some(SECOND),
        name => unit_named(&name.to_lowercase()),
    };
    let nanos = unit.and_then(|unit| decimal_to_nanos(number.trim().as_bytes(), unit));
    nanos
        .and_then(|nanos| u64::try_from(nanos).ok())
        .map(Duration::from_nanos)
        .ok_or_else(|| {
            Error::usage(format!(
                "{} is not a duration; write one such as 100us, 10ms, 1s, 5min, 2h or 1d",
                quoted(text)
            ))
        })
}

/// Nanoseconds in the unit of time with this lower-case name.
pub(crate) fn unit_named(name: &str) -> Option<i64> {
    let short = match name {
        "nsec" | "nanos" | "nanosecond" | "nanoseconds" => "ns",
        "µs" | "μs" | "usec" | "micros" | "microsecond" | "microseconds" => "us",
        "msec" | "millis" | "millisecond" | "milliseconds" => "ms",
        "sec" | "secs" | "second" | "seconds" => "s",
        "m" | "mins" | "minute" | "minutes" => "min",
        "hr" | "hour" | "hours" => "h",
        "day" | "days" => "d",
        other => other,
    };
    TIME_UNITS
        .iter()
        .find(|(known, _)| *known == short)
        .map(|&(_, nanos)| nanos)
}

/// A decimal number of `unit`s as whole nanoseconds, exactly: a float would lose those of an epoch time.
pub(crate) fn decimal_to_nanos(text: &[u8], unit: i64) -> Option<i64> {
    let (negative, text) = match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    };
    let (mantissa, mut exponent) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (
            &text[..at],
            i64::from(str::from_utf8(&text[at + 1..]).ok()?.parse::<i16>().ok()?),
        ),
        None => (text, 0),
    };
    let (mut digits, mut any, mut in_fraction) = (0_i128, false, false);
    for &byte in mantissa {
        match byte {
            b'.' if !in_fraction => in_fraction = true,
            b'0'..=b'9' if digits < 10_i128.pow(22) => {
                (digits, any) = (digits * 10 + i128::from(byte - b'0'), true);
                exponent -= i64::from(in_fraction);
            }
            b'0'..=b'9' => exponent += i64::from(!in_fraction),
            _ => return None,
        }
    }
    let scaled = digits * i128::from(unit);
    let nanos = match 10_i128.checked_pow(u32::try_from(exponent.unsigned_abs()).ok()?) {
        Some(power) if exponent >= 0 => scaled.checked_mul(power)?,
        Some(power) => (scaled + power / 2) / power,
        None if exponent < 0 || scaled == 0 => 0,
        None => return None,
    };
    i64::try_from(if negative { -nanos } else { nanos })
        .ok()
        .filter(|_| any)
}

pub(crate) fn nanos_of(duration: Duration) -> i64 {
    i64::try_from(duration.as_nanos()).unwrap_or(i64::MAX)
}

pub(crate) fn seconds_of(nanos: i64) -> f64 {
    nanos as f64 / 1e9
}

/// An exact duration as `parse_duration` reads it: `10ms`, `5min`.
pub(crate) fn exact_duration(nanos: i64) -> String {
    let (name, unit) = TIME_UNITS
        .into_iter()
        .find(|(_, unit)| nanos % unit == 0 && nanos != 0)
        .unwrap_or(("s", SECOND));
    format!("{}{name}", nanos / unit)
}

/// A duration for a reader, to three digits: `52.4 min`.
pub(crate) fn rough_duration(seconds: f64) -> String {
    let fits = |&(_, unit): &(&str, i64)| {
        seconds.abs() * 1e9 >= unit as f64 * if unit > SECOND { 2.0 } else { 0.9995 }
    };
    let (name, unit) = TIME_UNITS.into_iter().find(fits).unwrap_or(("s", SECOND));
    format!("{} {name}", significant(seconds * 1e9 / unit as f64, 3))
}

/// Some bins as a rough duration, or as their count if they have no width in seconds.
pub(crate) fn span_of(bins: usize, bin_s: Option<f64>) -> String {
    bin_s.map_or_else(
        || counted(bins, "bin"),
        |bin| rough_duration(bin * bins as f64),
    )
}

/// A number to `digits` significant digits, without needless zeros.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 || !value.is_finite() {
        return value
            .abs()
            .copysign(if value < 0.0 { -1.0 } else { 1.0 })
            .to_string();
    }
    let magnitude = value.abs().log10().floor() as i32;
    let trim = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.')
        } else {
            text
        }
        .to_owned()
    };
    if (-4..7).contains(&magnitude) {
        return trim(&format!(
            "{value:.*}",
            (digits - 1 - magnitude).max(0) as usize
        ));
    }
    let text = format!("{value:.*e}", (digits - 1) as usize);
    text.split_once('e').map_or_else(
        || text.clone(),
        |(mantissa, exponent)| format!("{}e{exponent}", trim(mantissa)),
    )
}

/// The same, with more digits where it would pass for 1.
pub(crate) fn short_of_one(value: f64, digits: i32) -> String {
    let nines = (-(1.0 - value).abs().log10()).clamp(0.0, 14.0) as i32;
    significant(value, digits.max(nines + 2))
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: impl TryInto<u64>) -> String {
    let digits = count.try_into().unwrap_or(u64::MAX).to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 packet`, `2,000 packets`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    match &items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()[..]
    {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        items => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_keep_their_nanoseconds() {
        let nanos = |text: &str| decimal_to_nanos(text.as_bytes(), SECOND);
        assert_eq!(
            nanos("1766361926.167647291"),
            Some(1_766_361_926_167_647_291)
        );
        assert_eq!(nanos("0E-9"), Some(0));
        assert_eq!(nanos("-1.5e-3"), Some(-1_500_000));
        assert_eq!(nanos("0.29999999999999999"), Some(300_000_000));
        assert_eq!(nanos("1e-400"), Some(0));
        for bad in ["", ".", "1e", "1.2.3", "1e10", "1e400", "--1"] {
            assert_eq!(nanos(bad), None, "{bad}");
        }
    }

    #[test]
    fn durations_read_back() {
        for text in ["7ns", "100us", "10ms", "90s", "5min", "2h", "1d"] {
            assert_eq!(
                exact_duration(nanos_of(parse_duration(text).unwrap())),
                text
            );
        }
        assert!(
            ["-1s", "ms", "3 parsecs"]
                .iter()
                .all(|bad| parse_duration(bad).is_err())
        );
    }

    #[test]
    fn numbers_for_readers() {
        let shown = [0.5, 1234.56, 0.001_234_5, 2.5e9, -0.0, f64::INFINITY]
            .map(|value| significant(value, 3));
        assert_eq!(shown, ["0.5", "1235", "0.00123", "2.5e9", "0", "inf"]);
        assert_eq!(counted(1_000_000, "packet"), "1,000,000 packets");
        assert_eq!(rough_duration(3142.8), "52.4 min");
    }
}
