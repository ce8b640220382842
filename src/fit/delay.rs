//! The errors in a queue's delay that come from feeding it a law in place of the measured values
//! (δ₁ and δ₂ of Samouylov and others 2020).

use super::Quantity;
use crate::Result;
use crate::law::{Draws, Law, Scores};
use crate::random::stream;

use rand::RngExt;
use rand_distr::StandardNormal;

const CUSTOMERS: usize = 1 << 20;
const LOADS: usize = 9;

/// The mean and the CV of the delay at loads 0.1 to 0.9.
type Delays = [(f64, f64); LOADS];

/// The random numbers that every law shares, so that their differences are not noise.
pub(super) struct Bench {
    scores: Vec<f64>,
    /// The side of the queue that is not fitted, at mean 1.
    others: Vec<f64>,
    are_arrivals: bool,
    measured: Option<Delays>,
}

impl Bench {
    /// Intervals arrive at a server with `service`. Sizes are served, with Poisson arrivals; counts, one bin at a time.
    pub fn new(measured: &Law, of: Quantity, service: &Law, seed: u64) -> Result<Self> {
        let other = match of {
            Quantity::Intervals => service.with_mean(1.0)?,
            Quantity::Sizes => "exp".parse()?,
            Quantity::Counts => "det".parse()?,
        };
        let scores = stream(seed, 0)
            .sample_iter(StandardNormal)
            .take(CUSTOMERS)
            .collect();
        let others = Draws::new(other, stream(seed, 1)).take(CUSTOMERS).collect();
        let bench = Self {
            scores,
            others,
            are_arrivals: of == Quantity::Intervals,
            measured: None,
        };
        Ok(Self {
            measured: bench.delays(measured),
            ..bench
        })
    }

    /// Each law runs at the stated load by its own true mean, so one with no mean has no delays.
    fn delays(&self, law: &Law) -> Option<Delays> {
        let values = Scores::new(&law.with_mean(1.0).ok()?);
        let (mut waits, mut sums, mut squares) = ([0.0; LOADS], [0.0; LOADS], [0.0; LOADS]);
        for (&score, &other) in self.scores.iter().zip(&self.others) {
            let (gap, work) = if self.are_arrivals {
                (values.value(score), other)
            } else {
                (other, values.value(score))
            };
            for load in 0..LOADS {
                let delay = waits[load] + work;
                (sums[load], squares[load]) = (sums[load] + delay, squares[load] + delay * delay);
                waits[load] = (delay - gap * (10.0 / (load + 1) as f64)).max(0.0);
            }
        }
        let count = CUSTOMERS as f64;
        Some(std::array::from_fn(|load| {
            (
                sums[load] / count,
                (squares[load] * count / sums[load].powi(2) - 1.0)
                    .max(0.0)
                    .sqrt(),
            )
        }))
    }

    /// The largest relative errors in the mean delay and in its CV.
    pub fn errors(&self, law: &Law) -> Option<(f64, f64)> {
        /// Where nobody waits the CV is 0, and an error relative to that would mean nothing.
        const LEAST_CV: f64 = 0.05;
        let worse = |(mean, cv): (f64, f64), (fitted, measured): ((f64, f64), (f64, f64))| {
            (
                mean.max((fitted.0 / measured.0 - 1.0).abs()),
                cv.max((fitted.1 - measured.1).abs() / measured.1.max(LEAST_CV)),
            )
        };
        Some(
            self.delays(law)?
                .into_iter()
                .zip(self.measured?)
                .fold((0.0, 0.0), worse),
        )
    }
}
