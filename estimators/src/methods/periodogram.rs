//! Periodogram regression: at low frequencies the power grows as period^(2H−1).
//!
//! The default pools the power in half octaves before it takes logarithms (Robinson 1995), which
//! removes most of their noise, and fits the whole spectrum of fGn.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use crate::bands::{self, HALF_OCTAVES, log_mean_law};
use crate::density::FgnDensity;
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{self, Cell, Design, Expectation, Observation};
use crate::{Error, Estimate, Method, Options, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "periodogram",
    title: "Periodogram",
    statistic: "power",
    estimate,
};

const SCALING: Scaling = Scaling {
    method: Method::Periodogram,
    per_h: 2.0,
    offset: -1.0,
    dimension: 2,
};
static EXPECTATION: Expectation = Expectation {
    curve,
    covariance,
    is_additive: false,
    highest_h: 1.8,
};

/// The textbook fits periods of this many bins and more: the lowest tenth of the frequencies.
const TEXTBOOK_PERIOD: usize = 20;
/// A level and H take two points, and a third shows whether they fit.
const FEWEST_POINTS: usize = 3;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let length = series.len();
    let asked = bands::asked(SCALING.method, length, options)?;
    if options.textbook {
        return textbook(series, asked);
    }
    let frequencies = asked.clone().unwrap_or(1..length.div_ceil(2));
    let spectrum = series.spectrum();
    let mut observations = Vec::new();
    for band in pool(frequencies).into_iter().rev() {
        observations.push(Observation {
            cell: Cell::band(&band),
            scale: length as f64 / bands::middle(&band),
            value: spectrum.mean_power(band),
        });
    }
    let estimate = regression::fit(series, SCALING, &EXPECTATION, &observations, options)?;
    match asked {
        Some(frequencies) => Ok(estimate.over(&frequencies, length)),
        None => Ok(estimate),
    }
}

/// A straight line through the power at each frequency.
fn textbook(series: &Series, asked: Option<Range<usize>>) -> Result<Estimate, Error> {
    let length = series.len();
    let needed = FEWEST_POINTS * TEXTBOOK_PERIOD;
    if asked.is_none() && length < needed {
        return Err(Error::TooShort { length, needed });
    }
    let frequencies = asked.unwrap_or(1..length / TEXTBOOK_PERIOD + 1);
    let spectrum = series.spectrum();
    let powers = frequencies
        .rev()
        .map(|j| (length as f64 / j as f64, spectrum.power(j)));
    SCALING.fit(series.unit(), powers)
}

/// Half octaves of two frequencies or more, or equal parts of a range that is too narrow for those.
fn pool(frequencies: Range<usize>) -> Vec<Range<usize>> {
    let half_octaves = bands::cut(frequencies.clone(), HALF_OCTAVES, 2);
    if half_octaves.len() >= FEWEST_POINTS {
        return half_octaves;
    }
    let width = frequencies.len().div_ceil(FEWEST_POINTS);
    let mut parts = Vec::new();
    for start in frequencies.clone().step_by(width) {
        parts.push(start..frequencies.end.min(start + width));
    }
    parts
}

fn curve(design: &Design, h: f64) -> Vec<f64> {
    let density = FgnDensity::new(h);
    design.map(|cell| {
        let [low, high] = bands::nodes(&cell.frequencies(), design.length);
        let (bias, _) = log_mean_law(cell.size as f64);
        (density.at(low).0 + density.at(high).0).ln() + bias
    })
}

/// The bands are independent, and the noise of each depends on its width alone.
fn covariance(design: &Design, _h: f64) -> DMatrix<f64> {
    let variances = design.map(|cell| {
        let (_, variance) = log_mean_law(cell.size as f64);
        variance
    });
    DMatrix::from_diagonal(&DVector::from_vec(variances))
}
