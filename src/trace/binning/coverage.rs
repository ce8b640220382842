//! Where in time the packets lie, coarsely: enough to name one with a wild time stamp.

use std::collections::BTreeMap;

use crate::Error;
use crate::trace::rows::{RowContext, Rows};
use crate::units::{DAY, counted, exact_duration, rough_duration, seconds_of};

/// Packets are grouped by 2^44 ns, about five hours, so there are at most a million groups.
const GROUP_BITS: u32 = 44;

#[derive(Clone, Copy)]
struct Group {
    count: u64,
    /// The time and the place of the earliest packet, and of the latest.
    first: (i64, u64),
    last: (i64, u64),
}

#[derive(Default)]
pub(crate) struct TimeCoverage(BTreeMap<i64, Group>);

impl TimeCoverage {
    pub fn add(&mut self, rows: Rows) {
        let mut start = 0;
        for run in rows
            .times
            .chunk_by(|a, b| a >> GROUP_BITS == b >> GROUP_BITS)
        {
            let (mut first, mut last) = (0, run.len() - 1);
            if !run.is_sorted() {
                first = (0..run.len()).min_by_key(|&at| run[at]).unwrap_or(first);
                last = (0..run.len()).max_by_key(|&at| run[at]).unwrap_or(last);
            }
            let [first, last] = [first, last].map(|at| (run[at], rows.places[start + at]));
            let group = self.0.entry(run[0] >> GROUP_BITS).or_insert(Group {
                count: 0,
                first,
                last,
            });
            *group = Group {
                count: group.count + run.len() as u64,
                first: group.first.min(first),
                last: group.last.max(last),
            };
            start += run.len();
        }
    }

    pub fn count(&self) -> u64 {
        self.0.values().map(|group| group.count).sum()
    }

    /// The earliest time and the latest.
    pub fn ends(&self) -> Option<(i64, i64)> {
        Some((
            self.0.first_key_value()?.1.first.0,
            self.0.last_key_value()?.1.last.0,
        ))
    }

    /// The error for a gap of more than a day that dwarfs the rest of the trace.
    pub fn stray(&self, context: &RowContext) -> Option<Error> {
        let groups: Vec<&Group> = self.0.values().collect();
        let gap_after = |at: usize| groups[at + 1].first.0.saturating_sub(groups[at].last.0);
        let widest = (0..groups.len().checked_sub(1)?).max_by_key(|&at| gap_after(at))?;
        let ((start, end), gap) = (self.ends()?, gap_after(widest));
        let before: u64 = groups[..=widest].iter().map(|group| group.count).sum();
        let after = self.count() - before;
        // One wild packet at each end leaves two such gaps, so a few packets count for less.
        let few = before.min(after) * 100 <= self.count() && gap > 365 * DAY;
        if gap < DAY || !(few || gap / 20 > end.saturating_sub(start) - gap) {
            return None;
        }
        let moment = |time: i64| {
            if context.is_dated(time) {
                context.time(time)
            } else {
                exact_duration(time.saturating_sub(start))
            }
        };
        let (last, first, gap) = (
            groups[widest].last,
            groups[widest + 1].first,
            rough_duration(seconds_of(gap)),
        );
        let stamp = |time| {
            if context.is_dated(end) {
                crate::trace::text::date::format(time)
            } else {
                context.time(time)
            }
        };
        let ((time, place), side, others, remedy) = if before <= after {
            (
                last,
                "before",
                before - 1,
                format!("--from {}", moment(first.0)),
            )
        } else {
            (
                first,
                "after",
                after - 1,
                format!("--to {}", moment(last.0.saturating_add(1))),
            )
        };
        let company = if others > 0 {
            format!(", with {},", counted(others, "other"))
        } else {
            String::new()
        };
        let message = format!(
            "this packet is stamped {}, and lies{company} {gap} {side} the rest, so nearly every bin would be empty; \
             give `{remedy}` to leave it out",
            stamp(time)
        );
        Some(context.error(place, message))
    }
}
