//! The time of day of each cell. Summer time moves the pattern by an hour against a steady clock.

use std::ops::Range;

use super::fold::{Fit, Fold, Slots};
use super::known_mean;
use crate::lanes;

const HOURS_IN_DAY: usize = 24;
/// Enough for four years.
const MOST_CHANGES: usize = 8;
/// A weekend that rises late is no change of the clock, so each side needs more days than one has.
const FEWEST_DAYS: usize = 3;
/// Another clock pairs other noise, which moves the errors by about 1/√hours of themselves. It must
/// lower them by this many times as much.
const LEAST_GAIN: f64 = 3.0;
/// Errors are means of at least this many cells, which a grid that blurs the bins hardly lowers.
const FEWEST_CELLS: usize = 4;

/// The time of day and of the week in a series of cells.
pub(super) struct Clock {
    pub slots: Slots,
    /// The cells from each quietest hour to the next, which is about when clocks change.
    pub days: Vec<Range<usize>>,
    /// The times that it moved by an hour.
    pub changes: usize,
    /// The mean squared step, from hour to hour, of what its fold leaves. Steps are nearly
    /// independent, whatever the memory.
    errors: f64,
}

impl Clock {
    /// One that never changes, for a `period` of so many days.
    pub fn steady(cells: &[f64], per_day: usize, period: usize) -> Self {
        let slots = Slots::steady(cells.len(), per_day, period);
        Self::new(cells, slots, days(cells, per_day), 0)
    }

    fn new(cells: &[f64], slots: Slots, days: Vec<Range<usize>>, changes: usize) -> Self {
        let residuals = Fit::new(cells, &slots).residuals;
        let hours = residuals.chunks_exact(hour(&slots).max(FEWEST_CELLS));
        let means: Vec<f64> = hours.map(lanes::mean).collect();
        let square = |pair: &[f64]| (pair[1] - pair[0]).powi(2);
        let squares: Vec<f64> = means.windows(2).map(square).collect();
        Self {
            slots,
            days,
            changes,
            errors: known_mean(&squares),
        }
    }

    /// Whether it fits better than `other` by more than chance, and by this `factor` beyond.
    pub fn beats(&self, other: &Self, factor: f64) -> bool {
        let free_cells = self.slots.of.len().saturating_sub(self.slots.period());
        let hours = free_cells as f64 / hour(&self.slots).max(FEWEST_CELLS) as f64;
        factor * self.errors * (1.0 + LEAST_GAIN / hours.sqrt()) < other.errors
    }

    /// With each change to or from summer time that `cells` show.
    pub fn with_changes(mut self, cells: &[f64]) -> Self {
        if self.slots.per_day < HOURS_IN_DAY || self.days.len() < 2 * FEWEST_DAYS {
            return self;
        }
        let hour = hour(&self.slots);
        while self.changes < MOST_CHANGES {
            let forward = self.changed(cells, hour);
            let back = self.changed(cells, self.slots.period() - hour);
            let better = if forward.errors < back.errors {
                forward
            } else {
                back
            };
            if !better.beats(&self, 1.0) {
                break;
            }
            self = better;
        }
        self
    }

    /// With one more change, by this many slots.
    fn changed(&self, cells: &[f64], shift: usize) -> Self {
        let start = likeliest_start(cells, &self.days, &self.slots, shift);
        let mut slots = self.slots.clone();
        for slot in &mut slots.of[start..] {
            *slot = (*slot + shift) % self.slots.period();
        }
        Self::new(cells, slots, self.days.clone(), self.changes + 1)
    }
}

/// The cells in an hour, to the nearest, and at least one.
fn hour(slots: &Slots) -> usize {
    ((slots.per_day + HOURS_IN_DAY / 2) / HOURS_IN_DAY).max(1)
}

/// The cells from each quietest time of day to the next. The first and the last may be short.
fn days(cells: &[f64], per_day: usize) -> Vec<Range<usize>> {
    let usual = Fold::plain(cells, per_day, 1).means;
    // A quarter of a day finds the middle of a flat night, and not its lowest noise.
    let reach = per_day / 8;
    let mut quietest = 0;
    let mut least = f64::INFINITY;
    for slot in 0..per_day {
        let near = slot + per_day - reach..=slot + per_day + reach;
        let total: f64 = near.map(|slot| usual[slot % per_day]).sum();
        if total < least {
            least = total;
            quietest = slot;
        }
    }
    let mut days = Vec::new();
    let mut start = 0;
    for end in (quietest..cells.len())
        .step_by(per_day)
        .chain([cells.len()])
    {
        if end > start {
            days.push(start..end);
        }
        start = end;
    }
    days
}

/// The start of the day from which a `shift` best lines the later days up with the earlier.
fn likeliest_start(cells: &[f64], days: &[Range<usize>], slots: &Slots, shift: usize) -> usize {
    let per_day = slots.per_day;
    let daily = slots.daily();
    let usual = Fold::new(cells, &daily).means;
    let centre = lanes::mean(&usual);
    let value = |at: usize| match cells[at] {
        cell if cell.is_nan() => usual[daily.of[at]] - centre,
        cell => cell - centre,
    };
    let mut before = vec![0.0; per_day];
    let mut after = vec![0.0; per_day];
    for (at, &slot) in daily.of.iter().enumerate() {
        after[slot] += value(at);
    }
    let mut best = days[FEWEST_DAYS].start;
    let mut most = f64::NEG_INFINITY;
    for (index, day) in days[..days.len() - FEWEST_DAYS].iter().enumerate() {
        for at in day.clone() {
            before[daily.of[at]] += value(at);
            after[daily.of[at]] -= value(at);
        }
        let mut gain = 0.0;
        for slot in 0..per_day {
            gain += after[slot] * (before[(slot + shift) % per_day] - before[slot]);
        }
        if index + 1 >= FEWEST_DAYS && gain > most {
            most = gain;
            best = day.end;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    #[test]
    fn summer_time_is_followed_there_and_back() {
        let is_summer = |time: f64| (10.0..30.0).contains(&time);
        let cells = cells(42, |time| wave(time + f64::from(is_summer(time)) / 24.0));
        let clock = Clock::steady(&cells, DAY, 7).with_changes(&cells);
        assert_eq!(clock.changes, 2);
        for day in 0..42 {
            let noon = day * DAY + DAY / 2;
            let ahead = 2 * usize::from(is_summer(day as f64));
            assert_eq!(clock.slots.of[noon], (noon + ahead) % WEEK, "{day}");
        }
    }

    #[test]
    fn a_steady_clock_is_left_alone() {
        let cells = cells(42, wave);
        assert_eq!(
            Clock::steady(&cells, DAY, 7).with_changes(&cells).changes,
            0
        );
    }
}
