//! Several series in rows that have no times: one after another, or taking turns.

use super::census::Split;
use super::vocabulary;

/// Fewer rows than this are a remark on a series, and no series of their own.
const LEAST_ROWS: usize = 16;
/// Series take turns if this share of all rows comes as long after its last as that did,
const LEAST_REGULAR: f64 = 0.8;
/// and this share does so with other rows between. A note on every tenth row is less.
const LEAST_IN_TURNS: f64 = 0.15;

/// Whether the parts of a split by one label are series of their own.
pub(super) fn are_series(split: &Split, rows: &[usize]) -> bool {
    let label = split.by[0];
    if vocabulary::is_calendar(label, rows) || vocabulary::is_remark(label) {
        return false;
    }
    let is_identity = vocabulary::is_identity(label);
    let runs: Vec<usize> = split.parts.chunk_by(u32::eq).map(<[u32]>::len).collect();
    let long_runs = runs.iter().filter(|&&run| run >= LEAST_ROWS).count();
    let are_stacked = runs.len() == split.count && long_runs >= 2;
    // A count of errors steps up now and then too, but not after equal numbers of rows.
    let are_equal = runs.iter().all(|&run| run == runs[0]);
    let is_key = !label.is_numeric || is_identity || are_equal;
    // Series that were written a block at a time come back, as a state would.
    let are_blocks = is_identity && long_runs == runs.len();
    (are_stacked && is_key) || are_blocks || take_turns(split)
}

fn take_turns(split: &Split) -> bool {
    let positions: Vec<usize> = (0..split.parts.len()).collect();
    let mut regular = 0;
    let mut in_turns = 0;
    for own in split.deal(&positions) {
        for &[first, second, third] in own.array_windows() {
            let is_regular = third - second == second - first;
            regular += usize::from(is_regular);
            in_turns += usize::from(is_regular && third - second > 1);
        }
    }
    let rows = positions.len() as f64;
    in_turns >= LEAST_ROWS
        && regular as f64 >= LEAST_REGULAR * rows
        && in_turns as f64 >= LEAST_IN_TURNS * rows
}
