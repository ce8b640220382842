//! Absolute moments: the mean absolute deviation of the means of blocks of m values falls as
//! m^(H−1).

use multiversion::multiversion;

use super::blocks::{BlockMethod, end_to_end, sum_over_block_means, totals_by_octave};
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::{Design, Expectation, increments};
use crate::{Method, Series, lanes};

pub(crate) const DEFINITION: Definition = Definition {
    name: "absmom",
    title: "Absolute moments",
    statistic: "mean deviation of block means",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

static BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling {
        method: Method::AbsMom,
        per_h: 1.0,
        offset: -1.0,
        dimension: 1,
    },
    smallest: 1,
    first_octave: 1,
    fewest_blocks: 2,
    statistics: |series, sizes| series.map(sizes, |&size| mean_deviation_of_means(series, size)),
    by_octave,
    stride: end_to_end,
    expectation: Expectation {
        curve,
        covariance: |design, h| increments::covariance(design, h, increments::of_sizes),
        is_additive: true,
        highest_h: 1.5,
    },
};

/// The mean size of a normal variable is a fixed multiple of its standard deviation.
fn curve(design: &Design, h: f64) -> Vec<f64> {
    design.map(|cell| increments::log_variance(cell.size, design.length / cell.size, h) / 2.0)
}

fn mean_deviation_of_means(series: &Series, size: usize) -> f64 {
    let blocks = series.len() / size;
    sum_over_block_means(series, size, f64::abs) / blocks as f64
}

fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let mut deviations = totals_by_octave(series, sizes, total_about);
    for (deviation, &size) in deviations.iter_mut().zip(sizes) {
        let blocks = series.len() / size;
        *deviation /= (blocks * size) as f64;
    }
    deviations
}

#[multiversion(targets("x86_64+avx2"))]
fn total_about(sums: &[f64], mean: f64) -> f64 {
    lanes::sum(sums, |sum| (sum - mean).abs())
}
