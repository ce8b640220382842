//! Rows in the order of their times, and whether those lie on a grid.

use super::clock::ClockChanges;
use super::{Clock, HeldRows, NO_TIME, RowContext, Rows, Tally};
use crate::Warning;
use crate::units::SECOND;

/// A step is near a whole number of the usual one within this share of it: months differ by a tenth.
const SLACK: f64 = 0.12;
/// The same for rows that are named as packets and come faster than a poller, as paced ones do.
const SLACK_FOR_PACKETS: f64 = 0.001;
/// So many steps of the least size show that it is the step, and no mere tick of the clock.
const ENOUGH_LEAST_STEPS: usize = 20;
/// Packets on a coarse clock repeat a time far more often than once in this many steps.
const STEPS_PER_REPEAT: usize = 50;

/// How the times of some rows are spaced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spacing {
    /// Whole numbers of this step.
    Exact(i64),
    /// Nearly so, as a poller keeps it.
    Nearly(i64),
    /// A grid, but for a few rows with the time of another. This is the index of the first.
    Repeat(usize),
    /// As packets come.
    Irregular,
}

pub(super) struct Timeline {
    pub rows: HeldRows,
    /// The rows that have no time, and are not in `rows`.
    pub untimed: Tally,
    pub warnings: Vec<Warning>,
}

impl Timeline {
    pub fn new(rows: Rows, context: &RowContext) -> Self {
        let mut untimed = Tally::default();
        let mut order = Vec::with_capacity(rows.times.len());
        for (row, &time) in rows.times.iter().enumerate() {
            if time == NO_TIME {
                untimed.add(rows.places[row]);
            } else {
                order.push(row);
            }
        }
        let mut times = rows.times.to_vec();
        // Newest first is an order too.
        if falls(&times, rows.places, &order).count * 10 > order.len() as u64 * 9 {
            order.reverse();
        }
        let mut warnings = Vec::new();
        if context.clock == Clock::Local {
            let steps = order.array_windows().map(|&[a, b]| times[b] - times[a]);
            let mut changes = ClockChanges::new(median(steps.collect()).max(0));
            for &row in &order {
                times[row] = changes.undo(times[row], rows.places[row]);
            }
            warnings.extend(changes.warning(context));
        }
        if let Some(early) = falls(&times, rows.places, &order).describe("row", context) {
            let message =
                format!("the times go back in {early}; the rows are put in order of time");
            warnings.push(Warning::new("out-of-order", message));
        }
        order.sort_by_key(|&row| times[row]);
        let mut sorted = HeldRows::default();
        for row in order {
            sorted.push(rows.places[row], times[row], rows.values.get(row).copied());
        }
        Self {
            rows: sorted,
            untimed,
            warnings,
        }
    }

    /// `like_packets` says that the values are named as sizes, so that near-even steps prove less.
    pub fn spacing(&self, like_packets: bool) -> Spacing {
        let times = &self.rows.times;
        let mut steps: Vec<i64> = times.array_windows().map(|[a, b]| b - a).collect();
        let first_repeat = steps.iter().position(|&step| step == 0);
        steps.retain(|&step| step > 0);
        let Some(&least) = steps.iter().min() else {
            return Spacing::Irregular;
        };
        let usual = median(steps.clone());
        let slack = if like_packets && usual < SECOND {
            SLACK_FOR_PACKETS
        } else {
            SLACK
        };

        let mut all_whole = true;
        let mut least_steps = 0;
        let mut near_whole = 0;
        let mut near_single = 0;
        for &step in &steps {
            all_whole &= step == least || step % least == 0;
            least_steps += usize::from(step == least);
            let multiple = step as f64 / usual as f64;
            let is_near = (multiple - multiple.round()).abs() <= slack;
            near_whole += usize::from(is_near && multiple.round() >= 1.0);
            near_single += usize::from(is_near && multiple.round() == 1.0);
        }
        let is_exact = all_whole && least_steps >= steps.len().div_ceil(2).min(ENOUGH_LEAST_STEPS);
        let is_nearly = least > usual / 2 && is_nearly_all(near_whole, steps.len());
        let repeats = times.len() - 1 - steps.len();
        let has_few_repeats =
            repeats * STEPS_PER_REPEAT <= steps.len() && is_nearly_all(near_single, steps.len());
        match first_repeat {
            None if is_exact => Spacing::Exact(least),
            None if is_nearly => Spacing::Nearly(usual),
            Some(at) if (is_exact || is_nearly) && has_few_repeats => Spacing::Repeat(at + 1),
            _ => Spacing::Irregular,
        }
    }
}

/// Nine in ten, which leaves room for the odd row that any real file has.
fn is_nearly_all(part: usize, whole: usize) -> bool {
    part * 10 >= whole * 9
}

/// The rows that are earlier than the one before them, when taken in this order.
fn falls(times: &[i64], places: &[u64], order: &[usize]) -> Tally {
    let mut falls = Tally::default();
    for &[before, after] in order.array_windows() {
        if times[after] < times[before] {
            falls.add(places[after]);
        }
    }
    falls
}

fn median(mut values: Vec<i64>) -> i64 {
    if values.is_empty() {
        return 0;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable(middle).1
}
