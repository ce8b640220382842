//! H of one trace by several methods.

use serde::{Serialize, Serializer};

use crate::trace::{Input, Trace};
use crate::units::{listed, rough_duration};
use crate::{Error, Estimate, Finding, Method, Options, Point, Result, Series, Verdict, Warning};

/// Two values of H this far apart lead to different buffers.
const FAR_APART: f64 = 0.1;

/// H of one trace by several methods.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// What was read.
    pub input: Input,
    /// What the reader and the methods noticed.
    pub warnings: Vec<Warning>,
    /// The headline: H by `auto`, if that was asked for and succeeded.
    pub h: Option<f64>,
    /// The lower end of its 95% interval.
    pub ci_low: Option<f64>,
    /// The upper end.
    pub ci_high: Option<f64>,
    /// What the series is, in a word.
    pub verdict: Option<Verdict>,
    /// What the series holds beside long memory.
    pub findings: Vec<Finding>,
    /// One for each method, in the order asked.
    pub estimates: Vec<Outcome>,
    /// How its text writes remedies, if not as flags.
    #[serde(skip)]
    pub(crate) spelling: Option<crate::Spelling>,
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

/// Estimates H of a trace by each of `methods`. Cycles, trends, shifts and outages are sought whatever the methods.
///
/// ```
/// use hurstkit::{Method, Options, trace};
///
/// let trace = trace::read("data/sample.pcap.gz", &Default::default())?;
/// let analysis = hurstkit::analyze(&trace, Method::ALL, &Options::new())?;
/// assert_eq!(analysis.verdict, Some(hurstkit::Verdict::LongMemory));
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// No method succeeds.
pub fn analyze(trace: &Trace, methods: &[Method], options: &Options) -> Result<Analysis> {
    let located = |error: Error| trace.locate(error);
    let series = Series::new(trace.values()).map_err(|error| located(error.into()))?;
    let results = series
        .estimate_each(methods, options)
        .into_iter()
        .map(|result| result.map_err(Error::from));
    let estimates: Vec<Outcome> = methods
        .iter()
        .zip(results)
        .map(|(&method, result)| Outcome { method, result })
        .collect();
    if estimates.iter().all(|outcome| outcome.result.is_err()) {
        let first = estimates
            .into_iter()
            .find_map(|outcome| outcome.result.err());
        return Err(first.map_or_else(
            || Error::usage("give `--method` at least one method"),
            located,
        ));
    }
    let found: Vec<&Estimate> = estimates
        .iter()
        .filter_map(|outcome| outcome.result.as_ref().ok())
        .collect();
    let headline = found
        .iter()
        .copied()
        .find(|estimate| estimate.method == Method::Auto);
    let survey = headline
        .cloned()
        .or_else(|| series.estimate(Method::Auto, &Options::new()).ok());
    let bound = survey
        .iter()
        .flat_map(|survey| &survey.warnings)
        .find(|warning| warning.code == "at-bound")
        .cloned();
    let findings = survey.map_or(Vec::new(), |survey| survey.findings);

    let mut warnings = trace.warnings.clone();
    let disturbances = in_time(&findings, trace.input.bin_s);
    let noticed = merged(&found)
        .into_iter()
        .filter(|warning| disturbances.iter().all(|known| known.code != warning.code));
    warnings.extend(disturbances.iter().cloned().chain(noticed));
    // Some methods end below 1 whatever the series, and must not pass a running total in silence.
    let is_explained = warnings.iter().any(|warning| warning.code == "at-bound");
    warnings.extend(bound.filter(|_| !is_explained));
    warnings.extend(disagreement(
        &found,
        methods.contains(&Method::Auto),
        headline,
    ));
    Ok(Analysis {
        input: trace.input.clone(),
        warnings,
        h: headline.map(|auto| auto.h),
        ci_low: headline.and_then(|auto| auto.ci_low),
        ci_high: headline.and_then(|auto| auto.ci_high),
        verdict: headline.and_then(|auto| auto.verdict),
        findings,
        estimates,
        spelling: None,
    })
}

fn in_time(findings: &[Finding], bin_s: Option<f64>) -> Vec<Warning> {
    Warning::of_findings(findings, |bins| bin_s.map(|bin| rough_duration(bins * bin)))
}

/// An estimate's warnings, with places and periods as durations too.
pub(crate) fn warnings_in_time(estimate: &Estimate, bin_s: Option<f64>) -> Vec<Warning> {
    let timed = in_time(&estimate.findings, bin_s);
    estimate
        .warnings
        .iter()
        .map(|warning| {
            timed
                .iter()
                .find(|other| other.code == warning.code)
                .unwrap_or(warning)
                .clone()
        })
        .collect()
}

/// The methods' warnings, with those that differ only in the method's name made one.
fn merged(found: &[&Estimate]) -> Vec<Warning> {
    let mut groups: Vec<(&'static str, &str, Vec<Method>)> = Vec::new();
    for (method, warning) in found
        .iter()
        .flat_map(|found| found.warnings.iter().map(|warning| (found.method, warning)))
    {
        let own = warning.message.strip_prefix(&format!("{method}: "));
        let (text, method) = (own.unwrap_or(&warning.message), own.map(|_| method));
        match groups
            .iter_mut()
            .find(|group| (group.0, group.1) == (warning.code, text))
        {
            Some(group) => group.2.extend(method),
            None => groups.push((warning.code, text, Vec::from_iter(method))),
        }
    }
    let warning = |(code, text, methods): (_, &str, Vec<Method>)| {
        Warning::new(
            code,
            if methods.is_empty() {
                text.to_owned()
            } else {
                format!("{}: {text}", listed(methods))
            },
        )
    };
    groups.into_iter().map(warning).collect()
}

/// The two methods furthest apart, unless chance explains the gap.
fn disagreement(
    found: &[&Estimate],
    has_auto: bool,
    headline: Option<&Estimate>,
) -> Option<Warning> {
    let is_real = |(low, high): &(&Estimate, &Estimate)| {
        let chance = low
            .se
            .zip(high.se)
            .map_or(1.5 * FAR_APART, |(low, high)| 3.0 * low.hypot(high));
        high.h - low.h > FAR_APART.max(chance)
    };
    let pairs = found
        .iter()
        .flat_map(|&low| found.iter().map(move |&high| (low, high)));
    let (low, high) = pairs
        .filter(is_real)
        .max_by(|a, b| (a.1.h - a.0.h).total_cmp(&(b.1.h - b.0.h)))?;
    let advice = if headline.is_some() {
        "Believe `auto`, which allows for that"
    } else if has_auto {
        "Believe none of them"
    } else {
        "Try `--method auto`, which allows for that"
    };
    let message = format!(
        "{:.2} by {} and {:.2} by {} are further apart than chance explains. The methods weigh the scales differently, so the series does not have one H \
         at all scales. {advice}; `--plot` shows where the curves bend, and `--scales` makes all fit the same range",
        low.h, low.method, high.h, high.method
    );
    Some(Warning::new("disagreement", message))
}

impl Analysis {
    /// The estimate of one method, if it was asked for and succeeded.
    pub fn estimate(&self, method: Method) -> Option<&Estimate> {
        self.successes().find(|estimate| estimate.method == method)
    }

    pub(crate) fn successes(&self) -> impl Iterator<Item = &Estimate> {
        self.estimates
            .iter()
            .filter_map(|outcome| outcome.result.as_ref().ok())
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
