//! H of one trace by several methods.

use serde::{Serialize, Serializer};

use crate::trace::{Input, Trace};
use crate::{Error, Estimate, Method, Options, Point, Result, Series, Warning};

/// H of one trace by several methods.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// What was read.
    pub input: Input,
    /// What the reader and the methods noticed.
    pub warnings: Vec<Warning>,
    /// One for each method, in the order asked.
    pub estimates: Vec<Outcome>,
}

/// What one method gave.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The method.
    pub method: Method,
    /// Its estimate, or why it has none.
    pub result: Result<Estimate>,
}

/// Estimates H of a trace by each of `methods`.
///
/// ```
/// use hurstkit::{Method, Options, trace};
///
/// let trace = trace::read("data/sample.pcap.gz", &Default::default())?;
/// let analysis = hurstkit::analyze(&trace, Method::ALL, &Options::new())?;
/// assert!(analysis.estimate(Method::Rs).is_some_and(|found| found.h > 0.6));
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// No method succeeds.
pub fn analyze(trace: &Trace, methods: &[Method], options: &Options) -> Result<Analysis> {
    let located = |error: Error| trace.locate(error);
    let series = Series::new(trace.values()).map_err(|error| located(error.into()))?;
    let results = series.estimate_each(methods, options).into_iter().map(|result| result.map_err(Error::from));
    let estimates: Vec<Outcome> =
        methods.iter().zip(results).map(|(&method, result)| Outcome { method, result }).collect();
    if estimates.iter().all(|outcome| outcome.result.is_err()) {
        let first = estimates.into_iter().find_map(|outcome| outcome.result.err());
        return Err(first.map_or_else(|| Error::usage("give `--method` at least one method"), located));
    }
    let mut analysis = Analysis { input: trace.input.clone(), warnings: trace.warnings.clone(), estimates };
    let noticed: Vec<Warning> = analysis.successes().flat_map(|estimate| estimate.warnings.clone()).collect();
    for warning in noticed {
        if !analysis.warnings.contains(&warning) {
            analysis.warnings.push(warning);
        }
    }
    Ok(analysis)
}

impl Analysis {
    /// The estimate of one method, if it was asked for and succeeded.
    pub fn estimate(&self, method: Method) -> Option<&Estimate> {
        self.successes().find(|estimate| estimate.method == method)
    }

    pub(crate) fn successes(&self) -> impl Iterator<Item = &Estimate> {
        self.estimates.iter().filter_map(|outcome| outcome.result.as_ref().ok())
    }
}

/// A failure has the same fields as a success, so that a program can read both alike.
impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            method: Method,
            h: Option<f64>,
            se: Option<f64>,
            ci_low: Option<f64>,
            ci_high: Option<f64>,
            slope: Option<f64>,
            scale_min: Option<f64>,
            scale_max: Option<f64>,
            points: &'a [Point],
            error: Option<String>,
        }
        let found = self.result.as_ref().ok();
        let fields = Fields {
            method: self.method,
            h: found.map(|found| found.h),
            se: found.and_then(|found| found.se),
            ci_low: found.and_then(|found| found.ci_low),
            ci_high: found.and_then(|found| found.ci_high),
            slope: found.map(|found| found.slope),
            scale_min: found.map(|found| found.scale_min),
            scale_max: found.map(|found| found.scale_max),
            points: found.map_or(&[], |found| &found.points),
            error: self.result.as_ref().err().map(Error::to_string),
        };
        fields.serialize(serializer)
    }
}
