//! The spectrum of one model at some parameters, with its derivatives by them.
//!
//! It is level × (core × filter + noise + slow part). The core is 1 at a reference frequency, the
//! highest that is fitted, so that the sizes of the other terms mean the same beside every core.

use std::f64::consts::{PI, TAU};

use nalgebra::SVector;

use super::catalogue::{Core, Model, Noise, Slow};
use super::periods::{PeriodSpectrum, Power};
use crate::density::{FgnDensity, Frequency};

/// The logarithm of the level.
pub(super) const LEVEL: usize = 0;
pub(super) const HURST: usize = 1;
/// The logarithm of the noise over the core, at the reference.
pub(super) const NOISE: usize = 2;
/// The logarithm of the core's time scale in bins, or the inverse hyperbolic tangent of a pole.
pub(super) const FAST: usize = 3;
/// The logarithm of the frequency below which a drift exceeds the core, or of a slow memory's
/// power over the core's at frequency 0.
pub(super) const SLOW_SIZE: usize = 4;
/// The logarithm of a slow memory's time scale in bins.
pub(super) const SLOW_SCALE: usize = 5;
/// The inverse hyperbolic tangent of the pole of correlated noise.
pub(super) const NOISE_POLE: usize = 6;
pub(super) const COUNT: usize = 7;

pub(super) type Vector = SVector<f64, COUNT>;

/// Counting in bins folds all higher frequencies back. The nearest, 2π − λ, is taken by itself, and
/// the rest as if they lay here, which is exact to 1% for a spectrum that falls as 1/ω².
const FAR_ALIASES: f64 = 3.7 * PI;
/// Below this λ the nearest holds under 1% of the power, and goes with the rest.
const NEAREST_ALIAS_FROM: f64 = 0.6;

/// A frequency, with what the spectra of continuous traffic need of it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub frequency: Frequency,
    /// The shares of a flat spectrum that come from the frequency itself and from the nearest alias.
    own_share: f64,
    alias_share: f64,
    ln_alias: f64,
}

impl From<Frequency> for Node {
    fn from(frequency: Frequency) -> Self {
        let lambda = frequency.ln.exp();
        let mut node = Self {
            frequency,
            own_share: (frequency.difference_gain / lambda.powi(2)).min(1.0),
            alias_share: 0.0,
            ln_alias: 0.0,
        };
        if lambda >= NEAREST_ALIAS_FROM {
            node.alias_share = frequency.difference_gain / (TAU - lambda).powi(2);
            node.ln_alias = (TAU - lambda).ln();
        }
        node
    }
}

/// A memory that fades as e^(−t/τ), counted in bins. Its spectrum is 1 at frequency 0.
#[derive(Clone, Copy)]
struct Exponential {
    /// 2(cosh r − 1) and sinh(r)/r − 1, for r = 1/τ, and their derivatives by ln τ.
    corner: f64,
    folding: f64,
    corner_by_scale: f64,
    folding_by_scale: f64,
}

impl Exponential {
    fn new(ln_scale: f64) -> Self {
        let r = (-ln_scale).exp();
        let corner = (2.0 * (r / 2.0).sinh()).powi(2);
        // The difference would lose its digits for a small r.
        let folding = if r < 0.01 {
            r * r / 6.0
        } else {
            r.sinh() / r - 1.0
        };
        Self {
            corner,
            folding,
            corner_by_scale: -2.0 * r * r * (1.0 + folding),
            folding_by_scale: folding - corner / 2.0,
        }
    }

    #[inline]
    fn at(&self, frequency: Frequency) -> Power {
        let gain = frequency.difference_gain;
        let inverse = (self.corner + gain).recip();
        let value = (self.corner - gain * self.folding) * inverse;
        let rise = self.corner_by_scale * (1.0 - value) - gain * self.folding_by_scale;
        Power {
            value,
            by_h: 0.0,
            by_scale: rise * inverse,
        }
    }
}

/// The core at its parameters.
enum CoreSpectrum {
    Fgn(FgnDensity),
    Farima {
        h: f64,
    },
    Periods {
        spectrum: PeriodSpectrum,
        ln_scale: f64,
        far: Power,
    },
    Exponential(Exponential),
}

impl CoreSpectrum {
    fn new(core: Core, parameters: &Vector) -> Self {
        let h = parameters[HURST];
        let ln_scale = parameters[FAST];
        match core {
            Core::Fgn => Self::Fgn(FgnDensity::new(h)),
            Core::Farima => Self::Farima { h },
            Core::Periods(traffic) => {
                let spectrum = PeriodSpectrum::new(traffic, h);
                let far = spectrum.at(ln_scale + FAR_ALIASES.ln());
                Self::Periods {
                    spectrum,
                    ln_scale,
                    far,
                }
            }
            Core::Exponential => Self::Exponential(Exponential::new(ln_scale)),
        }
    }

    #[inline]
    fn at(&self, node: &Node) -> Power {
        let frequency = node.frequency;
        let (value, ln_by_h) = match self {
            Self::Fgn(density) => density.at(frequency),
            Self::Farima { h } => {
                let ln_gain = frequency.ln_difference_gain;
                (((0.5 - h) * ln_gain).exp(), -ln_gain)
            }
            Self::Periods {
                spectrum,
                ln_scale,
                far,
            } => {
                let mut sum = Power::default();
                sum.add(spectrum.at(ln_scale + frequency.ln), node.own_share);
                if node.alias_share > 0.0 {
                    sum.add(spectrum.at(ln_scale + node.ln_alias), node.alias_share);
                }
                sum.add(*far, 1.0 - node.own_share - node.alias_share);
                return sum;
            }
            Self::Exponential(memory) => return memory.at(frequency),
        };
        Power {
            value,
            by_h: value * ln_by_h,
            by_scale: 0.0,
        }
    }
}

impl Power {
    fn add(&mut self, other: Self, share: f64) {
        self.value += share * other.value;
        self.by_h += share * other.by_h;
        self.by_scale += share * other.by_scale;
    }
}

/// The factor |1 − p·e^(iλ)|²/(1 − p)², which is 1 at frequency 0. An AR(1) filter divides by it.
#[derive(Clone, Copy, Default)]
struct Pole {
    steepness: f64,
    /// Its derivative by the inverse hyperbolic tangent of p.
    by_parameter: f64,
}

impl Pole {
    fn new(is_used: bool, parameter: f64) -> Self {
        if !is_used {
            return Self::default();
        }
        let ratio = (4.0 * parameter).exp();
        Self {
            steepness: (ratio - 1.0) / 4.0,
            by_parameter: ratio,
        }
    }

    /// The factor, and the derivative of its logarithm.
    #[inline]
    fn at(self, frequency: Frequency) -> (f64, f64) {
        let factor = 1.0 + self.steepness * frequency.difference_gain;
        (
            factor,
            self.by_parameter * frequency.difference_gain / factor,
        )
    }
}

/// The slow part at its parameters, in units of the core at the reference.
enum SlowSpectrum {
    None,
    Drift {
        size: f64,
        ln_by_h: f64,
        ln_by_crossing: f64,
    },
    Memory {
        size: f64,
        memory: Exponential,
    },
}

/// A model at some parameters.
pub(crate) struct Curve {
    model: &'static Model,
    ln_level: f64,
    core: CoreSpectrum,
    /// One over the core at the reference, and the derivatives of the logarithm of that core.
    core_unit: Power,
    noise: f64,
    pole: Pole,
    noise_pole: Pole,
    slow: SlowSpectrum,
}

impl Curve {
    pub(super) fn new(
        model: &'static Model,
        parameters: &Vector,
        reference: &Node,
        length: usize,
    ) -> Self {
        let core = CoreSpectrum::new(model.core, parameters);
        let at_reference = core.at(reference);
        let core_unit = Power {
            value: at_reference.value.recip(),
            by_h: at_reference.by_h / at_reference.value,
            by_scale: at_reference.by_scale / at_reference.value,
        };
        let noise = match model.noise {
            Noise::None => 0.0,
            Noise::White | Noise::Correlated => parameters[NOISE].exp(),
            Noise::Paced => parameters[NOISE].exp() / reference.frequency.difference_gain,
        };
        let slow = match model.slow {
            Slow::None => SlowSpectrum::None,
            Slow::Drift => {
                // It meets the core's power law at its crossing.
                let ln_crossing = parameters[SLOW_SIZE] + (TAU / length as f64).ln();
                let exponent = 1.0 - 2.0 * parameters[HURST];
                let distance = ln_crossing - reference.frequency.ln;
                SlowSpectrum::Drift {
                    size: (exponent * distance + 2.0 * ln_crossing).exp(),
                    ln_by_h: -2.0 * distance,
                    ln_by_crossing: exponent + 2.0,
                }
            }
            Slow::Memory => SlowSpectrum::Memory {
                size: parameters[SLOW_SIZE].exp() * core_unit.value,
                memory: Exponential::new(parameters[SLOW_SCALE]),
            },
        };
        Self {
            model,
            ln_level: parameters[LEVEL],
            core,
            core_unit,
            noise,
            pole: Pole::new(model.is_filtered, parameters[FAST]),
            noise_pole: Pole::new(model.noise == Noise::Correlated, parameters[NOISE_POLE]),
            slow,
        }
    }

    /// The expected periodogram.
    pub fn power(&self, frequency: Frequency) -> f64 {
        let shape = self.add_shape(&frequency.into(), &mut Vector::zeros());
        self.ln_level.exp() * shape
    }

    pub(super) fn is_mostly_core(&self, frequency: Frequency) -> bool {
        let slopes = &mut Vector::zeros();
        self.add_core(&frequency.into(), slopes) > self.add_noise(frequency, slopes)
    }

    pub fn without_drift(mut self) -> Self {
        if self.model.slow == Slow::Drift {
            self.slow = SlowSpectrum::None;
        }
        self
    }

    /// The logarithm of the mean power at two nodes, and its derivatives.
    #[inline]
    pub(super) fn ln_mean(&self, nodes: &[Node; 2]) -> (f64, Vector) {
        let mut slopes = Vector::zeros();
        let sum = self.add_shape(&nodes[0], &mut slopes) + self.add_shape(&nodes[1], &mut slopes);
        slopes /= sum;
        slopes[LEVEL] = 1.0;
        (self.ln_level + (sum / 2.0).ln(), slopes)
    }

    /// The spectrum at level 1. Its derivatives are added to `slopes`.
    #[inline]
    fn add_shape(&self, node: &Node, slopes: &mut Vector) -> f64 {
        self.add_core(node, slopes)
            + self.add_noise(node.frequency, slopes)
            + self.add_slow(node.frequency, slopes)
    }

    #[inline]
    fn add_core(&self, node: &Node, slopes: &mut Vector) -> f64 {
        let core = self.core.at(node);
        let mut gain = self.core_unit.value;
        let mut ln_by_pole = 0.0;
        if self.model.is_filtered {
            let (factor, ln_slope) = self.pole.at(node.frequency);
            gain /= factor;
            ln_by_pole = -ln_slope;
        }
        let value = core.value * gain;
        slopes[HURST] += core.by_h * gain - value * self.core_unit.by_h;
        slopes[FAST] += core.by_scale * gain + value * (ln_by_pole - self.core_unit.by_scale);

        value
    }

    #[inline]
    fn add_noise(&self, frequency: Frequency, slopes: &mut Vector) -> f64 {
        let value = match self.model.noise {
            Noise::None | Noise::White => self.noise,
            Noise::Paced => self.noise * frequency.difference_gain,
            Noise::Correlated => {
                let (factor, ln_slope) = self.noise_pole.at(frequency);
                slopes[NOISE_POLE] -= self.noise / factor * ln_slope;
                self.noise / factor
            }
        };
        slopes[NOISE] += value;
        value
    }

    #[inline]
    fn add_slow(&self, frequency: Frequency, slopes: &mut Vector) -> f64 {
        match self.slow {
            SlowSpectrum::None => 0.0,
            SlowSpectrum::Drift {
                size,
                ln_by_h,
                ln_by_crossing,
            } => {
                let value = size / frequency.difference_gain;
                slopes[HURST] += value * ln_by_h;
                slopes[SLOW_SIZE] += value * ln_by_crossing;
                value
            }
            SlowSpectrum::Memory { size, memory } => {
                let power = memory.at(frequency);
                let value = size * power.value;
                slopes[SLOW_SIZE] += value;
                slopes[SLOW_SCALE] += size * power.by_scale;
                slopes[FAST] -= value * self.core_unit.by_scale;
                value
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::catalogue::ALL;
    use super::*;

    const LENGTH: usize = 10_000;

    /// The twin is a finite difference.
    #[test]
    fn the_derivatives_of_every_model_are_those_of_its_values() {
        const STEP: f64 = 1e-6;
        let reference = Frequency::new(1500.0, LENGTH).into();
        let parameters = Vector::from([0.3, 0.742, -0.4, 0.71, 1.3, 0.9, 0.4]);
        for model in ALL {
            for j in [3.0, 200.0, 4000.0] {
                let nodes = [j, 1.1 * j].map(|j| Frequency::new(j, LENGTH).into());
                let at =
                    |parameters| Curve::new(model, &parameters, &reference, LENGTH).ln_mean(&nodes);
                let (value, slopes) = at(parameters);
                for index in 0..COUNT {
                    let mut moved = parameters;
                    moved[index] += STEP;
                    let slope = (at(moved).0 - value) / STEP;
                    assert!(
                        (slope - slopes[index]).abs() < 1e-3,
                        "{}, {index}",
                        model.name
                    );
                }
            }
        }
    }

    /// The twin adds up the aliases of the Lorentzian 1/(1 + ω²τ²), each under the bin's own gain.
    #[test]
    fn an_exponential_memory_is_the_folded_lorentzian() {
        for scale in [0.3_f64, 4.0, 500.0] {
            let frequency = Frequency::new(2000.0, LENGTH);
            let mut folded = 0.0;
            for alias in -2000..=2000 {
                let omega = frequency.ln.exp() + TAU * f64::from(alias);
                folded +=
                    frequency.difference_gain / omega.powi(2) / (1.0 + (omega * scale).powi(2));
            }
            let found = Exponential::new(scale.ln()).at(frequency).value;
            assert!((found / folded - 1.0).abs() < 1e-5, "{scale}");
        }
    }
}
