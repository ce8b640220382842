//! Link rates as text, such as `10Mbit/s`. The front ends parse them with this.

use crate::error::quoted;
use crate::{Error, Result};

/// Each stands for 1000 times the one before.
const PREFIXES: [char; 4] = ['k', 'm', 'g', 't'];

/// Parses a link rate into bits a second. A capital `B` is a byte, and the prefixes are powers of
/// 1000.
///
/// ```
/// use hurstkit::queue::parse_rate;
///
/// for text in ["10Mbit/s", "0.01 Gbps", "1250kB/s"] {
///     assert_eq!(parse_rate(text)?, 1e7);
/// }
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// The text is no rate above 0.
pub fn parse_rate(text: &str) -> Result<f64> {
    match bits_a_second(text.trim()) {
        Some(rate) if is_rate(rate) => Ok(rate),
        _ => Err(Error::usage(format!(
            "{} is not a rate; write one such as 64kbit/s, 10Mbit/s or 2.5Gbit/s",
            quoted(text)
        ))),
    }
}

pub(super) fn is_rate(rate: f64) -> bool {
    rate > 0.0 && rate.is_finite()
}

fn bits_a_second(text: &str) -> Option<f64> {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let number: f64 = digits.trim().parse().ok()?;
    let (factor, unit) = split_prefix(&text[digits.len()..]);
    let amount = unit.strip_suffix("/s").or(unit.strip_suffix("ps"));
    let bits = match amount.unwrap_or(unit) {
        "" | "b" | "bit" | "bits" | "Bit" => 1.0,
        "B" | "byte" | "bytes" | "Byte" => 8.0,
        _ => return None,
    };
    Some(number * factor * bits)
}

/// The factor that the unit's prefix stands for, and the unit without it.
fn split_prefix(unit: &str) -> (f64, &str) {
    let mut factor = 1.0;
    for prefix in PREFIXES {
        factor *= 1000.0;
        if let Some(rest) = unit.strip_prefix([prefix, prefix.to_ascii_uppercase()]) {
            return (factor, rest);
        }
    }
    (1.0, unit)
}
