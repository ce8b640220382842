//! The step of some polls, and those among them that were missed.
//!
//! A long step is a missed poll only if it stands out from the poller's own jitter, and if the
//! rows after it stay behind their schedule. A late poll is made up for by the next.

use super::Pace;
use super::steps::{quantile, spans, untied, usual_step};

/// A step is nearer two than one from this many usual steps on.
const LEAST_GAP: f64 = 1.5;
/// The schedule at a place is that of the most punctual of this many rows.
const ROWS_AROUND_A_GAP: usize = 3;
/// Jitter with an exponential tail passes for a gap in one file of this many.
const FILES_PER_FALSE_GAP: f64 = 20.0;
/// So many double steps at distances that vary by less than this share do not come by chance:
/// polls that are lost at random leave distances that vary by about their mean.
const FEWEST_EVEN_DOUBLES: usize = 5;
const MOST_VARIATION_OF_DRIFT: f64 = 0.5;
/// Where chance would lose two polls in a row this often, and under half of that is seen, the
/// double steps are no losses.
const ENOUGH_EXPECTED_TRIPLES: f64 = 20.0;

/// Polls that are absent before a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub row: usize,
    pub absent: usize,
}

/// When some polls were meant to be made.
pub(crate) struct Schedule {
    pub step: i64,
    /// Every row has its own time on the grid.
    pub is_exact: bool,
    pub gaps: Vec<Gap>,
}

impl Schedule {
    /// Of times that are in order, unless they keep no step.
    pub fn of(times: &[i64], pace: Pace) -> Option<Self> {
        let rough_step = pace.step()?;
        let steps = spans(times, 1);
        let has_repeats = steps.contains(&0);
        let is_grid = matches!(pace, Pace::Grid(_) | Pace::NearGrid { .. });
        let drifts = matches!(pace, Pace::Grid(_)) && is_rounded_drift(&steps, rough_step);
        if matches!(pace, Pace::Grid(_)) && !has_repeats && !drifts {
            return Some(Self::exact(&steps, rough_step));
        }
        let times = if is_grid {
            times.to_vec()
        } else {
            untied(times, usual_step(times)?)
        };
        let mut steps = spans(&times, 1);
        let longest_jitter = if drifts {
            reach_of_jitter(&mut steps.clone(), rough_step).max(2 * rough_step)
        } else if is_grid {
            (LEAST_GAP * rough_step as f64) as i64
        } else {
            reach_of_jitter(&mut steps.clone(), rough_step)
        };
        let long: Vec<usize> = (1..times.len())
            .filter(|&row| steps[row - 1] > longest_jitter)
            .collect();
        if is_grid {
            leave_out_backlogs(&mut steps, rough_step, longest_jitter);
        }
        steps.retain(|&step| step <= longest_jitter);
        let step = mean_step(&steps)?;
        Some(Self {
            step,
            is_exact: false,
            gaps: lasting_gaps(&times, step, &long),
        })
    }

    fn exact(steps: &[i64], step: i64) -> Self {
        let mut gaps = Vec::new();
        for (before, &length) in steps.iter().enumerate() {
            if length > step {
                gaps.push(Gap {
                    row: before + 1,
                    absent: (length / step - 1) as usize,
                });
            }
        }
        Self {
            step,
            is_exact: true,
            gaps,
        }
    }
}

/// Whether the double steps of a grid come from a poller that is a little slower than the `tick`
/// of its stamps, and not from polls that were lost.
fn is_rounded_drift(steps: &[i64], tick: i64) -> bool {
    let doubles: Vec<i64> = (0..)
        .zip(steps)
        .filter(|&(_, &step)| step == 2 * tick)
        .map(|(at, _)| at)
        .collect();
    if doubles.len() < FEWEST_EVEN_DOUBLES {
        return false;
    }
    let count = doubles.len() as f64;
    let steps_of = |ticks: i64| steps.iter().filter(|&&step| step == ticks * tick).count() as f64;
    let expected_triples = count * count / steps_of(1);
    if expected_triples >= ENOUGH_EXPECTED_TRIPLES {
        return 2.0 * steps_of(3) < expected_triples;
    }
    // Against the distance that they would have if they were spread over the whole file.
    let even = steps.len() as f64 / count;
    let distances = spans(&doubles, 1);
    let squares: f64 = distances
        .iter()
        .map(|&distance| (distance as f64 - even).powi(2))
        .sum();
    (squares / distances.len() as f64).sqrt() < MOST_VARIATION_OF_DRIFT * even
}

/// The longest step that jitter explains, if its tail goes on as it falls from the median to the
/// ninth decile, by a factor of 5.
fn reach_of_jitter(steps: &mut [i64], step: i64) -> i64 {
    let median = quantile(steps, 0.5).unwrap_or(step) as f64;
    let decile = quantile(steps, 0.9).unwrap_or(step) as f64;
    let fallings = (FILES_PER_FALSE_GAP * steps.len() as f64 / 2.0).log(5.0);
    let reach = median + fallings * (decile - median);
    reach.max(LEAST_GAP * step as f64) as i64
}

/// Removes the short steps that make up for a long one, or that come several in a row. A lone one
/// stays: it comes from a poller that is a little faster than its stamps.
fn leave_out_backlogs(steps: &mut Vec<i64>, usual: i64, longest_jitter: i64) {
    let mut follows_an_odd_step = false;
    steps.retain(|&step| {
        let is_short = step < usual / 2;
        let is_backlog = is_short && follows_an_odd_step;
        follows_an_odd_step = is_short || step > longest_jitter;
        !is_backlog
    });
}

/// The mean, with no more digits than shift the last row by a step: 300 s, not 300.0002.
fn mean_step(steps: &[i64]) -> Option<i64> {
    let count = steps.len() as i64;
    let mean = steps.iter().sum::<i64>().checked_div(count)?.max(1);
    let tolerance = mean / count.max(100);
    for power in (0..=mean.ilog10()).rev() {
        let unit = 10_i64.pow(power);
        let round = (mean + unit / 2) / unit * unit;
        if (round - mean).abs() <= tolerance {
            return Some(round);
        }
    }
    Some(mean)
}

/// Those of the `long` steps after which the rows stay a whole step or more behind.
fn lasting_gaps(times: &[i64], step: i64, long: &[usize]) -> Vec<Gap> {
    let mut gaps: Vec<Gap> = Vec::new();
    for &row in long {
        // How far a row is behind the schedule of the one before the gap, in steps.
        let lateness = |other: usize| {
            let elapsed = (times[other] - times[row - 1]) as f64 / step as f64;
            elapsed - (other as f64 - (row - 1) as f64)
        };
        let since_last_gap = gaps.last().map_or(0, |gap| gap.row);
        let first = row.saturating_sub(ROWS_AROUND_A_GAP).max(since_last_gap);
        let before = (first..row).map(lateness).fold(0.0, f64::min);
        // A poller that was held up writes its backlog at once.
        let backlog = times[row..]
            .array_windows()
            .take_while(|[a, b]| b - a < step / 2)
            .count();
        let end = (row + backlog + ROWS_AROUND_A_GAP).min(times.len());
        let after = (row..end).map(lateness).fold(f64::INFINITY, f64::min);
        let absent = (after - before).round();
        if absent >= 1.0 {
            gaps.push(Gap {
                row,
                absent: absent as usize,
            });
        }
    }
    gaps
}
