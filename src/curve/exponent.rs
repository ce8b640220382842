//! The exponent c of H = a^−c through the points of a curve, to set beside the published 0.78.
//!
//! In logarithms this is a line through the origin, so c = −Σ ln a ln H / Σ (ln a)².

use super::{CurveFit, CurvePoint, Mapping};
use crate::Method;
use crate::interval::student_95;

/// Through the points of `method` at which the rule is claimed. `None` if there are none.
pub(super) fn fit(points: &[CurvePoint], method: Method, reps: usize) -> Option<CurveFit> {
    let points: Vec<&CurvePoint> = points
        .iter()
        .filter(|point| point.method == method && point.power.is_some() && point.h > 0.0)
        .collect();
    if points.is_empty() {
        return None;
    }
    let mut squares = 0.0;
    let mut products = 0.0;
    for point in &points {
        squares += point.shape.ln().powi(2);
        products += point.shape.ln() * point.h.ln();
    }
    let mut fit = CurveFit {
        method,
        exponent: -products / squares,
        ci_low: None,
        ci_high: None,
        rmse_power: distance(&points, Mapping::Power)?,
        rmse_linear: distance(&points, Mapping::Linear)?,
    };
    if let Some(variance) = variance_of_products(&points)
        && let Some(quantile) = student_95(reps)
    {
        let margin = quantile * variance.sqrt() / squares;
        fit.ci_low = Some(fit.exponent - margin);
        fit.ci_high = Some(fit.exponent + margin);
    }
    Some(fit)
}

/// Of Σ ln a ln H. The shapes have independent traces, so the variances of their terms add up.
fn variance_of_products(points: &[&CurvePoint]) -> Option<f64> {
    let mut variance = 0.0;
    for point in points {
        variance += (point.shape.ln() * point.se? / point.h).powi(2);
    }
    Some(variance)
}

/// The root of the mean square by which the points miss `mapping`.
fn distance(points: &[&CurvePoint], mapping: Mapping) -> Option<f64> {
    let mut squares = 0.0;
    for point in points {
        squares += (point.h - mapping.hurst(point.shape)?).powi(2);
    }
    Some((squares / points.len() as f64).sqrt())
}
