//! Published rules for H from the shape of a law.
//!
//! `curve` and `fit` show them beside what they measure, and `queue` takes H from them.

use crate::choice::choice;

choice! {
    /// A rule for H from the shape a of the law of the intervals.
    Mapping, "mapping" {
        /// H = a^−0.78 for a Pareto shape from 1 to 2: the fit of Lozhkovskyi and Levenberg (2017).
        Power = "power",
        /// H = (3 − a)/2 for a Pareto shape from 1 to 2: the limit at large scales.
        Linear = "linear",
        /// H = (2 − a)/2 for a Weibull shape from 0 to 1, as Maharramov and others (2019) state it.
        Weibull = "weibull",
    }
}

impl Mapping {
    /// H for this shape; `None` outside the range for which the rule is claimed.
    pub fn hurst(self, shape: f64) -> Option<f64> {
        let has_pareto_memory = shape > 1.0 && shape <= 2.0;
        match self {
            Self::Power if has_pareto_memory => Some(shape.powf(-0.78)),
            Self::Linear if has_pareto_memory => Some((3.0 - shape) / 2.0),
            Self::Weibull if shape > 0.0 && shape < 1.0 => Some((2.0 - shape) / 2.0),
            _ => None,
        }
    }

    pub(crate) fn formula(self) -> &'static str {
        match self {
            Self::Power => "a^-0.78",
            Self::Linear => "(3-a)/2",
            Self::Weibull => "(2-a)/2",
        }
    }
}
