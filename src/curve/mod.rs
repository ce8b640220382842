//! H against the shape of a law, measured on simulated traffic, beside the published mappings.
//!
//! ```
//! use hurstkit::curve::{self, CurveOptions};
//!
//! let mut options = CurveOptions::default();
//! (options.shapes, options.length, options.reps) = (vec![1.2, 1.8], 4096, 4);
//! let curve = curve::measure(&options)?;
//! assert!(curve.points[0].h > curve.points[4].h);
//! # Ok::<(), hurstkit::Error>(())
//! ```

mod mapping;

pub use mapping::Mapping;
use rayon::prelude::*;
use serde::Serialize;

use crate::choice::choice;
use crate::interval::{standard_error, student_95};
use crate::law::Law;
use crate::random::{Rng, stream};
use crate::synth::{OnOff, count_arrivals};
use crate::{Error, Method, Options, Progress, Result, Series, Warning};

choice! {
    /// The traffic whose shape a curve varies.
    Traffic, "law" {
        /// Independent Lomax intervals, as in Lozhkovskyi and Levenberg (2017).
        Lomax = "lomax",
        /// Independent Pareto intervals.
        Pareto = "pareto",
        /// Sources that switch on and off after Pareto periods; half of them are on, so they number twice `per_bin`.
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
            _ => &[Mapping::Power, Mapping::Linear],
        }
    }
}

/// The setting of a curve. The exponent that comes out depends on it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CurveOptions {
    /// The traffic; Lomax intervals by default.
    pub law: Traffic,
    /// The shapes to try; if empty, 1.1 to 2.0 in steps of 0.1, or 0.2 to 1.0 for Weibull and gamma.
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
        let (methods, progress) = (Method::CLASSICAL.to_vec(), Progress::new());
        Self {
            law: Traffic::Lomax,
            shapes: Vec::new(),
            cv: Vec::new(),
            length: 65_536,
            per_bin: 10.0,
            reps: 32,
            methods,
            seed: 0,
            progress,
        }
    }
}

/// H against the shape, by each method.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The traffic.
    pub law: Traffic,
    /// Bins in each trace.
    pub length: usize,
    /// Mean arrivals in a bin.
    pub per_bin: f64,
    /// Traces for each shape.
    pub reps: usize,
    /// Whether the points were asked for by their CV.
    pub by_cv: bool,
    /// The seed.
    pub seed: u64,
    /// For each shape, one point for each method.
    pub points: Vec<CurvePoint>,
    /// One for each method, if the law has a Pareto tail.
    pub fits: Vec<CurveFit>,
    /// Traces that gave no H.
    pub warnings: Vec<Warning>,
}

/// The mean H of one method at one shape.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The shape a.
    pub shape: f64,
    /// The coefficient of variation of the law, which is infinite for a Pareto shape up to 2.
    #[serde(with = "crate::infinite")]
    pub cv: Option<f64>,
    /// The method.
    pub method: Method,
    /// The mean over the traces.
    pub h: f64,
    /// Its standard error, given two traces or more.
    pub se: Option<f64>,
    /// a^−0.78, within its range.
    pub power: Option<f64>,
    /// (3 − a)/2, within its range.
    pub linear: Option<f64>,
    /// (2 − a)/2, for Weibull intervals within its range.
    pub weibull: Option<f64>,
}

/// H = a^−c through one method's points, by least squares in the logarithms.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CurveFit {
    /// The method.
    pub method: Method,
    /// c.
    pub exponent: f64,
    /// The lower end of its 95% interval, from the spread of the traces.
    pub ci_low: Option<f64>,
    /// The upper end.
    pub ci_high: Option<f64>,
    /// The distance of the points from a^−0.78.
    pub rmse_power: f64,
    /// Their distance from (3 − a)/2.
    pub rmse_linear: f64,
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

    fn check(&self) -> Result<()> {
        Error::unless([
            (
                (64..=1 << 26).contains(&self.length),
                "give `--length` from 64 to 67,108,864 bins",
            ),
            (
                (1e-3..=1e6).contains(&self.per_bin),
                "give `--per-bin` from 0.001 to 1,000,000 arrivals",
            ),
            (
                (1..=1_000_000).contains(&self.reps),
                "give `--reps` from 1 to 1,000,000",
            ),
            (
                !self.methods.is_empty(),
                "give `--method` at least one method",
            ),
            (
                self.shapes.is_empty() || self.cv.is_empty(),
                "give `--shapes` or `--cv`, and not both",
            ),
        ])
    }

    fn laws(&self) -> Result<Vec<Law>> {
        let name = if self.law == Traffic::OnOff {
            "pareto"
        } else {
            self.law.name()
        };
        let tenths = if self.law.mappings().contains(&Mapping::Power) {
            11..=20
        } else {
            2..=10
        };
        let (key, values) = match (&self.shapes[..], &self.cv[..]) {
            ([], []) => (
                "shape",
                tenths.map(|tenths| f64::from(tenths) / 10.0).collect(),
            ),
            (shapes, []) => ("shape", shapes.to_vec()),
            (_, cv) => ("cv", cv.to_vec()),
        };
        let mean = if self.law == Traffic::OnOff {
            1.0
        } else {
            self.per_bin.recip()
        };
        values
            .iter()
            .map(|value| {
                format!("{name}:{key}={value}")
                    .parse::<Law>()?
                    .with_mean(mean)
            })
            .collect()
    }

    fn counts(&self, law: &Law, mut rng: Rng) -> Result<Vec<f64>> {
        if self.law != Traffic::OnOff {
            return Ok(count_arrivals(law, self.length, &mut rng));
        }
        let sources = (2.0 * self.per_bin).ceil() as usize;
        Ok(OnOff::new(law.clone(), law.clone(), sources)
            .values_from(self.length as u64, rng)?
            .collect())
    }
}

/// Simulates traces of each shape, counts the arrivals per bin, and estimates H of the counts.
///
/// # Errors
/// The setting is out of range, or no trace of some shape gives an H.
pub fn measure(options: &CurveOptions) -> Result<Curve> {
    options.check()?;
    let &CurveOptions {
        law,
        length,
        per_bin,
        reps,
        seed,
        ref methods,
        ref progress,
        ..
    } = options;
    let laws = options.laws()?;
    let shapes: Vec<f64> = laws.iter().filter_map(Law::shape).collect();
    progress.start((shapes.len() * reps) as u64);
    let textbook = Options::new().textbook(true);
    let run = |job: usize| {
        // A shape's traces do not depend on which other shapes are asked for.
        let rng = stream(seed ^ shapes[job / reps].to_bits(), (job % reps) as u64);
        let counts = options.counts(&laws[job / reps], rng)?;
        let series = Series::new(&counts);
        let h = |&method| {
            Ok(series
                .as_ref()
                .map_err(Clone::clone)?
                .estimate(method, &textbook)?
                .h)
        };
        let found: Vec<Result<f64>> = methods.iter().map(h).collect();
        progress.advance(1).map(|()| found)
    };
    let runs = (0..shapes.len() * reps)
        .into_par_iter()
        .with_max_len(1)
        .map(run)
        .collect::<Result<Vec<_>>>()?;
    let (mut points, mut failed) = (Vec::new(), 0);
    for (place, (&shape, runs)) in shapes.iter().zip(runs.chunks(reps)).enumerate() {
        let mapped = |mapping: Mapping| {
            mapping
                .hurst(shape)
                .filter(|_| law.mappings().contains(&mapping))
        };
        let (power, linear, weibull) = (
            mapped(Mapping::Power),
            mapped(Mapping::Linear),
            mapped(Mapping::Weibull),
        );
        let cv = Some(
            options
                .cv
                .get(place)
                .copied()
                .unwrap_or_else(|| laws[place].cv()),
        );
        for (at, &method) in methods.iter().enumerate() {
            let found: Vec<f64> = runs
                .iter()
                .filter_map(|run| run[at].as_ref().ok().copied())
                .collect();
            if let (true, Err(error)) = (found.is_empty(), &runs[0][at]) {
                return Err(Error::clone(error).at(format!("shape {shape}")));
            }
            let (h, se) = (
                found.iter().sum::<f64>() / found.len() as f64,
                standard_error(&found),
            );
            points.push(CurvePoint {
                shape,
                cv,
                method,
                h,
                se,
                power,
                linear,
                weibull,
            });
            failed += reps - found.len();
        }
    }
    let message = format!(
        "{failed} estimates failed, on traces that one interval nearly filled, and are left out; a larger `--length` avoids that"
    );
    let warnings = Vec::from_iter((failed > 0).then(|| Warning::new("short", message)));
    let fits = methods
        .iter()
        .filter_map(|&method| fit(&points, method, reps))
        .collect();
    Ok(Curve {
        law,
        length,
        per_bin,
        reps,
        by_cv: !options.cv.is_empty(),
        seed,
        points,
        fits,
        warnings,
    })
}

fn fit(points: &[CurvePoint], method: Method, reps: usize) -> Option<CurveFit> {
    let own: Vec<&CurvePoint> = points
        .iter()
        .filter(|point| point.method == method && point.power.is_some() && point.h > 0.0)
        .collect();
    own.first()?;
    let sum = |term: &dyn Fn(&CurvePoint) -> Option<f64>| {
        own.iter().map(|point| term(point)).sum::<Option<f64>>()
    };
    let squares = sum(&|point| Some(point.shape.ln().powi(2)))?;
    let exponent = -sum(&|point| Some(point.shape.ln() * point.h.ln()))? / squares;
    // The shapes have independent traces, so the variances of their terms add up.
    let variance = sum(&|point| Some((point.shape.ln() * point.se? / point.h).powi(2)));
    let margin = variance
        .zip(student_95(reps))
        .map(|(variance, quantile)| quantile * variance.sqrt() / squares);
    let rmse = |mapping: Mapping| {
        Some(
            (sum(&|point| Some((point.h - mapping.hurst(point.shape)?).powi(2)))?
                / own.len() as f64)
                .sqrt(),
        )
    };
    let (ci_low, ci_high) = (
        margin.map(|margin| exponent - margin),
        margin.map(|margin| exponent + margin),
    );
    Some(CurveFit {
        method,
        exponent,
        ci_low,
        ci_high,
        rmse_power: rmse(Mapping::Power)?,
        rmse_linear: rmse(Mapping::Linear)?,
    })
}
