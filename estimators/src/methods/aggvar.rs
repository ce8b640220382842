//! Aggregated variance: the variance of the means of blocks of m values falls as m^(2H−2).

use multiversion::multiversion;

use super::blocks::{BlockMethod, end_to_end, sum_over_block_means, totals_by_octave};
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
    stride: end_to_end,
    expectation: Expectation {
        curve,
        covariance: |design, h| increments::covariance(design, h, increments::of_squares),
        is_additive: true,
        highest_h: 1.5,
    },
};

/// The mean of k blocks takes a share k^(2H−2) of their variance with it, which bends the
/// textbook's line down.
fn curve(design: &Design, h: f64) -> Vec<f64> {
    design.map(|cell| {
        let blocks = design.length / cell.size;
        // The statistic divides by k − 1 and not by k.
        let log_divisor = (-(blocks as f64).recip()).ln_1p();
        increments::log_variance(cell.size, blocks, h) - log_divisor
    })
}

fn variance_of_means(series: &Series, size: usize) -> f64 {
    let blocks = series.len() / size;
    let squares = sum_over_block_means(series, size, |deviation| deviation * deviation);
    squares / (blocks - 1) as f64
}

fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let mut variances = totals_by_octave(series, sizes, total_about);
    for (variance, &size) in variances.iter_mut().zip(sizes) {
        let blocks = series.len() / size;
        // From the squares of sums to the squares of means, and then to their variance.
        *variance /= (size * size) as f64;
        *variance /= (blocks - 1) as f64;
    }
    variances
}

#[multiversion(targets("x86_64+avx2"))]
fn total_about(sums: &[f64], mean: f64) -> f64 {
    lanes::sum(sums, |sum| (sum - mean) * (sum - mean))
}
