//! Rows that share a time. A coarse clock does that, and is no harm. So do exports that overlap,
//! and several series with no key to tell them apart, which would both give a wrong H.

use super::{Pace, Timeline};
use crate::trace::rows::{RowContext, Rows, Tally};
use crate::{Result, Setting, Warning, message};

/// Rows with one time are copies if this share of them have one value too,
const LEAST_SHARE_OF_COPIES: f64 = 0.9;
/// while no more than this share of the other rows repeat a value, as those of an idle link do.
const MOST_SHARE_OF_STILL_ROWS: f64 = 0.5;
/// Two stretches of a file that interleave in more than one row of this many are two series.
/// Fewer come from a clock that was set back, and change H by next to nothing.
const ROWS_PER_INTERLEAVED: usize = 20;
/// A file that goes back more often than once in this many rows is shuffled, not stacked.
const SHORTEST_STACKED: u64 = 32;
/// In one series, neighbours differ about as much as rows further apart, or less. They differ 1.2
/// times as much at H = 0.1, so this much more means that the rows take turns.
const MOST_NEIGHBOUR_RATIO: f64 = 1.3;
/// That ratio is good to a tenth from this many rows on.
const FEWEST_ROWS_TO_COMPARE: usize = 100;

/// Leaves out rows that are copies, with a warning, and refuses rows that are several series.
pub(crate) fn settle_repeats(timeline: &mut Timeline, context: &RowContext) -> Result<()> {
    leave_out_copies(timeline, context);
    let rows = timeline.rows.rows();
    if are_stacked(rows, timeline.early) {
        let message = message!(
            "the times start again here and cover the same stretch once more, so the rows are \
             several series; keep one, or give each its name in a column and pick it with {}",
            Setting::Where
        );
        return Err(context.error(timeline.early.first, message));
    }
    if let Some(count) = series_in_turn(rows) {
        let message = message!(
            "each time has {count} rows whose values take turns, so they are several series; \
             keep one, or give each its name in a column and pick it with {}",
            Setting::Where
        );
        return Err(context.error(rows.places[0], message));
    }
    Ok(())
}

fn leave_out_copies(timeline: &mut Timeline, context: &RowContext) {
    let rows = timeline.rows.rows();
    let same_time = |row: usize| rows.times[row] == rows.times[row - 1];
    let same_value = |row: usize| rows.values[row].to_bits() == rows.values[row - 1].to_bits();
    let mut repeats = 0.0;
    let mut copies = Tally::default();
    let mut still = 0.0;
    for row in 1..rows.times.len() {
        repeats += f64::from(same_time(row));
        match (same_time(row), same_value(row)) {
            (true, true) => copies.add(rows.places[row]),
            (false, true) => still += 1.0,
            _ => {}
        }
    }
    let are_copies = copies.count as f64 >= LEAST_SHARE_OF_COPIES * repeats
        && still <= MOST_SHARE_OF_STILL_ROWS * (rows.times.len() as f64 - repeats);
    let (true, Some(copies)) = (are_copies, copies.describe("row", context)) else {
        return;
    };
    let message = format!(
        "the time and the value of another row come again in {copies}, as where two exports \
         overlap; each is read once"
    );
    timeline.warnings.push(Warning::new("duplicate", message));
    let is_original = |&row: &usize| row == 0 || !(same_time(row) && same_value(row));
    timeline.rows = rows.select((0..rows.times.len()).filter(is_original));
}

/// Whether the file holds long runs in order of time that lie over each other.
fn are_stacked(rows: Rows, early: Tally) -> bool {
    if early.count == 0 || early.count * SHORTEST_STACKED > rows.times.len() as u64 {
        return false;
    }
    // Runs that fill each other's gaps on one grid are one series.
    if matches!(Pace::of(rows.times), Pace::Grid(_)) && rows.times.is_sorted_by(|a, b| a < b) {
        return false;
    }
    // In order of time such runs take turns, so the rows go to and fro in the file.
    let turns = rows
        .places
        .array_windows()
        .filter(|[a, b, c]| (a < b) != (b < c));
    turns.count() * ROWS_PER_INTERLEAVED > rows.times.len()
}

/// The number of series, if nearly every time has that many rows and they differ as series do.
fn series_in_turn(rows: Rows) -> Option<usize> {
    let stamps = rows.times.chunk_by(i64::eq).count();
    let count = (rows.times.len() as f64 / stamps as f64).round() as usize;
    if count < 2 || rows.times.len() < FEWEST_ROWS_TO_COMPARE {
        return None;
    }
    let ratio = mean_distance(rows.values, 1) / mean_distance(rows.values, count);
    (ratio > MOST_NEIGHBOUR_RATIO).then_some(count)
}

/// Between values that are `lag` rows apart.
fn mean_distance(values: &[f64], lag: usize) -> f64 {
    let mut total = 0.0;
    let mut count = 0.0;
    for (first, second) in values.iter().zip(values.iter().skip(lag)) {
        let distance = (first - second).abs();
        if !distance.is_nan() {
            total += distance;
            count += 1.0;
        }
    }
    total / count
}
