//! Seeded series for the unit tests: noise of known spectrum, and what the tests plant in it.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;

/// Independent standard normal values, whose expected periodogram is 1 at every frequency.
pub(crate) fn white(length: usize, seed: u64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..length).map(|_| random.sample(StandardNormal)).collect()
}

/// xₜ = `pole` · xₜ₋₁ + white noise. A pole of 1 makes a random walk.
pub(crate) fn autoregressive(length: usize, pole: f64, seed: u64) -> Vec<f64> {
    let mut values = white(length, seed);
    for at in 1..length {
        values[at] += pole * values[at - 1];
    }
    values
}

/// Adds `term(t)` to the value at each time t.
pub(crate) fn add(values: &mut [f64], term: impl Fn(f64) -> f64) {
    for (at, value) in values.iter_mut().enumerate() {
        *value += term(at as f64);
    }
}
