//! Values that tell nothing of the calendar: outages and spikes. They are kept out of its fit, and
//! stay in the series.

use std::ops::Range;

use super::quantile;
use crate::lanes;

/// Shorter runs of equal values come by chance in counts, and do little harm.
const SHORTEST_OUTAGE: usize = 12;
/// `auto` tells an outage from ordinary runs by its length, so it needs the short ones too.
const SHORTEST_KEPT: usize = 4;
/// A spike is measured from the median of this many cells, so it may be two cells wide.
const NEIGHBOURHOOD: usize = 5;
/// A spike is this many times the mean such distance, which is about five standard deviations.
const SPIKE: f64 = 7.0;
/// What happens in more than this share of the cells is the traffic itself.
const MOST_SPIKES: f64 = 0.02;

/// The runs of at least this many equal values.
fn runs(values: &[f64], shortest: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in values.chunk_by(|a, b| a == b) {
        if run.len() >= shortest {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs
}

/// The long runs of a value that is rare a `day` earlier or later. An idle night is no outage.
pub(super) fn outages(values: &[f64], day: f64) -> Vec<Range<usize>> {
    let day = day.round() as usize;
    let mut outages = Vec::new();
    for run in runs(values, SHORTEST_OUTAGE) {
        let before = run.start.saturating_sub(day)..run.end.saturating_sub(day).min(run.start);
        let after = (run.start + day).max(run.end)..run.end + day;
        let mut seen = 0;
        let mut equal = 0;
        for at in before.chain(after) {
            if let Some(&value) = values.get(at) {
                seen += 1;
                equal += usize::from(value == values[run.start]);
            }
        }
        // With a chance of a quarter for each value, the shortest run comes once in millions.
        if 4 * equal <= seen {
            outages.push(run);
        }
    }
    outages
}

/// Makes each run of `values` level again in the `cleaned` values, so that `auto` still knows an
/// outage.
pub(super) fn keep_runs(values: &[f64], cleaned: &mut [f64]) {
    for run in runs(values, SHORTEST_KEPT) {
        let level = lanes::mean(&cleaned[run.clone()]);
        cleaned[run].fill(level);
    }
}

/// Cuts off each spike that does not come again a `period` earlier or later, as a job would.
pub(super) fn flatten_spikes(cells: &mut [f64], period: usize) {
    let middle = NEIGHBOURHOOD / 2;
    let mut heights = vec![0.0; cells.len()];
    for (start, window) in cells.windows(NEIGHBOURHOOD).enumerate() {
        let mut near = [0.0; NEIGHBOURHOOD];
        near.copy_from_slice(window);
        if !near.iter().any(|cell| cell.is_nan()) {
            heights[start + middle] = window[middle] - quantile(&mut near, 0.5);
        }
    }
    let mut sizes: Vec<f64> = heights.iter().map(|height| height.abs()).collect();
    let limit = (SPIKE * lanes::mean(&sizes)).max(quantile(&mut sizes, 1.0 - MOST_SPIKES));
    for (at, &height) in heights.iter().enumerate() {
        if height.abs() <= limit {
            continue;
        }
        let is_alike = |other: usize| heights.get(other).is_some_and(|h| h / height > 0.5);
        let comes_again = is_alike(at + period) || at.checked_sub(period).is_some_and(is_alike);
        if !comes_again {
            cells[at] -= height;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    #[test]
    fn an_outage_is_found_and_an_idle_night_is_not() {
        let mut values = cells(6, wave);
        for day in values.chunks_mut(DAY) {
            day[..14].fill(0.0);
        }
        values[116..136].fill(-1.0);
        let found = outages(&values, DAY as f64);
        assert_eq!((found.len(), &found[0]), (1, &(116..136)));
    }

    #[test]
    fn a_spike_is_cut_off_and_a_nightly_job_is_not() {
        let mut values = cells(10, |_| 0.0);
        for day in values.chunks_mut(5 * DAY) {
            day[7] += 3.0;
        }
        values[100] += 3.0;
        flatten_spikes(&mut values, 5 * DAY);
        assert!(values[100] < 0.2 && values[7] > 2.8);
    }
}
