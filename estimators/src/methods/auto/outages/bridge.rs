//! Fills in outages, so that every other value keeps its time and no step is left at their ends.

use std::ops::Range;

/// A bridge starts and ends at the mean of as many values as it spans, and of at least this many.
/// A choice: these hold white noise to a sixth of its size, and more would blur the local level.
const PIER: usize = 32;
/// The periods to each side from which a cycle is carried across. A choice: more average out more
/// noise, and let an error in the period add up further.
const CYCLES: i32 = 8;

/// Lays a straight line over each outage. A cycle of this `period` goes on across it, or the
/// missing piece would pass for a burst. No outage may touch an end: [`kept`](super::kept) cuts
/// those out.
pub(crate) fn bridge(values: &mut [f64], outages: &[Range<usize>], period: Option<f64>) {
    let gaps = joined(outages);
    let cycle = Cycle {
        period,
        gaps: &gaps,
    };
    for (index, gap) in gaps.iter().enumerate() {
        // The gaps before this one are filled by now, but the next is not.
        let live_to = gaps.get(index + 1).map_or(values.len(), |next| next.start);
        let reach = gap.len().max(PIER);
        let before = cycle.level_over(values, gap.start.saturating_sub(reach)..gap.start);
        let after = cycle.level_over(values, gap.end..live_to.min(gap.end + reach));
        for (step, at) in gap.clone().enumerate() {
            let rise = (after - before) * (step as f64 + 0.5) / gap.len() as f64;
            values[at] = cycle.at(values, at) + before + rise;
        }
    }
}

/// Outages that touch, as when a counter sticks and then falls to 0, are one gap.
fn joined(outages: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut gaps: Vec<Range<usize>> = Vec::new();
    for outage in outages {
        match gaps.last_mut() {
            Some(gap) if gap.end == outage.start => gap.end = outage.end,
            _ => gaps.push(outage.clone()),
        }
    }
    gaps
}

struct Cycle<'a> {
    period: Option<f64>,
    gaps: &'a [Range<usize>],
}

impl Cycle<'_> {
    /// The mean of the live values at the same phase in the periods nearby, or 0 if there is none.
    fn at(&self, values: &[f64], at: usize) -> f64 {
        let Some(period) = self.period else {
            return 0.0;
        };
        let mut total = 0.0;
        let mut count = 0.0_f64;
        for turns in -CYCLES..=CYCLES {
            // A place before the start wraps to one beyond the end.
            let place = at.wrapping_add_signed((f64::from(turns) * period).round() as isize);
            if turns != 0 && place < values.len() && !self.is_in_gap(place) {
                total += values[place];
                count += 1.0;
            }
        }
        total / count.max(1.0)
    }

    fn is_in_gap(&self, place: usize) -> bool {
        self.gaps.iter().any(|gap| gap.contains(&place))
    }

    /// How far the values of a pier lie above the cycle, on average.
    fn level_over(&self, values: &[f64], pier: Range<usize>) -> f64 {
        debug_assert!(!pier.is_empty(), "an outage at an end is cut, not bridged");
        let count = pier.len() as f64;
        pier.map(|at| values[at] - self.at(values, at)).sum::<f64>() / count
    }
}
