//! The gamma law, whose density is x^(k−1) e^−x / Γ(k).

use rand::RngExt;
use statrs::function::gamma::{digamma, gamma_lr, gamma_ur, ln_gamma};

use super::family::{Family, Tails};
use crate::random::Rng;

/// Below this, two terms of the series for the CDF are exact to rounding.
const NEAR_ZERO: f64 = 1e-8;

#[derive(Debug)]
pub(super) struct Gamma {
    shape: f64,
    ln_gamma: f64,
    sampler: rand_distr::Gamma<f64>,
}

/// ln(x^`power`), which is 0 for a power of 0 even at x = 0.
pub(super) fn power_log(power: f64, x: f64) -> f64 {
    if power == 0.0 { 0.0 } else { power * x.ln() }
}

impl Gamma {
    pub fn new(shape: f64) -> Self {
        Self {
            shape,
            ln_gamma: ln_gamma(shape),
            sampler: rand_distr::Gamma::new(shape, 1.0).expect("the shape is positive"),
        }
    }
}

impl Family for Gamma {
    fn name(&self) -> &'static str {
        "gamma"
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        vec![("shape", self.shape)]
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        rng.sample(self.sampler)
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        Self::new(self.shape + 1.0).draw(rng)
    }

    fn moment(&self, order: u32) -> f64 {
        (0..order).map(|k| self.shape + f64::from(k)).product()
    }

    fn ln_density(&self, x: f64) -> f64 {
        power_log(self.shape - 1.0, x) - x - self.ln_gamma
    }

    fn tails(&self, x: f64) -> Tails {
        let k = self.shape;
        if x < NEAR_ZERO {
            // statrs rounds a tiny x to 0, where a small shape has much of its mass.
            let factor = (k * x.ln() - self.ln_gamma).exp();
            Tails::from_lower(factor * (k.recip() - x / (k + 1.0)))
        } else if x < k.max(1.0) {
            Tails::from_lower(gamma_lr(k, x))
        } else {
            Tails::from_lower(gamma_ur(k, x)).mirrored()
        }
    }

    fn entropy(&self) -> f64 {
        self.shape + self.ln_gamma + (1.0 - self.shape) * digamma(self.shape)
    }
}
