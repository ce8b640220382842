//! Stretches in which the value never changes: an idle link, or a stuck counter.

use std::ops::Range;

const SHORTEST: usize = 12;
/// An outage is this many times longer than any ordinary run.
const OUTSTANDING: usize = 6;
const MOST: usize = 40;
/// A bridge starts and ends at the mean of as many values as it spans, and at least this many.
const PIER: usize = 32;
/// The periods to each side from which a cycle is carried across.
const CYCLES: i32 = 8;

/// The runs of equal values that stand apart from all others by their length.
///
/// Idle periods of every length, with no such gap among them, are how heavy-tailed traffic gets its
/// memory. They are not outages.
pub(super) fn find(values: &[f64]) -> Vec<Range<usize>> {
    const LISTED: usize = 4;
    let (mut runs, mut at) = (Vec::new(), 0);
    // Every run of the listed length holds two places this far apart, so most of a series is skipped.
    while at + LISTED / 2 < values.len() {
        if values[at] == values[at + 1] {
            let start = at
                - values[..at]
                    .iter()
                    .rev()
                    .take_while(|&&value| value == values[at])
                    .count();
            at += values[at..]
                .iter()
                .take_while(|&&value| value == values[at])
                .count();
            runs.extend((at - start >= LISTED).then_some(start..at));
        } else {
            at += LISTED - 1;
        }
    }
    if runs.len() > MOST + 1 {
        runs.select_nth_unstable_by_key(MOST, |run| std::cmp::Reverse(run.len()));
        runs.truncate(MOST + 1);
    }
    runs.sort_by_key(|run| (std::cmp::Reverse(run.len()), run.start));
    let next = |at: usize| runs.get(at + 1).map_or(2, Range::len);
    let last = (0..runs.len().min(MOST))
        .rfind(|&at| runs[at].len() >= SHORTEST.max(OUTSTANDING * next(at)));
    runs.truncate(last.map_or(0, |last| last + 1));
    runs.sort_by_key(|run| run.start);
    runs
}

/// The stretches between the outages that cannot be bridged: those at an end, and those half as long as all the
/// traffic. A few values that lie beyond such a one are left out too.
pub(super) fn kept(length: usize, outages: &[Range<usize>]) -> Vec<Range<usize>> {
    let live = length - outages.iter().map(Range::len).sum::<usize>();
    let is_stub = |count: usize, outage: &Range<usize>| count * 20 <= live.min(outage.len());
    let is_cut = |outage: &&Range<usize>| {
        is_stub(outage.start, outage)
            || is_stub(length - outage.end, outage)
            || 2 * outage.len() > live
    };
    let (mut kept, mut start) = (Vec::new(), 0);
    for outage in outages.iter().filter(is_cut) {
        kept.extend((!is_stub(outage.start - start, outage)).then_some(start..outage.start));
        start = outage.end;
    }
    let last = outages.iter().rfind(is_cut);
    kept.extend(
        last.is_none_or(|outage| !is_stub(length - start, outage))
            .then_some(start..length),
    );
    kept
}

/// Lays a straight line over each outage, which keeps every other value at its time. A cycle of this `period` goes on
/// across it, or the missing piece would pass for a burst.
pub(super) fn bridge(values: &mut [f64], outages: &[Range<usize>], period: Option<f64>) {
    let gaps: Vec<Range<usize>> = outages
        .chunk_by(|a, b| a.end == b.start)
        .map(|run| run[0].start..run[run.len() - 1].end)
        .collect();
    let cycle = |values: &[f64], at: usize| {
        let Some(period) = period else { return 0.0 };
        let places = (-CYCLES..=CYCLES).filter_map(|turns| {
            at.checked_add_signed((f64::from(turns) * period).round() as isize)
        });
        let known = places
            .filter(|place| *place != at && !gaps.iter().any(|gap| gap.contains(place)))
            .filter_map(|place| values.get(place));
        let (total, count) = known.fold((0.0, 0.0_f64), |(total, count), value| {
            (total + value, count + 1.0)
        });
        total / count.max(1.0)
    };
    for (at, gap) in gaps.iter().enumerate() {
        let next = gaps.get(at + 1).map_or(values.len(), |next| next.start);
        let pier = |range: Range<usize>| {
            (!range.is_empty()).then(|| {
                range
                    .clone()
                    .map(|at| values[at] - cycle(values, at))
                    .sum::<f64>()
                    / range.len() as f64
            })
        };
        let reach = gap.len().max(PIER);
        let (before, after) = (
            pier(gap.start.saturating_sub(reach)..gap.start),
            pier(gap.end..next.min(gap.end + reach)),
        );
        let (before, after) = (
            before.or(after).unwrap_or(0.0),
            after.or(before).unwrap_or(0.0),
        );
        for (step, at) in gap.clone().enumerate() {
            values[at] = cycle(values, at)
                + before
                + (after - before) * (step as f64 + 0.5) / gap.len() as f64;
        }
    }
}
