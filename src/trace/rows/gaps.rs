//! Fills the gaps of a series, which are NaN, as the option `missing` says.

use crate::trace::Missing;
use crate::units::grouped;
use crate::{Error, Message, Result, Setting, Warning, message};

pub(super) const ALL_EMPTY: &str =
    "every value is empty or NaN; check that this is the right column";

/// What to tell a user whose series has a gap.
pub(crate) fn missing_remedy() -> Message {
    message!(
        "give {}, {} or {}",
        Setting::Missing.to(Missing::Zero),
        Setting::Missing.to(Missing::Interpolate),
        Setting::Missing.to(Missing::Drop)
    )
}

/// Returns the warning that says what was done. Without a treatment the gaps stay as they are.
pub(super) fn fill(values: &mut Vec<f64>, missing: Missing) -> Result<Option<Warning>> {
    let total = values.len();
    let gaps = values.iter().filter(|value| value.is_nan()).count();
    if gaps == 0 || !missing.is_treatment() {
        return Ok(None);
    }
    if gaps == total {
        return Err(Error::data(ALL_EMPTY));
    }
    let done = match missing {
        Missing::Zero => {
            for value in values.iter_mut().filter(|value| value.is_nan()) {
                *value = 0.0;
            }
            "set to 0"
        }
        Missing::Interpolate => {
            interpolate(values);
            "interpolated"
        }
        _ => {
            values.retain(|value| !value.is_nan());
            "left out"
        }
    };
    let message = format!(
        "missing values, {} of {}, are {done}; many of them can bias H",
        grouped(gaps),
        grouped(total)
    );
    Ok(Some(Warning::new("missing", message)))
}

/// Straight lines across gaps; a gap at either end takes the nearest value.
fn interpolate(values: &mut [f64]) {
    let mut start = 0;
    while let Some(skip) = values[start..].iter().position(|value| value.is_nan()) {
        start += skip;
        let length = values[start..]
            .iter()
            .take_while(|value| value.is_nan())
            .count();
        let end = start + length;
        let before = values[..start].last().copied();
        let after = values.get(end).copied();
        let from = before.or(after).unwrap_or(0.0);
        let to = after.unwrap_or(from);
        for (step, value) in (1..).zip(&mut values[start..end]) {
            *value = from + (to - from) * f64::from(step) / (length + 1) as f64;
        }
        start = end;
    }
}
