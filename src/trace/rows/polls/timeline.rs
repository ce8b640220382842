//! Rows in the order of their times, on a clock that does not change with the seasons.

use super::steps::quantile;
use crate::trace::ReadOptions;
use crate::trace::rows::clock::{ClockChange, ClockChanges};
use crate::trace::rows::range::TimeRange;
use crate::trace::rows::{Clock, HeldRows, NO_TIME, RowContext, Rows, Tally};
use crate::{Result, Warning};

/// Rows have an order if no more than one step in this many goes against it.
const STEPS_PER_EXCEPTION: usize = 10;

pub(crate) struct Timeline {
    /// Rows with the same time keep their order.
    pub rows: HeldRows,
    /// The rows that have no time, and are not in `rows`.
    pub untimed: Tally,
    /// The rows that are earlier than the one before them in the file.
    pub early: Tally,
    pub warnings: Vec<Warning>,
    changes: Vec<ClockChange>,
}

impl Timeline {
    pub fn new(rows: Rows, context: &RowContext) -> Self {
        let mut untimed = Tally::default();
        let mut timed = HeldRows::default();
        if rows.times.contains(&NO_TIME) {
            for (row, &time) in rows.times.iter().enumerate() {
                if time == NO_TIME {
                    untimed.add(rows.places[row]);
                } else {
                    timed.push(rows.places[row], time, rows.values.get(row).copied());
                }
            }
        } else {
            timed.extend(rows);
        }
        let Directions { rises, falls } = Directions::of(&timed.times);
        // Newest first is an order too.
        if falls > 0 && rises * STEPS_PER_EXCEPTION <= rises + falls {
            timed.reverse();
        }
        let mut timeline = Self {
            rows: timed,
            untimed,
            early: Tally::default(),
            warnings: Vec::new(),
            changes: Vec::new(),
        };
        if context.clock == Clock::Local {
            timeline.undo_clock_changes(context);
        }
        timeline.sort(context);
        timeline
    }

    fn undo_clock_changes(&mut self, context: &RowContext) {
        let mut steps: Vec<i64> = self
            .rows
            .times
            .array_windows()
            .map(|[a, b]| b - a)
            .collect();
        steps.retain(|&step| step > 0);
        let mut changes = ClockChanges::new(quantile(&mut steps, 0.5).unwrap_or(0));
        for (time, &place) in self.rows.times.iter_mut().zip(&self.rows.places) {
            self.changes.extend(changes.undo(time, place));
        }
        self.warnings.extend(changes.warning(context));
    }

    fn sort(&mut self, context: &RowContext) {
        let rows = self.rows.rows();
        for (row, [before, after]) in rows.times.array_windows().enumerate() {
            if after < before {
                self.early.add(rows.places[row + 1]);
            }
        }
        let Some(early) = self.early.describe("row", context) else {
            return;
        };
        let message = format!("the times go back in {early}; the rows are put in order of time");
        self.warnings.push(Warning::new("out-of-order", message));
        let mut order: Vec<usize> = (0..rows.times.len()).collect();
        order.sort_by_key(|&row| rows.times[row]);
        self.rows = rows.select(order);
    }

    /// Keeps the rows that the options `from` and `to` ask for. The first of them has the time
    /// that the file gives it, whatever the clock did before.
    pub fn keep_range(&mut self, context: &RowContext, options: &ReadOptions) -> Result<()> {
        let times = &self.rows.times;
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
            return Ok(());
        };
        let mut range = TimeRange::new(options, first, context);
        for &change in &self.changes {
            range.follow(change);
        }
        let start = times.iter().take_while(|&&time| !range.holds(time)).count();
        let count = times[start..].partition_point(|&time| range.holds(time));
        range.check(count as u64, first, last, context)?;
        if count == times.len() {
            return Ok(());
        }
        self.rows = self.rows.rows().select(start..start + count);
        let earlier = self
            .changes
            .iter()
            .filter(|change| change.at <= self.rows.times[0]);
        let shift: i64 = earlier.map(|change| change.shift).sum();
        for time in &mut self.rows.times {
            *time -= shift;
        }
        Ok(())
    }
}

/// How often some times go on, and how often back.
struct Directions {
    rises: usize,
    falls: usize,
}

impl Directions {
    fn of(times: &[i64]) -> Self {
        let mut directions = Self { rises: 0, falls: 0 };
        for [before, after] in times.array_windows() {
            directions.rises += usize::from(after > before);
            directions.falls += usize::from(after < before);
        }
        directions
    }
}

/// Whether times run one way, give or take a few. A part of them then has the pace of the whole,
/// which a part of a shuffled table has not.
pub(crate) fn is_in_order(times: &[i64]) -> bool {
    let Directions { rises, falls } = Directions::of(times);
    rises.min(falls) * STEPS_PER_EXCEPTION <= times.len()
}
