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

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn rs(values: &[f64], size: usize) -> f64 {
    let mut ratios = Vec::new();
    for block in values.chunks_exact(size) {
        if block.iter().all(|&value| value == block[0]) {
            continue;
        }
        let centre = mean(block);
        let mut position = 0.0;
        let mut high = f64::MIN;
        let mut low = f64::MAX;
        let mut squares = 0.0;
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
    sum_of_squares(&deviations) / (deviations.len() - 1) as f64
}

pub fn absmom(values: &[f64], size: usize) -> f64 {
    let deviations = deviations_of_means(values, size);
    let total: f64 = deviations.iter().map(|deviation| deviation.abs()).sum();
    total / deviations.len() as f64
}

/// The periodogram at one period, by the sum that defines it.
pub fn power(values: &[f64], period: f64) -> f64 {
    let mut real = 0.0;
    let mut imaginary = 0.0;
    for (at, value) in values.iter().enumerate() {
        let (sin, cos) = (TAU * at as f64 / period).sin_cos();
        real += value * cos;
        imaginary += value * sin;
    }
    (real * real + imaginary * imaginary) / values.len() as f64
}

fn running_total(values: &[f64]) -> Vec<f64> {
    let centre = mean(values);
    let mut walk = vec![0.0];
    for value in values {
        walk.push(walk[walk.len() - 1] + value - centre);
    }
    walk
}

pub fn dfa(values: &[f64], size: usize) -> f64 {
    let places: Vec<f64> = (0..size)
        .map(|at| at as f64 - (size - 1) as f64 / 2.0)
        .collect();
    let mut squares = Vec::new();
    for block in running_total(values)[1..].chunks_exact(size) {
        let centre = mean(block);
        let heights: Vec<f64> = block.iter().map(|value| value - centre).collect();
        let slope = dot(&heights, &places) / sum_of_squares(&places);
        for (height, place) in heights.iter().zip(&places) {
            squares.push((height - slope * place).powi(2));
        }
    }
    mean(&squares).sqrt()
}

pub fn higuchi(values: &[f64], size: usize) -> f64 {
    let mut steps = Vec::new();
    for run in running_total(values).windows(size + 1) {
        steps.push((run[size] - run[0]).abs());
    }
    mean(&steps) / (size * size) as f64
}

/// The mean square of the details, with Daubechies' filter from its closed form.
pub fn wavelet(values: &[f64], scale: usize) -> f64 {
    let a = 10_f64.sqrt();
    let b = (5.0 + 2.0 * a).sqrt();
    let smooth = [
        1.0 + a + b,
        5.0 + a + 3.0 * b,
        10.0 - 2.0 * a + 2.0 * b,
        10.0 - 2.0 * a - 2.0 * b,
        5.0 + a - 3.0 * b,
        1.0 + a - b,
    ]
    .map(|tap| tap / 512_f64.sqrt());
    let detail: [f64; 6] =
        std::array::from_fn(|at| smooth[5 - at] * if at % 2 == 0 { 1.0 } else { -1.0 });
    let mut level = values.to_vec();
    for _ in 1..scale.ilog2() {
        level = halve(&level, &smooth);
    }
    let details = halve(&level, &detail);
    sum_of_squares(&details) / details.len() as f64
}

/// Every second value of the filtered series.
fn halve(values: &[f64], taps: &[f64]) -> Vec<f64> {
    values
        .windows(taps.len())
        .step_by(2)
        .map(|run| dot(run, taps))
        .collect()
}
