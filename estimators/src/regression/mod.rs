//! The default fit of a regression method: generalised least squares against the curve that its
//! statistic is expected to follow under fGn, on scales chosen from the data.

pub(crate) mod calibration;
pub(crate) mod increments;
pub(crate) mod sums;
mod theory;

use theory::Theory;
pub(crate) use theory::{Cell, Design, Expectation};

use crate::estimate::is_misfit;
use crate::line::Scaling;
use crate::{Error, Estimate, Options, Point, Series, Warning};

/// Fits from two starting scales must differ by this many variances to show a bend, and by `DISTRUST` more for
/// each factor e by which the higher fit is the noisier: a false alarm there would cost the most.
const BEND: f64 = 9.5;
const DISTRUST: f64 = 3.5;
/// Dropping the first octave must lower χ² by this much to show one.
const STRAY_START: f64 = 20.0;
const MANY_FITS: usize = 4;
/// The smallest scale fitted leaves at least this many blocks, where the series is long enough.
const FEWEST_BLOCKS: f64 = 64.0;

/// A statistic at one scale.
pub(crate) struct Observation {
    pub cell: Cell,
    pub scale: f64,
    pub value: f64,
}

/// The fit to the `count` largest scales.
#[derive(Clone, Copy)]
struct Fit {
    count: usize,
    h: f64,
    se: f64,
    /// The logarithm of the factor on the expected curve.
    level: f64,
    chi_squared: f64,
}

/// `observations` come smallest scale first.
pub(crate) fn fit(
    series: &Series,
    scaling: Scaling,
    expectation: &'static Expectation,
    observations: &[Observation],
    options: &Options,
) -> Result<Estimate, Error> {
    let no_variation = || Error::NoVariation {
        method: scaling.method,
    };
    // Largest first, so that the scales from any one up are a leading block of the covariance.
    let kept: Vec<&Observation> = observations
        .iter()
        .rev()
        .filter(|seen| scaling.is_measurable(seen.value))
        .collect();
    if kept.len() < 2 || 2 * kept.len() <= observations.len() {
        return Err(no_variation());
    }
    let design = Design {
        length: series.len(),
        cells: kept.iter().map(|seen| seen.cell).collect(),
    };
    let theory = Theory::shared(scaling.method, expectation, design);
    let logs: Vec<f64> = kept.iter().map(|seen| seen.value.ln()).collect();

    // Smallest scales first to go, an octave at a time.
    let mut fits = vec![solve(&theory, &logs, 0.7).ok_or_else(no_variation)?];
    for count in (3..kept.len()).rev().filter(|_| options.scales.is_none()) {
        let (last, scale) = (fits[fits.len() - 1], kept[count - 1].scale);
        if scale >= 1.8 * kept[last.count - 1].scale && scale * FEWEST_BLOCKS <= series.len() as f64
        {
            // Fewer scales cannot know more, though a fit of a few may stray to an H at which they seem to.
            fits.extend(solve(&theory, &logs[..count], last.h).map(|fit| Fit {
                se: fit.se.max(1.35 * last.se),
                ..fit
            }));
        }
    }
    let (chosen, se) = choose(&fits);

    let dof = (chosen.count - 2) as f64;
    let misfit = is_misfit(chosen.chi_squared, dof);
    let se = if misfit {
        se * (chosen.chi_squared / dof).sqrt()
    } else {
        se
    };
    let (curve, factor) = (
        theory.curve(chosen.h, kept.len()).0,
        series.unit().powi(scaling.dimension),
    );
    let point = |seen: &Observation| match kept.iter().position(|other| other.cell == seen.cell) {
        Some(at) => Point {
            scale: seen.scale,
            value: seen.value * factor,
            fitted: (chosen.level + curve[at]).exp() * factor,
            used: at < chosen.count,
        },
        None => Point {
            scale: seen.scale,
            value: 0.0,
            fitted: 0.0,
            used: false,
        },
    };
    let mut points: Vec<Point> = observations.iter().map(point).collect();
    if expectation.is_additive {
        add_slowest_swing(&mut points, scaling, factor);
    }
    let mut estimate = Estimate::new(
        scaling.method,
        chosen.h,
        scaling.per_h * chosen.h + scaling.offset,
        points,
    )
    .with_se(se);
    estimate
        .warnings
        .extend(misfit.then(|| Warning::misfit(scaling.method)));
    Ok(estimate)
}

/// The slowest swings add one amount to the variance of the block means at every scale. The fit is
/// nearly blind to it, so the curve that is shown takes it from the largest scales.
fn add_slowest_swing(points: &mut [Point], scaling: Scaling, factor: f64) {
    let (power, growth) = (2.0 / scaling.per_h, |point: &Point| {
        factor * point.scale.powf(scaling.per_h + scaling.offset)
    });
    let variance = |point: &Point, value: f64| (value / growth(point)).powf(power);
    let (mut excess, mut total) = (0.0, 0.0);
    for point in points.iter().rev().take(6).filter(|point| point.used) {
        let weight = (point.scale * variance(point, point.fitted).powi(2)).recip();
        (excess, total) = (
            excess + weight * (variance(point, point.value) - variance(point, point.fitted)),
            total + weight,
        );
    }
    for point in points
        .iter_mut()
        .filter(|point| point.fitted > 0.0 && (excess / total).is_finite())
    {
        let plain = variance(point, point.fitted);
        point.fitted = (plain + excess / total)
            .max(plain / 10.0)
            .powf(power.recip())
            * growth(point);
    }
}

/// The first fit that agrees with all that start higher (Lepski 1990), and its standard error.
///
/// A bend fades gradually, so some of it is left at the first start that passes. After any bend the
/// fit starts an octave higher still, and the change that this makes is added to the error.
fn choose(fits: &[Fit]) -> (Fit, f64) {
    let agrees = |fit: &Fit, higher: &Fit| {
        let ratio = (higher.se / fit.se).powi(2);
        ((higher.h - fit.h) / fit.se).powi(2) <= (BEND + DISTRUST * ratio.ln()) * (ratio - 1.0)
    };
    let strays = |at: usize| {
        fits.get(at + 1).is_some_and(|next| {
            fits[at].chi_squared - next.chi_squared
                > STRAY_START * (next.chi_squared / next.count as f64).max(1.0)
        })
    };
    // The last of many fits rests on a few blocks, and strays too often to condemn the rest alone.
    let witnesses =
        |at: usize| &fits[at + 1..fits.len() - usize::from(at + MANY_FITS < fits.len())];
    let first = (0..fits.len())
        .find(|&at| !strays(at) && witnesses(at).iter().all(|higher| agrees(&fits[at], higher)))
        .unwrap_or(0);
    if first == 0 {
        return (fits[0], fits[0].se);
    }
    let at = (first + 1).min(fits.len() - 1);
    (fits[at], fits[at].se.hypot(fits[at].h - fits[at - 1].h))
}

/// Gauss and Newton's steps in H. The weights follow H for the first steps and then stay, so the search ends.
fn solve(theory: &Theory, logs: &[f64], start: f64) -> Option<Fit> {
    let (count, highest) = (logs.len(), theory.expectation.highest_h);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut h, mut weights_at, mut fit) = (start, start, None);
    for round in 0..30 {
        if round < 6 {
            weights_at = h;
        }
        let (curve, slope) = theory.curve(h, count);
        let weights = theory.weights(weights_at)?;
        let each = |term: &dyn Fn(usize) -> f64| weights.whiten((0..count).map(term).collect());
        // Each of these is the observations, the curve's level and its change with H, in that order.
        let [seen, base, change] = if theory.expectation.is_additive {
            let relative = |log: f64, at: usize| (log - weights.curve[at]).exp();
            [
                each(&|at| relative(logs[at], at)),
                each(&|at| relative(curve[at], at)),
                each(&|at| relative(curve[at], at) * slope[at]),
            ]
        } else {
            [
                each(&|at| logs[at] - curve[at]),
                each(&|_| 1.0),
                each(&|at| slope[at]),
            ]
        };
        let off_level = |vector: &[f64]| {
            let share = dot(vector, &base) / dot(&base, &base);
            (
                share,
                Vec::from_iter(
                    vector
                        .iter()
                        .zip(&base)
                        .map(|(value, base)| value - share * base),
                ),
            )
        };
        let ((level, residual), (_, change)) = (off_level(&seen), off_level(&change));
        let (size, level) = if theory.expectation.is_additive {
            (level, level.ln())
        } else {
            (1.0, level)
        };
        let information = dot(&change, &change);
        let step = dot(&residual, &change) / information / size;
        if !(step + level).is_finite() {
            break;
        }
        fit = Some(Fit {
            count,
            h,
            se: information.sqrt().recip(),
            level,
            chi_squared: dot(&residual, &residual) / (size * size),
        });
        let next = (h + step.clamp(-0.25, 0.25)).clamp(0.001, highest);
        if (next - h).abs() < 1e-7 {
            break;
        }
        h = next;
    }
    fit
}
