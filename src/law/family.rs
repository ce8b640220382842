//! What each family of laws must define.
//!
//! A family knows its shape alone. [`Law`](super::Law) adds the scale and guards the arguments. A
//! new family is a file beside this one, a constructor in `named.rs` and a row of its `FORMS`.

use std::fmt::Debug;

use crate::random::Rng;
use crate::solve::root;

/// No probability that a float can hold has a larger logit, of either sign.
const LARGEST_LOGIT: f64 = 800.0;
/// How far from the logarithm of the mean to look, in turn, for an end of a quantile's bracket.
const BRACKET_STEPS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
/// The last such step, which reaches nearly to the end of the floats.
const WIDEST_BRACKET: f64 = 680.0;

/// The probabilities of at most and of more than a value. Each keeps its digits where it is tiny.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tails {
    pub lower: f64,
    pub upper: f64,
}

impl Tails {
    pub fn from_lower(lower: f64) -> Self {
        Self {
            lower,
            upper: 1.0 - lower,
        }
    }

    /// From the cumulative hazard, −ln P(X > x).
    pub fn from_hazard(hazard: f64) -> Self {
        Self {
            lower: -(-hazard).exp_m1(),
            upper: (-hazard).exp(),
        }
    }

    /// From ln(lower/upper).
    pub fn from_logit(logit: f64) -> Self {
        Self {
            lower: (1.0 + (-logit).exp()).recip(),
            upper: (1.0 + logit.exp()).recip(),
        }
    }

    /// Of a standard normal variable.
    pub fn from_score(score: f64) -> Self {
        let beyond = statrs::function::erf::erfc(score.abs() / std::f64::consts::SQRT_2) / 2.0;
        if score < 0.0 {
            Self::from_lower(beyond)
        } else {
            Self::from_lower(beyond).mirrored()
        }
    }

    /// With the two tails exchanged.
    pub fn mirrored(self) -> Self {
        Self {
            lower: self.upper,
            upper: self.lower,
        }
    }

    /// −ln P(X > x), from the smaller tail, which has more digits.
    pub fn hazard(self) -> f64 {
        if self.lower < 0.5 {
            -(-self.lower).ln_1p()
        } else {
            -self.upper.ln()
        }
    }

    pub fn logit(self) -> f64 {
        (self.lower / self.upper).ln()
    }

    /// The probability between `below` and this.
    pub fn since(self, below: Self) -> f64 {
        if self.lower < 0.5 {
            self.lower - below.lower
        } else {
            below.upper - self.upper
        }
    }
}

/// How far `found` lies above `wanted`. It is finite even where a tail of `found` is 0.
pub(super) fn logit_miss(found: Tails, wanted: Tails) -> f64 {
    found.logit().clamp(-LARGEST_LOGIT, LARGEST_LOGIT) - wanted.logit()
}

/// A family of laws at scale 1, with its shape fixed. No `x` that it is given is negative.
pub(super) trait Family: Debug + Send + Sync {
    fn name(&self) -> &'static str;

    /// The shape parameters, under their names in a spec.
    fn shape(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    fn draw(&self, rng: &mut Rng) -> f64;

    /// One dynamic call for many draws.
    fn fill(&self, rng: &mut Rng, scale: f64, draws: &mut [f64]) {
        draws.fill_with(|| scale * self.draw(rng));
    }

    /// A draw weighted by its size: the period in which a random moment falls. The mean is finite.
    fn draw_by_length(&self, rng: &mut Rng) -> f64;

    /// E[X^order], which may be infinite.
    fn moment(&self, order: u32) -> f64;

    fn ln_density(&self, x: f64) -> f64;

    fn tails(&self, x: f64) -> Tails;

    /// By a search in the logarithm, for the families that have no formula.
    fn quantile(&self, tails: Tails) -> f64 {
        let miss = |ln_x: f64| logit_miss(self.tails(ln_x.exp()), tails);
        let centre = self.moment(1).ln();
        let low = bracket_end(miss, centre, -1.0);
        let high = bracket_end(miss, centre, 1.0);
        root(miss, low, high).exp()
    }

    /// Differential, in nats.
    fn entropy(&self) -> f64;

    /// The equally likely values of a law that has no density.
    fn atoms(&self) -> Option<&[f64]> {
        None
    }
}

/// A point beyond the root of the rising function `miss`, on the side of `centre` that `sign`
/// gives.
fn bracket_end(miss: impl Fn(f64) -> f64, centre: f64, sign: f64) -> f64 {
    for step in BRACKET_STEPS {
        let end = centre + sign * step;
        if sign * miss(end) > 0.0 {
            return end;
        }
    }
    centre + sign * WIDEST_BRACKET
}
