//! The wavelet method of Abry and Veitch (1998): the mean square of the details at scale m = 2, 4, 8, …
//! grows as m^(2H−1). Daubechies' wavelet with three vanishing moments is blind to a quadratic trend.

use multiversion::multiversion;
use nalgebra::{DMatrix, DVector};

use crate::bands::log_mean_law;
use crate::lanes::LANES;
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{self, Design, Expectation, Observation};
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
const SMOOTH: [f64; TAPS] = [
    0.332_670_552_950_082_6,
    0.806_891_509_311_092_5,
    0.459_877_502_118_491_5,
    -0.135_011_020_010_254_58,
    -0.085_441_273_882_026_66,
    0.035_226_291_885_709_53,
];
const DETAIL: [f64; TAPS] = [
    SMOOTH[5], -SMOOTH[4], SMOOTH[3], -SMOOTH[2], SMOOTH[1], -SMOOTH[0],
];
const FEWEST_DETAILS: usize = 4;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let mut octaves = octaves(series);
    let largest = 1 << octaves.len();
    match &options.scales {
        Some(scales) => octaves.retain(|octave| scales.includes(octave.cell.0)),
        // The two finest octaves of a sampled series are known to lie off the line.
        None if options.textbook => drop(octaves.drain(..octaves.len().saturating_sub(3).min(2))),
        None => {}
    }
    if octaves.len() < 2 {
        return Err(Error::ScalesNotOctaves { largest });
    }
    if options.textbook {
        return SCALING.fit(
            series.unit(),
            octaves.iter().map(|octave| (octave.scale, octave.value)),
        );
    }
    regression::fit(series, SCALING, &EXPECTATION, &octaves, options)
}

/// Mallat's pyramid. Details that would reach past an end are left out. A cell is a scale and its count of details.
fn octaves(series: &Series) -> Vec<Observation> {
    let details_of = |count: usize| (count + 2).saturating_sub(TAPS) / 2;
    let counts = std::iter::successors(Some(details_of(series.len())), |&count| {
        Some(details_of(count))
    });
    let counts: Vec<usize> = counts
        .take_while(|&count| count >= FEWEST_DETAILS)
        .collect();
    let mut totals = vec![0.0; counts.len()];
    pyramid::descend(series, counts.len(), TAPS - 2, |piece, coarser| {
        let count = details_of(piece.values.len());
        totals[piece.level] += halve(piece.values, &mut coarser[..count]);
        count
    });
    let octave = |(level, (count, total)): (usize, (usize, f64))| Observation {
        cell: (2 << level, count),
        scale: (2_u64 << level) as f64,
        value: total / count as f64,
    };
    counts
        .into_iter()
        .zip(totals)
        .enumerate()
        .map(octave)
        .collect()
}

/// Fills `smooth`, and returns the sum of the squared details.
#[multiversion(targets("x86_64+avx2"))]
fn halve(finer: &[f64], smooth: &mut [f64]) -> f64 {
    const RUN: usize = 32 * LANES;
    let (mut even, mut odd, mut details, mut total) =
        ([0.0; RUN + 2], [0.0; RUN + 2], [0.0; RUN], 0.0);
    for (run, smooth) in smooth.chunks_mut(RUN).enumerate() {
        // With even and odd places apart, each tap is a plain shifted vector.
        let pairs = &finer[2 * RUN * run..].as_chunks::<2>().0[..smooth.len() + 2];
        for ((even, odd), pair) in even.iter_mut().zip(&mut odd).zip(pairs) {
            (*even, *odd) = (pair[0], pair[1]);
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
            (*smooth, *detail) = (filter(SMOOTH), filter(DETAIL));
        }
        total += crate::lanes::sum(&details[..smooth.len()], |detail| detail * detail);
    }
    total
}

/// The variance of a detail in each cell, and the number of exponential variables that their mean square is worth.
///
/// The autocovariance of fGn goes down the pyramid. Beyond `LAGS` it keeps its power law.
fn laws(design: &Design, h: f64) -> Vec<(f64, f64)> {
    const LAGS: usize = 24;
    let p = 2.0 * h;
    let fgn = |lag: f64| {
        ((lag + 1.0).powf(p) - 2.0 * lag.powf(p) + (lag - 1.0).abs().powf(p))
            / (2.0 - 2.0 * h)
            / 2.0
    };
    let far: Vec<f64> = (0..2 * LAGS + TAPS)
        .map(|lag| h * (p - 1.0) * (lag as f64).powf(p - 2.0) / (2.0 - 2.0 * h))
        .collect();
    let mut covariances: Vec<f64> = (0..far.len()).map(|lag| fgn(lag as f64)).collect();
    let filtered = |covariances: &[f64], taps: [f64; TAPS], lag: usize| {
        (0..TAPS * TAPS)
            .map(|at| {
                taps[at / TAPS]
                    * taps[at % TAPS]
                    * covariances[(2 * lag + at / TAPS).abs_diff(at % TAPS)]
            })
            .sum::<f64>()
    };
    let mut by_octave = Vec::new();
    for octave in 1..=design.cells[0].0.ilog2() {
        let [variance, first, second] = [0, 1, 2].map(|lag| filtered(&covariances, DETAIL, lag));
        by_octave.push((
            variance,
            1.0 + 2.0 * (first * first + second * second) / (variance * variance),
        ));
        let growth = (f64::from(octave) * (p - 1.0)).exp2();
        covariances = (0..far.len())
            .map(|lag| {
                if lag <= LAGS {
                    filtered(&covariances, SMOOTH, lag)
                } else {
                    growth * far[lag]
                }
            })
            .collect();
    }
    let law = |&(scale, count): &(usize, usize)| {
        let (variance, dependence) = by_octave[scale.ilog2() as usize - 1];
        (variance, count as f64 / 2.0 / dependence)
    };
    design.cells.iter().map(law).collect()
}

fn curve(design: &Design, h: f64) -> Vec<f64> {
    laws(design, h)
        .into_iter()
        .map(|(variance, worth)| variance.ln() + log_mean_law(worth).0)
        .collect()
}

fn covariance(design: &Design, h: f64) -> DMatrix<f64> {
    DMatrix::from_diagonal(&DVector::from_vec(
        laws(design, h)
            .into_iter()
            .map(|(_, worth)| log_mean_law(worth).1)
            .collect(),
    ))
}
