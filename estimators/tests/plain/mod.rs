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
    for block in values
        .chunks_exact(size)
        .filter(|block| block.iter().any(|&value| value != block[0]))
    {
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
    deviations
        .iter()
        .map(|deviation| deviation * deviation)
        .sum::<f64>()
        / (deviations.len() - 1) as f64
}

pub fn absmom(values: &[f64], size: usize) -> f64 {
    let deviations = deviations_of_means(values, size);
    deviations
        .iter()
        .map(|deviation| deviation.abs())
        .sum::<f64>()
        / deviations.len() as f64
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

fn running_total(values: &[f64]) -> Vec<f64> {
    let (centre, mut walk) = (mean(values), vec![0.0]);
    values
        .iter()
        .for_each(|value| walk.push(walk[walk.len() - 1] + value - centre));
    walk
}

pub fn dfa(values: &[f64], size: usize) -> f64 {
    let places: Vec<f64> = (0..size)
        .map(|at| at as f64 - (size - 1) as f64 / 2.0)
        .collect();
    let (spread, mut squares) = (
        places.iter().map(|place| place * place).sum::<f64>(),
        Vec::new(),
    );
    for block in running_total(values)[1..].chunks_exact(size) {
        let (centre, pairs) = (mean(block), || block.iter().zip(&places));
        let slope = pairs()
            .map(|(value, place)| (value - centre) * place)
            .sum::<f64>()
            / spread;
        squares.extend(pairs().map(|(value, place)| (value - centre - slope * place).powi(2)));
    }
    mean(&squares).sqrt()
}

pub fn higuchi(values: &[f64], size: usize) -> f64 {
    let steps = Vec::from_iter(
        running_total(values)
            .windows(size + 1)
            .map(|run| (run[size] - run[0]).abs()),
    );
    mean(&steps) / (size * size) as f64
}

/// The mean square of the details, with Daubechies' filter from its closed form.
pub fn wavelet(values: &[f64], scale: usize) -> f64 {
    let (a, b) = (10_f64.sqrt(), (5.0 + 2.0 * 10_f64.sqrt()).sqrt());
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
    let halve = |values: &[f64], taps: [f64; 6]| {
        Vec::from_iter(values.windows(6).step_by(2).map(|run| {
            run.iter()
                .zip(taps)
                .map(|(value, tap)| value * tap)
                .sum::<f64>()
        }))
    };
    let coarse = (1..scale.ilog2()).fold(values.to_vec(), |finer, _| halve(&finer, smooth));
    mean(&Vec::from_iter(
        halve(&coarse, detail).iter().map(|detail| detail * detail),
    ))
}
