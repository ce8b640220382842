//! Lasting shifts of the level. Folded, a shift would pass for a piece of the pattern, so it is
//! kept out of the fit. It stays in the series, for `auto` to judge.

use super::fold::{self, Fit, Fold, Slots};
use super::{known_mean, median_size};

/// In medians of all such jumps: 5.4 standard deviations, as hundreds of places are tried.
const SHIFT: f64 = 8.0;
/// More shifts than this are the background itself.
const MOST_SHIFTS: usize = 8;
/// A jump compares the means over this part of a day to each side.
const PARTS_OF_DAY: usize = 8;
/// And over at least this many cells, so that a spike is no jump.
const FEWEST_CELLS: usize = 6;

/// For each cell, the sum of the shifts up to it.
pub(super) fn levels(cells: &[f64], slots: &Slots) -> Vec<f64> {
    let reach = (slots.per_day / PARTS_OF_DAY).max(FEWEST_CELLS);
    let mut levels = vec![0.0; cells.len()];
    let mut steady = cells.to_vec();
    for _ in 0..MOST_SHIFTS {
        let Some((at, size)) = largest(&steady, slots, reach) else {
            break;
        };
        for later in at..cells.len() {
            levels[later] += size;
            steady[later] -= size;
        }
    }
    levels
}

/// The place and the size of the largest shift, if it stands out and lasts.
fn largest(cells: &[f64], slots: &Slots, reach: usize) -> Option<(usize, f64)> {
    let residuals = fold::detrended(cells, slots);
    let counts = Fold::new(cells, slots).counts;
    let sizes = jumps(&residuals, reach);
    // A fold echoes a shift a period away, and any wandering at its own ends. A fold of days
    // hardly does.
    let daily = fold::detrended(cells, &slots.daily());
    let daily_sizes = jumps(&daily, reach);
    let mut found = None;
    let mut least = SHIFT * median_size(&sizes);
    for (at, &size) in sizes.iter().enumerate() {
        if size.abs() > least && lasts(&residuals, at, size, reach) {
            // The fold has taken its share of the jump.
            let count = counts[slots.of[at]].max(2.0);
            let whole = size * count / (count - 1.0);
            if daily_sizes[at] / whole > 0.5 {
                least = size.abs();
                found = Some((at, whole));
            }
        }
    }
    // Under growth the pattern gets taller, and its own edges then leave jumps.
    let (at, _) = found?;
    let with_gain = jumps(&Fit::new(cells, slots).residuals, reach);
    if with_gain[at] / sizes[at] > 0.5 {
        found
    } else {
        None
    }
}

/// At each place, the mean of `reach` values from it on, less that of those before it. It is 0
/// where any of them is unknown.
fn jumps(values: &[f64], reach: usize) -> Vec<f64> {
    let mut jumps = vec![0.0; values.len()];
    let mut totals = vec![0.0];
    let mut known = 0;
    for (at, value) in values.iter().enumerate() {
        if value.is_nan() {
            known = 0;
            totals.push(totals[at]);
            continue;
        }
        known += 1;
        totals.push(totals[at] + value);
        if known >= 2 * reach {
            let middle = at + 1 - reach;
            let jump = totals[at + 1] - 2.0 * totals[middle] + totals[middle - reach];
            jumps[middle] = jump / reach as f64;
        }
    }
    jumps
}

/// Whether most of a jump of this `size` is still there over a reach several times as long.
fn lasts(values: &[f64], at: usize, size: f64, reach: usize) -> bool {
    let far = PARTS_OF_DAY / 2 * reach;
    let before = known_mean(&values[at.saturating_sub(far)..at]);
    let after = known_mean(&values[at..values.len().min(at + far)]);
    (after - before) / size > 0.5
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    #[test]
    fn a_shift_is_told_from_its_echo_a_week_away() {
        for start in [3.3, 10.3] {
            let cells = cells(14, |time| wave(time) + f64::from(time > start));
            let levels = levels(&cells, &Slots::steady(cells.len(), DAY, 7));
            let at = (start * DAY as f64) as usize;
            assert_eq!(levels[at - 1], 0.0);
            assert!((levels[at + 2] - 1.0).abs() < 0.15);
            assert_eq!(levels[at + 2], levels[cells.len() - 1]);
        }
    }
}
