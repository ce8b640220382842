//! Higuchi's method: the length of the running total, measured in steps of m values, falls as
//! m^(H−2).

use multiversion::multiversion;

use super::blocks::BlockMethod;
use crate::lanes::{self, LANES};
use crate::line::Scaling;
use crate::method::Definition;
use crate::pyramid::{self, Piece};
use crate::regression::{Design, Expectation, increments};
use crate::{Error, Estimate, Method, Options, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "higuchi",
    title: "Higuchi",
    statistic: "curve length per value",
    estimate,
};

const SHARED: BlockMethod = BlockMethod {
    scaling: Scaling {
        method: Method::Higuchi,
        per_h: 1.0,
        offset: -2.0,
        dimension: 1,
    },
    smallest: 1,
    first_octave: 1,
    fewest_blocks: 2,
    statistics: |series, sizes| lengths(series, sizes, |_| 1),
    by_octave,
    stride: |_| 1,
    expectation: Expectation {
        curve,
        covariance: |design, h| increments::covariance(design, h, increments::of_sizes),
        is_additive: true,
        highest_h: 1.5,
    },
};

static EVERY_START: BlockMethod = SHARED;
static SPACED_STARTS: BlockMethod = BlockMethod {
    statistics: |series, sizes| lengths(series, sizes, spaced),
    stride: spaced,
    ..SHARED
};

/// Shorter steps are taken from every start.
const SPACED_FROM: usize = 16;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    if options.textbook {
        EVERY_START.estimate(series, options)
    } else {
        SPACED_STARTS.estimate(series, options)
    }
}

/// The default's stride. Steps that overlap by more than three quarters say nearly the same.
fn spaced(size: usize) -> usize {
    if size < SPACED_FROM {
        1
    } else {
        1 << (size / 4).ilog2()
    }
}

fn lengths(series: &Series, sizes: &[usize], stride: fn(usize) -> usize) -> Vec<f64> {
    let walk = series.walk();
    series.map(sizes, |&size| {
        mean_step(walk, size, stride(size)) / (size as f64).powi(2)
    })
}

/// The mean distance that the walk goes in `size` values, from starts `stride` apart.
#[multiversion(targets("x86_64+avx2"))]
fn mean_step(walk: &[f64], size: usize, stride: usize) -> f64 {
    let ends = &walk[size..];
    let mut total = 0.0;
    if stride == 1 {
        total = lanes::sum_pairs(walk, ends, |from, to| (to - from).abs());
    } else {
        for (from, to) in walk.iter().step_by(stride).zip(ends.iter().step_by(stride)) {
            total += (to - from).abs();
        }
    }
    total / ends.len().div_ceil(stride) as f64
}

/// Steps of 1, 2, 4 and 8 come from the series itself. A spaced step is the sum of four blocks,
/// each a quarter of its size, so it comes from the level two octaves below its own.
fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    /// A step of 8 looks this far ahead.
    const OVERLAP: usize = 7;

    let mut totals = vec![0.0; sizes.len().max(4)];
    pyramid::descend(series, totals.len() - 2, OVERLAP, |piece, coarser| {
        match piece.level {
            0 => {
                totals[0] += total_step::<1>(&piece);
                totals[1] += total_step::<2>(&piece);
                totals[2] += total_step::<4>(&piece);
                totals[3] += total_step::<8>(&piece);
            }
            1 => {}
            level => totals[level + 2] += total_step::<4>(&piece),
        }
        piece.add_pairs(coarser)
    });

    let mut lengths = Vec::with_capacity(sizes.len());
    for (&size, total) in sizes.iter().zip(totals) {
        let steps = (series.len() - size) / spaced(size) + 1;
        lengths.push(total / steps as f64 / (size as f64).powi(2));
    }
    lengths
}

/// The total size of the sums of `N` neighbours that start at the piece's own values.
#[multiversion(targets("x86_64+avx2"))]
fn total_step<const N: usize>(piece: &Piece) -> f64 {
    let values = &piece.values[..piece.values.len().min(piece.own + N - 1)];
    let mut totals = [0.0; LANES];
    for window in values.windows(LANES + N - 1).step_by(LANES) {
        for (lane, total) in totals.iter_mut().enumerate() {
            let mut step = window[lane];
            for at in 1..N {
                step += window[lane + at];
            }
            *total += step.abs();
        }
    }
    let count = (values.len() + 1).saturating_sub(N);
    let mut total: f64 = totals.iter().sum();
    for step in values[count - count % LANES..].windows(N) {
        total += step.iter().sum::<f64>().abs();
    }
    total
}

fn curve(design: &Design, h: f64) -> Vec<f64> {
    design.map(|cell| log_length(cell.size as f64, design.length as f64, h))
}

/// From the variance of a centred step, averaged over its starts.
fn log_length(size: f64, length: f64, h: f64) -> f64 {
    let p = 2.0 * h;
    let share = size / length;
    // 1 − (1 − share)^(p + 1), without losing the digits of a small share.
    let complement = -((p + 1.0) * (-share).ln_1p()).exp_m1();
    // The covariance of a step with the total of the series, a share of which centring takes away.
    let with_total = (complement - share.powf(p + 1.0)) / ((p + 1.0) * (1.0 - share));
    let variance = (share.powf(p) + share * share - 2.0 * share * with_total) / (1.0 - h);
    variance.ln() / 2.0 + (h - 1.0) * length.ln() - 2.0 * share.ln()
}
