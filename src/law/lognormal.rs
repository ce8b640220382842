//! The lognormal law: exp(σZ) for a standard normal Z.

use std::f64::consts::{SQRT_2, TAU};

use rand::RngExt;
use rand_distr::StandardNormal;
use statrs::function::erf::erfc_inv;

use super::family::{Family, Tails};
use crate::random::Rng;

#[derive(Debug)]
pub(super) struct Lognormal {
    pub sigma: f64,
}

impl Family for Lognormal {
    fn name(&self) -> &'static str {
        "lognormal"
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        vec![("shape", self.sigma)]
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        (self.sigma * rng.sample::<f64, _>(StandardNormal)).exp()
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        self.draw(rng) * self.sigma.powi(2).exp()
    }

    fn moment(&self, order: u32) -> f64 {
        ((f64::from(order) * self.sigma).powi(2) / 2.0).exp()
    }

    fn ln_density(&self, x: f64) -> f64 {
        if x > 0.0 {
            -(x.ln() / self.sigma).powi(2) / 2.0 - (x * self.sigma * TAU.sqrt()).ln()
        } else {
            f64::NEG_INFINITY
        }
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_score(x.ln() / self.sigma)
    }

    fn quantile(&self, Tails { lower, upper }: Tails) -> f64 {
        // The smaller tail has more digits.
        let distance = SQRT_2 * erfc_inv(2.0 * lower.min(upper));
        let score = distance.copysign(lower - upper);
        (self.sigma * score).exp()
    }

    fn entropy(&self) -> f64 {
        0.5 + (self.sigma * TAU.sqrt()).ln()
    }
}
