//! Absolute moments: the mean absolute deviation of the means of blocks of m values falls as m^(H−1).

use super::blocks::{BlockMethod, sum_over_block_means};
use crate::line::Scaling;
use crate::method::Definition;
use crate::{Method, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "absmom",
    title: "Absolute moments",
    statistic: "mean deviation of block means",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

const BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling { method: Method::AbsMom, per_h: 1.0, offset: -1.0, dimension: 1 },
    smallest: 1,
    fewest_blocks: 2,
    statistic: mean_deviation_of_means,
};

fn mean_deviation_of_means(series: &Series, size: usize) -> f64 {
    let (total, count) = sum_over_block_means(series, size, f64::abs);
    total / count
}
