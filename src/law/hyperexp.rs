//! The hyperexponential law of mean 1 with two phases, each of which carries half of the mean.

use rand::RngExt;
use rand_distr::Exp1;

use super::Law;
use super::family::{Family, Tails};
use crate::random::Rng;

#[derive(Debug, Clone, Copy)]
pub(super) struct Hyperexp {
    cv: f64,
    /// The chance of each phase, the slow one first. Its rate is twice that.
    chances: [f64; 2],
}

impl Hyperexp {
    pub fn new(cv: f64) -> Self {
        let slow = ((cv * cv + 1.0) * (1.0 + ((cv * cv - 1.0) / (cv * cv + 1.0)).sqrt())).recip();
        Self {
            cv,
            chances: [slow, 1.0 - slow],
        }
    }

    fn mixed(&self, of_rate: impl Fn(f64) -> f64) -> f64 {
        self.chances
            .iter()
            .map(|chance| chance * of_rate(2.0 * chance))
            .sum()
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
        let chance = self.chances[usize::from(rng.random::<f64>() >= self.chances[0])];
        rng.sample::<f64, _>(Exp1) / (2.0 * chance)
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        let chance = self.chances[usize::from(rng.random::<bool>())];
        (rng.sample::<f64, _>(Exp1) + rng.sample::<f64, _>(Exp1)) / (2.0 * chance)
    }

    fn moment(&self, order: u32) -> f64 {
        self.mixed(|rate| (1..=order).map(|k| f64::from(k) / rate).product())
    }

    fn ln_density(&self, x: f64) -> f64 {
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
        -Law::new(*self)
            .nodes(|x| (1e-3 + x).ln())
            .iter()
            .map(|&(x, weight)| weight * self.ln_density(x))
            .sum::<f64>()
    }
}
