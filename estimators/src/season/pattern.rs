//! The calendar of a series of cells: whether it has one, and what to subtract from each cell.

use std::ops::Range;

use super::background::Background;
use super::fold::{Fit, Slots};
use super::harmonics::{Harmonics, Kind};
use super::{Plan, clock, known_mean, odd_days};

/// Residuals this much smaller than the pattern are the rounding of its numbers.
const EXACT: f64 = 1e-9;
/// A fit needs this many periods' worth of cells outside outages, so that most slots have two.
const FEWEST_LIVE_PERIODS: f64 = 1.5;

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
    pub clock_changes: usize,
    /// Whether the series is nothing else.
    pub is_exact: bool,
}

/// A fit over one period, with what it is judged by.
struct Trial {
    slots: Slots,
    fit: Fit,
    background: Background,
    harmonics: Harmonics,
    /// The places of the odd days among all.
    odd: Vec<usize>,
}

impl Trial {
    fn new(cells: &[f64], days: &[Range<usize>], slots: Slots) -> Self {
        let mut usual = cells.to_vec();
        let odd = odd_days::set_aside(&mut usual, days, &slots);
        let fit = Fit::new(&usual, &slots);
        let background = Background::new(&fit.residuals, slots.period(), slots.per_day);
        let variance = fit.fold.variance();
        let harmonics = Harmonics::new(&fit.fold.means, slots.days, variance, &background);
        Self {
            slots,
            fit,
            background,
            harmonics,
            odd,
        }
    }
}

impl Pattern {
    /// The week if the days of `cells` differ, else the day if there is one.
    pub fn find(cells: Vec<f64>, per_day: usize, plan: Plan) -> Option<Self> {
        let live = cells.iter().filter(|cell| !cell.is_nan()).count();
        let can_fit = |days: usize| live as f64 >= FEWEST_LIVE_PERIODS * (per_day * days) as f64;
        if !can_fit(1) {
            return None;
        }
        let longest = if can_fit(plan.days) { plan.days } else { 1 };
        let mut slots = Slots::steady(cells.len(), per_day, longest);
        let days = odd_days::days(&cells, per_day);
        let mut clock_changes = 0;
        if plan.is_civil {
            clock_changes = clock::follow(&cells, &days, &mut slots);
        }
        if longest > 1 {
            let weekly = Trial::new(&cells, &days, slots.clone());
            if plan.is_given || weekly.harmonics.show(Kind::Weekly) {
                return Some(Self::new(&cells, &days, weekly, clock_changes));
            }
        }
        let daily = Trial::new(&cells, &days, slots.daily());
        if plan.is_given || daily.harmonics.show(Kind::Daily) {
            return Some(Self::new(&cells, &days, daily, clock_changes));
        }
        None
    }

    fn new(cells: &[f64], days: &[Range<usize>], trial: Trial, clock_changes: usize) -> Self {
        let slots = &trial.slots;
        let fit = &trial.fit;
        let shrunk = trial.harmonics.shrunk();
        let mut removed = Vec::with_capacity(cells.len());
        for (gain, &slot) in fit.gain.iter().zip(&slots.of) {
            removed.push(gain * shrunk.profile[slot]);
        }
        for &odd in &trial.odd {
            let day = days[odd].clone();
            let departure = |at: usize| cells[at] - fit.level[at] - removed[at];
            let departures: Vec<f64> = day.clone().map(departure).collect();
            let level = level_about(&fit.residuals, &day);
            let own = odd_days::own_profile(&departures, level, &trial.background);
            for (removed, own) in removed[day].iter_mut().zip(own) {
                *removed += own;
            }
        }
        Self {
            days: slots.days,
            is_exact: largest(&fit.residuals) < EXACT * largest(&fit.fold.means),
            profile: shrunk.profile,
            removed,
            lost: shrunk.lost,
            odd_days: trial.odd.len(),
            clock_changes,
        }
    }
}

/// The mean of the known `residuals` nearest to a `day`: as many to each side as it has cells.
fn level_about(residuals: &[f64], day: &Range<usize>) -> f64 {
    let is_known = |residual: &&f64| !residual.is_nan();
    let before = residuals[..day.start].iter().rev().filter(is_known);
    let after = residuals[day.end..].iter().filter(is_known);
    let near = before.take(day.len()).chain(after.take(day.len()));
    known_mean(&near.copied().collect::<Vec<f64>>())
}

fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}
