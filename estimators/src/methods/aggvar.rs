//! Aggregated variance: the variance of the means of blocks of m values falls as m^(2H−2).

use multiversion::multiversion;

use super::blocks::{BlockMethod, sum_over_block_means, totals_by_octave};
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{Design, Expectation, increments};
use crate::{Method, Series, lanes};

pub(crate) const DEFINITION: Definition = Definition {
    name: "aggvar",
    title: "Aggregated variance",
    statistic: "variance of block means",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

static BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling {
        method: Method::AggVar,
        per_h: 2.0,
        offset: -2.0,
        dimension: 2,
    },
    smallest: 1,
    first_octave: 1,
    fewest_blocks: 2,
    statistics: |series, sizes| series.map(sizes, |&size| variance_of_means(series, size)),
    by_octave,
    stride: |size| size,
    expectation: Expectation {
        curve,
        covariance: |design, h| increments::covariance(design, h, increments::of_squares),
        is_additive: true,
        highest_h: 1.5,
    },
};

/// The mean of the blocks takes a share k^(2H−2) of their variance with it, which bends the textbook's line down.
fn curve(design: &Design, h: f64) -> Vec<f64> {
    let expected = |size: usize, blocks: usize| {
        increments::log_variance(size, blocks, h) - (-(blocks as f64).recip()).ln_1p()
    };
    design
        .cells
        .iter()
        .map(|&(size, _)| expected(size, design.length / size))
        .collect()
}

fn variance_of_means(series: &Series, size: usize) -> f64 {
    let (squares, count) = sum_over_block_means(series, size, |deviation| deviation * deviation);
    squares / (count - 1.0)
}

fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let statistic = |(total, &size): (f64, &usize)| {
        total / (size * size) as f64 / (series.len() / size - 1) as f64
    };
    totals_by_octave(series, sizes, total_about)
        .into_iter()
        .zip(sizes)
        .map(statistic)
        .collect()
}

#[multiversion(targets("x86_64+avx2"))]
fn total_about(sums: &[f64], mean: f64) -> f64 {
    lanes::sum(sums, |sum| (sum - mean) * (sum - mean))
}
