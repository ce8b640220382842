//! The Pareto law, P(X > x) = x^−a from 1 on, and the Lomax law, which is that less 1.

use rand::RngExt;
use rand_distr::Exp1;

use super::family::{Family, Tails};
use crate::random::Rng;

#[derive(Debug)]
pub(super) struct Pareto {
    pub shape: f64,
    /// Whether this is the Lomax law.
    pub from_zero: bool,
}

impl Pareto {
    /// The logarithm of x as a Pareto value.
    fn ln(&self, x: f64) -> f64 {
        if self.from_zero { x.ln_1p() } else { x.ln() }
    }

    /// The inverse of [`ln`](Self::ln).
    fn exp(&self, ln: f64) -> f64 {
        if self.from_zero {
            ln.exp_m1()
        } else {
            ln.exp()
        }
    }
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

    /// By length, the logarithm has the rate a − 1; for Lomax, plus another of the rate a.
    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        let further = if self.from_zero {
            rng.sample::<f64, _>(Exp1) / self.shape
        } else {
            0.0
        };
        self.exp(rng.sample::<f64, _>(Exp1) / (self.shape - 1.0) + further)
    }

    fn moment(&self, order: u32) -> f64 {
        let power = f64::from(order);
        if power >= self.shape {
            return f64::INFINITY;
        }
        if !self.from_zero {
            return self.shape / (self.shape - power);
        }
        let mut moment = 1.0;
        for k in (1..=order).map(f64::from) {
            moment *= k / (self.shape - k);
        }
        moment
    }

    fn ln_density(&self, x: f64) -> f64 {
        if self.ln(x) < 0.0 {
            f64::NEG_INFINITY
        } else {
            self.shape.ln() - (self.shape + 1.0) * self.ln(x)
        }
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_hazard(self.shape * self.ln(x).max(0.0))
    }

    fn quantile(&self, tails: Tails) -> f64 {
        self.exp(tails.hazard() / self.shape)
    }

    fn entropy(&self) -> f64 {
        1.0 + self.shape.recip() - self.shape.ln()
    }
}
