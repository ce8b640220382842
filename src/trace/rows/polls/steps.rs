//! The steps between times that are in order, and the measures of them that several rules share.

/// A step this near to a whole number of usual ones counts as that. Months differ by a tenth.
const SLACK: f64 = 0.12;

/// The value that this share of the values lie below. It reorders them.
pub(super) fn quantile(values: &mut [i64], share: f64) -> Option<i64> {
    let last = values.len().checked_sub(1)?;
    let rank = ((values.len() as f64 * share) as usize).min(last);
    Some(*values.select_nth_unstable(rank).1)
}

/// From each time to the one `rows` further on.
pub(super) fn spans(times: &[i64], rows: usize) -> Vec<i64> {
    let later = times.iter().skip(rows);
    times
        .iter()
        .zip(later)
        .map(|(from, to)| to - from)
        .collect()
}

/// The median of the steps that are not 0.
pub(super) fn usual_step(times: &[i64]) -> Option<i64> {
    let mut steps = spans(times, 1);
    steps.retain(|&step| step > 0);
    quantile(&mut steps, 0.5)
}

/// How many `usual` steps a step is, if it is near a whole number of them.
pub(super) fn whole_multiple(step: i64, usual: i64) -> Option<i64> {
    let multiple = step as f64 / usual as f64;
    ((multiple - multiple.round()).abs() <= SLACK).then_some(multiple.round() as i64)
}

/// The times that the rows would have on a finer clock: those that share a stamp are spread evenly
/// over one `tick` from there, or up to the next stamp.
pub(super) fn untied(times: &[i64], tick: i64) -> Vec<i64> {
    let stamps = times.chunk_by(i64::eq).count();
    let usual_share = (tick as f64 * stamps as f64 / times.len() as f64) as i64;
    let mut spread = Vec::with_capacity(times.len());
    for tied in times.chunk_by(i64::eq) {
        let count = tied.len() as i64;
        let next = times.get(spread.len() + tied.len());
        let room = next.map_or(tick, |next| tick.min(next - tied[0]));
        let mut share = room / count;
        let mut start = tied[0];
        // The file begins and ends within a tick, so those two are only partly filled.
        if spread.is_empty() || next.is_none() {
            share = share.min(usual_share);
        }
        if spread.is_empty() {
            start += room - count * share;
        }
        spread.extend((0..count).map(|at| start + at * share));
    }
    spread
}
