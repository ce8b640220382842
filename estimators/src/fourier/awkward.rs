//! The transform of a long series whose length has no convenient factors, to about 12 digits.
//!
//! The series is padded to a quick length, and the coefficients at its own frequencies are interpolated with
//! the window of Kaiser and Bessel (Dutt and Rokhlin 1993). Bluestein's method would take 24 times its memory.

use std::f64::consts::{PI, TAU};

use multiversion::multiversion;
use nalgebra::{SMatrix, SVector};
use rustfft::num_complex::Complex64;

use super::long::{LongPlan, Roots};
use crate::scratch::Scratch;

/// Coefficients to each side that one is interpolated from.
const REACH: usize = 8;
const TAPS: usize = 2 * REACH;
const TERMS: usize = 16;

pub(super) struct AwkwardPlan {
    length: usize,
    padded: LongPlan,
    /// What undoes the window in time, by the square of the distance from the middle.
    gain: [f64; TERMS],
    /// The weight of each tap, by where a frequency lies between two of the padded series.
    weights: [[f64; TAPS]; TERMS],
    roots: Roots,
}

/// Through Chebyshev's nodes on −1 to 1, highest power first.
fn polynomial(function: impl Fn(f64) -> f64) -> [f64; TERMS] {
    let node = |at: usize| (PI * (at as f64 + 0.5) / TERMS as f64).cos();
    let powers =
        SMatrix::<f64, TERMS, TERMS>::from_fn(|at, term| node(at).powi((TERMS - 1 - term) as i32));
    powers
        .lu()
        .solve(&SVector::from_fn(|at, _| function(node(at))))
        .expect("the nodes differ")
        .into()
}

/// The modified Bessel function I₀, of the root of `square`.
fn bessel(square: f64) -> f64 {
    (1..80)
        .rev()
        .fold(1.0, |sum, k| 1.0 + sum * square / f64::from(4 * k * k))
}

impl AwkwardPlan {
    pub fn new(length: usize) -> Self {
        let padded = LongPlan::at_least(length + length / 2);
        let (edge, reach) = (PI * length as f64 / padded.length() as f64, REACH as f64);
        let width = TAU - edge;
        let gain = polynomial(|x| {
            bessel(reach * reach * (width * width - edge * edge * (x + 1.0) / 2.0)).recip()
        });
        let window = |distance: f64| {
            let root = (reach * reach - distance * distance).sqrt();
            (width * root).sinh() / (PI * root)
        };
        let taps: [_; TAPS] =
            std::array::from_fn(|tap| polynomial(|x| window(reach - 0.5 + x / 2.0 - tap as f64)));
        let weights = std::array::from_fn(|term| taps.map(|tap| tap[term]));
        Self {
            length,
            padded,
            gain,
            weights,
            roots: Roots::new(2 * length),
        }
    }

    /// As [`LongPlan::transform`], into the start of a longer buffer.
    pub fn transform(&self, read: impl Fn(usize, &mut [f64])) -> Scratch {
        let (middle, padded) = (self.length / 2, self.padded.length());
        // The middle of the series is time 0, so its first half wraps to the end.
        let read_padded = |start: usize, values: &mut [f64]| {
            values.fill(0.0);
            for (from, to, first) in [
                (0, self.length - middle, middle),
                (padded - middle, padded, 0),
            ] {
                let (low, high) = (start.max(from), to.min(start + values.len()));
                if low < high {
                    let (part, first) =
                        (&mut values[low - start..high - start], first + low - from);
                    read(first, part);
                    amplify(
                        part,
                        first as f64 - middle as f64,
                        2.0 / self.length as f64,
                        &self.gain,
                    );
                }
            }
        };
        let mut parts = Scratch::new(padded + 2 * (TAPS + 1));
        let grid: &mut [Complex64] = bytemuck::cast_slice_mut(&mut parts);
        self.padded.transform(read_padded, &mut grid[REACH..]);
        // Beyond either end, the transform of real values is its own mirror image.
        let (first, last) = (REACH, REACH + padded / 2);
        for step in 1..=REACH {
            grid[first - step] = grid[first + step].conj();
            grid[last + step] = grid[last - step].conj();
        }
        interpolate(self, grid);
        parts
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn amplify(values: &mut [f64], first: f64, per_time: f64, gain: &[f64; TERMS]) {
    for (at, value) in (0_i32..).zip(values) {
        let x = 2.0 * ((first + f64::from(at)) * per_time).powi(2) - 1.0;
        *value *= gain.iter().fold(0.0, |sum, term| sum * x + term);
    }
}

/// In place: each coefficient is written before the first that a later one reads.
#[multiversion(targets("x86_64+avx2"))]
fn interpolate(plan: &AwkwardPlan, grid: &mut [Complex64]) {
    let (length, padded) = (plan.length, plan.padded.length());
    let (mut whole, mut rest) = (0, 0);
    for j in 0..=length / 2 {
        let (x, mut weights) = (2.0 * rest as f64 / length as f64 - 1.0, [0.0; TAPS]);
        for terms in &plan.weights {
            weights
                .iter_mut()
                .zip(terms)
                .for_each(|(weight, term)| *weight = *weight * x + term);
        }
        let mut sums = [Complex64::ZERO; 4];
        for (near, weights) in grid[whole + 1..][..TAPS]
            .as_chunks::<4>()
            .0
            .iter()
            .zip(weights.as_chunks::<4>().0)
        {
            (0..4).for_each(|lane| sums[lane] += near[lane] * weights[lane]);
        }
        // Back to time 0 at the start.
        let sum = (sums[0] + sums[1] + (sums[2] + sums[3])) * if j % 2 == 0 { 1.0 } else { -1.0 };
        grid[j] = sum * plan.roots.at(j * (length % 2)).conj();
        (whole, rest) = (whole + 1, rest + padded - length);
        if rest >= length {
            (whole, rest) = (whole + 1, rest - length);
        }
    }
}
