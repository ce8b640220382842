//! The calendar of a series of cells: whether it has one, and what to subtract from each cell.

use std::ops::Range;

use super::background::Background;
use super::clock::Clock;
use super::fold::{Fit, Fold, Slots};
use super::harmonics::{Harmonics, Kind};
use super::odd_days::{self, OddStretch};
use super::{known_mean, shifts};

/// The chance at which each of a few tests finds a calendar in a series that has none.
const FALSE_ALARM: f64 = 1e-4;
/// A day makes a week likely. A week that is missed raises H, and a false one costs little.
const FALSE_ALARM_OF_WEEK: f64 = 3e-3;
/// A week without a day is rare, and a few slow swings mimic one, so it needs more.
const FALSE_ALARM_OF_WEEK_ALONE: f64 = 1e-8;
/// A second look at the same cells needs less, as what is not set aside hides some of a day.
const HINT: f64 = 1e-3;
/// Residuals this much smaller than the pattern are the rounding of its numbers.
const EXACT: f64 = 1e-9;

pub(super) struct Pattern {
    /// The days in its period.
    pub days: usize,
    /// For each slot of the period. Its mean is 0.
    pub profile: Vec<f64>,
    /// For each cell.
    pub removed: Vec<f64>,
    /// For each harmonic from 0, the share of the background's own value that goes with it.
    pub lost: Vec<f64>,
    pub odd_days: usize,
    /// Whether the series is nothing else.
    pub is_exact: bool,
}

/// A fit over one period, with what it is judged by.
struct Trial {
    slots: Slots,
    /// The cells less their shifts of level.
    steady: Vec<f64>,
    odd: Vec<OddStretch>,
    fit: Fit,
    background: Background,
    harmonics: Harmonics,
}

impl Trial {
    /// With odd days and shifts of level set aside.
    fn new(cells: &[f64], days: &[Range<usize>], slots: Slots) -> Self {
        let odd = odd_days::find(cells, days, &slots);
        let mut usual = cells.to_vec();
        for stretch in &odd {
            usual[stretch.cells.clone()].fill(f64::NAN);
        }
        let mut steady = cells.to_vec();
        for (at, level) in shifts::levels(&usual, &slots).into_iter().enumerate() {
            usual[at] -= level;
            steady[at] -= level;
        }
        let fit = Fit::new(&usual, &slots);
        let background = Background::new(&fit.residuals, slots.period(), slots.per_day);
        let variance = fit.fold.variance();
        let harmonics = Harmonics::new(&fit.fold.means, slots.days, variance, &background);
        Self {
            slots,
            steady,
            odd,
            fit,
            background,
            harmonics,
        }
    }

    fn shows(&self, kind: Kind, false_alarm: f64) -> bool {
        self.harmonics.chance(kind, &self.background) < false_alarm
    }

    /// Whether the `cells` of this trial have any calendar. A gap, a misplaced shift or a line
    /// through a shift puts jumps into the fold, so the cells as they are must hint at one too.
    fn shows_calendar(&self, cells: &[f64]) -> bool {
        if !self.shows(Kind::Daily, FALSE_ALARM)
            && !self.shows(Kind::Weekly, FALSE_ALARM_OF_WEEK_ALONE)
        {
            return false;
        }
        let slots = &self.slots;
        let fold = Fold::new(cells, slots);
        let residuals = fold.residuals(cells, slots);
        let background = Background::new(&residuals, slots.period(), slots.per_day);
        let plain = Harmonics::new(&fold.means, slots.days, fold.variance(), &background);
        plain.chance(Kind::Daily, &background) < HINT
            || plain.chance(Kind::Weekly, &background) < FALSE_ALARM_OF_WEEK_ALONE
    }
}

impl Pattern {
    /// The week if the days of `cells` differ, else the day if there is one. A period that
    /// `is_given` is that of the `clock`, and needs no test.
    pub fn find(cells: &[f64], clock: &Clock, is_given: bool) -> Option<Self> {
        if clock.slots.days > 1 {
            let weekly = Trial::new(cells, &clock.days, clock.slots.clone());
            let days_differ = weekly.shows(Kind::Weekly, FALSE_ALARM_OF_WEEK);
            if is_given || (days_differ && weekly.shows_calendar(cells)) {
                return Some(Self::new(weekly));
            }
        }
        let daily = Trial::new(cells, &clock.days, clock.slots.daily());
        if is_given || daily.shows_calendar(cells) {
            return Some(Self::new(daily));
        }
        None
    }

    fn new(trial: Trial) -> Self {
        let fit = &trial.fit;
        let shrunk = trial.harmonics.shrunk();
        let mut removed = Vec::with_capacity(fit.gain.len());
        for (gain, &slot) in fit.gain.iter().zip(&trial.slots.of) {
            removed.push(gain * shrunk.profile[slot]);
        }
        for OddStretch { cells, .. } in &trial.odd {
            let departure = |at: usize| trial.steady[at] - fit.level[at] - removed[at];
            let departures: Vec<f64> = cells.clone().map(departure).collect();
            let level = level_about(&fit.residuals, cells);
            let own = odd_days::own_profile(&departures, level, &trial.background);
            for (removed, own) in removed[cells.clone()].iter_mut().zip(own) {
                *removed += own;
            }
        }
        Self {
            days: trial.slots.days,
            is_exact: largest(&fit.residuals) < EXACT * largest(&fit.fold.means),
            profile: shrunk.profile,
            removed,
            lost: shrunk.lost,
            odd_days: trial.odd.iter().map(|stretch| stretch.days).sum(),
        }
    }
}

/// The mean of the known `residuals` nearest to a `stretch`: as many to each side as it has cells.
fn level_about(residuals: &[f64], stretch: &Range<usize>) -> f64 {
    let is_known = |residual: &&f64| !residual.is_nan();
    let before = residuals[..stretch.start].iter().rev().filter(is_known);
    let after = residuals[stretch.end..].iter().filter(is_known);
    let near = before.take(stretch.len()).chain(after.take(stretch.len()));
    known_mean(&near.copied().collect::<Vec<f64>>())
}

fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}
