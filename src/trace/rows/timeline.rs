//! Rows in the order of their times, and whether those lie on a grid.

use crate::Warning;
use crate::trace::rows::clock::ClockChanges;
use crate::trace::rows::{Clock, HeldRows, NO_TIME, RowContext, Rows, Tally};
use crate::units::SECOND;

/// How the times of some rows are spaced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spacing {
    /// Whole numbers of a step; or nearly, as a poller keeps it.
    Grid { step: i64, exact: bool },
    /// A grid, but for a few rows with the time of another. This is the index of the first.
    Repeat(usize),
    /// As packets come.
    Irregular,
}

pub(crate) struct Timeline {
    pub rows: HeldRows,
    /// The rows that have no time, and are not in `rows`.
    pub untimed: Tally,
    pub warnings: Vec<Warning>,
}

impl Timeline {
    pub fn new(rows: Rows, context: &RowContext) -> Self {
        let mut untimed = Tally::default();
        let mut order: Vec<usize> = Vec::with_capacity(rows.times.len());
        for (row, &time) in rows.times.iter().enumerate() {
            if time == NO_TIME {
                untimed.add(rows.places[row])
            } else {
                order.push(row)
            }
        }
        let mut times = rows.times.to_vec();
        let falls = |times: &[i64], order: &[usize]| {
            order
                .windows(2)
                .filter(|pair| times[pair[1]] < times[pair[0]])
                .count()
        };
        // Newest first is an order too.
        if falls(&times, &order) * 10 > order.len() * 9 {
            order.reverse();
        }
        let mut warnings = Vec::new();
        if context.clock == Clock::Local {
            let step = median(
                order
                    .windows(2)
                    .map(|pair| times[pair[1]] - times[pair[0]])
                    .collect(),
            );
            let mut changes = ClockChanges::new(step.max(0));
            order
                .iter()
                .for_each(|&row| times[row] = changes.undo(times[row], rows.places[row]));
            warnings.extend(changes.warning(context));
        }
        let mut early = Tally::default();
        order
            .windows(2)
            .filter(|pair| times[pair[1]] < times[pair[0]])
            .for_each(|pair| early.add(rows.places[pair[1]]));
        warnings.extend(early.warn("out-of-order", context, "row", |rows| {
            format!("the times go back in {rows}; the rows are put in order of time")
        }));
        order.sort_by_key(|&row| times[row]);
        let mut held = HeldRows::default();
        order.iter().for_each(|&row| {
            held.push(rows.places[row], times[row], rows.values.get(row).copied())
        });
        Self {
            rows: held,
            untimed,
            warnings,
        }
    }

    /// `like_packets` says that the values are named as sizes, so that near-even steps prove less.
    pub fn spacing(&self, like_packets: bool) -> Spacing {
        let times = &self.rows.times;
        let steps: Vec<i64> = times
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&step| step > 0)
            .collect();
        let Some(&least) = steps.iter().min() else {
            return Spacing::Irregular;
        };
        let (usual, count) = (median(steps.clone()), |test: &dyn Fn(i64) -> bool| {
            steps.iter().filter(|&&step| test(step)).count()
        });
        // Packets on a coarse clock would also repeat a time about as often as they take the least step.
        let exact = steps.iter().all(|&step| step == least || step % least == 0)
            && count(&|step| step == least) >= steps.len().div_ceil(2).min(20);
        // Months differ by a tenth. Paced packets are nearly even too, but come faster than a poller.
        let slack = if like_packets && usual < SECOND {
            0.001
        } else {
            0.12
        };
        let near = |step: i64, most: f64| {
            let steps = step as f64 / usual as f64;
            (1.0..=most).contains(&steps.round()) && (steps - steps.round()).abs() <= slack
        };
        let nearly =
            least > usual / 2 && count(&|step| near(step, f64::MAX)) * 10 >= steps.len() * 9;
        let repeats = times.len() - 1 - steps.len();
        match times.windows(2).position(|pair| pair[0] == pair[1]) {
            None if exact => Spacing::Grid {
                step: least,
                exact: true,
            },
            None if nearly => Spacing::Grid {
                step: usual,
                exact: false,
            },
            Some(at)
                if (exact || nearly)
                    && repeats * 50 <= steps.len()
                    && count(&|step| near(step, 1.0)) * 10 >= steps.len() * 9 =>
            {
                Spacing::Repeat(at + 1)
            }
            _ => Spacing::Irregular,
        }
    }
}

fn median(mut values: Vec<i64>) -> i64 {
    let middle = values.len() / 2;
    if values.is_empty() {
        0
    } else {
        *values.select_nth_unstable(middle).1
    }
}
