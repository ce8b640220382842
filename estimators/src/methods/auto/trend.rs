//! Whether the level moves more, over the whole series, than its spectrum explains.
//!
//! The linear, quadratic and cubic parts of the series are read from its low Fourier coefficients,
//! so that those of a cycle can be left out. Each is weighed against the power that noise gives it.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;

use crate::density::Frequency;

/// With a known spectrum the sum is about χ² with three degrees of freedom, which exceeds this once
/// in 10,000. So small a chance is a chosen allowance for a spectrum that is only extrapolated.
const THRESHOLD: f64 = 21.0;
/// About where Legendre's first three polynomials have most power, in cycles over the series. Their
/// transforms peak at 0.66, 1.06 and 1.44.
const PEAKS: [f64; 3] = [0.6, 1.05, 1.45];
/// Beyond frequency j, the polynomial of degree k has a share of 2(2k + 1)/(π²j) of its power if k
/// is odd, and far less if it is even. So these leave out 1% of a line and 2% of a cubic.
const FREQUENCIES: usize = 64;

/// The evidence for a trend, in multiples of what is enough. `low` holds the lowest Fourier
/// coefficients, and `power` gives the spectrum without a trend. Frequencies that `is_kept` refuses
/// belong to a cycle.
pub(super) fn evidence(
    low: &[Complex64],
    length: usize,
    power: impl Fn(Frequency) -> f64,
    is_kept: impl Fn(usize) -> bool,
) -> f64 {
    let mut sum = 0.0;
    for (part, peak) in polynomial_parts(low, is_kept).into_iter().zip(PEAKS) {
        let variance = length as f64 * power(Frequency::new(peak, length));
        sum += part * part / variance;
    }
    sum / THRESHOLD
}

/// The products of the series with Legendre's polynomials of degrees 1 to 3, each scaled to a mean
/// square of 1. Their transforms are √(2k + 1) times the spherical Bessel functions at πj, and each
/// frequency counts twice, as j and as −j.
fn polynomial_parts(low: &[Complex64], is_kept: impl Fn(usize) -> bool) -> [f64; 3] {
    let mut parts = [0.0; 3];
    for (j, seen) in low.iter().enumerate().take(FREQUENCIES).skip(1) {
        if is_kept(j) {
            let x = PI * j as f64;
            parts[0] += 2.0 * 3_f64.sqrt() * seen.im / x;
            parts[1] += 2.0 * 5_f64.sqrt() * seen.re * 3.0 / (x * x);
            parts[2] += 2.0 * 7_f64.sqrt() * seen.im * (1.0 / x - 15.0 / x.powi(3));
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fourier::Spectrum;
    use crate::planted::{add, white};

    const LENGTH: usize = 1024;

    fn evidence_in(values: &[f64], power: f64) -> f64 {
        let spectrum = Spectrum::of(values);
        evidence(spectrum.coefficients(), LENGTH, |_| power, |_| true)
    }

    /// The polynomials are orthogonal, and each has a product of `LENGTH` with itself.
    #[test]
    fn each_polynomial_shows_in_its_own_part() {
        let polynomials: [fn(f64) -> f64; 3] = [
            |x| 3_f64.sqrt() * x,
            |x| 5_f64.sqrt() * (1.5 * x * x - 0.5),
            |x| 7_f64.sqrt() * (2.5 * x * x - 1.5) * x,
        ];
        for (degree, polynomial) in polynomials.into_iter().enumerate() {
            let mut values = [0.0; LENGTH];
            add(&mut values, |time| polynomial(time / 512.0 - 1.0));
            let parts = polynomial_parts(Spectrum::of(&values).coefficients(), |_| true);
            for (at, part) in parts.into_iter().enumerate() {
                assert!((part / LENGTH as f64 - f64::from(at == degree)).abs() < 0.03);
            }
        }
    }

    /// χ² with three degrees of freedom has a mean of 3, and that of 200 an error of 0.17.
    #[test]
    fn noise_has_no_trend() {
        let mut total = 0.0;
        for seed in 0..200 {
            let evidence = evidence_in(&white(LENGTH, seed), 1.0);
            assert!(evidence < 1.0);
            total += evidence * THRESHOLD;
        }
        assert!((total / 200.0 - 3.0).abs() < 0.5);
    }

    #[test]
    fn a_slope_is_a_trend_unless_the_spectrum_explains_it() {
        let mut values = white(LENGTH, 1);
        add(&mut values, |time| time / LENGTH as f64);
        assert!(evidence_in(&values, 1.0) > 2.0);
        assert!(evidence_in(&values, 30.0) < 1.0);
    }

    #[test]
    fn a_cycle_that_is_left_out_is_no_trend() {
        let mut values = white(LENGTH, 2);
        add(&mut values, |time| 3.0 * (PI * time / 128.0).sin());
        assert!(evidence_in(&values, 1.0) > 1.0);
        let spectrum = Spectrum::of(&values);
        assert!(evidence(spectrum.coefficients(), LENGTH, |_| 1.0, |j| j != 4) < 1.0);
    }
}
