//! The covariance of the mean square, or the mean size, of centred block sums under fGn.
//!
//! The series is bent into a circle with no mean, on which the variance of the sum of τ values is
//! τ^2H − H(n/2)^(2H−2)τ² (Stein 2002). Centred sums are stationary there, so the double sum over
//! blocks is a single one over their offsets, and the matrix is positive definite.

use nalgebra::{DMatrix, DVector};

use super::sums::smooth_sum;
use super::{Cell, Design};

/// Blocks that are this many of their sizes apart are far apart.
const FAR_APART: f64 = 100.0;
/// The weights of padding that are tried, and the one that is taken if none serves.
const PADDINGS: [f64; 5] = [0.025, 0.1, 0.4, 1.6, 6.4];
const MOST_PADDING: f64 = 25.0;

/// Cov(f(a), f(b))/(E f(a) E f(b)) for normal variables, from their correlation.
type PairLaw = fn(f64) -> f64;

/// The [`PairLaw`] of a² and b².
pub(crate) fn of_squares(correlation: f64) -> f64 {
    2.0 * correlation * correlation
}

/// The [`PairLaw`] of |a| and |b|.
pub(crate) fn of_sizes(correlation: f64) -> f64 {
    let size = correlation.abs().min(1.0);
    let square = (correlation * correlation).min(1.0);
    size * size.asin() - square / (1.0 + (1.0 - square).sqrt())
}

/// fGn on a circle.
struct Circle {
    length: f64,
    /// 2H.
    power: f64,
    /// The factor on τ² that closes the circle.
    bend: f64,
}

impl Circle {
    fn new(length: f64, h: f64) -> Self {
        Self {
            length,
            power: 2.0 * h,
            bend: h * (length / 2.0).powf(2.0 * h - 2.0),
        }
    }

    /// Of the sum of `lag` values. Dividing by 1 − H keeps it positive above H = 1.
    fn variance(&self, lag: f64) -> f64 {
        let lag = lag.abs().min(self.length - lag.abs()).abs();
        (lag.powf(self.power) - self.bend * lag * lag) / (2.0 - self.power)
    }

    /// Of the sums over [`offset`, `offset` + `a`) and [0, `b`).
    fn covariance(&self, offset: f64, a: f64, b: f64) -> f64 {
        let apart = offset + (a - b) / 2.0;
        if apart < FAR_APART * b {
            let twice = self.variance(offset + a) + self.variance(offset - b)
                - self.variance(offset)
                - self.variance(offset + a - b);
            return twice / 2.0;
        }
        // Far apart, the four terms cancel to rounding error; their Taylor series does not.
        let p = self.power;
        let correction = (p - 2.0) * (p - 3.0) * (a * a + b * b) / (24.0 * apart * apart);
        let curvature = p * (p - 1.0) * apart.powf(p - 2.0) * (1.0 + correction);
        a * b * (curvature / 2.0 - self.bend) / (2.0 - p)
    }

    /// The covariance of the statistics of two cells: the mean of `of_pair` over all offsets of a
    /// small block from a large one.
    fn between(&self, small: Cell, large: Cell, of_pair: PairLaw) -> f64 {
        // Offsets are counted in these steps.
        let step = gcd(small.stride, large.stride);
        let a = small.size as f64;
        let b = large.size as f64;
        let to_correlation = (self.variance(a) * self.variance(b)).sqrt().recip();
        let term = |at: f64| of_pair(to_correlation * self.covariance(at * step as f64, a, b));
        let sum = |first: usize, end: usize| {
            smooth_sum(end.saturating_sub(first), |at| term(first as f64 + at))
        };

        // The small block lies inside the large one, then over its edge, then up to half the circle
        // away. The terms are smooth within each part, and the last two parts lie on both sides.
        let edge = (large.size - small.size + 1).div_ceil(step);
        let outside = large.size.div_ceil(step).max(edge);
        let opposite = (self.length + b - a) / 2.0 / step as f64 + 0.5;
        let one_side = sum(edge, outside)
            + sum(outside, opposite as usize)
            + opposite.fract() * term(opposite.floor());
        let total = sum(0, edge) + 2.0 * one_side;
        total * step as f64 / self.length
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The covariance of the statistic's ratios to its mean, in the cells of `design`.
pub(crate) fn covariance(design: &Design, h: f64, of_pair: PairLaw) -> DMatrix<f64> {
    let length = design.length as f64;
    let circle = Circle::new(length, h);
    let count = design.cells.len();
    let mut matrix = DMatrix::zeros(count, count);
    // What one block adds to the variance in each cell.
    let mut one_block = DVector::zeros(count);
    for (row, &cell) in design.cells.iter().enumerate() {
        for (column, &larger) in design.cells[..=row].iter().enumerate() {
            let entry = circle.between(cell, larger, of_pair);
            matrix[(row, column)] = entry;
            matrix[(column, row)] = entry;
        }
        // The circle lacks the values that blocks leave over, or cover less often, at the ends.
        let left_over = if cell.stride == cell.size {
            design.length % cell.size
        } else {
            cell.size / 2
        };
        matrix[(row, row)] += of_pair(1.0) * (left_over as f64 / length).powi(2);
        one_block[row] = of_pair(1.0) * (cell.size as f64 / length).powi(2);
    }
    made_definite(&matrix, &one_block)
}

/// Blocks that do not close the circle can leave the largest scales indefinite. So the diagonal
/// gets twice the least multiple of `padding` that mends it.
fn made_definite(matrix: &DMatrix<f64>, padding: &DVector<f64>) -> DMatrix<f64> {
    let padded = |weight: f64| matrix + DMatrix::from_diagonal(&(padding * weight));
    for weight in PADDINGS {
        if padded(weight).cholesky().is_some() {
            return padded(2.0 * weight);
        }
    }
    padded(2.0 * MOST_PADDING)
}

/// The logarithm of the variance of a block's mean about the mean of `blocks` such blocks.
pub(crate) fn log_variance(size: usize, blocks: usize, h: f64) -> f64 {
    let exponent = 2.0 * h - 2.0;
    let left_by_centring = (1.0 - (blocks as f64).powf(exponent)) / (1.0 - h);
    exponent * (size as f64).ln() + left_by_centring.ln()
}
