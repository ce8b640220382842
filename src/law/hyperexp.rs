//! The hyperexponential law of mean 1 with two phases, each of which carries half of the mean.

use rand::RngExt;
use rand_distr::Exp1;

use super::Law;
use super::family::{Family, Tails};
use super::nodes::log_gauge;
use crate::random::Rng;

#[derive(Debug, Clone, Copy)]
pub(super) struct Hyperexp {
    cv: f64,
    /// The chance of each phase, the slow one first. Its rate is twice that.
    chances: [f64; 2],
}

impl Hyperexp {
    pub fn new(cv: f64) -> Self {
        let square = cv * cv;
        let imbalance = ((square - 1.0) / (square + 1.0)).sqrt();
        // This is (1 − imbalance)/2, in a form that keeps its digits for a large CV.
        let slow = ((square + 1.0) * (1.0 + imbalance)).recip();
        Self {
            cv,
            chances: [slow, 1.0 - slow],
        }
    }

    /// The mean over the phases of a function of their rate.
    fn mixed(&self, of_rate: impl Fn(f64) -> f64) -> f64 {
        let [slow, fast] = self.chances;
        slow * of_rate(2.0 * slow) + fast * of_rate(2.0 * fast)
    }
}

impl Family for Hyperexp {
    fn name(&self) -> &'static str {
        "hyperexp"
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        vec![("cv", self.cv)]
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        let is_fast = rng.random::<f64>() >= self.chances[0];
        let rate = 2.0 * self.chances[usize::from(is_fast)];
        rng.sample::<f64, _>(Exp1) / rate
    }

    /// By length, the phases are equally likely, and a period is the sum of two of its phase.
    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        let is_fast: bool = rng.random();
        let rate = 2.0 * self.chances[usize::from(is_fast)];
        let first: f64 = rng.sample(Exp1);
        let second: f64 = rng.sample(Exp1);
        (first + second) / rate
    }

    fn moment(&self, order: u32) -> f64 {
        self.mixed(|rate| exponential_moment(rate, order))
    }

    fn ln_density(&self, x: f64) -> f64 {
        // The slow decay is taken out of the sum, which would underflow far in the tail.
        let slow = 2.0 * self.chances[0];
        self.mixed(|rate| rate * ((slow - rate) * x).exp()).ln() - slow * x
    }

    fn tails(&self, x: f64) -> Tails {
        Tails {
            lower: self.mixed(|rate| -(-rate * x).exp_m1()),
            upper: self.mixed(|rate| (-rate * x).exp()),
        }
    }

    fn entropy(&self) -> f64 {
        let nodes = Law::new(*self).nodes(log_gauge);
        let mut entropy = 0.0;
        for (x, weight) in nodes {
            entropy -= weight * self.ln_density(x);
        }
        entropy
    }
}

/// order!/rate^order.
fn exponential_moment(rate: f64, order: u32) -> f64 {
    (1..=order).map(|k| f64::from(k) / rate).product()
}
