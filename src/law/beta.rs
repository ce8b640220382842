//! The beta law on [0, 1], whose density is x^(u−1) (1 − x)^(v−1) / B(u, v).

use rand::RngExt;
use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::gamma::digamma;

use super::family::{Family, Tails, logit_miss};
use super::gamma::power_log;
use crate::random::Rng;
use crate::solve::root;

/// This near an end, the first term of the series for the mass is exact to rounding.
const NEAR_END: f64 = 1e-12;
/// The logit of about the least positive float.
const LEAST_LOGIT: f64 = -700.0;
/// Beyond this logit, x rounds to 1.
const GREATEST_LOGIT: f64 = 40.0;

#[derive(Debug)]
pub(super) struct Beta {
    u: f64,
    v: f64,
    ln_beta: f64,
    sampler: rand_distr::Beta<f64>,
}

impl Beta {
    pub fn new(u: f64, v: f64) -> Self {
        Self {
            u,
            v,
            ln_beta: ln_beta(u, v),
            sampler: rand_distr::Beta::new(u, v).expect("the shapes are positive"),
        }
    }

    /// The mass within `distance` of the end whose shape is `near`.
    fn mass(&self, near: f64, far: f64, distance: f64) -> f64 {
        // statrs rounds a tiny distance to 0, where a small shape has much of its mass.
        if distance * (1.0 + far) < NEAR_END {
            (near * distance.ln() - self.ln_beta).exp() / near
        } else {
            beta_reg(near, far, distance)
        }
    }

    /// At `x`, whose distance from 1 is `rest`.
    fn tails_at(&self, x: f64, rest: f64) -> Tails {
        // The continued fraction converges quickly on the near side of this point.
        if x < (self.u + 1.0) / (self.u + self.v + 2.0) {
            Tails::from_lower(self.mass(self.u, self.v, x))
        } else {
            Tails::from_lower(self.mass(self.v, self.u, rest)).mirrored()
        }
    }
}

impl Family for Beta {
    fn name(&self) -> &'static str {
        "beta"
    }

    fn shape(&self) -> Vec<(&'static str, f64)> {
        vec![("u", self.u), ("v", self.v)]
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        rng.sample(self.sampler)
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        Self::new(self.u + 1.0, self.v).draw(rng)
    }

    fn moment(&self, order: u32) -> f64 {
        let mut moment = 1.0;
        for k in (0..order).map(f64::from) {
            moment *= (self.u + k) / (self.u + self.v + k);
        }
        moment
    }

    fn ln_density(&self, x: f64) -> f64 {
        if x > 1.0 {
            f64::NEG_INFINITY
        } else {
            power_log(self.u - 1.0, x) + power_log(self.v - 1.0, 1.0 - x) - self.ln_beta
        }
    }

    fn tails(&self, x: f64) -> Tails {
        self.tails_at(x.min(1.0), (1.0 - x).max(0.0))
    }

    /// Sought in the logit of x, which resolves both ends.
    fn quantile(&self, tails: Tails) -> f64 {
        let miss = |logit: f64| {
            let place = Tails::from_logit(logit);
            logit_miss(self.tails_at(place.lower, place.upper), tails)
        };
        let logit = root(miss, LEAST_LOGIT, GREATEST_LOGIT);
        Tails::from_logit(logit).lower
    }

    fn entropy(&self) -> f64 {
        let Self { u, v, ln_beta, .. } = *self;
        ln_beta - (u - 1.0) * digamma(u) - (v - 1.0) * digamma(v) + (u + v - 2.0) * digamma(u + v)
    }
}
