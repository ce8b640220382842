//! The Weibull law, P(X > x) = exp(−x^k), and the exponential law, which has k = 1.

use std::f64::consts::EULER_GAMMA;

use rand::RngExt;
use rand_distr::Exp1;
use statrs::function::gamma::ln_gamma;

use super::family::{Family, Tails};
use super::gamma::{Gamma, power_log};
use crate::random::Rng;
use crate::solve::root;

/// The exponential law has no shape to show.
#[derive(Debug)]
pub(super) struct Weibull(pub Option<f64>);

impl Weibull {
    pub fn shape_of_cv(cv: f64) -> f64 {
        let miss = |ln: f64| {
            (cv * cv).ln_1p() - ln_gamma(1.0 + 2.0 / ln.exp())
                + 2.0 * ln_gamma(1.0 + 1.0 / ln.exp())
        };
        if cv == 1.0 {
            1.0
        } else {
            root(miss, -5.0, 12.0).exp()
        }
    }

    fn k(&self) -> f64 {
        self.0.unwrap_or(1.0)
    }

    fn of_hazard(&self, hazard: f64) -> f64 {
        self.0.map_or(hazard, |shape| hazard.powf(shape.recip()))
    }
}

impl Family for Weibull {
    fn name(&self) -> &'static str {
        if self.0.is_some() { "weibull" } else { "exp" }
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        Vec::from_iter(self.0.map(|shape| ("shape", shape)))
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        self.of_hazard(rng.sample(Exp1))
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        self.of_hazard(Gamma::new(1.0 + self.k().recip()).draw(rng))
    }

    fn moment(&self, order: u32) -> f64 {
        if self.k() == 1.0 {
            (1..=order).map(f64::from).product()
        } else {
            ln_gamma(1.0 + f64::from(order) / self.k()).exp()
        }
    }

    fn ln_density(&self, x: f64) -> f64 {
        self.k().ln() + power_log(self.k() - 1.0, x) - x.powf(self.k())
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_hazard(x.powf(self.k()))
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.of_hazard(tails.hazard())
    }

    fn entropy(&self) -> f64 {
        EULER_GAMMA * (1.0 - self.k().recip()) - self.k().ln() + 1.0
    }
}
