//! Each family fitted to a sample, by its first two moments and by maximum likelihood.

use statrs::distribution::{Discrete, DiscreteCDF, Poisson};

use super::sample::Sample;
use super::{Estimator, Quantity};
use crate::law::{Law, Tails};
use crate::solve::minimum;

/// A fitted model. Only counts can be Poisson.
#[derive(Debug, Clone)]
pub(crate) enum Model {
    Law(Law),
    Poisson(Poisson),
}

/// The error says why the law does not fit.
type Fitted<T> = Result<T, String>;

const FAMILIES: [&str; 10] = [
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
];
/// A Lomax law of this shape is the exponential law, as nearly as any sample can tell.
const LIGHTEST_LOMAX: f64 = 1000.0;

pub(super) fn all(of: Quantity) -> Vec<(&'static str, Estimator)> {
    let names = FAMILIES
        .into_iter()
        .chain((of == Quantity::Counts).then_some("poisson"));
    names
        .flat_map(|name| [(name, Estimator::Mle), (name, Estimator::Moments)])
        .collect()
}

pub(super) fn fit(name: &str, by: Estimator, sample: &Sample) -> Fitted<Model> {
    if name == "poisson" {
        let is_whole = sample.rounding.tick().is_some() && sample.largest() < 1e9;
        return Poisson::new(sample.summary.mean)
            .ok()
            .filter(|_| is_whole)
            .map(Model::Poisson)
            .ok_or("the values are not counts".to_owned());
    }
    if sample.steps.len() == 1 && name != "det" {
        return Err("all values are equal".to_owned());
    }
    if by == Estimator::Moments {
        by_moments(name, sample)
    } else {
        by_likelihood(name, sample)
    }
    .map(Model::Law)
}

/// The end of beta's range: just beyond the largest value, where its density may have a pole.
fn bound(sample: &Sample) -> f64 {
    sample.largest()
        + sample
            .half_tick()
            .max(sample.largest() / sample.summary.count as f64)
}

fn by_moments(name: &str, sample: &Sample) -> Fitted<Law> {
    let (mean, cv) = (sample.summary.mean, sample.summary.cv);
    let law = match name {
        "exp" | "det" | "uniform" => Law::named(name, &[])?,
        "lomax" | "hyperexp" if cv <= 1.0 => {
            return Err(format!(
                "it needs a CV above 1, and the sample's is {cv:.3}"
            ));
        }
        "beta" => {
            let share = mean / bound(sample);
            let u = (1.0 - share * (1.0 + cv * cv)) / (cv * cv);
            return Law::named(
                name,
                &[
                    ("u", u),
                    ("v", u * (1.0 - share) / share),
                    ("scale", bound(sample)),
                ],
            );
        }
        _ => Law::named(name, &[("cv", cv)])?,
    };
    law.with_mean(mean).map_err(|error| error.to_string())
}

/// The most likely of the laws that `make` gives for some positive parameters.
fn most_likely(
    sample: &Sample,
    start: &[f64],
    make: impl Fn(&[f64]) -> Fitted<Law>,
) -> Fitted<Law> {
    let at = |logs: &[f64]| make(&Vec::from_iter(logs.iter().map(|ln| ln.exp())));
    let cost = |logs: &[f64]| at(logs).map_or(f64::INFINITY, |law| -sample.ln_likelihood(&law));
    let best = minimum(cost, &Vec::from_iter(start.iter().map(|value| value.ln())));
    at(&best).and_then(|law| {
        if cost(&best).is_finite() {
            Ok(law)
        } else {
            Err("it cannot give some of the values".to_owned())
        }
    })
}

/// The second parameter is the scale over the shape, which stays finite as the law nears the exponential.
pub(super) fn lomax(sample: &Sample) -> Fitted<Law> {
    let typical = sample.mean_of(f64::ln).exp();
    let law = most_likely(sample, &[3.0, 1.5 * typical], |p| {
        Law::named("lomax", &[("shape", p[0]), ("scale", p[0] * p[1])])
    })?;
    Some(law)
        .filter(|law| law.shape() < Some(LIGHTEST_LOMAX))
        .ok_or("the tail is no heavier than that of exp".to_owned())
}

fn by_likelihood(name: &str, sample: &Sample) -> Fitted<Law> {
    let (mean, cv, ln_mean) = (
        sample.summary.mean,
        sample.summary.cv,
        sample.mean_of(f64::ln),
    );
    let ln_spread = sample
        .mean_of(|value| (value.ln() - ln_mean).powi(2))
        .sqrt()
        .max(2e-4);
    let shaped = |shape: f64, scale: f64| Law::named(name, &[("shape", shape), ("scale", scale)]);
    match name {
        "det" if sample.steps.len() > 1 => Err("the values are not all equal".to_owned()),
        "det" => by_moments(name, sample),
        "exp" => most_likely(sample, &[mean], |p| Law::named(name, &[("scale", p[0])])),
        "uniform" => Law::named(name, &[("scale", sample.largest() + sample.half_tick())]),
        "pareto" if sample.summary.zeros > 0 => {
            Err("it gives no value near 0, and the sample has zeros".to_owned())
        }
        "pareto" => {
            let least = sample.smallest() - sample.half_tick();
            most_likely(
                sample,
                &[(ln_mean - least.ln()).recip().clamp(0.02, 1e5)],
                |p| shaped(p[0], least),
            )
        }
        "lomax" => lomax(sample),
        "weibull" => most_likely(
            sample,
            &[
                (1.28 / ln_spread).clamp(0.05, cv.recip().max(1.0)),
                (ln_mean + 0.45 * ln_spread).exp(),
            ],
            |p| shaped(p[0], p[1]),
        ),
        "gamma" => most_likely(sample, &[cv.powi(-2).clamp(0.01, 5e5), mean], |p| {
            shaped(p[0], p[1] / p[0])
        }),
        "lognormal" => most_likely(sample, &[ln_spread.min(8.0), ln_mean.exp()], |p| {
            shaped(p[0], p[1])
        }),
        "hyperexp" => most_likely(sample, &[(cv - 1.0).max(0.2), mean], |p| {
            Law::named(name, &[("cv", 1.0 + p[0]), ("scale", p[1])])
        }),
        _ => {
            let start = by_moments(name, sample)
                .map_or([1.0; 2], |law| [0, 1].map(|at| law.parameters()[at].1));
            most_likely(sample, &start, |p| {
                Law::named(name, &[("u", p[0]), ("v", p[1]), ("scale", bound(sample))])
            })
        }
    }
}

impl Model {
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Law(law) => law.parameters(),
            Self::Poisson(poisson) => vec![("mean", poisson.lambda())],
        }
    }

    /// The chances of being measured as less than `value`, and as at most that.
    pub fn around(&self, sample: &Sample, value: f64) -> [Tails; 2] {
        match self {
            Self::Law(law) => [sample.below(law, value), sample.up_to(law, value)],
            Self::Poisson(poisson) => {
                let up_to = |count: u64| Tails {
                    lower: poisson.cdf(count),
                    upper: poisson.sf(count),
                };
                [
                    (value as u64)
                        .checked_sub(1)
                        .map_or(Tails::from_lower(0.0), up_to),
                    up_to(value as u64),
                ]
            }
        }
    }

    pub fn ln_likelihood(&self, sample: &Sample) -> f64 {
        let each = match self {
            Self::Law(law) => sample.ln_likelihood(law),
            Self::Poisson(poisson) => sample.mean_of(|value| {
                poisson.ln_pmf(if value < sample.half_tick() {
                    0
                } else {
                    value.round() as u64
                })
            }),
        };
        each * sample.summary.count as f64
    }

    /// For the queue, Poisson counts stand as evenly spaced quantiles.
    pub fn to_law(&self) -> Option<Law> {
        const QUANTILES: usize = 1 << 16;
        let poisson = match self {
            Self::Law(law) => return Some(law.clone()),
            Self::Poisson(poisson) => poisson,
        };
        let (mut values, first) = (
            Vec::new(),
            (poisson.lambda() - 6.0 * poisson.lambda().sqrt()) as u64,
        );
        let mut reached = first
            .checked_sub(1)
            .map_or(0.0, |before| poisson.cdf(before));
        for count in (first..).take((20.0 + 12.0 * poisson.lambda().sqrt()) as usize) {
            reached += poisson.ln_pmf(count).exp();
            values.resize((reached * QUANTILES as f64).round() as usize, count as f64);
        }
        Law::empirical(&values).ok()
    }
}

/// By its sum, or by its series in 1/λ where that is exact to rounding.
pub(super) fn poisson_entropy(poisson: &Poisson) -> f64 {
    let mean = poisson.lambda();
    if mean > 1000.0 {
        return (std::f64::consts::TAU * mean).ln() / 2.0 + 0.5
            - (1.0 + 0.5 / mean) / (12.0 * mean);
    }
    (0..1400)
        .map(|count| poisson.ln_pmf(count))
        .map(|ln| -ln * ln.exp())
        .sum()
}
