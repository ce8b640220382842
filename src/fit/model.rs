//! What a candidate becomes once it is fitted: a law, or for counts the Poisson distribution.
//!
//! The tests of fit and the plots ask a [`Model`] for its chances without knowing which it is.

use std::f64::consts::TAU;

use statrs::distribution::{Discrete, DiscreteCDF, Poisson};
use statrs::statistics::Distribution;

use super::sample::Sample;
use crate::law::{Law, Tails};

/// For the queue, Poisson counts stand as this many evenly spaced quantiles.
const QUANTILES: usize = 1 << 16;
/// Above this mean, the series in 1/λ for Poisson's entropy is exact to rounding.
const LARGE_MEAN: f64 = 1000.0;
/// Up to that mean, no larger count adds to the sum.
const COUNTS_SUMMED: u64 = 1400;

/// A fitted model. Only counts can be Poisson.
#[derive(Debug, Clone)]
pub(crate) enum Model {
    Law(Law),
    Poisson(Poisson),
}

impl Model {
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Law(law) => law.parameters(),
            Self::Poisson(poisson) => vec![("mean", poisson.lambda())],
        }
    }

    /// In nats, if it is finite.
    pub fn entropy(&self) -> Option<f64> {
        let entropy = match self {
            Self::Law(law) => law.entropy(),
            Self::Poisson(poisson) => poisson_entropy(poisson),
        };
        entropy.is_finite().then_some(entropy)
    }

    pub fn skewness(&self) -> Option<f64> {
        match self {
            Self::Law(law) => law.skewness(),
            Self::Poisson(poisson) => poisson.skewness(),
        }
    }

    /// The chances of being measured as less than `value`, and as at most that.
    pub fn around(&self, sample: &Sample, value: f64) -> [Tails; 2] {
        match self {
            Self::Law(law) => [sample.below(law, value), sample.up_to(law, value)],
            Self::Poisson(poisson) => {
                let count = value as u64;
                [poisson_below(poisson, count), poisson_up_to(poisson, count)]
            }
        }
    }

    /// Of the whole sample.
    pub fn ln_likelihood(&self, sample: &Sample) -> f64 {
        let per_value = match self {
            Self::Law(law) => sample.ln_likelihood(law),
            Self::Poisson(poisson) => sample.mean_of(|value| {
                // `mean_of` has moved each zero up by a part of a tick.
                let is_zero = value < sample.half_tick();
                poisson.ln_pmf(if is_zero { 0 } else { value.round() as u64 })
            }),
        };
        per_value * sample.summary.count as f64
    }

    /// What a queue can be fed with.
    pub fn to_law(&self) -> Option<Law> {
        match self {
            Self::Law(law) => Some(law.clone()),
            Self::Poisson(poisson) => Law::empirical(&poisson_quantiles(poisson)).ok(),
        }
    }
}

fn poisson_up_to(poisson: &Poisson, count: u64) -> Tails {
    Tails {
        lower: poisson.cdf(count),
        upper: poisson.sf(count),
    }
}

fn poisson_below(poisson: &Poisson, count: u64) -> Tails {
    match count.checked_sub(1) {
        Some(before) => poisson_up_to(poisson, before),
        None => Tails::from_lower(0.0),
    }
}

fn poisson_quantiles(poisson: &Poisson) -> Vec<f64> {
    // All lie within six standard deviations, but for the longer upper tail of a small mean.
    let deviation = poisson.lambda().sqrt();
    let first = (poisson.lambda() - 6.0 * deviation) as u64;
    let span = (20.0 + 12.0 * deviation) as u64;
    let mut quantiles = Vec::new();
    let mut reached = poisson_below(poisson, first).lower;
    for count in first..first + span {
        reached += poisson.ln_pmf(count).exp();
        let filled = (reached * QUANTILES as f64).round() as usize;
        quantiles.resize(filled, count as f64);
    }
    quantiles
}

fn poisson_entropy(poisson: &Poisson) -> f64 {
    let mean = poisson.lambda();
    if mean > LARGE_MEAN {
        let of_normal = (TAU * mean).ln() / 2.0 + 0.5;
        return of_normal - (1.0 + 0.5 / mean) / (12.0 * mean);
    }
    let mut entropy = 0.0;
    for count in 0..COUNTS_SUMMED {
        let ln_chance = poisson.ln_pmf(count);
        entropy -= ln_chance * ln_chance.exp();
    }
    entropy
}
