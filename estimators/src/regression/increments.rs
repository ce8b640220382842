//! The covariance of the mean square, or the mean size, of centred block sums under fGn.
//!
//! The series is bent into a circle with no mean, on which the variance of the sum of τ values is
//! τ^2H − H(n/2)^(2H−2)τ² (Stein 2002). Centred sums are stationary there, so the double sum over
//! blocks is a single one over their offsets, and the matrix is positive definite.

use nalgebra::{DMatrix, DVector};

use super::Design;
use super::sums::smooth_sum;

/// Cov(a², b²)/(E a² E b²) for normal variables of this correlation.
pub(crate) fn of_squares(correlation: f64) -> f64 {
    2.0 * correlation * correlation
}

/// The same for |a| and |b|.
pub(crate) fn of_sizes(correlation: f64) -> f64 {
    let (size, square) = (
        correlation.abs().min(1.0),
        (correlation * correlation).min(1.0),
    );
    size * size.asin() - square / (1.0 + (1.0 - square).sqrt())
}

struct Circle {
    length: f64,
    power: f64,
    bend: f64,
}

impl Circle {
    /// Dividing by 1 − H keeps it positive above H = 1.
    fn variance(&self, lag: f64) -> f64 {
        let lag = lag.abs().min(self.length - lag.abs()).abs();
        (lag.powf(self.power) - self.bend * lag * lag) / (2.0 - self.power)
    }

    /// Of the sums over [`offset`, `offset` + `a`) and [0, `b`).
    fn covariance(&self, offset: f64, a: f64, b: f64) -> f64 {
        let apart = offset + (a - b) / 2.0;
        if apart < 100.0 * b {
            return (self.variance(offset + a) + self.variance(offset - b)
                - self.variance(offset)
                - self.variance(offset + a - b))
                / 2.0;
        }
        // Far apart, the four terms cancel to rounding error; their Taylor series does not.
        let p = self.power;
        let curvature = p
            * (p - 1.0)
            * apart.powf(p - 2.0)
            * (1.0 + (p - 2.0) * (p - 3.0) * (a * a + b * b) / (24.0 * apart * apart));
        a * b * (curvature / 2.0 - self.bend) / (2.0 - p)
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Each cell is a block size and the stride from one block to the next.
pub(crate) fn covariance(design: &Design, h: f64, of_pair: fn(f64) -> f64) -> DMatrix<f64> {
    let length = design.length as f64;
    let circle = Circle {
        length,
        power: 2.0 * h,
        bend: h * (length / 2.0).powf(2.0 * h - 2.0),
    };
    let count = design.cells.len();
    let mut matrix = DMatrix::zeros(count, count);
    for (row, &(small, small_stride)) in design.cells.iter().enumerate() {
        for (column, &(large, large_stride)) in design.cells[..=row].iter().enumerate() {
            let (step, a, b) = (gcd(small_stride, large_stride), small as f64, large as f64);
            let scale = (circle.variance(a) * circle.variance(b)).sqrt().recip();
            let term = |at: f64| of_pair(scale * circle.covariance(at * step as f64, a, b));
            let over = |first: usize, end: usize| {
                smooth_sum(end.saturating_sub(first), |at| term(first as f64 + at))
            };
            // The small block inside the large one, then over its edge, then up to half the circle away.
            let (inside, outside) = ((large - small + 1).div_ceil(step), large.div_ceil(step));
            let (outside, far) = (
                outside.max(inside),
                (length + b - a) / 2.0 / step as f64 + 0.5,
            );
            let total = over(0, inside)
                + 2.0
                    * (over(inside, outside)
                        + over(outside, far as usize)
                        + far.fract() * term(far.floor()));
            matrix[(row, column)] = total * step as f64 / length;
            matrix[(column, row)] = matrix[(row, column)];
        }
        // What the circle lacks: the values that blocks leave over, or cover less often, at the ends.
        let left_over = if small_stride == small {
            design.length % small
        } else {
            small / 2
        } as f64
            / length;
        matrix[(row, row)] += of_pair(1.0) * left_over.powi(2);
    }
    // Blocks that do not close the circle can leave the largest scales indefinite, so those are padded.
    let shares = DVector::from_iterator(
        count,
        design
            .cells
            .iter()
            .map(|cell| of_pair(1.0) * (cell.0 as f64 / length).powi(2)),
    );
    let padded = |weight: f64| &matrix + DMatrix::from_diagonal(&(&shares * weight));
    padded(
        2.0 * [0.025, 0.1, 0.4, 1.6, 6.4]
            .into_iter()
            .find(|&weight| padded(weight).cholesky().is_some())
            .unwrap_or(25.0),
    )
}

/// The logarithm of the variance of a block's mean about the mean of `blocks` such blocks.
pub(crate) fn log_variance(size: usize, blocks: usize, h: f64) -> f64 {
    (2.0 * h - 2.0) * (size as f64).ln()
        + ((1.0 - (blocks as f64).powf(2.0 * h - 2.0)) / (1.0 - h)).ln()
}
