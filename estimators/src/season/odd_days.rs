//! Days that keep to no pattern, such as a holiday or a day of unusual height.
//!
//! Such a day is kept out of the fold, and gets a profile of its own. It must stand far out from
//! the other days, so the ordinary swings of long memory stay in the series.

use std::ops::Range;

use super::background::Background;
use super::fold::{Fit, Fold, Slots};
use super::harmonics::Harmonics;
use super::{known_mean, quantile};
use crate::lanes;

/// In medians of the days' departures: 4.7 standard deviations, as a median of few days is rough.
const ODD: f64 = 7.0;
/// Fewer days have no usual one.
const FEWEST_DAYS: usize = 5;
/// A day of fewer cells has no shape to judge it by.
const FEWEST_CELLS: usize = 8;
/// An odd day bends the fold, and so makes the same day of other weeks look odd: half as odd with
/// three weeks. Only days within this share of the oddest are taken in one round.
const NEAR_ODDEST: f64 = 0.7;
/// Each round takes days at least a third less odd than the last, so this spans a factor of eight.
const ROUNDS: usize = 6;
/// If more than one day in this many is odd, that is how the days are.
const RAREST: usize = 3;

/// The cells from each quietest time of day to the next. The first and the last may be short.
pub(super) fn days(cells: &[f64], per_day: usize) -> Vec<Range<usize>> {
    let usual = Fold::plain(cells, per_day, 1).means;
    // A quarter of a day finds the middle of a flat night, and not its lowest noise.
    let reach = per_day / 8;
    let mut quietest = 0;
    let mut least = f64::INFINITY;
    for slot in 0..per_day {
        let near = slot + per_day - reach..=slot + per_day + reach;
        let total: f64 = near.map(|slot| usual[slot % per_day]).sum();
        if total < least {
            least = total;
            quietest = slot;
        }
    }
    let mut days = Vec::new();
    let mut start = 0;
    for end in (quietest..cells.len())
        .step_by(per_day)
        .chain([cells.len()])
    {
        if end > start {
            days.push(start..end);
        }
        start = end;
    }
    days
}

/// Finds the odd ones among `days`, and makes their cells NaN.
pub(super) fn set_aside(cells: &mut [f64], days: &[Range<usize>], slots: &Slots) -> Vec<usize> {
    let mut odd = Vec::new();
    if days.len() < FEWEST_DAYS || slots.per_day < FEWEST_CELLS {
        return odd;
    }
    for _ in 0..ROUNDS {
        let oddness = oddness(cells, days, slots);
        let oddest = oddness.iter().copied().fold(0.0, f64::max);
        let limit = ODD.max(NEAR_ODDEST * oddest);
        let found: Vec<usize> = (0..days.len()).filter(|&d| oddness[d] >= limit).collect();
        if found.is_empty() || RAREST * (odd.len() + found.len()) > days.len() {
            break;
        }
        for &day in &found {
            cells[days[day].clone()].fill(f64::NAN);
        }
        odd.extend(found);
    }
    odd
}

/// How far each day departs in the height of its pattern or in its level, in medians of all days.
fn oddness(cells: &[f64], days: &[Range<usize>], slots: &Slots) -> Vec<f64> {
    let fit = Fit::new(cells, slots);
    let shape = Fold::new(cells, &slots.daily()).means;
    let mut heights = Vec::new();
    let mut levels = Vec::new();
    for day in days {
        let residuals = &fit.residuals[day.clone()];
        let level = known_mean(residuals);
        let mut height = 0.0;
        for (residual, slot) in residuals.iter().zip(&slots.of[day.clone()]) {
            if !residual.is_nan() {
                height += (residual - level) * shape[slot % slots.per_day];
            }
        }
        heights.push(if level.is_nan() { level } else { height.abs() });
        // The mean of a few hours is too rough to compare.
        let is_whole = 2 * day.len() > slots.per_day;
        levels.push(if is_whole { level } else { f64::NAN });
    }
    let steps: Vec<f64> = levels.windows(2).map(|two| two[1] - two[0]).collect();
    let usual_height = median_size(&heights);
    let usual_step = median_size(&steps);
    let mut oddness: Vec<f64> = heights
        .iter()
        .map(|h| (h / usual_height).max(0.0))
        .collect();
    for (before, two) in steps.windows(2).enumerate() {
        // A level that rises and stays is a shift, which is for `auto` to judge.
        if two[0] * two[1] < 0.0 {
            let bump = two[0].abs().min(two[1].abs());
            oddness[before + 1] = oddness[before + 1].max(bump / usual_step);
        }
    }
    oddness
}

/// The median size of those values that are neither NaN nor 0, as that of a lone day is.
fn median_size(values: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    sizes.retain(|&size| size > 1e-9 * largest);
    quantile(&mut sizes, 0.5)
}

/// What to take out of an odd day beyond the usual pattern, from which it has these `departures`.
/// The days about it have residuals of this mean `level`.
pub(super) fn own_profile(departures: &[f64], level: f64, background: &Background) -> Vec<f64> {
    let mean = known_mean(departures);
    // The mirror image joins the day's ends, whose gap would else ring through it.
    let mut mirrored = Vec::with_capacity(2 * departures.len());
    for &departure in departures.iter().chain(departures.iter().rev()) {
        mirrored.push(if departure.is_nan() { mean } else { departure });
    }
    let mut profile = Harmonics::new(&mirrored, 1, 1.0, background)
        .shrunk()
        .profile;
    profile.truncate(departures.len());
    let offset = lanes::mean(&mirrored) - level;
    for value in &mut profile {
        *value += offset;
    }
    profile
}
