//! Each family fitted to a sample, by its first two moments and by maximum likelihood.
//!
//! A new family needs its name in [`FAMILIES`] and an arm in [`by_likelihood`].

use statrs::distribution::Poisson;

use super::sample::Sample;
use super::{Estimator, Model, Quantity};
use crate::law::Law;
use crate::solve::minimum;

/// The error says why the law does not fit.
type Fitted<T> = Result<T, String>;

/// Where two fit equally well, the earlier is chosen.
pub(super) const FAMILIES: [&str; 11] = [
    "exp",
    "det",
    "uniform",
    "pareto",
    "lomax",
    "weibull",
    "gamma",
    "lognormal",
    "hyperexp",
    "beta",
    "poisson",
];
/// A Lomax law of this shape is the exponential law, as nearly as any sample can tell.
const LIGHTEST_LOMAX: f64 = 1000.0;
/// Poisson's chances lose their digits at larger counts.
const LARGEST_COUNT: f64 = 1e9;
/// A smaller spread of the logarithms would start a search outside the range of its family.
const LEAST_LN_SPREAD: f64 = 2e-4;

/// Each family that suits the quantity, with each estimator.
pub(super) fn all(of: Quantity) -> Vec<(&'static str, Estimator)> {
    let mut candidates = Vec::new();
    for name in FAMILIES {
        if name != "poisson" || of == Quantity::Counts {
            candidates.push((name, Estimator::Mle));
            candidates.push((name, Estimator::Moments));
        }
    }
    candidates
}

pub(super) fn fit(name: &str, by: Estimator, sample: &Sample) -> Fitted<Model> {
    if name == "poisson" {
        return poisson(sample).map(Model::Poisson);
    }
    if !sample.varies() && name != "det" {
        return Err("all values are equal".to_owned());
    }
    let law = match by {
        Estimator::Moments => by_moments(name, sample)?,
        Estimator::Mle => by_likelihood(name, sample)?,
    };
    Ok(Model::Law(law))
}

/// Both estimators give the sample's mean.
fn poisson(sample: &Sample) -> Fitted<Poisson> {
    let are_counts = sample.rounding.tick().is_some() && sample.largest() < LARGEST_COUNT;
    match Poisson::new(sample.summary.mean) {
        Ok(poisson) if are_counts => Ok(poisson),
        _ => Err("the values are not counts".to_owned()),
    }
}

fn by_moments(name: &str, sample: &Sample) -> Fitted<Law> {
    let cv = sample.summary.cv;
    let law = match name {
        "exp" | "det" | "uniform" => Law::named(name, &[])?,
        "lomax" | "hyperexp" if cv <= 1.0 => {
            return Err(format!(
                "it needs a CV above 1, and the sample's is {cv:.3}"
            ));
        }
        "beta" => return beta_by_moments(sample),
        _ => Law::named(name, &[("cv", cv)])?,
    };
    law.with_mean(sample.summary.mean)
        .map_err(|error| error.to_string())
}

fn beta_by_moments(sample: &Sample) -> Fitted<Law> {
    let square = sample.summary.cv * sample.summary.cv;
    let bound = beta_bound(sample);
    let share = sample.summary.mean / bound;
    let u = (1.0 - share * (1.0 + square)) / square;
    let v = u * (1.0 - share) / share;
    Law::named("beta", &[("u", u), ("v", v), ("scale", bound)])
}

/// The end of beta's range: just beyond the largest value, where its density may have a pole.
fn beta_bound(sample: &Sample) -> f64 {
    let mean_spacing = sample.largest() / sample.summary.count as f64;
    sample.largest() + sample.half_tick().max(mean_spacing)
}

/// Each search starts from a rough estimate, cut to lie well inside the range of its family.
fn by_likelihood(name: &str, sample: &Sample) -> Fitted<Law> {
    match name {
        "det" if sample.varies() => Err("the values are not all equal".to_owned()),
        "det" => by_moments(name, sample),
        "exp" => exponential(sample),
        "uniform" => Law::named(name, &[("scale", sample.largest() + sample.half_tick())]),
        "pareto" => pareto(sample),
        "lomax" => lomax(sample),
        "weibull" => weibull(sample),
        "gamma" => gamma(sample),
        "lognormal" => lognormal(sample),
        "hyperexp" => hyperexp(sample),
        "beta" => beta(sample),
        _ => Err("it has no estimator by likelihood".to_owned()),
    }
}

fn exponential(sample: &Sample) -> Fitted<Law> {
    most_likely(sample, [sample.summary.mean], |[scale]| {
        Law::named("exp", &[("scale", scale)])
    })
}

/// The most likely scale is the least value that the sample allows, so only the shape is sought.
fn pareto(sample: &Sample) -> Fitted<Law> {
    if sample.summary.zeros > 0 {
        return Err("it gives no value near 0, and the sample has zeros".to_owned());
    }
    let scale = sample.smallest() - sample.half_tick();
    let shape = (sample.mean_of(f64::ln) - scale.ln()).recip();
    most_likely(sample, [shape.clamp(0.02, 1e5)], |[shape]| {
        shaped("pareto", shape, scale)
    })
}

/// It seeks the scale over the shape, which stays finite as the law nears the exponential.
pub(super) fn lomax(sample: &Sample) -> Fitted<Law> {
    let geometric_mean = sample.mean_of(f64::ln).exp();
    let law = most_likely(sample, [3.0, 1.5 * geometric_mean], |[shape, ratio]| {
        shaped("lomax", shape, shape * ratio)
    })?;
    if law.shape() >= Some(LIGHTEST_LOMAX) {
        return Err("the tail is no heavier than that of exp".to_owned());
    }
    Ok(law)
}

/// The logarithm of a Weibull value has the spread 1.28/k, and its mean lies 0.45 spreads below
/// the logarithm of the scale.
fn weibull(sample: &Sample) -> Fitted<Law> {
    let (ln_mean, ln_spread) = ln_mean_and_spread(sample);
    let largest_shape = sample.summary.cv.recip().max(1.0);
    let shape = (1.28 / ln_spread).clamp(0.05, largest_shape);
    let scale = (ln_mean + 0.45 * ln_spread).exp();
    most_likely(sample, [shape, scale], |[shape, scale]| {
        shaped("weibull", shape, scale)
    })
}

/// It seeks the mean in place of the scale, since the best mean does not depend on the shape.
fn gamma(sample: &Sample) -> Fitted<Law> {
    let shape = sample.summary.cv.powi(-2).clamp(0.01, 5e5);
    most_likely(sample, [shape, sample.summary.mean], |[shape, mean]| {
        shaped("gamma", shape, mean / shape)
    })
}

fn lognormal(sample: &Sample) -> Fitted<Law> {
    let (ln_mean, ln_spread) = ln_mean_and_spread(sample);
    let start = [ln_spread.min(8.0), ln_mean.exp()];
    most_likely(sample, start, |[shape, scale]| {
        shaped("lognormal", shape, scale)
    })
}

/// It seeks the excess of the CV over 1, which must be positive.
fn hyperexp(sample: &Sample) -> Fitted<Law> {
    let excess = (sample.summary.cv - 1.0).max(0.2);
    most_likely(sample, [excess, sample.summary.mean], |[excess, mean]| {
        Law::named("hyperexp", &[("cv", 1.0 + excess), ("scale", mean)])
    })
}

fn beta(sample: &Sample) -> Fitted<Law> {
    let mut start = [1.0, 1.0];
    if let Ok(rough) = beta_by_moments(sample)
        && let [(_, u), (_, v), ..] = rough.parameters()[..]
    {
        start = [u, v];
    }
    let bound = beta_bound(sample);
    most_likely(sample, start, |[u, v]| {
        Law::named("beta", &[("u", u), ("v", v), ("scale", bound)])
    })
}

fn shaped(name: &str, shape: f64, scale: f64) -> Fitted<Law> {
    Law::named(name, &[("shape", shape), ("scale", scale)])
}

/// The mean and the standard deviation of the logarithms of the values.
fn ln_mean_and_spread(sample: &Sample) -> (f64, f64) {
    let mean = sample.mean_of(f64::ln);
    let variance = sample.mean_of(|value| (value.ln() - mean).powi(2));
    (mean, variance.sqrt().max(LEAST_LN_SPREAD))
}

/// The most likely of the laws that `make` gives for some positive parameters.
///
/// The search runs in their logarithms, where a step of 1 suits them all.
fn most_likely<const N: usize>(
    sample: &Sample,
    start: [f64; N],
    make: impl Fn([f64; N]) -> Fitted<Law>,
) -> Fitted<Law> {
    let law_at = |logs: &[f64]| make(std::array::from_fn(|index| logs[index].exp()));
    let cost = |logs: &[f64]| match law_at(logs) {
        Ok(law) => -sample.ln_likelihood(&law),
        Err(_) => f64::INFINITY,
    };
    let best = law_at(&minimum(cost, &start.map(f64::ln)))?;
    if !sample.ln_likelihood(&best).is_finite() {
        return Err("it cannot give some of the values".to_owned());
    }
    Ok(best)
}
