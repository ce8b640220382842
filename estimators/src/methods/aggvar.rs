//! Aggregated variance: the variance of the means of blocks of m values falls as m^(2H−2).

use super::blocks::{BlockMethod, sum_over_block_means};
use crate::line::Scaling;
use crate::method::Definition;
use crate::{Method, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "aggvar",
    title: "Aggregated variance",
    statistic: "variance of block means",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

const BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling { method: Method::AggVar, per_h: 2.0, offset: -2.0, dimension: 2 },
    smallest: 1,
    fewest_blocks: 2,
    statistic: variance_of_means,
};

fn variance_of_means(series: &Series, size: usize) -> f64 {
    let (squares, count) = sum_over_block_means(series, size, |deviation| deviation * deviation);
    squares / (count - 1.0)
}
