//! The calendar of a series of cells: whether it has one, and what to subtract from each cell.

use std::ops::Range;

use super::background::Background;
use super::clock::Clock;
use super::fold::{Fit, Slots};
use super::harmonics::{Harmonics, Kind};
use super::odd_days::{self, OddStretch};
use super::{known_mean, shifts};

/// The chance at which each of a few tests finds a calendar in a series that has none.
const FALSE_ALARM: f64 = 1e-4;
/// A day makes a week likely. A week that is missed raises H, and a false one costs little.
const FALSE_ALARM_OF_WEEK: f64 = 3e-3;
/// A week without a day is rare, and a few slow swings mimic one, so it needs more.
const FALSE_ALARM_OF_WEEK_ALONE: f64 = 1e-8;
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
    fn new(cells: &[f64], days: &[Range<usize>], slots: Slots) -> Self {
        Self::without(odd_days::find(cells, days, &slots), cells, slots)
    }

    fn without(odd: Vec<OddStretch>, cells: &[f64], slots: Slots) -> Self {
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

    /// Whether the `cells` of this weekly trial have a week.
    fn shows_week(&self, cells: &[f64]) -> bool {
        if !self.shows(Kind::Weekly, FALSE_ALARM_OF_WEEK) {
            return false;
        }
        if !self.odd.is_empty() {
            // Where the level wanders, the gaps of odd days put jumps into the fold. They may tell
            // a week from a day, but are not trusted to tell a calendar from none.
            return Self::without(Vec::new(), cells, self.slots.clone()).shows_calendar();
        }
        self.shows_calendar()
    }

    fn shows_calendar(&self) -> bool {
        self.shows(Kind::Daily, FALSE_ALARM) || self.shows(Kind::Weekly, FALSE_ALARM_OF_WEEK_ALONE)
    }
}

impl Pattern {
    /// The week if the days of `cells` differ, else the day if there is one. A period that
    /// `is_given` is that of the `clock`, and needs no test.
    pub fn find(cells: &[f64], clock: &Clock, is_given: bool) -> Option<Self> {
        if clock.slots.days > 1 {
            let weekly = Trial::new(cells, &clock.days, clock.slots.clone());
            if is_given || weekly.shows_week(cells) {
                return Some(Self::new(weekly));
            }
        }
        let daily = Trial::new(cells, &clock.days, clock.slots.daily());
        if is_given || daily.shows(Kind::Daily, FALSE_ALARM) {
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
