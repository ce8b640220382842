//! Several series in rows that have times: each keeps its pace, and they run side by side.
//!
//! The parts that a status or a weekday makes of one series never crowd each other, and those that
//! a protocol makes of packets keep no pace.

use super::census::Split;
use super::{untimed, vocabulary};
use crate::trace::Kind;
use crate::trace::rows::{RowContext, Rows, kind};
use crate::trace::schema::{Plan, Suggestion};
use crate::units::{DAY, HOUR, SECOND};

/// Two times show no pace.
pub(super) const LEAST_ROWS: usize = 3;
/// A step keeps the pace if it is within this share of the usual one.
const PACE_SLACK: f64 = 1.0 / 3.0;
/// A series keeps its pace at this share of its steps. Random arrivals do at a quarter.
const LEAST_PACED_STEPS: f64 = 0.7;
/// The series must hold this share of the rows. A heartbeat among packets holds less.
const LEAST_PACED_ROWS: f64 = 2.0 / 3.0;
/// Rows crowd each other within this share of a step. Of two series, some are within a half.
const CROWDED_WITHIN: f64 = 0.6;
/// Fewer crowded rows than this are accidents.
const LEAST_CROWDED: usize = 8;
/// Nor is less than this share of the second longest series, as in the hour that a clock repeats.
const LEAST_CROWDED_SHARE: f64 = 0.2;
/// Rows that are evenly spaced at this share of their steps look like one series.
const LEAST_EVEN_STEPS: f64 = 0.95;
/// Series share their times if each has a row at this share of them.
const LEAST_FILLED: f64 = 0.75;
/// It takes this many shared times to rule out packets on a coarse clock.
const LEAST_SHARED_TIMES: usize = 16;
/// Series that take turns keep their order in this share of the rounds.
const LEAST_WHOLE_ROUNDS: f64 = 0.95;
/// Series of one export start within this many steps of each other.
const STEPS_BETWEEN_STARTS: i64 = 3;
/// The steps from which a long series shows its usual one.
const TELLING_STEPS: usize = 1024;

/// The rows of one group, in order of time.
pub(super) struct TimedRows<'a> {
    /// The index of each in the census.
    pub rows: &'a [usize],
    pub times: &'a [i64],
    pub judge: &'a PaceJudge,
}

/// Tells series from packets, as the reader will once a single one is picked.
pub(super) struct PaceJudge {
    pub context: RowContext,
    pub suggestion: Suggestion,
    /// The user says that the rows are no packets.
    pub is_series_given: bool,
    /// The times have no date.
    pub is_undated: bool,
}

impl PaceJudge {
    pub fn is_series(&self, times: &[i64]) -> bool {
        if self.is_series_given {
            return true;
        }
        let places: Vec<u64> = (0..times.len() as u64).collect();
        let rows = Rows {
            places: &places,
            times,
            values: &[],
        };
        kind::of_rows(rows, &self.context, self.suggestion) != Some(Kind::Events)
    }
}

impl TimedRows<'_> {
    /// Whether the parts of a split are series of their own.
    pub fn are_series(&self, split: &Split) -> bool {
        let parts = split.deal(self.times);
        if self.run_side_by_side(split, &parts)
            || self.share_their_times(&parts)
            || self.go_round_on_a_coarse_clock(split, &parts)
        {
            return true;
        }
        let overlap = self.start_again(split) || self.start_at_one_time_of_day(split, &parts);
        let longest = parts.iter().max_by_key(|times| times.len());
        overlap && longest.is_some_and(|times| self.judge.is_series(times))
    }

    /// With no dates, a series that starts again seems to follow the last on the next day.
    fn start_at_one_time_of_day(&self, split: &Split, parts: &[Vec<i64>]) -> bool {
        if !self.judge.is_undated || !untimed::are_series(split, self.rows) {
            return false;
        }
        let [first, second, ..] = parts else {
            return false;
        };
        let step = (first[first.len() - 1] - first[0]) / first.len() as i64;
        let delay = second[0] - first[0];
        let shift = delay.rem_euclid(DAY);
        delay > DAY / 2 && shift.min(DAY - shift) <= STEPS_BETWEEN_STARTS * step
    }

    fn run_side_by_side(&self, split: &Split, parts: &[Vec<i64>]) -> bool {
        let paces: Vec<Option<i64>> = parts.iter().map(|times| pace(times)).collect();
        let mut paced = Vec::new();
        for (times, pace) in parts.iter().zip(&paces) {
            if pace.is_some() {
                paced.push(times);
            }
        }
        paced.sort_by_key(|times| times.len());
        let ([.., second, longest], Some(&step)) = (&paced[..], paces.iter().flatten().min())
        else {
            return false;
        };
        let paced_rows: usize = paced.iter().map(|times| times.len()).sum();
        if (paced_rows as f64) < LEAST_PACED_ROWS * self.times.len() as f64 {
            return false;
        }
        let mut crowded = 0;
        for (&[before, after], &[own, other]) in
            self.times.array_windows().zip(split.parts.array_windows())
        {
            let are_paced = paces[own as usize].is_some() && paces[other as usize].is_some();
            let are_close = ((after - before) as f64) < CROWDED_WITHIN * step as f64;
            crowded += usize::from(own != other && are_paced && are_close);
        }
        crowded >= LEAST_CROWDED
            && crowded as f64 >= LEAST_CROWDED_SHARE * second.len() as f64
            && !self.is_one_cycle(split, step)
            && self.judge.is_series(longest)
    }

    /// Whether the rows are one even series with a label that goes round, such as the weekday of
    /// daily rows. Pollers that take turns look the same, and are known by the name of their key.
    fn is_one_cycle(&self, split: &Split, round: i64) -> bool {
        let Some(step) = usual_step(self.times, LEAST_EVEN_STEPS) else {
            return false;
        };
        let names_a_source = split.by.iter().any(|label| vocabulary::is_identity(label));
        step >= HOUR || round < SECOND || !names_a_source
    }

    /// Whether the parts have their rows at the same times, however uneven those are.
    fn share_their_times(&self, parts: &[Vec<i64>]) -> bool {
        let repeats = count_repeats(self.times);
        let own_repeats: usize = parts.iter().map(|times| count_repeats(times)).sum();
        let distinct = self.times.len() - repeats;
        if own_repeats > 0 || repeats < LEAST_SHARED_TIMES || distinct < LEAST_SHARED_TIMES {
            return false;
        }
        let filled = self.times.len() as f64 / (distinct * parts.len()) as f64;
        if self.judge.is_series_given {
            return filled >= LEAST_FILLED / 2.0 && 4 * repeats >= self.times.len();
        }
        filled >= LEAST_FILLED
    }

    /// Whether each poll writes a row for every part in one order, and several polls share a stamp.
    fn go_round_on_a_coarse_clock(&self, split: &Split, parts: &[Vec<i64>]) -> bool {
        let rounds = parts[0].len();
        if count_repeats(&parts[0]) < LEAST_SHARED_TIMES {
            return false;
        }
        let next_round = split.parts.iter().skip(split.count);
        let in_turn = split.parts.iter().zip(next_round).filter(|(a, b)| a == b);
        let whole_rounds = in_turn.count() / split.count;
        whole_rounds as f64 >= LEAST_WHOLE_ROUNDS * rounds as f64 && self.judge.is_series(&parts[0])
    }

    /// Whether the parts follow each other in the file, and yet are mingled in time.
    fn start_again(&self, split: &Split) -> bool {
        let mut spans = Vec::new();
        for rows in split.deal(self.rows) {
            spans.extend(rows.iter().copied().min().zip(rows.iter().copied().max()));
        }
        spans.sort_unstable();
        let are_stacked = spans
            .array_windows()
            .all(|[(_, end), (start, _)]| end < start);
        let changes = split.parts.chunk_by(u32::eq).count() - split.count;
        let stamps = self.times.len() - count_repeats(self.times);
        are_stacked
            && changes >= LEAST_CROWDED
            && changes as f64 >= LEAST_CROWDED_SHARE * stamps as f64
    }
}

fn count_repeats(times: &[i64]) -> usize {
    times.array_windows().filter(|[a, b]| a == b).count()
}

/// The step of times that keep a pace.
pub(super) fn pace(times: &[i64]) -> Option<i64> {
    usual_step(times, LEAST_PACED_STEPS)
}

/// The median step, if at least this share of all steps is near it.
fn usual_step(times: &[i64], least_share: f64) -> Option<i64> {
    if times.len() < LEAST_ROWS {
        return None;
    }
    let mut steps: Vec<i64> = times.array_windows().map(|[a, b]| b - a).collect();
    let usual = median(&mut steps);
    let is_near = |step: &&i64| (**step - usual).abs() as f64 <= PACE_SLACK * usual as f64;
    let near = steps.iter().filter(is_near).count();
    (usual > 0 && near as f64 >= least_share * steps.len() as f64).then_some(usual)
}

fn median(steps: &mut [i64]) -> i64 {
    *steps.select_nth_unstable(steps.len() / 2).1
}

/// Whether times of day run on for so long that a second series may have passed for the next day.
fn may_start_again(plan: &Plan, times: &[i64]) -> bool {
    let (Some(first), Some(last)) = (times.first(), times.last()) else {
        return false;
    };
    plan.is_undated() && first.abs_diff(*last) > DAY as u64
}

/// Whether the times of a series, in the order of the file, leave room for another among them.
/// It is a quick test, which spares nearly every series a second reading.
pub(crate) fn may_be_several(plan: &Plan, times: &[i64]) -> bool {
    if may_start_again(plan, times) {
        return true;
    }
    if times.len() < LEAST_ROWS {
        return false;
    }
    let steps = times.array_windows().map(|[a, b]| b.saturating_sub(*a));
    let mut first_steps: Vec<i64> = steps.clone().take(TELLING_STEPS).collect();
    let usual = median(&mut first_steps) as f64;
    let mut crowded = 0;
    for step in steps {
        let in_steps = step as f64 / usual;
        if in_steps < 0.0 {
            return true;
        }
        crowded += usize::from(in_steps < CROWDED_WITHIN);
    }
    usual == 0.0 || crowded >= LEAST_CROWDED
}
