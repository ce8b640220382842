//! The exponential law: the intervals of a Poisson process.

use rand::RngExt;
use rand_distr::Exp1;

use super::Family;
use crate::random::Rng;

#[derive(Debug)]
pub(super) struct Exponential;

impl Family for Exponential {
    fn name(&self) -> &'static str {
        "exp"
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        rng.sample(Exp1)
    }

    fn moment(&self, order: u32) -> f64 {
        (1..=order).map(f64::from).product()
    }
}
