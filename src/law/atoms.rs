//! Laws of equally likely values: a constant, and the empirical law of a sample.

use std::fmt;

use rand::RngExt;

use super::family::{Family, Tails};
use crate::random::Rng;

pub(super) struct Atoms {
    name: &'static str,
    sorted: Vec<f64>,
    /// The sum of the values.
    total: f64,
}

impl Atoms {
    pub fn new(name: &'static str, values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        Self {
            name,
            total: sorted.iter().sum(),
            sorted,
        }
    }
}

impl fmt::Debug for Atoms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} values", self.name, self.sorted.len())
    }
}

impl Family for Atoms {
    fn name(&self) -> &'static str {
        self.name
    }

    fn draw(&self, rng: &mut Rng) -> f64 {
        match self.sorted[..] {
            [only] => only,
            _ => self.sorted[rng.random_range(0..self.sorted.len())],
        }
    }

    fn draw_by_length(&self, rng: &mut Rng) -> f64 {
        let mut left = self.total * rng.random::<f64>();
        for &value in &self.sorted {
            left -= value;
            if left < 0.0 {
                return value;
            }
        }
        // Rounding has left a little over.
        self.sorted[self.sorted.len() - 1]
    }

    fn moment(&self, order: u32) -> f64 {
        let count = self.sorted.len() as f64;
        if order == 1 {
            return self.total / count;
        }
        let powers = self.sorted.iter().map(|value| value.powf(order.into()));
        powers.sum::<f64>() / count
    }

    fn ln_density(&self, x: f64) -> f64 {
        match self.sorted.binary_search_by(|value| value.total_cmp(&x)) {
            Ok(_) => f64::INFINITY,
            Err(_) => f64::NEG_INFINITY,
        }
    }

    fn tails(&self, x: f64) -> Tails {
        let at_most = self.sorted.partition_point(|&value| value <= x);
        Tails::from_lower(at_most as f64 / self.sorted.len() as f64)
    }

    fn quantile(&self, tails: Tails) -> f64 {
        let count = self.sorted.len();
        let rank = (tails.lower * count as f64).ceil() as usize;
        self.sorted[rank.clamp(1, count) - 1]
    }

    fn entropy(&self) -> f64 {
        f64::NEG_INFINITY
    }

    fn atoms(&self) -> Option<&[f64]> {
        Some(&self.sorted)
    }
}
