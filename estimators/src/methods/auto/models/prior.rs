//! What is expected of each parameter before the fit, and where the search for it starts.
//!
//! Each has a wide normal prior. That keeps a term finite where the data do not ask for it, and
//! makes a model pay for its freedom. A spread of 1.75 in a logarithm allows a factor of 30 each
//! way, so that the data and not the centre decide. The bounds keep one term from passing for
//! another, or else only keep the arithmetic finite. The starts cover each prior in steps that
//! the fit can bridge.

use std::f64::consts::TAU;

use super::catalogue::{Core, Model, Noise, Slow};
use super::curve::{FAST, HURST, LEVEL, NOISE, NOISE_POLE, SLOW_SCALE, SLOW_SIZE, Vector};
use super::periods::{LEAST_H, MOST_H, Traffic};

/// A short memory must level off above this frequency, in cycles over the series. Fewer show no
/// plateau, and it could pass for anything.
const LOWEST_CORNER: f64 = 12.0;
/// A rival's slowest memory may level off later, since its doubt is then the honest answer. A
/// random walk still beats it.
const LOWEST_RIVAL_CORNER: f64 = 6.0;
/// Pacing could hide the core at all frequencies, and must leave it this many of the lowest.
const CLEAR_FREQUENCIES: f64 = 48.0;
/// A drift must leave the core the top four octaves, or it would be the core itself.
const CLEAR_OF_DRIFT: f64 = 16.0;

/// The range of frequencies that is fitted, from which the priors take their scale.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub length: usize,
    /// In cycles over the series.
    pub top: f64,
}

impl Reach {
    /// The logarithm of the time scale in bins that has its corner at frequency `j`.
    fn ln_scale_at(self, j: f64) -> f64 {
        (self.length as f64 / (TAU * j)).ln()
    }

    /// The frequency at which the core is 1: the top, or a period of 2π bins if that is lower,
    /// since the cores differ above it.
    pub fn reference(self) -> f64 {
        self.top.min(self.length as f64 / TAU)
    }
}

/// The prior of one parameter.
struct Belief {
    centre: f64,
    spread: f64,
    least: f64,
    most: f64,
    /// The values to start from, of which the fit takes the best.
    starts: Vec<f64>,
}

impl Belief {
    fn new(centre: f64, spread: f64, least: f64, most: f64) -> Self {
        let most = most.max(least);
        let centre = centre.clamp(least, most);
        Self {
            centre,
            spread,
            least,
            most,
            starts: vec![centre],
        }
    }

    /// A parameter that the model lacks, or holds fixed.
    fn fixed(value: f64) -> Self {
        Self::new(value, 1.0, value, value)
    }

    fn starting(mut self, starts: &[f64]) -> Self {
        self.starts = starts
            .iter()
            .map(|start| start.clamp(self.least, self.most))
            .collect();
        self.starts.dedup();
        self
    }

    fn starting_off_centre(self, offsets: &[f64]) -> Self {
        let starts: Vec<f64> = offsets.iter().map(|offset| self.centre + offset).collect();
        self.starting(&starts)
    }
}

/// The priors of all the parameters of one model.
pub(super) struct Prior {
    pub centre: Vector,
    pub precision: Vector,
    pub least: Vector,
    pub most: Vector,
    /// Every combination of the values to start from. The level is left to the fit.
    pub starts: Vec<Vector>,
}

impl Prior {
    /// `plain_h` is that of the fit of plain fGn.
    pub fn new(model: &Model, reach: Reach, plain_h: f64) -> Self {
        let mut prior = Self {
            centre: Vector::zeros(),
            precision: Vector::zeros(),
            least: Vector::zeros(),
            most: Vector::zeros(),
            starts: vec![Vector::zeros()],
        };
        // Any level will do, and its cost is the same in every model.
        prior.set(LEVEL, Belief::new(0.0, 1e3, -1e3, 1e3));
        prior.set(HURST, hurst(model, plain_h));
        prior.set(NOISE, noise(model, reach));
        prior.set(FAST, fast(model, reach));
        prior.set(SLOW_SIZE, slow_size(model, reach));
        prior.set(SLOW_SCALE, slow_scale(model, reach));
        prior.set(NOISE_POLE, noise_pole(model, reach));
        prior
    }

    fn set(&mut self, index: usize, belief: Belief) {
        self.centre[index] = belief.centre;
        self.precision[index] = belief.spread.powi(-2);
        self.least[index] = belief.least;
        self.most[index] = belief.most;
        let mut starts = Vec::with_capacity(self.starts.len() * belief.starts.len());
        for mut start in self.starts.iter().copied() {
            for &value in &belief.starts {
                start[index] = value;
                starts.push(start);
            }
        }
        self.starts = starts;
    }
}

fn hurst(model: &Model, plain_h: f64) -> Belief {
    match model.core {
        Core::Exponential => Belief::fixed(0.5),
        // Shapes from 1.15 to 1.75 lie within one deviation.
        Core::Periods(_) => Belief::new(0.78, 0.15, LEAST_H, MOST_H),
        Core::Fgn | Core::Farima => {
            // The formula goes on above 1, as far as the running total of a running total.
            let least = if model.needs_persistence() {
                0.5
            } else {
                0.001
            };
            let belief = Belief::new(0.7, 1.0, least, 2.5);
            if !model.is_filtered && model.noise == Noise::None && model.slow == Slow::None {
                return belief.starting(&[plain_h]);
            }
            // A further term may have raised the plain H, or lowered it.
            belief.starting(&[plain_h, if plain_h > 0.8 { 0.6 } else { 0.9 }])
        }
    }
}

/// Noise matters if it nears the core at the top, and may well be a hundred times more or less.
fn noise(model: &Model, reach: Reach) -> Belief {
    let most = match model.noise {
        Noise::None => return Belief::fixed(0.0),
        Noise::Paced => 2.0 * (reach.reference() / CLEAR_FREQUENCIES).ln().max(0.0),
        Noise::White | Noise::Correlated => 25.0,
    };
    match model.core {
        Core::Fgn | Core::Farima => Belief::new(0.0, 2.25, -12.0, most),
        // These cores fall steeply, so counts lie far above them at the top, and a fluid has none.
        Core::Periods(_) | Core::Exponential => {
            Belief::new(-1.0, 3.5, -12.0, most).starting(&[-3.0, 0.5, 4.0])
        }
    }
}

/// A short memory is expected near the top, and may lie some octaves below it.
fn fast(model: &Model, reach: Reach) -> Belief {
    let at_top = reach.ln_scale_at(reach.reference());
    let slowest = reach.ln_scale_at(LOWEST_CORNER).max(0.0);
    match model.core {
        // The gaps between packets are mostly far shorter than a bin.
        Core::Periods(Traffic::ParetoRenewals) => {
            Belief::new(-2.0, 2.0, -8.0, slowest).starting_off_centre(&[-1.5, 1.0])
        }
        Core::Periods(_) => Belief::new(at_top + 0.5, 1.75, -4.0, slowest)
            .starting_off_centre(&[-1.5, 0.0, 1.2, 2.5]),
        Core::Exponential if model.slow == Slow::Memory => {
            let later = if model.noise == Noise::Correlated {
                1.0
            } else {
                0.0
            };
            Belief::new(at_top + 0.5 + later, 1.75, -1.5, slowest).starting_off_centre(&[0.0, 1.5])
        }
        Core::Exponential => Belief::new(
            at_top + 1.5,
            1.75,
            -1.5,
            reach.ln_scale_at(LOWEST_RIVAL_CORNER).max(0.0),
        )
        .starting_off_centre(&[-1.0, 0.5, 2.0, 3.5]),
        _ if !model.is_filtered => Belief::fixed(0.0),
        _ => pole(0.0, reach).starting_off_centre(&[0.0, 1.0, 2.0]),
    }
}

/// A pole p has the time scale 1/(1 − p), and so the parameter ln(2/(1 − p))/2. It is expected
/// `beyond` the one whose corner lies at the top. Below 0 it is a weak echo.
fn pole(beyond: f64, reach: Reach) -> Belief {
    let at_top = reach.ln_scale_at(reach.reference()) / 2.0;
    let slowest = (reach.ln_scale_at(LOWEST_CORNER) + 2_f64.ln()) / 2.0;
    // However short the series, a pole of 0.5 is allowed.
    Belief::new(at_top + beyond, 1.2, -2.0, slowest.max(0.5_f64.atanh()))
}

fn noise_pole(model: &Model, reach: Reach) -> Belief {
    match (model.noise, model.core) {
        // Beside other short memories it is the fastest.
        (Noise::Correlated, Core::Exponential) => Belief {
            spread: 0.6,
            ..pole(0.4, reach)
        },
        (Noise::Correlated, _) => pole(1.0, reach).starting_off_centre(&[0.0, 1.0, 2.0]),
        _ => Belief::fixed(0.0),
    }
}

fn slow_size(model: &Model, reach: Reach) -> Belief {
    match model.slow {
        Slow::None => Belief::fixed(0.0),
        // A drift shows in the lowest handful of frequencies, and seldom in more than fifty.
        Slow::Drift => Belief::new(1.5, 1.4, -1.0, (reach.top / CLEAR_OF_DRIFT).max(5.0).ln()),
        // A slower memory shows only if it has about as much power as the faster, or more.
        Slow::Memory => Belief::new(1.5, 1.5, -3.0, 12.0),
    }
}

fn slow_scale(model: &Model, reach: Reach) -> Belief {
    if model.slow != Slow::Memory {
        return Belief::fixed(0.0);
    }
    // Anywhere between the top and the lowest corner.
    let fastest = reach.ln_scale_at(reach.reference());
    let slowest = reach.ln_scale_at(LOWEST_RIVAL_CORNER).max(fastest);
    let belief = Belief::new(
        f64::midpoint(fastest + 1.0, slowest),
        1.75,
        fastest,
        slowest,
    );
    belief.starting_off_centre(&[-1.0, 0.5, 2.0])
}
