//! From normal scores to the values of a law, rank for rank.
//!
//! The generators give intervals long memory this way, and `fit` gives all laws the same luck.

use super::{Law, Tails};

/// No draw goes beyond this many standard deviations.
const REACH: f64 = 8.0;
/// The table is this fine, so that a straight line serves between its entries.
const STEPS: usize = 4096;
/// Values are kept between these, so that their logarithms are finite.
const LEAST_VALUE: f64 = 1e-300;
const GREATEST_VALUE: f64 = 1e300;

/// Gives normal draws any law while it keeps their order, and so their long memory.
#[derive(Debug)]
pub(crate) enum Scores {
    /// A law with jumps, which a table would blur.
    Atoms(Law),
    /// The logarithm of the value at evenly spaced scores.
    Table(Vec<f64>),
}

impl Scores {
    pub fn new(law: &Law) -> Self {
        if law.family.atoms().is_some() {
            return Self::Atoms(law.clone());
        }
        let mut table = Vec::with_capacity(STEPS + 1);
        for step in 0..=STEPS {
            let score = REACH * (2.0 * step as f64 / STEPS as f64 - 1.0);
            let value = law.value_at(Tails::from_score(score));
            table.push(value.clamp(LEAST_VALUE, GREATEST_VALUE).ln());
        }
        Self::Table(table)
    }

    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        match self {
            Self::Atoms(law) => law.value_at(Tails::from_score(score)),
            Self::Table(table) => {
                let place = (score / REACH + 1.0) * (STEPS / 2) as f64;
                let step = (place as usize).min(STEPS - 1);
                let slope = table[step + 1] - table[step];
                (table[step] + slope * (place - step as f64)).exp()
            }
        }
    }
}
