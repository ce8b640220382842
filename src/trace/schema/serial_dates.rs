//! Whether a column of numbers holds Excel's dates, which count days from 1900.
//!
//! 45243.927 could as well be seconds since midnight, so more than its size must speak for it.

use std::ops::Range;

use super::columns::Column;
use super::profile::Profile;
use crate::trace::text::name;
use crate::units::{DAY, MINUTE, SECOND};

/// 1990 to 2060.
const DAYS: Range<f64> = 32_874.0..58_441.0;
const MILLISECOND: i64 = 1_000_000;
/// The steps that pollers keep, in seconds. None is a round fraction of a day.
const POLL_STEPS: [f64; 14] = [
    1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0,
];
/// A mean step within this share of one of those is that step.
const STEP_TOLERANCE: f64 = 0.002;
/// With its 15 digits, Excel writes a time within this share of a millisecond.
const WRITTEN_WITHIN: f64 = 0.02;
/// Fewer numbers than this may fall on whole milliseconds by chance.
const FEWEST_NUMBERS: usize = 8;

/// The nanoseconds to which the dates are meant, if the column holds such dates.
pub(super) fn tick(column: &Column) -> Option<i64> {
    let profile = &column.profile;
    let has_other_unit = name::time_unit(&column.name).is_some_and(|unit| unit != DAY);
    if has_other_unit || profile.share_of(|days| DAYS.contains(&days)) < 1.0 {
        return None;
    }
    let are_dates =
        name::is_date(&column.name) || keeps_a_poll_step(profile) || are_milliseconds(profile);
    are_dates.then(|| meant_tick(profile))
}

fn keeps_a_poll_step(profile: &Profile) -> bool {
    let mut steps = Vec::new();
    for &[before, after] in profile.numbers.array_windows() {
        steps.push((after - before).abs() * (DAY / SECOND) as f64);
    }
    // Rounding moves a step by up to a second, and a missed poll by a whole step.
    for poll in POLL_STEPS {
        let mut near = steps.clone();
        near.retain(|step| (step - poll).abs() < (poll / 2.0).max(0.9));
        let mean = near.iter().sum::<f64>() / near.len() as f64;
        if near.len() * 2 > steps.len() && (mean / poll - 1.0).abs() < STEP_TOLERANCE {
            return true;
        }
    }
    false
}

/// Whether the days are whole milliseconds, as any number of five decimals is by itself.
fn are_milliseconds(profile: &Profile) -> bool {
    profile.numbers.len() >= FEWEST_NUMBERS
        && !has_decimals(profile, 5)
        && lie_on(profile, (DAY / MILLISECOND) as f64, WRITTEN_WITHIN)
}

/// A millisecond, unless so few decimals were written that a second or a minute was meant.
fn meant_tick(profile: &Profile) -> i64 {
    for (decimals, tick) in [(4, MINUTE), (5, SECOND), (6, SECOND), (7, SECOND)] {
        let ticks_in_day = (DAY / tick) as f64;
        let rounding = 0.501 * ticks_in_day / 10_f64.powi(decimals);
        if has_decimals(profile, decimals) && lie_on(profile, ticks_in_day, rounding) {
            return tick;
        }
    }
    MILLISECOND
}

/// Whether no number has more than so many decimals.
fn has_decimals(profile: &Profile, decimals: i32) -> bool {
    lie_on(profile, 10_f64.powi(decimals), 1e-3)
}

/// Whether every number, times `scale`, is whole within the `tolerance`.
fn lie_on(profile: &Profile, scale: f64, tolerance: f64) -> bool {
    profile.share_of(|days| ((days * scale).round() - days * scale).abs() <= tolerance) == 1.0
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{cells, column};
    use super::*;

    #[test]
    fn seconds_since_midnight_are_no_dates() {
        for step in [1.0, 0.5, 0.01, 0.001, 0.000_123] {
            let seconds = cells(100, |row| 45_243.0 + row * step);
            assert_eq!(tick(&column("time", &seconds)), None, "{step}");
        }
        let minutes = cells(100, |row| 45_243.0 + row / 1440.0);
        assert_eq!(tick(&column("time", &minutes)), Some(MILLISECOND));
        assert_eq!(tick(&column("time_s", &minutes)), None);
    }
}
