//! Laws for the length of a flow or a pause, in bins.
//!
//! A period that covers a given instant is longer than a typical one: its density is weighted by
//! its length. Each law draws such periods exactly, so that traffic can start in its stationary
//! state, which no warm-up reaches when the tail is heavy.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Gamma, StandardNormal};

pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// Where a law has a `tail`, the chance of exceeding x falls as x to the power of −`tail`.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Burr's type XII. It is the log-logistic law when `rise` equals `tail`.
    Burr {
        rise: f64,
        tail: f64,
    },
    Frechet {
        tail: f64,
    },
    /// A lognormal times a Pareto variable: the body of the one and the tail of the other.
    LognormalPareto {
        sigma: f64,
        tail: f64,
    },
    /// All its moments are finite, though below a `power` of 1 it outlasts the exponential.
    Weibull {
        power: f64,
    },
    /// A sum of exponential stages.
    Erlang {
        stages: f64,
    },
    /// The reciprocal of a gamma variable.
    InverseGamma {
        tail: f64,
    },
    /// The ratio of two gamma variables.
    BetaPrime {
        rise: f64,
        tail: f64,
    },
    /// The reciprocal of a Burr variable.
    Dagum {
        rise: f64,
        tail: f64,
    },
    /// The size of Student's t with `tail` degrees of freedom.
    HalfStudent {
        tail: f64,
    },
    /// All its moments are finite.
    Lognormal {
        sigma: f64,
    },
    /// From 0 to twice the mean.
    Uniform,
}

impl Shape {
    pub const EXPONENTIAL: Self = Self::Erlang { stages: 1.0 };

    pub fn log_logistic(tail: f64) -> Self {
        Self::Burr { rise: tail, tail }
    }

    pub fn with_mean(self, mean: f64) -> Law {
        Law {
            shape: self,
            scale: mean / self.mean(),
            mean,
        }
    }

    fn mean(self) -> f64 {
        match self {
            Self::Burr { rise, tail } => {
                gamma(1.0 + 1.0 / rise) * gamma((tail - 1.0) / rise) / gamma(tail / rise)
            }
            Self::Frechet { tail } => gamma(1.0 - 1.0 / tail),
            Self::LognormalPareto { sigma, tail } => {
                (sigma * sigma / 2.0).exp() * tail / (tail - 1.0)
            }
            Self::Weibull { power } => gamma(1.0 + 1.0 / power),
            Self::Erlang { stages } => stages,
            Self::InverseGamma { tail } => 1.0 / (tail - 1.0),
            Self::BetaPrime { rise, tail } => rise / (tail - 1.0),
            Self::Dagum { rise, tail } => {
                gamma((rise + 1.0) / tail) * gamma(1.0 - 1.0 / tail) / gamma(rise / tail)
            }
            Self::HalfStudent { tail } => {
                gamma((tail - 1.0) / 2.0) / (gamma(0.5) * gamma(tail / 2.0))
            }
            Self::Lognormal { sigma } => (sigma * sigma / 2.0).exp(),
            Self::Uniform => 0.5,
        }
    }

    /// From the density times x to the power of `weight`, which only moves the parameters.
    fn draw(self, random: &mut Random, weight: f64) -> f64 {
        match self {
            Self::Burr { rise, tail } => {
                let above = draw_gamma(random, 1.0 + weight / rise);
                let below = draw_gamma(random, (tail - weight) / rise);
                (above / below).powf(1.0 / rise)
            }
            Self::Frechet { tail } => draw_gamma(random, 1.0 - weight / tail).powf(-1.0 / tail),
            Self::LognormalPareto { sigma, tail } => {
                let normal: f64 = random.sample(StandardNormal);
                let body = sigma * (normal + weight * sigma);
                (body + draw_gamma(random, 1.0) / (tail - weight)).exp()
            }
            Self::Weibull { power } => draw_gamma(random, 1.0 + weight / power).powf(1.0 / power),
            Self::Erlang { stages } => draw_gamma(random, stages + weight),
            Self::InverseGamma { tail } => 1.0 / draw_gamma(random, tail - weight),
            Self::BetaPrime { rise, tail } => {
                draw_gamma(random, rise + weight) / draw_gamma(random, tail - weight)
            }
            Self::Dagum { rise, tail } => {
                let above = draw_gamma(random, (rise + weight) / tail);
                let below = draw_gamma(random, 1.0 - weight / tail);
                (above / below).powf(1.0 / tail)
            }
            Self::HalfStudent { tail } => {
                let above = draw_gamma(random, (1.0 + weight) / 2.0);
                let below = draw_gamma(random, (tail - weight) / 2.0);
                (above / below).sqrt()
            }
            Self::Lognormal { sigma } => {
                let normal: f64 = random.sample(StandardNormal);
                (sigma * (normal + weight * sigma)).exp()
            }
            Self::Uniform => random.random::<f64>().powf(1.0 / (1.0 + weight)),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Law {
    shape: Shape,
    scale: f64,
    pub mean: f64,
}

impl Law {
    pub fn draw(self, random: &mut Random) -> f64 {
        self.scale * self.shape.draw(random, 0.0)
    }

    /// The start and the end of a period that covers time 0.
    pub fn under_way(self, random: &mut Random) -> (f64, f64) {
        let length = self.scale * self.shape.draw(random, 1.0);
        let past: f64 = random.random();
        (-past * length, (1.0 - past) * length)
    }
}

fn draw_gamma(random: &mut Random, shape: f64) -> f64 {
    random.sample(Gamma::new(shape, 1.0).expect("each law has a finite mean"))
}

/// Γ(x) to seven digits, by Stirling's series at x + 30.
fn gamma(x: f64) -> f64 {
    let mut z = x;
    let mut product = 1.0;
    for _ in 0..30 {
        product *= z;
        z += 1.0;
    }
    (TAU / z).sqrt() * (z * z.ln() - z + 1.0 / (12.0 * z)).exp() / product
}
