//! The spectral density of fractional Gaussian noise.
//!
//! Up to a constant it is 2(1 − cos λ) Σₖ |λ + 2πk|^−(2H+1). All terms but k = 0, the aliases, make
//! a power series in λ² with values of Riemann's ζ in its coefficients, so one exponential serves
//! for each frequency. `whittle`, `periodogram` and `auto` fit it.

use std::f64::consts::TAU;

/// The series falls by a quarter with each term at Nyquist's frequency.
const TERMS: usize = 14;
/// Below this (λ/2π)², `FEW_TERMS` are as good as all.
const LOW_FREQUENCY: f64 = 1e-3;
const FEW_TERMS: usize = 3;

/// What the density needs of a frequency λ, in radians per bin.
#[derive(Clone, Copy)]
pub(crate) struct Frequency {
    /// ln λ.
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
    aliases: [Coefficient; TERMS],
}

/// A coefficient of the power series, with its derivative by H.
struct Coefficient {
    value: f64,
    by_h: f64,
}

/// The coefficients of Σ_{k≠0} |λ + 2πk|^−`exponent`, in powers of (λ/2π)².
fn aliases(exponent: f64) -> [f64; TERMS] {
    /// ζ(s) = Σ k^−s is added term by term below this k, and by Euler and Maclaurin from it on.
    const EDGE: f64 = 6.0;
    const BASES: [f64; 5] = [2.0, 3.0, 4.0, 5.0, EDGE];

    let mut s = exponent;
    let mut powers = BASES.map(|k| k.powf(-s));
    let mut factor = 2.0 * TAU.powf(-s);
    let mut coefficients = [0.0; TERMS];
    for (term, coefficient) in coefficients.iter_mut().enumerate() {
        let [below_edge @ .., at_edge] = powers;
        let tail = EDGE / (s - 1.0) + 0.5 + s / (12.0 * EDGE)
            - s * (s + 1.0) * (s + 2.0) / (720.0 * EDGE.powi(3));
        let zeta = 1.0 + below_edge.iter().sum::<f64>() + at_edge * tail;
        *coefficient = factor * zeta;

        for (power, k) in powers.iter_mut().zip(BASES) {
            *power /= k * k;
        }
        factor *= s * (s + 1.0) / ((2 * term + 1) * (2 * term + 2)) as f64;
        s += 2.0;
    }
    coefficients
}

impl FgnDensity {
    pub fn new(h: f64) -> Self {
        /// The step in H over which the derivative is taken.
        const STEP: f64 = 1e-7;

        let exponent = 2.0 * h + 1.0;
        let here = aliases(exponent);
        let next = aliases(2.0 * (h + STEP) + 1.0);
        let aliases = std::array::from_fn(|term| Coefficient {
            value: here[term],
            by_h: (next[term] - here[term]) / STEP,
        });
        Self { exponent, aliases }
    }

    /// The density, which is λ^(1−2H) at low frequencies, and the derivative of its logarithm by H.
    #[inline]
    pub fn at(&self, frequency: Frequency) -> (f64, f64) {
        let x = frequency.turns_squared;
        let terms = if x < LOW_FREQUENCY { FEW_TERMS } else { TERMS };
        let mut aliased = 0.0;
        let mut aliased_by_h = 0.0;
        for coefficient in self.aliases[..terms].iter().rev() {
            aliased = aliased * x + coefficient.value;
            aliased_by_h = aliased_by_h * x + coefficient.by_h;
        }
        let main = (-self.exponent * frequency.ln).exp();
        let density = frequency.difference_gain * (main + aliased);
        let slope = (aliased_by_h - 2.0 * frequency.ln * main) / (main + aliased);
        (density, slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn white_noise_is_flat_and_any_h_is_the_plain_sum() {
        for j in [1.0, 30.0, 250.0, 500.0] {
            let frequency = Frequency::new(j, 1000);
            let lambda = TAU * j / 1000.0;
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
