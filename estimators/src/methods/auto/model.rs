//! One model of the spectrum: long memory, with optional terms for what traffic adds to it.
//!
//! It is fitted to the logarithms of the pooled powers, with a loss that gives little weight to a band
//! far off the rest, and a wide normal prior on each parameter. The prior keeps a term finite where the
//! data do not ask for it, and lets Laplace's method give the evidence for the model.

use std::f64::consts::TAU;

use nalgebra::{SMatrix, SVector};

use super::pooled::Band;
use crate::density::{FgnDensity, Frequency};

const LEVEL: usize = 0;
const HURST: usize = 1;
/// The logarithm of the white noise over the long-memory part, at a period of 2π bins.
const NOISE: usize = 2;
/// The inverse hyperbolic tangent of the coefficient of the short memory.
const POLE: usize = 3;
/// The logarithm of the frequency below which the drift exceeds the rest.
const DRIFT: usize = 4;
const COUNT: usize = 5;

type Vector = SVector<f64, COUNT>;
type Matrix = SMatrix<f64, COUNT, COUNT>;

/// Student's loss with these degrees of freedom keeps 98% of the efficiency on normal errors.
const TAIL: f64 = 12.0;
/// Short memory must level off above this frequency, or it could pass for anything.
const LOWEST_CORNER: f64 = 12.0;
const CLEAR_FREQUENCIES: f64 = 48.0;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Short {
    None,
    /// The long-memory part goes through an AR(1) filter.
    Filter,
    /// The noise does.
    Noise,
}

/// What counting adds to long memory, or takes from it.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Noise {
    None,
    White,
    /// Differenced white noise: a packet of a steady stream falls in one bin or the next.
    Paced,
    /// The power law less a constant, as from heavy-tailed periods that are never short.
    Lacking,
}

impl Noise {
    /// Beside a constant, an H below 0.5 would not be that of the large scales.
    pub fn needs_persistence(self) -> bool {
        matches!(self, Self::White | Self::Lacking)
    }
}

/// Which terms a model has.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) struct Terms {
    /// The long-memory part is FARIMA(0, d, 0), and not fGn. The two differ at short periods.
    pub farima: bool,
    pub noise: Noise,
    pub short: Short,
    /// Power that falls as 1/λ², as from shifts of level or a wandering mean.
    pub drift: bool,
}

/// The bands to fit, lowest first.
#[derive(Clone, Copy)]
pub(super) struct Data<'a> {
    pub bands: &'a [Band],
    pub length: usize,
    /// A variance added to each band's logarithm, for a spectrum that follows the model only roughly.
    pub roughness: f64,
}

#[derive(Clone)]
pub(super) struct Fit {
    pub terms: Terms,
    parameters: Vector,
    pub variance: f64,
    /// Minus twice the logarithm of the evidence.
    pub score: f64,
    /// The loss alone, which is about one for each band if the model holds.
    pub loss: f64,
}

/// A model at some parameters.
pub(super) struct Curve {
    terms: Terms,
    parameters: Vector,
    density: Option<FgnDensity>,
    noise: f64,
    pole: f64,
    /// The drift's power times 2(1 − cos λ), and the derivatives of its logarithm.
    drift: (f64, Vector),
}

impl Curve {
    fn new(terms: Terms, parameters: Vector, length: usize) -> Self {
        let density = (!terms.farima).then(|| FgnDensity::new(parameters[HURST]));
        let noise = if terms.noise == Noise::None {
            0.0
        } else {
            parameters[NOISE].exp()
        };
        let pole = if terms.short == Short::None {
            0.0
        } else {
            parameters[POLE].tanh()
        };
        let mut curve = Self {
            terms,
            parameters,
            density,
            noise,
            pole,
            drift: (0.0, Vector::zeros()),
        };
        if terms.drift {
            let crossing = Frequency::new(parameters[DRIFT].exp(), length);
            let (rest, mut slopes) = curve.shape(crossing);
            slopes /= rest;
            slopes[DRIFT] = (rest.ln()
                - curve
                    .shape(Frequency::new((parameters[DRIFT] - 0.01).exp(), length))
                    .0
                    .ln())
                / 0.01
                + 2.0;
            curve.drift = (rest * crossing.difference_gain, slopes);
        }
        curve
    }

    /// The spectrum at level 1, and its derivatives.
    #[inline]
    fn shape(&self, frequency: Frequency) -> (f64, Vector) {
        let (mut long, mut by_h) = self.density.as_ref().map_or_else(
            || {
                (
                    ((0.5 - self.parameters[HURST]) * frequency.ln_difference_gain).exp(),
                    -frequency.ln_difference_gain,
                )
            },
            |density| density.at(frequency),
        );
        let (mut noise, mut slopes) = (self.noise, Vector::zeros());
        let mut by_lack = 0.0;
        if self.terms.noise == Noise::Lacking {
            // long²/(long + noise) is long − noise where the noise is small, and stays positive.
            by_lack = -noise / (long + noise);
            (long, by_h, noise) = (long * (1.0 + by_lack), by_h * (1.0 - by_lack), 0.0);
        }
        if self.terms.short != Short::None {
            // The filter passes the lowest frequencies unchanged.
            let (pole, gain) = (self.pole, frequency.difference_gain);
            let steepness = pole / (1.0 - pole).powi(2);
            let pass = (1.0 + steepness * gain).recip();
            let filtered = if self.terms.short == Short::Filter {
                &mut long
            } else {
                &mut noise
            };
            *filtered *= pass;
            slopes[POLE] = -*filtered * pass * gain * ((1.0 + pole) / (1.0 - pole)).powi(2);
        }
        noise *= if self.terms.noise == Noise::Paced {
            frequency.difference_gain
        } else {
            1.0
        };
        (slopes[HURST], slopes[NOISE]) = (long * by_h, noise + long * by_lack);
        if self.drift.0 == 0.0 {
            return (long + noise, slopes);
        }
        let drift = self.drift.0 / frequency.difference_gain;
        (long + noise + drift, slopes + self.drift.1 * drift)
    }

    pub fn power(&self, frequency: Frequency) -> f64 {
        self.parameters[LEVEL].exp() * self.shape(frequency).0
    }

    pub fn without_drift(self) -> Self {
        Self {
            drift: (0.0, Vector::zeros()),
            ..self
        }
    }

    /// The residual of a band's logarithm, and the derivatives of its fitted value.
    #[inline]
    fn residual(&self, band: &Band) -> (f64, Vector) {
        let [(low, low_slopes), (high, high_slopes)] = band.nodes.map(|node| self.shape(node));
        let mut slopes = (low_slopes + high_slopes) / (low + high);
        slopes[LEVEL] = 1.0;
        (
            band.log - self.parameters[LEVEL] - ((low + high) / 2.0).ln(),
            slopes,
        )
    }
}

/// The objective at some parameters, with what a step from there needs.
struct Trial {
    parameters: Vector,
    loss: f64,
    objective: f64,
    gradient: Vector,
    curvature: Matrix,
}

struct Problem<'a> {
    terms: Terms,
    data: Data<'a>,
    /// Of the priors. A term that the model lacks rests at its centre.
    centre: Vector,
    precision: Vector,
    bounds: [Vector; 2],
}

impl Problem<'_> {
    /// With a `tail` of infinity the loss is plain least squares.
    fn try_at(&self, parameters: Vector, tail: f64) -> Trial {
        let parameters = parameters.sup(&self.bounds[0]).inf(&self.bounds[1]);
        let (curve, away) = (
            Curve::new(self.terms, parameters, self.data.length),
            parameters - self.centre,
        );
        let (mut gradient, mut curvature, mut loss) = (
            -away.component_mul(&self.precision),
            Matrix::from_diagonal(&self.precision),
            0.0,
        );
        for band in self.data.bands {
            let ((residual, slopes), precision) = (
                curve.residual(band),
                (band.variance + self.data.roughness).recip(),
            );
            let excess = residual * residual * precision / tail;
            loss += if tail.is_finite() {
                (tail + 1.0) * excess.ln_1p()
            } else {
                residual * residual * precision
            };
            let weighted = slopes * (precision * (1.0 + tail.recip()) / (1.0 + excess));
            gradient += weighted * residual;
            curvature += weighted * slopes.transpose();
        }
        Trial {
            parameters,
            loss,
            objective: loss + away.component_mul(&self.precision).dot(&away),
            gradient,
            curvature,
        }
    }

    /// Gauss and Newton's steps, halved until they help.
    fn descend(&self, start: Vector, tail: f64, most_steps: usize) -> Option<Trial> {
        let mut best = self.try_at(start, tail);
        for _ in 0..most_steps {
            let mut curvature = best.curvature;
            for at in 0..COUNT {
                let is_held =
                    best.parameters[at] == self.bounds[usize::from(best.gradient[at] > 0.0)][at];
                curvature[(at, at)] += if is_held { 1e15 } else { 0.0 };
            }
            let step = curvature.cholesky()?.solve(&best.gradient);
            if step.dot(&best.gradient) < 1e-3 {
                break;
            }
            let reach = (step[HURST].abs() / 0.4)
                .max(step.rows(NOISE, 3).amax() / 2.0)
                .max(1.0);
            let mut trials = [1.0, 0.4, 0.1, 0.02]
                .into_iter()
                .map(|share| self.try_at(best.parameters + step * (share / reach), tail));
            let Some(better) = trials.find(|trial| trial.objective < best.objective) else {
                break;
            };
            best = better;
        }
        best.objective.is_finite().then_some(best)
    }
}

impl Fit {
    /// Searches from `start`, if that has the same terms; else from H = `h` and the priors' centres, that of
    /// the short memory moved by `pole`.
    pub fn new(
        terms: Terms,
        data: Data,
        (h, pole): (f64, f64),
        start: Option<&Fit>,
    ) -> Option<Self> {
        let top = data.bands.last()?.frequencies.end as f64;
        // Within the band fitted, noise matters if it nears the long-memory part at the top.
        let ln_top = (TAU * top / data.length as f64).ln().min(0.0);
        let last_pole = (1.0 - TAU * LOWEST_CORNER / data.length as f64)
            .max(0.5)
            .atanh();
        // Either term could hide the power law at all frequencies, and must leave it the lowest.
        let ln_clear = (TAU * CLEAR_FREQUENCIES / data.length as f64).ln().min(0.0);
        let (noise, most_noise) = match terms.noise {
            Noise::Paced => (-2.0 * ln_top, -2.0 * ln_clear),
            Noise::Lacking => (-0.25 * ln_top, -0.35 * ln_clear),
            _ => (-0.5 * ln_top, 25.0),
        };
        let centre = Vector::from([
            0.0,
            0.7,
            noise.min(most_noise),
            (-0.5 * ln_top
                + if terms.short == Short::Noise {
                    1.0
                } else {
                    0.0
                })
            .min(last_pole),
            1.5,
        ]);
        let precision = Vector::from([1e-6, 1.0, 0.2, 0.7, 0.5]);
        let bounds = [
            Vector::from([
                -1e3,
                if terms.noise.needs_persistence() {
                    0.5
                } else {
                    0.001
                },
                -12.0,
                -2.0,
                -1.0,
            ]),
            Vector::from([1e3, 2.5, most_noise, last_pole, (top / 16.0).max(5.0).ln()]),
        ];
        let problem = Problem {
            terms,
            data,
            centre,
            precision,
            bounds,
        };
        let start = match start {
            Some(start) => start.parameters,
            None => {
                let mut start = Vector::from([
                    0.0,
                    h,
                    centre[NOISE],
                    (centre[POLE] + pole).min(last_pole),
                    centre[DRIFT],
                ]);
                let curve = Curve::new(terms, start, data.length);
                start[LEVEL] = data
                    .bands
                    .iter()
                    .map(|band| curve.residual(band).0)
                    .sum::<f64>()
                    / data.bands.len() as f64;
                // Far from the answer every band is an outlier, so the first steps weigh them all alike.
                let rough = Problem {
                    data: Data {
                        roughness: data.roughness + 0.01,
                        ..data
                    },
                    ..problem
                };
                rough.descend(start, f64::INFINITY, 4)?.parameters
            }
        };
        let best = problem.descend(start, TAIL, 25)?;
        let factor = best.curvature.cholesky()?;
        let occam = factor.ln_determinant() - precision.map(f64::ln).sum();
        let spread: f64 = data
            .bands
            .iter()
            .map(|band| (data.roughness / band.variance).ln_1p())
            .sum();
        Some(Self {
            terms,
            parameters: best.parameters,
            variance: factor.inverse()[(HURST, HURST)],
            score: best.objective + occam + spread,
            loss: best.loss,
        })
    }

    pub fn h(&self) -> f64 {
        self.parameters[HURST]
    }

    pub fn curve(&self, length: usize) -> Curve {
        Curve::new(self.terms, self.parameters, length)
    }
}
