//! The last stage: H, its interval, the verdict and the findings, from the weighed models.

use super::lines;
use super::mended::{Fitted, Mended};
use super::models::{Core, Mixture, Model, Noise, Slow};
use super::survey::Survey;
use crate::{Estimate, Finding, Method, Point, Rival, Verdict, Warning};

/// No remedy is exact, so once one is used this much is added to the standard error: the size of
/// the biases that `examples/accuracy` shows.
const SLACK: f64 = 0.004;
/// Normal scores need more. They are exact only for a function of one Gaussian series, and not for
/// a sum of several.
const SLACK_OF_SCORES: f64 = 0.01;
/// Bursts move neighbouring octaves together, which the bands' variances do not know. On counts of
/// heavy-tailed renewals that doubles the error of a plain fit, which is this at 10,000 values.
const SLACK_OF_BURSTS: f64 = 0.015;
/// Each tail of a 95% interval, and the standard errors that the interval spans.
const TAIL: f64 = 0.025;
const ERRORS_IN_INTERVAL: f64 = 3.92;
/// `non-stationary` must beat every stationary model by twenty to one.
const MOST_DOUBT_OF_WANDERING: f64 = 0.05;
/// A term is reported if the odds for it are three to one.
const LIKELY: f64 = 0.75;

pub(super) fn draw(mended: &Mended, survey: &Survey, fitted: &Fitted) -> Estimate {
    let Fitted { bands, mixture, .. } = fitted;
    let length = mended.len();
    let findings = findings(mended, survey, fitted);
    let slack = if fitted.has_bursts {
        SLACK_OF_BURSTS
    } else if mended.was_skewed {
        SLACK_OF_SCORES
    } else if findings.is_empty() {
        0.0
    } else {
        SLACK
    };
    let h = mixture.h();
    let low = mixture.quantile(TAIL, slack).min(h);
    let high = mixture.quantile(1.0 - TAIL, slack).max(h);

    let mut verdict = Verdict::of(h, low, high, length);
    if mixture.chance_below(1.0, slack) < MOST_DOUBT_OF_WANDERING {
        verdict = Verdict::NonStationary;
    }
    // A cycle whose timing wavers adds a hump, and the flank of that looks like anti-persistence.
    if verdict == Verdict::AntiPersistent
        && mixture.best().has_retreated
        && !survey.lines.is_empty()
    {
        verdict = Verdict::Inconclusive;
    }

    let used = bands[0].frequencies.start..bands[mixture.best().bands - 1].frequencies.end;
    let estimate = Estimate::new(Method::Auto, h, 2.0 * h - 1.0, points(mended, fitted));
    Estimate {
        se: Some((high - low) / ERRORS_IN_INTERVAL),
        ci_low: Some(low),
        ci_high: Some(high),
        verdict: Some(verdict),
        warnings: Warning::of_findings(&findings, |_| None),
        findings,
        models: mixture.shares(),
        rival: if verdict == Verdict::Inconclusive {
            rival(mixture)
        } else {
            None
        },
        ..estimate.over(&used, length)
    }
}

fn rival(mixture: &Mixture) -> Option<Rival> {
    let is_rival = Model::is_rival;
    Some(Rival {
        weight: mixture.chance(is_rival),
        time_constant: mixture.best_of(is_rival)?.slowest_memory(),
    })
}

/// The bands beside the best model, shortest period first.
fn points(mended: &Mended, Fitted { bands, mixture, .. }: &Fitted) -> Vec<Point> {
    let best = mixture.best();
    let curve = best.fit.curve();
    let unit = mended.unit().powi(2);
    let mut points = Vec::with_capacity(bands.len());
    for (index, band) in bands.iter().enumerate().rev() {
        let [low, high] = band.nodes.map(|node| curve.power(node));
        points.push(Point {
            scale: mended.len() as f64 / band.middle,
            value: band.power * unit,
            fitted: f64::midpoint(low, high) * unit,
            used: index < best.bands,
        });
    }
    points
}

fn findings(
    mended: &Mended,
    survey: &Survey,
    Fitted { bands, mixture, .. }: &Fitted,
) -> Vec<Finding> {
    let length = mended.len() as f64;
    let is_likely = |holds: fn(&Model) -> bool| mixture.chance(holds) > LIKELY;
    let mut findings = Vec::new();
    for outage in &mended.outages {
        findings.push(Finding::Outage {
            start: outage.start,
            length: outage.len(),
        });
    }
    for &at in &survey.shifts {
        findings.push(Finding::LevelShift { at });
    }
    for frequency in lines::fundamentals(&survey.lines) {
        findings.push(Finding::Periodic {
            period: length / frequency,
        });
    }
    if survey.has_trend || (!survey.is_wandering && is_likely(|model| model.slow == Slow::Drift)) {
        findings.push(Finding::Trend);
    }
    if mended.was_skewed {
        findings.push(Finding::Skew);
    }
    if is_likely(|model| model.core == Core::Fgn && model.noise == Noise::White) {
        findings.push(Finding::WhiteNoise);
    }
    if is_likely(has_short_memory) {
        findings.push(Finding::ShortMemory);
    }
    let fitted_bands = mixture.best().bands;
    if fitted_bands < bands.len() {
        let highest = bands[fitted_bands - 1].frequencies.end - 1;
        findings.push(Finding::SmallScales {
            below: length / highest as f64,
        });
    }
    findings
}

fn has_short_memory(model: &Model) -> bool {
    model.is_filtered
        || matches!(model.noise, Noise::Correlated | Noise::Paced)
        || matches!(model.core, Core::Periods(_))
        || model.is_rival()
}
