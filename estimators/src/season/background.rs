//! The power that the series would have at the calendar's frequencies without a calendar.
//!
//! It is read from the frequencies in between, which a fold leaves alone. Long memory makes it
//! fall steeply, so neighbours are first brought to one level by a power law.

use std::f64::consts::PI;

use crate::fourier::Spectrum;

/// Neighbours lie within this share of a frequency, where any smooth spectrum is near a power law.
const REACH: f64 = 0.3;
/// They reach at least this many frequencies to each side, for a mean that is good to a third.
const LEAST_REACH: f64 = 8.0;
/// The power law is fitted up to this many cycles a day, where a calendar has most of its power.
const FITTED_PER_DAY: usize = 16;
/// It is fitted to at least this many frequencies, which gives its exponent to about 0.2.
const FEWEST_FITTED: usize = 48;
/// And to at most this many, beyond which it gains nothing.
const MOST_FITTED: usize = 768;
/// Its level counts as this many neighbours. Else a chance dip in the lowest few frequencies would
/// be copied to the harmonics between them, and pass for a bend.
const WEIGHT_OF_LAW: f64 = 12.0;
/// Its exponent is tried in tenths, from white noise to a random walk.
const STEEPEST_IN_TENTHS: u8 = 20;

pub(super) struct Background {
    /// The cells in the series.
    length: usize,
    exponent: f64,
    /// The last frequency to which the power law was fitted.
    fitted: usize,
    /// Running totals over the frequencies: of the power, brought to one level.
    powers: Vec<f64>,
    /// And of the share of each that the fold left.
    shares: Vec<f64>,
}

/// The background at one frequency.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// The best guess. For white noise, this is the variance.
    pub power: f64,
    /// The same by the neighbours alone.
    pub local_power: f64,
    /// The independent frequencies among the neighbours.
    pub count: f64,
}

impl Background {
    /// From the `residuals` of a fold over this `period`, in cells.
    pub fn new(residuals: &[f64], period: usize, per_day: usize) -> Self {
        let length = residuals.len();
        let mut filled = residuals.to_vec();
        let mut known = length as f64;
        for value in &mut filled {
            if value.is_nan() {
                *value = 0.0;
                known -= 1.0;
            }
        }
        let spectrum = Spectrum::of(&filled);
        let mut powers = vec![0.0];
        let mut shares = vec![0.0];
        for j in 1..=length / 2 {
            powers.push(spectrum.power(j) * length as f64 / known);
            shares.push(share_left(j, length as f64 / period as f64));
        }
        let fitted = (FITTED_PER_DAY * length / per_day).clamp(FEWEST_FITTED, MOST_FITTED);
        let fitted = fitted.min(length / 2);
        let exponent = exponent(&powers[..=fitted], &shares);
        for j in 1..powers.len() {
            powers[j] = powers[j - 1] + powers[j] * (j as f64).powf(exponent);
            shares[j] += shares[j - 1];
        }
        Self {
            length,
            exponent,
            fitted,
            powers,
            shares,
        }
    }

    fn frequency(&self, harmonic: usize, period: usize) -> f64 {
        harmonic as f64 * self.length as f64 / period as f64
    }

    /// The frequency below the first neighbour of this one, and its last neighbour.
    fn neighbours(&self, frequency: f64) -> (usize, usize) {
        let reach = (REACH * frequency).max(LEAST_REACH);
        let below = (frequency - reach - 1.0).max(0.0).ceil() as usize;
        let last = ((frequency + reach) as usize).min(self.powers.len() - 1);
        (below, last)
    }

    /// The independent frequencies behind all levels up to this `harmonic` of a `period`.
    pub fn count_up_to(&self, harmonic: usize, period: usize) -> f64 {
        let (_, last) = self.neighbours(self.frequency(harmonic, period));
        self.shares[last]
    }

    /// At the `harmonic` of a `period` of this many cells.
    pub fn at(&self, harmonic: usize, period: usize) -> Level {
        let frequency = self.frequency(harmonic, period);
        let (below, last) = self.neighbours(frequency);
        let count = self.shares[last] - self.shares[below];
        let local = (self.powers[last] - self.powers[below]) / count;
        let mut level = local;
        if last <= self.fitted {
            let of_law = self.powers[self.fitted] / self.shares[self.fitted];
            let weight = WEIGHT_OF_LAW / (WEIGHT_OF_LAW + count);
            level = local.powf(1.0 - weight) * of_law.powf(weight);
        }
        let fall = frequency.powf(self.exponent);
        Level {
            power: level / fall,
            local_power: local / fall,
            count,
        }
    }
}

/// The share of the power at frequency `j` that is left by a fold of this many `periods`. Each
/// harmonic takes its part by Fejér's kernel, and only the two nearest matter.
fn share_left(j: usize, periods: f64) -> f64 {
    let past = j as f64 % periods;
    let mut share = 1.0;
    for distance in [past, periods - past] {
        let angle = (PI * distance).max(f64::EPSILON);
        share -= (angle.sin() / angle).powi(2);
    }
    share.max(0.0)
}

/// The exponent by which `powers` fall, by Whittle's likelihood (Robinson 1995).
fn exponent(powers: &[f64], shares: &[f64]) -> f64 {
    let logs: Vec<f64> = (0..powers.len()).map(|j| (j as f64).ln()).collect();
    let mut best = 0.0;
    let mut least = f64::INFINITY;
    for tenths in 0..=STEEPEST_IN_TENTHS {
        let exponent = f64::from(tenths) / 10.0;
        let mut level = 0.0;
        let mut total_log = 0.0;
        let mut count = 0.0;
        for j in 1..powers.len() {
            level += powers[j] * (exponent * logs[j]).exp();
            total_log += shares[j] * logs[j];
            count += shares[j];
        }
        let deviance = level.ln() - exponent * total_log / count;
        if deviance < least {
            least = deviance;
            best = exponent;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;
    use crate::season::fold::{Slots, detrended};

    /// White noise has its variance at every frequency, and its running total that over
    /// 4 sin²(ω/2). The fold has taken a half and two fifths of them.
    #[test]
    fn the_background_is_the_power_before_the_fold() {
        let period = 4000;
        for length in [2 * period, 5 * period / 2] {
            let white = noise(length, 1.0, 3);
            let mut walk = white.clone();
            crate::series::accumulate(&mut walk, 0.0);
            let power = |values: &[f64]| {
                let residuals = detrended(values, &Slots::steady(length, period, 1));
                Background::new(&residuals, period, period)
                    .at(400, period)
                    .power
            };
            assert!((power(&white) - 1.0).abs() < 0.2);
            let of_walk = power(&walk) * 4.0 * (PI / 10.0).sin().powi(2);
            // The jumps at the ends of a walk add power of the same shape.
            assert!((0.8..4.0).contains(&of_walk), "{of_walk}");
        }
    }

    #[test]
    fn the_exponent_of_a_power_law_is_found() {
        let powers: Vec<f64> = (0..100).map(|j| f64::from(j).powf(-0.7)).collect();
        assert_eq!(exponent(&powers, &[1.0; 100]), 0.7);
    }
}
