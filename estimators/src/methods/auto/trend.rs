//! Whether the level moves more, over the whole series, than its spectrum explains.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;

use super::model::Curve;
use crate::density::Frequency;

/// χ² with three degrees of freedom, with room for the error of the spectrum's extrapolation.
const THRESHOLD: f64 = 21.0;
/// The frequencies at which Legendre's first three polynomials have their power.
const PEAKS: [f64; 3] = [0.6, 1.05, 1.45];
const FREQUENCIES: usize = 64;

/// The evidence for a trend, in multiples of what is enough. Tests the linear, quadratic and cubic parts of the series against `curve`. Frequencies that `is_kept`
/// refuses belong to a cycle.
pub(super) fn evidence(
    low: &[Complex64],
    length: usize,
    curve: &Curve,
    is_kept: impl Fn(usize) -> bool,
) -> f64 {
    let mut parts = [0.0; 3];
    for j in (1..low.len().min(FREQUENCIES)).filter(|&j| is_kept(j)) {
        // The transform of each polynomial is a spherical Bessel function.
        let (seen, x) = (low[j], PI * j as f64);
        parts[0] += 2.0 * 3_f64.sqrt() * seen.im / x;
        parts[1] += 2.0 * 5_f64.sqrt() * seen.re * 3.0 / (x * x);
        parts[2] += 2.0 * 7_f64.sqrt() * seen.im * (1.0 / x - 15.0 / x.powi(3));
    }
    let share = |(part, peak): (&f64, f64)| {
        part * part / length as f64 / curve.power(Frequency::new(peak, length))
    };
    parts.iter().zip(PEAKS).map(share).sum::<f64>() / THRESHOLD
}
