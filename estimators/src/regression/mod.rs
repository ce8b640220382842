//! The default fit of a regression method: generalised least squares against the curve that its
//! statistic is expected to follow under fGn, on scales chosen from the data.
//!
//! A method gives its [`Observation`]s and its [`Expectation`]. `theory` tabulates that over H,
//! `solve` fits H to one range of scales, and `range` chooses among the ranges. `increments`,
//! `calibration` and `sums` serve the methods in writing their expectations.

pub(crate) mod calibration;
mod cubic;
pub(crate) mod increments;
mod range;
mod solve;
pub(crate) mod sums;
mod theory;

use solve::Fit;
use theory::Theory;
pub(crate) use theory::{Cell, Design, Expectation};

use crate::estimate::is_misfit;
use crate::line::{Scaling, are_enough};
use crate::{Error, Estimate, Options, Point, Series, Warning};

/// The search starts at an H that is usual in traffic.
const FIRST_H: f64 = 0.7;
/// The slowest swings are measured at this many of the largest scales.
const SWING_SCALES: usize = 6;

/// A statistic at one scale.
pub(crate) struct Observation {
    pub cell: Cell,
    pub scale: f64,
    pub value: f64,
}

/// Fits H to `observations`, which come smallest scale first.
pub(crate) fn fit(
    series: &Series,
    scaling: Scaling,
    expectation: &'static Expectation,
    observations: &[Observation],
    options: &Options,
) -> Result<Estimate, Error> {
    let method = scaling.method;
    // Largest first, so that the scales from any one up are a leading block of the covariance.
    let mut cells = Vec::with_capacity(observations.len());
    let mut scales = Vec::with_capacity(observations.len());
    let mut logs = Vec::with_capacity(observations.len());
    for seen in observations.iter().rev() {
        if scaling.is_measurable(seen.value) {
            cells.push(seen.cell);
            scales.push(seen.scale);
            logs.push(seen.value.ln());
        }
    }
    if !are_enough(cells.len(), observations.len()) {
        return Err(Error::NoVariation { method });
    }
    let design = Design {
        length: series.len(),
        cells,
    };
    let theory = Theory::shared(method, expectation, design);

    let Some(mut fit) = solve::solve(&theory, &logs, FIRST_H) else {
        return Err(Error::NoVariation { method });
    };
    if options.scales.is_none() {
        fit = range::best_fit(&theory, &scales, &logs, fit);
    }

    let to_units = series.unit().powi(scaling.dimension);
    let mut points = points(&theory, &fit, observations, to_units);
    if expectation.is_additive {
        add_slowest_swing(&mut points, scaling, to_units);
    }
    let mut estimate = Estimate::new(method, fit.h, scaling.slope(fit.h), points);
    let dof = (fit.count - 2) as f64;
    let mut se = fit.se;
    if is_misfit(fit.chi_squared, dof) {
        se *= (fit.chi_squared / dof).sqrt();
        estimate.warnings.push(Warning::misfit(method));
    }
    Ok(estimate.with_se(se))
}

/// Each observation beside the fitted curve. One that is only rounding error shows as 0.
fn points(theory: &Theory, fit: &Fit, observations: &[Observation], to_units: f64) -> Vec<Point> {
    let cells = &theory.design.cells;
    let curve = theory.curve(fit.h, cells.len());
    let mut points = Vec::with_capacity(observations.len());
    for seen in observations {
        let mut point = Point {
            scale: seen.scale,
            value: 0.0,
            fitted: 0.0,
            used: false,
        };
        if let Some(at) = cells.iter().position(|&cell| cell == seen.cell) {
            point.value = seen.value * to_units;
            point.fitted = (fit.level + curve.logs[at]).exp() * to_units;
            point.used = at < fit.count;
        }
        points.push(point);
    }
    points
}

/// The slowest swings add one amount to the variance of the block means at every scale. The fit is
/// nearly blind to it, so the curve that is shown takes it from the largest scales.
fn add_slowest_swing(points: &mut [Point], scaling: Scaling, to_units: f64) {
    // A statistic is its growth at H = 1 times a root of the variance of the block means.
    let power = 2.0 / scaling.per_h;
    let growth = |point: &Point| to_units * point.scale.powf(scaling.slope(1.0));
    let variance = |point: &Point, value: f64| (value / growth(point)).powf(power);

    let mut total_excess = 0.0;
    let mut total_weight = 0.0;
    for point in points.iter().rev().take(SWING_SCALES) {
        if point.used {
            let expected = variance(point, point.fitted);
            let weight = (point.scale * expected.powi(2)).recip();
            total_excess += weight * (variance(point, point.value) - expected);
            total_weight += weight;
        }
    }
    let excess = total_excess / total_weight;
    if !excess.is_finite() {
        return;
    }
    for point in points {
        if point.fitted > 0.0 {
            let expected = variance(point, point.fitted);
            // The excess may be negative, and the curve must stay positive.
            let shown = (expected + excess).max(expected / 10.0);
            point.fitted = shown.powf(power.recip()) * growth(point);
        }
    }
}
