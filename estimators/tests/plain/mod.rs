//! The slow, obvious definition of each statistic: the judge of the fast kernels.

#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rand_distr::StandardNormal;

pub fn white_noise(length: usize, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..length).map(|_| rng.sample(StandardNormal)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn rs(values: &[f64], size: usize) -> f64 {
    let mut ratios = Vec::new();
    for block in values.chunks_exact(size).filter(|block| block.iter().any(|&value| value != block[0])) {
        let centre = mean(block);
        let (mut position, mut high, mut low, mut squares) = (0.0, f64::MIN, f64::MAX, 0.0);
        for value in block {
            position += value - centre;
            squares += (value - centre).powi(2);
            high = high.max(position);
            low = low.min(position);
        }
        ratios.push((high - low) / (squares / size as f64).sqrt());
    }
    mean(&ratios)
}

fn deviations_of_means(values: &[f64], size: usize) -> Vec<f64> {
    let means: Vec<f64> = values.chunks_exact(size).map(mean).collect();
    let centre = mean(&means);
    means.iter().map(|mean| mean - centre).collect()
}

pub fn aggvar(values: &[f64], size: usize) -> f64 {
    let deviations = deviations_of_means(values, size);
    deviations.iter().map(|deviation| deviation * deviation).sum::<f64>() / (deviations.len() - 1) as f64
}

pub fn absmom(values: &[f64], size: usize) -> f64 {
    let deviations = deviations_of_means(values, size);
    deviations.iter().map(|deviation| deviation.abs()).sum::<f64>() / deviations.len() as f64
}

/// The periodogram at one period, by the sum that defines it.
pub fn power(values: &[f64], period: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (at, value) in values.iter().enumerate() {
        let (sin, cos) = (TAU * at as f64 / period).sin_cos();
        real += value * cos;
        imaginary += value * sin;
    }
    (real * real + imaginary * imaginary) / values.len() as f64
}
