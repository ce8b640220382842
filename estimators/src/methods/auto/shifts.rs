//! Sudden, lasting changes of level.
//!
//! A matched filter seeks the step that best explains the low Fourier coefficients, each weighed by the
//! power that the series has there anyway. So a swing that long memory could have made is no shift.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use rustfft::num_complex::Complex64;

use super::marginal::Texture;
use crate::fourier::synthesize;

/// A step has nearly all of its evidence below this frequency.
pub(super) const MOST_FREQUENCIES: usize = 2048;
/// Standard errors. The largest of some thousand normal variables exceeds this about once in 300.
const THRESHOLD: f64 = 4.7;
/// More steps than these are the traffic's own way of moving.
pub(super) const MOST_SHIFTS: usize = 8;
/// The regressors that stand for a cubic trend, and for the mismatch between the two ends of the series.
const SMOOTH: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub at: usize,
    pub size: f64,
}

/// `low` holds the lowest Fourier coefficients, a power of two of them. `precision(j)` is one over the expected periodogram, or 0 for a frequency to leave out.
pub(super) fn find(
    values: &[f64],
    low: &[Complex64],
    precision: impl Fn(usize) -> f64,
    texture: &Texture,
) -> Vec<Shift> {
    let (length, count) = (values.len(), low.len());
    let turn =
        |j: usize, at: usize| Complex64::cis(-TAU * ((j * at) % length) as f64 / length as f64);
    // All vectors are scaled so that their noise has variance 1 in each part.
    let scales: Vec<f64> = (1..count)
        .map(|j| (2.0 * precision(j) / length as f64).sqrt())
        .collect();
    let seen: Vec<Complex64> = low[1..]
        .iter()
        .zip(&scales)
        .map(|(seen, scale)| seen * scale)
        .collect();
    // The transform of a unit step at time 0 on a circle, which falls back along a straight line.
    let sawtooth: Vec<Complex64> = (1..count).map(|j| (1.0 - turn(j, 1)).inv()).collect();
    let scaled = |term: &dyn Fn(usize, Complex64) -> Complex64| {
        Vec::from_iter((1..count).map(|j| term(j, sawtooth[j - 1]) * scales[j - 1]))
    };
    let mut regressors: Vec<Vec<Complex64>> = (1..=SMOOTH as i32)
        .map(|power| scaled(&|_, tooth| tooth.powi(power)))
        .collect();
    let norm = dot(&regressors[0], &regressors[0]).sqrt();
    let mut found: Vec<(usize, f64)> = Vec::new();
    loop {
        let Some(sizes) = least_squares(&regressors, &seen) else {
            return Vec::new();
        };
        let residual = |at: usize| {
            seen[at]
                - regressors
                    .iter()
                    .zip(&sizes)
                    .map(|(regressor, size)| regressor[at] * size)
                    .sum::<Complex64>()
        };
        let mut matched = vec![Complex64::ZERO; count + 1];
        (1..count).for_each(|j| {
            matched[j] = residual(j - 1) * regressors[0][j - 1].conj() / (2.0 * norm)
        });
        let mut scores = synthesize(&mut matched);
        // Where the traffic is louder than on average, it swings further by itself.
        let (cells, run) = (scores.len(), (scores.len() / 128).max(1));
        for (at, scores) in scores.chunks_mut(run).enumerate() {
            let swing = texture
                .loudness((at * run + run / 2) * length / cells)
                .powf(0.6);
            scores.iter_mut().for_each(|score| *score /= swing);
        }
        let margin = (scores.len() / 100).max(4);
        let best = (margin..scores.len() - margin)
            .max_by(|&a, &b| scores[a].abs().total_cmp(&scores[b].abs()));
        let next = best
            .filter(|&best| scores[best].abs() > THRESHOLD)
            .map(|best| {
                let near = (best as f64 / scores.len() as f64 * length as f64) as usize;
                (
                    locate(values, near, length.div_ceil(scores.len()), scores[best]),
                    scores[best].abs(),
                )
            });
        match next.filter(|next| found.iter().all(|known| known.0 != next.0)) {
            Some(next) if found.len() < MOST_SHIFTS => {
                regressors.push(scaled(&|j, tooth| tooth * turn(j, next.0)));
                found.push(next);
            }
            beyond => {
                let least = beyond.map_or(0.0, |(_, score)| 2.5 * score);
                let shifts = found
                    .iter()
                    .zip(&sizes[SMOOTH..])
                    .filter(|(found, _)| found.1 > least);
                return shifts.map(|(&(at, _), &size)| Shift { at, size }).collect();
            }
        }
    }
}

fn dot(a: &[Complex64], b: &[Complex64]) -> f64 {
    crate::lanes::sum_pairs(bytemuck::cast_slice(a), bytemuck::cast_slice(b), |a, b| {
        a * b
    })
}

fn least_squares(regressors: &[Vec<Complex64>], seen: &[Complex64]) -> Option<Vec<f64>> {
    let count = regressors.len();
    let gram = DMatrix::from_fn(count, count, |a, b| {
        if a >= b {
            dot(&regressors[a], &regressors[b])
        } else {
            0.0
        }
    });
    let sizes = gram
        .cholesky()?
        .solve(&DVector::from_fn(count, |at, _| dot(&regressors[at], seen)));
    sizes
        .iter()
        .all(|size| size.is_finite())
        .then(|| sizes.data.into())
}

/// The very bin of a step that lies within a `cell` or two of `near`, and goes the way of `sign`.
fn locate(values: &[f64], near: usize, cell: usize, sign: f64) -> usize {
    let window = near.saturating_sub(6 * cell)..values.len().min(near + 6 * cell);
    let (mean, mut total) = (crate::lanes::mean(&values[window.clone()]), 0.0);
    let sums = window.map(|at| {
        total += (mean - values[at]) * sign;
        (at + 1, total)
    });
    sums.filter(|(at, _)| at.abs_diff(near) <= 2 * cell)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(near, |best| best.0)
}
