//! The Weibull law, P(X > x) = exp(−x^k), and the exponential law, which has k = 1.

use std::f64::consts::EULER_GAMMA;

use rand::RngExt;
use rand_distr::Exp1;
use statrs::function::gamma::ln_gamma;

use super::family::{Family, Tails};
use super::gamma::{Gamma, power_log};
use crate::random::Rng;
use crate::solve::root;

/// The logarithms of the shapes between which that of any allowed CV lies.
const LEAST_LN_SHAPE: f64 = -5.0;
const GREATEST_LN_SHAPE: f64 = 12.0;

#[derive(Debug)]
pub(super) struct Weibull {
    /// `None` for the exponential law, which has no shape to show.
    pub shape: Option<f64>,
}

impl Weibull {
    /// Solves 1 + CV² = Γ(1 + 2/k)/Γ(1 + 1/k)² for k.
    pub fn shape_of_cv(cv: f64) -> f64 {
        if cv == 1.0 {
            return 1.0;
        }
        let miss = |ln_shape: f64| {
            let k = ln_shape.exp();
            (cv * cv).ln_1p() - ln_gamma(1.0 + 2.0 / k) + 2.0 * ln_gamma(1.0 + 1.0 / k)
        };
        root(miss, LEAST_LN_SHAPE, GREATEST_LN_SHAPE).exp()
    }

    fn k(&self) -> f64 {
        self.shape.unwrap_or(1.0)
    }

    /// The value at which the cumulative hazard, x^k, is `hazard`.
    fn of_hazard(&self, hazard: f64) -> f64 {
        match self.shape {
            Some(shape) => hazard.powf(shape.recip()),
            None => hazard,
        }
    }
}

impl Family for Weibull {
    fn name(&self) -> &'static str {
        match self.shape {
            Some(_) => "weibull",
            None => "exp",
        }
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        match self.shape {
            Some(shape) => vec![("shape", shape)],
            None => Vec::new(),
        }
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        self.of_hazard(rng.sample(Exp1))
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        let hazard = Gamma::new(1.0 + self.k().recip()).draw(rng);
        self.of_hazard(hazard)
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
