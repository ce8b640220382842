//! From normal scores to the values of a law, rank for rank.

use super::{Law, Tails};

/// No draw goes beyond this many standard deviations.
const REACH: f64 = 8.0;
const STEPS: usize = 4096;

/// Gives normal draws any law while it keeps their order, and so their long memory.
#[derive(Debug)]
pub(crate) enum Scores {
    Atoms(Law),
    /// The logarithm of the value at evenly spaced scores.
    Table(Vec<f64>),
}

impl Scores {
    pub fn new(law: &Law) -> Self {
        let ln = |step| {
            law.value_at(Tails::from_score(
                REACH * (2.0 * step as f64 / STEPS as f64 - 1.0),
            ))
            .clamp(1e-300, 1e300)
            .ln()
        };
        if law.family.atoms().is_some() {
            Self::Atoms(law.clone())
        } else {
            Self::Table((0..=STEPS).map(ln).collect())
        }
    }

    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        match self {
            Self::Atoms(law) => law.value_at(Tails::from_score(score)),
            Self::Table(table) => {
                let place = (score / REACH + 1.0) * (STEPS / 2) as f64;
                let step = (place as usize).min(STEPS - 1);
                (table[step] + (table[step + 1] - table[step]) * (place - step as f64)).exp()
            }
        }
    }
}
