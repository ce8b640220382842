//! Higuchi's method: the length of the running total, measured in steps of m values, falls as m^(H−2).

use multiversion::multiversion;

use super::blocks::BlockMethod;
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{Design, Expectation, increments};
use crate::{Method, Series, lanes, pyramid};

pub(crate) const DEFINITION: Definition = Definition {
    name: "higuchi",
    title: "Higuchi",
    statistic: "curve length per value",
    estimate: |series, options| {
        if options.textbook {
            &EVERY_START
        } else {
            &SPACED_STARTS
        }
        .estimate(series, options)
    },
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

/// Steps that overlap by more than three quarters say nearly the same, so the default takes only these.
fn spaced(size: usize) -> usize {
    if size < 16 {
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

#[multiversion(targets("x86_64+avx2"))]
fn mean_step(walk: &[f64], size: usize, stride: usize) -> f64 {
    let total = match stride {
        1 => lanes::sum_pairs(walk, &walk[size..], |from, to| (to - from).abs()),
        _ => walk
            .iter()
            .step_by(stride)
            .zip(walk[size..].iter().step_by(stride))
            .map(|(from, to)| (to - from).abs())
            .sum(),
    };
    total / (walk.len() - size).div_ceil(stride) as f64
}

/// A spaced step is the sum of four blocks, each a quarter of its size.
fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let mut totals = vec![0.0; sizes.len().max(4)];
    pyramid::descend(series, totals.len() - 2, 7, |piece, coarser| {
        let steps = |count: usize| &piece.values[..piece.values.len().min(piece.own + count - 1)];
        match piece.level {
            0 => {
                let found = [
                    total_step::<1>(steps(1)),
                    total_step::<2>(steps(2)),
                    total_step::<4>(steps(4)),
                    total_step::<8>(steps(8)),
                ];
                totals
                    .iter_mut()
                    .zip(found)
                    .for_each(|(total, found)| *total += found);
            }
            1 => {}
            level => totals[level + 2] += total_step::<4>(steps(4)),
        }
        piece.add_pairs(coarser)
    });
    let length = |(&size, total): (&usize, f64)| {
        total / ((series.len() - size) / spaced(size) + 1) as f64 / (size as f64).powi(2)
    };
    sizes.iter().zip(totals).map(length).collect()
}

/// The total size of the sums of `N` neighbours.
#[multiversion(targets("x86_64+avx2"))]
fn total_step<const N: usize>(values: &[f64]) -> f64 {
    let (count, mut totals) = ((values.len() + 1).saturating_sub(N), [0.0; lanes::LANES]);
    for window in values.windows(lanes::LANES + N - 1).step_by(lanes::LANES) {
        for (lane, total) in totals.iter_mut().enumerate() {
            *total += (1..N)
                .fold(window[lane], |sum, at| sum + window[lane + at])
                .abs();
        }
    }
    let rest = values[count - count % lanes::LANES..]
        .windows(N)
        .map(|step| step.iter().sum::<f64>().abs());
    totals.into_iter().chain(rest).sum()
}

/// From the variance of a centred step, averaged over its starts.
fn curve(design: &Design, h: f64) -> Vec<f64> {
    let p = 2.0 * h;
    let expected = |&(size, _): &(usize, usize)| {
        let share = size as f64 / design.length as f64;
        let with_total = (-((p + 1.0) * (-share).ln_1p()).exp_m1() - share.powf(p + 1.0))
            / ((p + 1.0) * (1.0 - share));
        ((share.powf(p) + share * share - 2.0 * share * with_total) / (1.0 - h)).ln() / 2.0
            + (h - 1.0) * (design.length as f64).ln()
            - 2.0 * share.ln()
    };
    design.cells.iter().map(expected).collect()
}
