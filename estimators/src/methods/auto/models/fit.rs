//! Fits one model to the logarithms of the pooled powers, and gives the evidence for it.
//!
//! The loss gives little weight to a band that lies far off the rest. The evidence is by Laplace's
//! method. The solver is written out, and not argmin's, because it shares one pass over the bands
//! between the loss, the gradient and the curvature, and holds parameters at their bounds.

use std::f64::consts::TAU;

use nalgebra::SMatrix;

use super::catalogue::{Core, Model, Slow};
use super::curve::{COUNT, Curve, FAST, HURST, LEVEL, Node, SLOW_SCALE, Vector};
use super::prior::{Prior, Reach};
use crate::density::Frequency;
use crate::methods::auto::bursts::BurstVariance;

type Matrix = SMatrix<f64, COUNT, COUNT>;

/// Student's loss with these degrees of freedom keeps 98% of the efficiency on normal errors.
const TAIL: f64 = 12.0;
/// Far from the answer every band is an outlier. So the first steps take plain squares, with this
/// variance added, which weighs the bands nearly alike.
const FIRST_ROUGHNESS: f64 = 0.01;
const FIRST_STEPS: usize = 4;
/// The spectra of periods ripple, and their table and a band's two nodes follow that to this share.
const ERROR_OF_PERIODS: f64 = 0.02;
/// A fit that converges does so in about five steps. One that takes this many creeps along a ridge.
const MOST_STEPS: usize = 25;
/// A step that promises less than this moves the parameters by a thirtieth of their error.
const LEAST_GAIN: f64 = 1e-3;
/// The curve is nearly linear over a step of this much in H, or in any other parameter.
const LONGEST_STEP_IN_H: f64 = 0.4;
const LONGEST_STEP: f64 = 2.0;
/// The shares of a step that are tried, until one helps.
const STEP_SHARES: [f64; 4] = [1.0, 0.4, 0.1, 0.02];
/// A curvature that no gradient can overcome, for a parameter that presses on its bound.
const HELD: f64 = 1e15;
/// A loss of this much for each band is twice what a true model leaves, so another start is tried.
const POOR_LOSS_PER_BAND: f64 = 2.0;

/// One band, as a fit needs it.
pub(super) struct Observation {
    pub nodes: [Node; 2],
    /// The logarithm of the power, without its bias; and the variance of that.
    pub log: f64,
    pub variance: f64,
    pub bursts: BurstVariance,
}

/// The bands to fit, lowest first.
#[derive(Clone, Copy)]
pub(super) struct Data<'a> {
    pub bands: &'a [Observation],
    pub reach: Reach,
    /// A variance added to each band's logarithm, for a spectrum that follows the model only roughly.
    pub roughness: f64,
}

#[derive(Clone)]
pub(crate) struct Fit {
    pub model: &'static Model,
    parameters: Vector,
    reach: Reach,
    /// Of H.
    pub variance: f64,
    /// Minus twice the logarithm of the evidence.
    pub(super) score: f64,
    /// The loss alone, which is about one for each band if the model holds.
    pub(super) loss: f64,
}

impl Fit {
    /// `plain_h` is that of the fit of plain fGn, from which some models start.
    pub(super) fn new(model: &'static Model, data: Data, plain_h: f64) -> Option<Self> {
        let reach = data.reach;
        let problem = Problem {
            model,
            data,
            prior: Prior::new(model, reach, plain_h),
            reference: reference(reach),
        };
        let mut starts = problem.ranked_starts().into_iter();
        let mut best = problem.solve(starts.next()?);
        let poor = POOR_LOSS_PER_BAND * data.bands.len() as f64;
        if best.as_ref().is_none_or(|best| best.loss > poor) {
            let other = starts.next().and_then(|start| problem.solve(start));
            best = best
                .into_iter()
                .chain(other)
                .min_by(|a, b| a.objective.total_cmp(&b.objective));
        }
        let best = best?;

        let factor = best.curvature.cholesky()?;
        let freedom = factor.ln_determinant() - problem.prior.precision.map(f64::ln).sum();
        let mut widening = 0.0;
        for band in data.bands {
            widening += (problem.variance(band) / band.variance).ln();
        }
        Some(Self {
            model,
            parameters: best.parameters,
            reach,
            variance: factor.inverse()[(HURST, HURST)],
            score: best.objective + freedom + widening,
            loss: best.loss,
        })
    }

    pub fn h(&self) -> f64 {
        if self.model.is_rival() {
            0.5
        } else {
            self.parameters[HURST]
        }
    }

    /// The time in bins over which the slowest exponential memory fades, for a model that has one.
    pub fn slowest_memory(&self) -> f64 {
        match self.model.slow {
            Slow::Memory => self.parameters[SLOW_SCALE].max(self.parameters[FAST]).exp(),
            _ => self.parameters[FAST].exp(),
        }
    }

    /// The frequencies below the corner of that memory, where the spectrum is flat.
    pub(super) fn plateau(&self) -> f64 {
        self.reach.length as f64 / (TAU * self.slowest_memory())
    }

    /// Whether the core stands out of the noise at frequency `j`.
    pub(super) fn shows_its_core(&self, j: f64) -> bool {
        self.curve()
            .is_mostly_core(Frequency::new(j, self.reach.length))
    }

    pub fn curve(&self) -> Curve {
        Curve::new(
            self.model,
            &self.parameters,
            &reference(self.reach),
            self.reach.length,
        )
    }
}

fn reference(reach: Reach) -> Node {
    Frequency::new(reach.reference(), reach.length).into()
}

/// How a band's distance from the curve is counted.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    RoughSquares,
    Student,
}

/// The objective at some parameters, with what a step from there needs.
struct Trial {
    parameters: Vector,
    loss: f64,
    /// The loss and the priors' part.
    objective: f64,
    gradient: Vector,
    curvature: Matrix,
}

struct Problem<'a> {
    model: &'static Model,
    data: Data<'a>,
    prior: Prior,
    reference: Node,
}

impl Problem<'_> {
    fn curve(&self, parameters: &Vector) -> Curve {
        Curve::new(
            self.model,
            parameters,
            &self.reference,
            self.data.reach.length,
        )
    }

    /// Of a band's logarithm, if this model holds.
    fn variance(&self, band: &Observation) -> f64 {
        let of_bursts = if self.model.has_heavy_tail {
            band.bursts.if_heavy_tailed
        } else {
            band.bursts.seen
        };
        let of_the_table = match self.model.core {
            Core::Periods(_) => ERROR_OF_PERIODS.powi(2),
            _ => 0.0,
        };
        band.variance + of_bursts + of_the_table + self.data.roughness
    }

    /// The prior's starts, each at its best level, with the nearest to the data first.
    fn ranked_starts(&self) -> Vec<Vector> {
        let mut ranked = Vec::with_capacity(self.prior.starts.len());
        for mut start in self.prior.starts.iter().copied() {
            let curve = self.curve(&start);
            let mut weights = 0.0;
            let mut sum = 0.0;
            let mut squares = 0.0;
            for band in self.data.bands {
                let residual = band.log - curve.ln_mean(&band.nodes).0;
                let weight = (self.variance(band) + FIRST_ROUGHNESS).recip();
                weights += weight;
                sum += weight * residual;
                squares += weight * residual * residual;
            }
            start[LEVEL] = sum / weights;
            ranked.push((squares - sum * sum / weights, start));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, start)| start).collect()
    }

    fn solve(&self, start: Vector) -> Option<Trial> {
        let near = self.descend(start, Loss::RoughSquares, FIRST_STEPS)?;
        self.descend(near.parameters, Loss::Student, MOST_STEPS)
    }

    /// Gauss and Newton's steps, shortened until they help.
    fn descend(&self, start: Vector, loss: Loss, most_steps: usize) -> Option<Trial> {
        let mut best = self.try_at(start, loss);
        for _ in 0..most_steps {
            let step = self.step_from(&best)?;
            if step.dot(&best.gradient) < LEAST_GAIN {
                break;
            }
            let beyond_h = step.rows(HURST + 1, COUNT - HURST - 1).amax() / LONGEST_STEP;
            let excess = (step[HURST].abs() / LONGEST_STEP_IN_H)
                .max(beyond_h)
                .max(1.0);
            let mut trials = STEP_SHARES
                .into_iter()
                .map(|share| self.try_at(best.parameters + step * (share / excess), loss));
            let Some(better) = trials.find(|trial| trial.objective < best.objective) else {
                break;
            };
            best = better;
        }
        best.objective.is_finite().then_some(best)
    }

    fn step_from(&self, trial: &Trial) -> Option<Vector> {
        let mut curvature = trial.curvature;
        for index in 0..COUNT {
            let bounds = if trial.gradient[index] > 0.0 {
                &self.prior.most
            } else {
                &self.prior.least
            };
            if trial.parameters[index] == bounds[index] {
                curvature[(index, index)] += HELD;
            }
        }
        Some(curvature.cholesky()?.solve(&trial.gradient))
    }

    fn try_at(&self, parameters: Vector, loss: Loss) -> Trial {
        let parameters = parameters.sup(&self.prior.least).inf(&self.prior.most);
        let curve = self.curve(&parameters);
        let away = parameters - self.prior.centre;
        let pull = away.component_mul(&self.prior.precision);
        let mut trial = Trial {
            parameters,
            loss: 0.0,
            objective: pull.dot(&away),
            gradient: -pull,
            curvature: Matrix::from_diagonal(&self.prior.precision),
        };
        for band in self.data.bands {
            let (fitted, slopes) = curve.ln_mean(&band.nodes);
            let residual = band.log - fitted;
            let variance = self.variance(band);
            let weight = if loss == Loss::RoughSquares {
                trial.loss += residual * residual / (variance + FIRST_ROUGHNESS);
                (variance + FIRST_ROUGHNESS).recip()
            } else {
                let excess = residual * residual / (variance * TAIL);
                trial.loss += (TAIL + 1.0) * excess.ln_1p();
                (1.0 + TAIL.recip()) / (variance * (1.0 + excess))
            };
            let weighted = slopes * weight;
            trial.gradient += weighted * residual;
            trial.curvature += weighted * slopes.transpose();
        }
        trial.objective += trial.loss;
        trial
    }
}
