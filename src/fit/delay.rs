//! The errors in a queue's delay that come from feeding it a law in place of the measured values
//! (δ₁ and δ₂ of Samouylov and others 2020).
//!
//! One server is simulated by Lindley's recursion, at all loads in one pass.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::{FitOptions, Quantity};
use crate::Result;
use crate::law::{Draws, Law, Scores};
use crate::random::stream;

/// With common random numbers, so many leave a noise of a percent or two in an error.
const CUSTOMERS: usize = 1 << 20;
/// The loads are 0.1 to 0.9.
const LOADS: usize = 9;
/// Where nobody waits the CV is 0, and an error relative to that would mean nothing.
const LEAST_CV: f64 = 0.05;

/// The delay at one load.
#[derive(Clone, Copy)]
struct Delay {
    mean: f64,
    cv: f64,
}

/// The largest relative errors over the loads.
pub(super) struct DelayErrors {
    /// In the mean delay.
    pub mean: f64,
    /// In the CV of the delay.
    pub cv: f64,
}

/// The random numbers that every law shares, so that their differences are not noise.
pub(super) struct Bench {
    /// Normal draws, which each law turns into its own values.
    scores: Vec<f64>,
    /// The side of the queue that is not fitted, at mean 1.
    others: Vec<f64>,
    /// Whether the fitted side is the arrivals, and not the service.
    are_arrivals: bool,
    measured: Option<[Delay; LOADS]>,
}

impl Bench {
    /// Intervals arrive at a server with the service law of `options`. Sizes are served, with
    /// Poisson arrivals; counts, one bin at a time.
    pub fn new(values: &[f64], options: &FitOptions) -> Result<Self> {
        let measured = Law::empirical(values)?;
        let other = match options.of {
            Quantity::Intervals => {
                let service = options.service.clone().unwrap_or_else(Law::det);
                service.with_mean(1.0)?
            }
            Quantity::Sizes => Law::exp(),
            Quantity::Counts => Law::det(),
        };
        let scores = stream(options.seed, 0).sample_iter(StandardNormal);
        let others = Draws::new(other, stream(options.seed, 1));
        let mut bench = Self {
            scores: scores.take(CUSTOMERS).collect(),
            others: others.take(CUSTOMERS).collect(),
            are_arrivals: options.of == Quantity::Intervals,
            measured: None,
        };
        bench.measured = bench.delays(&measured);
        Ok(bench)
    }

    /// Each law runs at the stated load by its own true mean, so one with no mean has no delays.
    fn delays(&self, law: &Law) -> Option<[Delay; LOADS]> {
        let values = Scores::new(&law.with_mean(1.0).ok()?);
        let mut waits = [0.0; LOADS];
        let mut sums = [0.0; LOADS];
        let mut squares = [0.0; LOADS];
        for (&score, &other) in self.scores.iter().zip(&self.others) {
            let fitted = values.value(score);
            let gap = if self.are_arrivals { fitted } else { other };
            let work = if self.are_arrivals { other } else { fitted };
            for load in 0..LOADS {
                let mean_gap = 10.0 / (load + 1) as f64;
                let delay = waits[load] + work;
                sums[load] += delay;
                squares[load] += delay * delay;
                waits[load] = (delay - gap * mean_gap).max(0.0);
            }
        }
        Some(std::array::from_fn(|load| {
            Delay::from_sums(sums[load], squares[load])
        }))
    }

    pub fn errors(&self, law: &Law) -> Option<DelayErrors> {
        let mut worst = DelayErrors { mean: 0.0, cv: 0.0 };
        for (fitted, measured) in self.delays(law)?.into_iter().zip(self.measured?) {
            let in_mean = (fitted.mean / measured.mean - 1.0).abs();
            let in_cv = (fitted.cv - measured.cv).abs() / measured.cv.max(LEAST_CV);
            worst.mean = worst.mean.max(in_mean);
            worst.cv = worst.cv.max(in_cv);
        }
        Some(worst)
    }
}

impl Delay {
    /// From the sum of all the customers' delays, and that of their squares.
    fn from_sums(sum: f64, squares: f64) -> Self {
        let count = CUSTOMERS as f64;
        let squared_cv = squares * count / sum.powi(2) - 1.0;
        Self {
            mean: sum / count,
            cv: squared_cv.max(0.0).sqrt(),
        }
    }
}
