//! Days that keep to no pattern, such as a holiday or a day of unusual height.
//!
//! Such a day is kept out of the fold, and gets a profile of its own. It must stand far out from
//! the other days, so the ordinary swings of long memory stay in the series.

use std::ops::Range;

use super::background::Background;
use super::fold::{self, Fold, Slots};
use super::harmonics::Harmonics;
use super::{known_mean, median_size, quantile};
use crate::lanes;

/// In medians of the days' departures: 4.7 standard deviations, as a median of few days is rough.
const ODD: f64 = 7.0;
/// A bump takes two large steps, which is as rare as one that is about √2 times as large.
const WEIGHT_OF_BUMPS: f64 = std::f64::consts::SQRT_2;
/// Fewer days have no usual one.
const FEWEST_DAYS: usize = 5;
/// A day of fewer cells has no shape to judge it by.
const FEWEST_CELLS: usize = 8;
/// An odd day bends the fold, and so makes the same day of other weeks look odd: half as odd with
/// three weeks. Only days within this share of the oddest are taken in one round.
const NEAR_ODDEST: f64 = 0.7;
/// Each round takes days at least a third less odd than the last, so this spans a factor of eight.
const ROUNDS: usize = 6;
/// An odd day may begin at midnight and not at the quietest hour, so a quarter of a day is added
/// to each end.
const MARGINS_IN_DAY: usize = 4;
/// Steps over half an hour hold an edge whole, and little of the slow noise.
const STEPS_IN_DAY: usize = 48;

/// One odd day, or several in a row.
pub(super) struct OddStretch {
    pub cells: Range<usize>,
    pub days: usize,
}

/// The stretches that hold the odd ones among `days`, in order.
pub(super) fn find(cells: &[f64], days: &[Range<usize>], slots: &Slots) -> Vec<OddStretch> {
    if days.len() < FEWEST_DAYS || slots.per_day < FEWEST_CELLS {
        return Vec::new();
    }
    let mut usual = cells.to_vec();
    let mut odd = Vec::new();
    for _ in 0..ROUNDS {
        let oddness = confirmed_oddness(&usual, days, slots);
        let oddest = oddness.iter().copied().fold(0.0, f64::max);
        let limit = ODD.max(NEAR_ODDEST * oddest);
        let found: Vec<usize> = (0..days.len()).filter(|&d| oddness[d] >= limit).collect();
        // If half of the days are odd, that is how the days are.
        if found.is_empty() || 2 * (odd.len() + found.len()) >= days.len() {
            break;
        }
        for &day in &found {
            usual[days[day].clone()].fill(f64::NAN);
        }
        odd.extend(found);
    }
    odd.sort_unstable();

    let margin = slots.per_day / MARGINS_IN_DAY;
    let mut stretches = Vec::new();
    for run in odd.chunk_by(|day, next| day + 1 == *next) {
        let start = days[run[0]].start.saturating_sub(margin);
        let end = days[run[run.len() - 1]].end + margin;
        stretches.push(OddStretch {
            cells: start..end.min(cells.len()),
            days: run.len(),
        });
    }
    stretches
}

/// A fold of few weeks turns a wandering level into a jump at its own ends. So a day counts only
/// as far as it, or the same day of another week, also departs from the other days.
fn confirmed_oddness(cells: &[f64], days: &[Range<usize>], slots: &Slots) -> Vec<f64> {
    let mut confirmed = oddness(cells, days, slots);
    if slots.days == 1 || confirmed.iter().all(|&oddness| oddness < ODD) {
        return confirmed;
    }
    let mut of_weekday = vec![0.0_f64; slots.days];
    for (day, oddness) in oddness(cells, days, &slots.daily()).into_iter().enumerate() {
        of_weekday[day % slots.days] = of_weekday[day % slots.days].max(oddness);
    }
    for (day, oddness) in confirmed.iter_mut().enumerate() {
        if of_weekday[day % slots.days] < ODD / 2.0 {
            *oddness = 0.0;
        }
    }
    confirmed
}

/// How far each day departs in the height of its pattern or in its level, in medians of all days.
fn oddness(cells: &[f64], days: &[Range<usize>], slots: &Slots) -> Vec<f64> {
    // A gain would spread the height of one odd day over all the others.
    let residuals = fold::detrended(cells, slots);
    let daily = slots.daily();
    let usual = Fold::new(cells, &daily).means;
    let shape: Vec<f64> = daily.of.iter().map(|&slot| usual[slot]).collect();
    // The values show a smooth day best, and their steps one with sharp edges.
    let lag = slots.per_day.div_ceil(STEPS_IN_DAY);
    let by_values = heights(&residuals, &shape, days);
    let by_steps = heights(&steps(&residuals, lag), &steps(&shape, lag), days);
    let mut oddness = bumps(&residuals, days, slots.per_day);
    for (day, oddness) in oddness.iter_mut().enumerate() {
        *oddness = oddness.max(by_values[day]).max(by_steps[day]);
    }
    oddness
}

/// Each value less that `lag` places before it.
fn steps(values: &[f64], lag: usize) -> Vec<f64> {
    let mut steps = vec![f64::NAN; lag];
    steps.extend(values[lag..].iter().zip(values).map(|(a, b)| a - b));
    steps
}

/// How far the share of `shape` in each day's `residuals` is from the usual, in medians of all
/// days. It is NaN for a day that is not known.
fn heights(residuals: &[f64], shape: &[f64], days: &[Range<usize>]) -> Vec<f64> {
    let mut heights = Vec::new();
    for day in days {
        let level = known_mean(&residuals[day.clone()]);
        let centre = known_mean(&shape[day.clone()]);
        let mut products = 0.0;
        let mut squares = 0.0;
        for at in day.clone() {
            if !residuals[at].is_nan() {
                products += (residuals[at] - level) * (shape[at] - centre);
                squares += (shape[at] - centre).powi(2);
            }
        }
        heights.push(products / squares.sqrt());
    }
    // A weekend drags the fold down, and so leaves all other days a little high.
    let mut known: Vec<f64> = heights.iter().copied().filter(|h| h.is_finite()).collect();
    let usual = quantile(&mut known, 0.5);
    for height in &mut heights {
        *height -= usual;
    }
    let spread = median_size(&heights);
    heights.iter().map(|height| height.abs() / spread).collect()
}

/// How far the level of each day stands above or below both of its neighbours, in medians of the
/// steps from day to day. A level that rises and stays is no bump.
fn bumps(residuals: &[f64], days: &[Range<usize>], per_day: usize) -> Vec<f64> {
    let mut levels = vec![f64::NAN; days.len()];
    for (level, day) in levels.iter_mut().zip(days) {
        // The mean of a few hours is too rough to compare.
        if 2 * day.len() > per_day {
            *level = known_mean(&residuals[day.clone()]);
        }
    }
    let steps = steps(&levels, 1);
    let usual = median_size(&steps);
    let mut bumps = vec![0.0; days.len()];
    for (bump, two) in bumps.iter_mut().zip(steps.windows(2)) {
        if two[0] * two[1] < 0.0 {
            *bump = WEIGHT_OF_BUMPS * two[0].abs().min(two[1].abs()) / usual;
        }
    }
    bumps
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    fn odd(cells: &[f64]) -> Vec<OddStretch> {
        let days: Vec<_> = (0..28).map(|day| day * DAY..(day + 1) * DAY).collect();
        find(cells, &days, &Slots::steady(cells.len(), DAY, 7))
    }

    #[test]
    fn a_holiday_and_a_raised_day_are_odd() {
        let level = |time: f64| match time as usize {
            9 => 0.4 * wave(time),
            20 => 0.5 + wave(time),
            _ => wave(time),
        };
        let found = odd(&cells(28, level));
        let noons: Vec<usize> = found
            .iter()
            .map(|odd| odd.cells.start.midpoint(odd.cells.end))
            .collect();
        assert_eq!(noons, [9 * DAY + DAY / 2, 20 * DAY + DAY / 2]);
        assert!(odd(&cells(28, wave)).is_empty());
    }
}
