//! The wavelet method of Abry and Veitch (1998): the mean square of the details at scale
//! m = 2, 4, 8, … grows as m^(2H−1).
//!
//! Daubechies' wavelet with three vanishing moments is blind to a quadratic trend.

use multiversion::multiversion;
use nalgebra::{DMatrix, DVector};

use crate::bands::log_mean_law;
use crate::lanes::{self, LANES};
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{self, Cell, Design, Expectation, Observation};
use crate::{Error, Estimate, Method, Options, Series, pyramid};

pub(crate) const DEFINITION: Definition = Definition {
    name: "wavelet",
    title: "Wavelet",
    statistic: "mean square of details",
    estimate,
};

const SCALING: Scaling = Scaling {
    method: Method::Wavelet,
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

const TAPS: usize = 6;
/// The low-pass filter, which gives the next level.
const SMOOTH: [f64; TAPS] = [
    0.332_670_552_950_082_6,
    0.806_891_509_311_092_5,
    0.459_877_502_118_491_5,
    -0.135_011_020_010_254_58,
    -0.085_441_273_882_026_66,
    0.035_226_291_885_709_53,
];
/// Its mirror, the high-pass filter.
const DETAIL: [f64; TAPS] = [
    SMOOTH[5], -SMOOTH[4], SMOOTH[3], -SMOOTH[2], SMOOTH[1], -SMOOTH[0],
];
/// An octave with fewer details says too little.
const FEWEST_DETAILS: usize = 4;
/// The finest octaves of a sampled series are known to lie off the line. The textbook drops this
/// many, as far as it keeps `FEWEST_OCTAVES`.
const BENT_OCTAVES: usize = 2;
const FEWEST_OCTAVES: usize = 3;
/// The autocovariance of a level is filtered up to this lag. Beyond, it keeps its power law.
const FILTERED_LAGS: usize = 24;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let mut octaves = octaves(series);
    let largest = 1 << octaves.len();
    if let Some(scales) = &options.scales {
        octaves.retain(|octave| scales.includes(octave.cell.size));
    } else if options.textbook {
        let spare = octaves.len().saturating_sub(FEWEST_OCTAVES);
        octaves.drain(..spare.min(BENT_OCTAVES));
    }
    if octaves.len() < 2 {
        return Err(Error::ScalesNotOctaves { largest });
    }
    if options.textbook {
        let statistics = octaves.iter().map(|octave| (octave.scale, octave.value));
        return SCALING.fit(series.unit(), statistics);
    }
    regression::fit(series, SCALING, &EXPECTATION, &octaves, options)
}

/// The details that one step makes of `count` values. Those that would reach past an end are left
/// out.
fn details_of(count: usize) -> usize {
    (count + 2).saturating_sub(TAPS) / 2
}

/// The number of details in each octave of a series, finest first.
fn detail_counts(length: usize) -> Vec<usize> {
    let mut counts = Vec::new();
    let mut count = details_of(length);
    while count >= FEWEST_DETAILS {
        counts.push(count);
        count = details_of(count);
    }
    counts
}

/// The mean square of the details in each octave, by Mallat's pyramid.
fn octaves(series: &Series) -> Vec<Observation> {
    let counts = detail_counts(series.len());
    let mut totals = vec![0.0; counts.len()];
    pyramid::descend(series, counts.len(), TAPS - 2, |piece, coarser| {
        let count = details_of(piece.values.len());
        totals[piece.level] += halve(piece.values, &mut coarser[..count]);
        count
    });
    let mut octaves = Vec::with_capacity(counts.len());
    for (level, total) in totals.into_iter().enumerate() {
        let scale = 2 << level;
        octaves.push(Observation {
            cell: Cell::blocks(scale, scale),
            scale: scale as f64,
            value: total / counts[level] as f64,
        });
    }
    octaves
}

/// Fills `smooth`, and returns the sum of the squared details.
#[multiversion(targets("x86_64+avx2"))]
fn halve(finer: &[f64], smooth: &mut [f64]) -> f64 {
    /// The buffers for this many details stay in the first cache.
    const RUN: usize = 32 * LANES;

    let mut even = [0.0; RUN + 2];
    let mut odd = [0.0; RUN + 2];
    let mut details = [0.0; RUN];
    let mut total = 0.0;
    for (run, smooth) in smooth.chunks_mut(RUN).enumerate() {
        // With even and odd places apart, each tap is a plain shifted vector.
        let (pairs, _) = finer[2 * RUN * run..].as_chunks::<2>();
        let pairs = &pairs[..smooth.len() + 2];
        for ((even, odd), pair) in even.iter_mut().zip(&mut odd).zip(pairs) {
            *even = pair[0];
            *odd = pair[1];
        }
        for (at, (smooth, detail)) in smooth.iter_mut().zip(&mut details).enumerate() {
            let filter = |taps: [f64; TAPS]| {
                taps[0] * even[at]
                    + taps[1] * odd[at]
                    + taps[2] * even[at + 1]
                    + taps[3] * odd[at + 1]
                    + taps[4] * even[at + 2]
                    + taps[5] * odd[at + 2]
            };
            *smooth = filter(SMOOTH);
            *detail = filter(DETAIL);
        }
        total += lanes::sum(&details[..smooth.len()], |detail| detail * detail);
    }
    total
}

/// What fGn makes of the details of one octave.
#[derive(Clone, Copy)]
struct OctaveLaw {
    /// Of one detail.
    variance: f64,
    /// Of the logarithm of their mean square over `variance`.
    log_bias: f64,
    log_variance: f64,
}

impl OctaveLaw {
    /// For `count` details, from the autocovariance of the level that they are made of.
    fn new(covariances: &[f64], count: usize) -> Self {
        let variance = filtered(covariances, DETAIL, 0);
        let first = filtered(covariances, DETAIL, 1);
        let second = filtered(covariances, DETAIL, 2);
        let dependence = 1.0 + 2.0 * (first * first + second * second) / (variance * variance);
        // The squares of two independent details make one exponential variable.
        let (log_bias, log_variance) = log_mean_law(count as f64 / 2.0 / dependence);
        Self {
            variance,
            log_bias,
            log_variance,
        }
    }
}

/// The autocovariance at `lag` of a level that is filtered with `taps` and halved.
fn filtered(covariances: &[f64], taps: [f64; TAPS], lag: usize) -> f64 {
    let mut sum = 0.0;
    for (i, a) in taps.iter().enumerate() {
        for (j, b) in taps.iter().enumerate() {
            sum += a * b * covariances[(2 * lag + i).abs_diff(j)];
        }
    }
    sum
}

/// The law in each cell: the autocovariance of fGn goes down the pyramid as the series does.
fn laws(design: &Design, h: f64) -> Vec<OctaveLaw> {
    let p = 2.0 * h;
    // Dividing by 2 − 2H keeps the variances positive above H = 1.
    let mut covariances = Vec::new();
    let mut power_law = Vec::new();
    for lag in 0..2 * FILTERED_LAGS + TAPS {
        let lag = lag as f64;
        let difference = (lag + 1.0).powf(p) - 2.0 * lag.powf(p) + (lag - 1.0).abs().powf(p);
        covariances.push(difference / (2.0 - p) / 2.0);
        power_law.push(h * (p - 1.0) * lag.powf(p - 2.0) / (2.0 - p));
    }

    let counts = detail_counts(design.length);
    let mut by_octave = Vec::new();
    for (octave, count) in (1..=design.cells[0].size.ilog2()).zip(counts) {
        by_octave.push(OctaveLaw::new(&covariances, count));
        let growth = (f64::from(octave) * (p - 1.0)).exp2();
        let mut coarser = Vec::with_capacity(covariances.len());
        for lag in 0..=FILTERED_LAGS {
            coarser.push(filtered(&covariances, SMOOTH, lag));
        }
        for far in &power_law[FILTERED_LAGS + 1..] {
            coarser.push(growth * far);
        }
        covariances = coarser;
    }
    design
        .cells
        .iter()
        .map(|cell| by_octave[cell.size.ilog2() as usize - 1])
        .collect()
}

fn curve(design: &Design, h: f64) -> Vec<f64> {
    let laws = laws(design, h);
    laws.iter()
        .map(|law| law.variance.ln() + law.log_bias)
        .collect()
}

/// The octaves are nearly independent.
fn covariance(design: &Design, h: f64) -> DMatrix<f64> {
    let laws = laws(design, h);
    let variances = laws.iter().map(|law| law.log_variance).collect();
    DMatrix::from_diagonal(&DVector::from_vec(variances))
}
