//! The periodogram under Hann's taper, which keeps a cycle within a few frequencies of its own, and
//! a smooth trend of any shape within the lowest few.
//!
//! To multiply by 1 − cos(2πt/n) in time is to take half of each neighbour from each coefficient,
//! so the taper needs no second transform.

use multiversion::multiversion;

use crate::fourier::Spectrum;
use crate::scratch::Scratch;

/// The mean of (1 − cos)². Divided by this, white noise keeps its power.
const MEAN_SQUARE: f64 = 1.5;

/// The power at each frequency that has a neighbour above it. That at frequency 0 is set to 0.
pub(crate) fn tapered(spectrum: &Spectrum) -> Scratch {
    let mut power = Scratch::new(spectrum.length / 2);
    power[0] = 0.0;
    let coefficients = bytemuck::cast_slice(spectrum.coefficients());
    let factor = (MEAN_SQUARE * spectrum.length as f64).recip();
    taper(coefficients, factor, &mut power[1..]);
    power
}

#[multiversion(targets("x86_64+avx2"))]
fn taper(coefficients: &[[f64; 2]], factor: f64, power: &mut [f64]) {
    let neighbours = coefficients.iter().zip(&coefficients[2..]);
    for ((power, own), (below, above)) in power.iter_mut().zip(&coefficients[1..]).zip(neighbours) {
        let real = own[0] - 0.5 * (below[0] + above[0]);
        let imaginary = own[1] - 0.5 * (below[1] + above[1]);
        *power = (real * real + imaginary * imaginary) * factor;
    }
}
