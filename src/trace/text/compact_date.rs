//! Dates that are written as one whole number, such as 20240313 or 20240313150405.

use super::date;
use crate::trace::DateOrder;

/// Nanoseconds since 1970, if the digits spell a day from 1970 to 2099 and perhaps a time of day.
pub(crate) fn nanos(digits: i64) -> Option<i64> {
    let text = digits.to_string();
    let (day, clock) = text.split_at_checked("YYYYMMDD".len())?;
    if !("1970".."2100").contains(&day) {
        return None;
    }
    let clock = match clock.len() {
        0 => "0000",
        4 | 6 => clock,
        _ => return None,
    };
    date::parse(format!("{day}T{clock}").as_bytes())?.nanos(DateOrder::DayFirst)
}
