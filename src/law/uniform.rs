//! The uniform law on [0, 1].

use rand::RngExt;

use super::family::{Family, Tails};
use crate::random::Rng;

#[derive(Debug)]
pub(super) struct Uniform;

impl Family for Uniform {
    fn name(&self) -> &'static str {
        "uniform"
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        rng.random()
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        self.draw(rng).sqrt()
    }

    fn moment(&self, order: u32) -> f64 {
        (f64::from(order) + 1.0).recip()
    }

    fn ln_density(&self, x: f64) -> f64 {
        if x <= 1.0 { 0.0 } else { f64::NEG_INFINITY }
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_lower(x.min(1.0))
    }

    fn quantile(&self, tails: Tails) -> f64 {
        tails.lower
    }

    fn entropy(&self) -> f64 {
        0.0
    }
}
