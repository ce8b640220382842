//! The setting of a curve: which traffic, at which shapes, and how much of it.

use super::Mapping;
use crate::choice::choice;
use crate::law::Law;
use crate::{Error, Method, Progress, Result, Setting, message};

choice! {
    /// The traffic whose shape a curve varies.
    Traffic, "law" {
        /// Independent Lomax intervals, as in Lozhkovskyi and Levenberg (2017).
        Lomax = "lomax",
        /// Independent Pareto intervals.
        Pareto = "pareto",
        /// Sources that switch on and off after Pareto periods; half of them are on, so they number
        /// twice `per_bin`.
        OnOff = "onoff",
        /// Independent Weibull intervals.
        Weibull = "weibull",
        /// Independent gamma intervals.
        Gamma = "gamma",
    }
}

impl Traffic {
    /// The rules that are claimed for it.
    pub(crate) fn mappings(self) -> &'static [Mapping] {
        match self {
            Self::Weibull => &[Mapping::Weibull],
            Self::Gamma => &[],
            Self::Lomax | Self::Pareto | Self::OnOff => &[Mapping::Power, Mapping::Linear],
        }
    }

    /// H by that rule, if it is claimed for this traffic and this shape.
    pub(super) fn predicted(self, mapping: Mapping, shape: f64) -> Option<f64> {
        if !self.mappings().contains(&mapping) {
            return None;
        }
        mapping.hurst(shape)
    }

    /// Those that make it burstier than Poisson traffic, and leave it a mean.
    fn default_shapes(self) -> &'static [f64] {
        match self {
            Self::Weibull | Self::Gamma => &[0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0],
            Self::Lomax | Self::Pareto | Self::OnOff => {
                &[1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0]
            }
        }
    }
}

/// The setting of a curve. The exponent that comes out depends on it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CurveOptions {
    /// The traffic; Lomax intervals by default.
    pub law: Traffic,
    /// The shapes to try; if empty, 1.1 to 2.0 in steps of 0.1, or 0.2 to 1.0 for Weibull and
    /// gamma.
    pub shapes: Vec<f64>,
    /// Coefficients of variation to try, in place of shapes.
    pub cv: Vec<f64>,
    /// Bins in each trace; 65,536 by default.
    pub length: usize,
    /// Mean arrivals in a bin; 10 by default.
    pub per_bin: f64,
    /// Traces for each shape; 32 by default.
    pub reps: usize,
    /// The methods, each in its textbook form; the four classical ones by default.
    pub methods: Vec<Method>,
    /// Fixes the randomness.
    pub seed: u64,
    /// Follows the work.
    pub progress: Progress,
}

impl Default for CurveOptions {
    fn default() -> Self {
        Self {
            law: Traffic::Lomax,
            shapes: Vec::new(),
            cv: Vec::new(),
            length: 65_536,
            per_bin: 10.0,
            reps: 32,
            methods: Method::CLASSICAL.to_vec(),
            seed: 0,
            progress: Progress::new(),
        }
    }
}

impl CurveOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`law`](field@Self::law).
    #[must_use]
    pub fn law(mut self, law: Traffic) -> Self {
        self.law = law;
        self
    }

    /// Sets [`shapes`](field@Self::shapes).
    #[must_use]
    pub fn shapes(mut self, shapes: impl Into<Vec<f64>>) -> Self {
        self.shapes = shapes.into();
        self
    }

    /// Sets [`cv`](field@Self::cv).
    #[must_use]
    pub fn cv(mut self, cv: impl Into<Vec<f64>>) -> Self {
        self.cv = cv.into();
        self
    }

    /// Sets [`length`](field@Self::length).
    #[must_use]
    pub fn length(mut self, length: usize) -> Self {
        self.length = length;
        self
    }

    /// Sets [`per_bin`](field@Self::per_bin).
    #[must_use]
    pub fn per_bin(mut self, per_bin: f64) -> Self {
        self.per_bin = per_bin;
        self
    }

    /// Sets [`reps`](field@Self::reps).
    #[must_use]
    pub fn reps(mut self, reps: usize) -> Self {
        self.reps = reps;
        self
    }

    /// Sets [`methods`](field@Self::methods).
    #[must_use]
    pub fn methods(mut self, methods: impl Into<Vec<Method>>) -> Self {
        self.methods = methods.into();
        self
    }

    /// Sets [`seed`](field@Self::seed).
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets [`progress`](field@Self::progress).
    #[must_use]
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        let remedy = if !(64..=1 << 26).contains(&self.length) {
            message!("give {} from 64 to 67,108,864 bins", Setting::Length)
        } else if !(1e-3..=1e6).contains(&self.per_bin) {
            message!("give {} from 0.001 to 1,000,000 arrivals", Setting::PerBin)
        } else if !(1..=1_000_000).contains(&self.reps) {
            message!("give {} from 1 to 1,000,000", Setting::Reps)
        } else if self.methods.is_empty() {
            message!("give {} at least one method", Setting::Method)
        } else if !self.shapes.is_empty() && !self.cv.is_empty() {
            message!("give {} or {}, and not both", Setting::Shapes, Setting::Cv)
        } else {
            return Ok(());
        };
        Err(Error::usage(remedy))
    }

    /// The law of the intervals or of the periods at each point of the curve, in bins.
    pub(super) fn laws(&self) -> Result<Vec<Law>> {
        let (key, values) = self.axis();
        let mut laws = Vec::new();
        for value in values {
            let given = [(key, value)];
            let law = match self.law {
                Traffic::OnOff => Law::checked("pareto", &given)?.with_mean(1.0)?,
                other => Law::checked(other.name(), &given)?.with_mean(self.per_bin.recip())?,
            };
            laws.push(law);
        }
        Ok(laws)
    }

    /// The parameter that the curve varies, and its values.
    fn axis(&self) -> (&'static str, Vec<f64>) {
        if !self.cv.is_empty() {
            ("cv", self.cv.clone())
        } else if !self.shapes.is_empty() {
            ("shape", self.shapes.clone())
        } else {
            ("shape", self.law.default_shapes().to_vec())
        }
    }
}
