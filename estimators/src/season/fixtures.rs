//! Series for the tests of this folder. Each is made of known parts, which the tests expect back.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;

use super::{Plan, Season};

/// The values in a day, one every half hour.
pub const DAY: usize = 48;
pub const WEEK: usize = 7 * DAY;

/// White noise of this standard deviation.
pub fn noise(length: usize, size: f64, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let draw = |_| size * rng.sample::<f64, _>(StandardNormal);
    (0..length).map(draw).collect()
}

/// 0 at midnight and 2 at noon, at a time in days.
pub fn wave(time: f64) -> f64 {
    1.0 - (TAU * time).cos()
}

/// So many `days` of `level`, a function of the time in days, under noise of 0.05.
pub fn cells(days: usize, level: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut cells = noise(days * DAY, 0.05, 1);
    for (at, cell) in cells.iter_mut().enumerate() {
        *cell += level(at as f64 / DAY as f64);
    }
    cells
}

/// The search for the day and the week in this many half hours.
pub fn plan(length: usize) -> Plan {
    let plan = Plan::new(Season::Auto, Some(1800.0), length);
    plan.unwrap().unwrap()
}

pub fn mean_square(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
}
