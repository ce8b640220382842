//! The spectral density of fractional Gaussian noise.
//!
//! Up to a constant it is 2(1 − cos λ) Σₖ |λ + 2πk|^−(2H+1). All terms but k = 0 make a power series in
//! λ² with values of Riemann's ζ in its coefficients, so one exponential serves for each frequency.

use std::f64::consts::TAU;

/// The series falls by a quarter with each term at Nyquist's frequency.
const TERMS: usize = 14;

/// What the density needs of a frequency λ, in radians per bin.
#[derive(Clone, Copy)]
pub(crate) struct Frequency {
    pub ln: f64,
    /// (λ/2π)².
    turns_squared: f64,
    /// 2(1 − cos λ), the gain of a first difference.
    pub difference_gain: f64,
    pub ln_difference_gain: f64,
}

impl Frequency {
    /// Frequency `j`, which need not be whole, of `length` values.
    pub fn new(j: f64, length: usize) -> Self {
        let turns = j / length as f64;
        let difference_gain = (2.0 * (TAU * turns / 2.0).sin()).powi(2);
        Self {
            ln: (TAU * turns).ln(),
            turns_squared: turns * turns,
            difference_gain,
            ln_difference_gain: difference_gain.ln(),
        }
    }
}

/// The density at one H. The formula goes on above H = 1, where it describes a wandering level.
pub(crate) struct FgnDensity {
    exponent: f64,
    /// Each coefficient of the series, with its derivative by H.
    aliases: [(f64, f64); TERMS],
}

/// The coefficients of Σ_{k≠0} |λ + 2πk|^−`exponent`, in powers of (λ/2π)².
fn aliases(exponent: f64) -> [f64; TERMS] {
    const EDGE: f64 = 6.0;
    let mut powers = [2.0, 3.0, 4.0, 5.0, EDGE].map(|k: f64| (k, k.powf(-exponent)));
    let (mut factor, mut s) = (2.0 * TAU.powf(-exponent), exponent);
    std::array::from_fn(|term| {
        // ζ(s), its tail by Euler and Maclaurin.
        let tail = EDGE / (s - 1.0) + 0.5 + s / (12.0 * EDGE)
            - s * (s + 1.0) * (s + 2.0) / (720.0 * EDGE.powi(3));
        let coefficient = factor
            * (1.0 + powers[..4].iter().map(|power| power.1).sum::<f64>() + powers[4].1 * tail);
        powers.iter_mut().for_each(|(k, power)| *power /= *k * *k);
        factor *= s * (s + 1.0) / ((2 * term + 1) * (2 * term + 2)) as f64;
        s += 2.0;
        coefficient
    })
}

impl FgnDensity {
    pub fn new(h: f64) -> Self {
        const STEP: f64 = 1e-7;
        let (here, next) = (aliases(2.0 * h + 1.0), aliases(2.0 * (h + STEP) + 1.0));
        Self {
            exponent: 2.0 * h + 1.0,
            aliases: std::array::from_fn(|term| (here[term], (next[term] - here[term]) / STEP)),
        }
    }

    /// The density, which is λ^(1−2H) at low frequencies, and the derivative of its logarithm by H.
    #[inline]
    pub fn at(&self, frequency: Frequency) -> (f64, f64) {
        let terms = if frequency.turns_squared < 1e-3 {
            3
        } else {
            TERMS
        };
        let horner = |(sum, slope): (f64, f64), term: &(f64, f64)| {
            (
                sum * frequency.turns_squared + term.0,
                slope * frequency.turns_squared + term.1,
            )
        };
        let (aliased, aliased_slope) = self.aliases[..terms].iter().rev().fold((0.0, 0.0), horner);
        let main = (-self.exponent * frequency.ln).exp();
        (
            frequency.difference_gain * (main + aliased),
            (aliased_slope - 2.0 * frequency.ln * main) / (main + aliased),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn white_noise_is_flat_and_any_h_is_the_plain_sum() {
        for j in [1.0, 30.0, 250.0, 500.0] {
            let (frequency, lambda) = (Frequency::new(j, 1000), TAU * j / 1000.0);
            assert!((FgnDensity::new(0.5).at(frequency).0 - 1.0).abs() < 1e-6);
            let plain = |h: f64| {
                (-100_000..=100_000)
                    .map(|k| (lambda + TAU * f64::from(k)).abs().powf(-2.0 * h - 1.0))
                    .sum::<f64>()
            };
            let (density, slope) = FgnDensity::new(0.8).at(frequency);
            assert!((density / (frequency.difference_gain * plain(0.8)) - 1.0).abs() < 1e-6);
            assert!((slope - (plain(0.8001) / plain(0.7999)).ln() / 0.0002).abs() < 1e-4);
        }
    }
}
