//! Periodogram regression: at low frequencies the power grows as period^(2H−1).
//!
//! The default pools the power in half octaves before it takes logarithms (Robinson 1995), which
//! removes most of their noise, and fits the whole spectrum of fGn.

use nalgebra::{DMatrix, DVector};

use crate::bands::{self, log_mean_law};
use crate::density::FgnDensity;
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{self, Design, Expectation, Observation};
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

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let length = series.len();
    let frequencies = match bands::asked(SCALING.method, length, options)? {
        Some(asked) => asked,
        None if !options.textbook => 1..length.div_ceil(2),
        None if length < 3 * TEXTBOOK_PERIOD => {
            return Err(Error::TooShort {
                length,
                needed: 3 * TEXTBOOK_PERIOD,
            });
        }
        None => 1..length / TEXTBOOK_PERIOD + 1,
    };
    let spectrum = series.spectrum();
    if options.textbook {
        return SCALING.fit(
            series.unit(),
            frequencies
                .rev()
                .map(|j| (length as f64 / j as f64, spectrum.power(j))),
        );
    }
    let mut pooled = bands::cut(frequencies.clone(), 2.0, 2);
    if pooled.len() < 3 {
        pooled = Vec::from_iter(
            frequencies
                .clone()
                .step_by(frequencies.len().div_ceil(3))
                .map(|j| j..frequencies.end.min(j + frequencies.len().div_ceil(3))),
        );
    }
    let observe = |band: std::ops::Range<usize>| Observation {
        cell: (band.start, band.end),
        scale: length as f64 / bands::middle(&band),
        value: spectrum.mean_power(band),
    };
    let estimate = regression::fit(
        series,
        SCALING,
        &EXPECTATION,
        &Vec::from_iter(pooled.into_iter().rev().map(observe)),
        options,
    )?;
    Ok(if options.scales.is_some() {
        estimate.over(&frequencies, length)
    } else {
        estimate
    })
}

fn curve(design: &Design, h: f64) -> Vec<f64> {
    let density = FgnDensity::new(h);
    let expected = |&(start, end): &(usize, usize)| {
        let [low, high] = bands::nodes(&(start..end), design.length).map(|node| density.at(node).0);
        (low + high).ln() + log_mean_law((end - start) as f64).0
    };
    design.cells.iter().map(expected).collect()
}

fn covariance(design: &Design, _: f64) -> DMatrix<f64> {
    DMatrix::from_diagonal(&DVector::from_vec(
        design
            .cells
            .iter()
            .map(|(start, end)| log_mean_law((end - start) as f64).1)
            .collect(),
    ))
}
