//! The Pareto law, P(X > x) = x^−a from 1 on, and the Lomax law, which is that less 1.

use rand::RngExt;
use rand_distr::Exp1;

use super::Family;
use crate::random::Rng;

#[derive(Debug)]
pub(super) struct Pareto {
    pub shape: f64,
    pub from_zero: bool,
}

impl Family for Pareto {
    fn name(&self) -> &'static str {
        if self.from_zero { "lomax" } else { "pareto" }
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        vec![("shape", self.shape)]
    }

    /// U^(−1/a), with −ln U drawn directly, which saves the logarithm.
    fn draw(&self, rng: &mut Rng) -> f64 {
        (rng.sample::<f64, _>(Exp1) / self.shape).exp() - f64::from(self.from_zero)
    }

    fn moment(&self, order: u32) -> f64 {
        match f64::from(order) {
            order if order >= self.shape => f64::INFINITY,
            _ if self.from_zero => (1..=order).map(f64::from).map(|k| k / (self.shape - k)).product(),
            order => self.shape / (self.shape - order),
        }
    }
}
