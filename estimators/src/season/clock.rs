//! Changes to and from summer time, which move the pattern by an hour against a steady clock.

use std::ops::Range;

use super::fold::{Fit, Fold, Slots};
use crate::lanes;

const HOURS_IN_DAY: usize = 24;
/// Enough for four years.
const MOST_CHANGES: usize = 8;
/// A weekend that rises late is no change of the clock, so each side needs more days than one has.
const FEWEST_DAYS: usize = 3;
/// A change must lower the squared errors by this many times their variance: five standard errors.
const LEAST_GAIN: f64 = 25.0;

/// Moves `slots` at each change of the clock, and counts the changes. `days` are the cells from
/// each quietest hour to the next, which is about when clocks change.
pub(super) fn follow(cells: &[f64], days: &[Range<usize>], slots: &mut Slots) -> usize {
    let hour = (slots.per_day + HOURS_IN_DAY / 2) / HOURS_IN_DAY;
    if slots.per_day < HOURS_IN_DAY || days.len() < 2 * FEWEST_DAYS {
        return 0;
    }
    let mut errors = hourly_errors(cells, slots, hour);
    for changes in 0..MOST_CHANGES {
        let mut best: Option<Slots> = None;
        let hours = (cells.len() - slots.period().min(cells.len() - hour)) / hour;
        let mut least = errors * (1.0 - LEAST_GAIN / (hours as f64 + LEAST_GAIN));
        for shift in [hour, slots.period() - hour] {
            let start = likeliest_start(cells, days, slots, shift);
            let moved = moved(slots, start, shift);
            let moved_errors = hourly_errors(cells, &moved, hour);
            if moved_errors < least {
                least = moved_errors;
                best = Some(moved);
            }
        }
        let Some(moved) = best else { return changes };
        *slots = moved;
        errors = least;
    }
    MOST_CHANGES
}

fn moved(slots: &Slots, start: usize, shift: usize) -> Slots {
    let mut moved = slots.clone();
    for slot in &mut moved.of[start..] {
        *slot = (*slot + shift) % slots.period();
    }
    moved
}

/// The squared steps of the residuals from hour to hour. Steps are nearly independent, whatever
/// the memory.
fn hourly_errors(cells: &[f64], slots: &Slots, hour: usize) -> f64 {
    let residuals = Fit::new(cells, slots).residuals;
    let means: Vec<f64> = residuals.chunks_exact(hour).map(lanes::mean).collect();
    let squares = means.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
    squares.filter(|square| !square.is_nan()).sum()
}

/// The start of the day from which a `shift` best lines the later days up with the earlier.
fn likeliest_start(cells: &[f64], days: &[Range<usize>], slots: &Slots, shift: usize) -> usize {
    let per_day = slots.per_day;
    let daily = slots.daily();
    let usual = Fold::new(cells, &daily).means;
    let centre = lanes::mean(&usual);
    let value = |at: usize| match cells[at] {
        cell if cell.is_nan() => usual[daily.of[at]] - centre,
        cell => cell - centre,
    };
    let mut before = vec![0.0; per_day];
    let mut after = vec![0.0; per_day];
    for (at, &slot) in daily.of.iter().enumerate() {
        after[slot] += value(at);
    }
    let mut best = days[FEWEST_DAYS].start;
    let mut most = f64::NEG_INFINITY;
    for (index, day) in days[..days.len() - FEWEST_DAYS].iter().enumerate() {
        for at in day.clone() {
            before[daily.of[at]] += value(at);
            after[daily.of[at]] -= value(at);
        }
        let mut gain = 0.0;
        for slot in 0..per_day {
            gain += after[slot] * (before[(slot + shift) % per_day] - before[slot]);
        }
        if index + 1 >= FEWEST_DAYS && gain > most {
            most = gain;
            best = day.end;
        }
    }
    best
}
