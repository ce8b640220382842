//! What the methods that cut a series into blocks have in common.

use crate::line::Scaling;
use crate::options::log_spaced;
use crate::regression::{self, Expectation, Observation};
use crate::{Error, Estimate, Options, Series, lanes, pyramid};

/// A statistic of the blocks of size m from the start of a series.
pub(crate) struct BlockMethod {
    pub scaling: Scaling,
    /// The smallest block that the statistic says anything about.
    pub smallest: usize,
    /// The smallest block of the default fit.
    pub first_octave: usize,
    /// The fewest blocks that it can be computed from.
    pub fewest_blocks: usize,
    /// The statistic at each of some ascending sizes.
    pub statistics: fn(&Series, &[usize]) -> Vec<f64>,
    /// The same at the sizes of the default fit, which double from `first_octave`.
    pub by_octave: fn(&Series, &[usize]) -> Vec<f64>,
    /// From the start of one block of a size to the start of the next.
    pub stride: fn(usize) -> usize,
    pub expectation: Expectation,
}

impl BlockMethod {
    pub fn estimate(&'static self, series: &Series, options: &Options) -> Result<Estimate, Error> {
        let length = series.len();
        let sizes = match &options.scales {
            Some(scales) => scales.block_sizes(
                self.scaling.method,
                self.smallest..=length / self.fewest_blocks,
                length,
            )?,
            None if options.textbook => textbook_sizes(length),
            None => octaves(self.first_octave, length),
        };
        let kernel = if options.scales.is_none() && !options.textbook {
            self.by_octave
        } else {
            self.statistics
        };
        let statistics = sizes.iter().zip(kernel(series, &sizes));
        if options.textbook {
            return self.scaling.fit(
                series.unit(),
                statistics.map(|(&size, value)| (size as f64, value)),
            );
        }
        let observe = |(&size, value)| Observation {
            cell: (size, (self.stride)(size)),
            scale: size as f64,
            value,
        };
        regression::fit(
            series,
            self.scaling,
            &self.expectation,
            &Vec::from_iter(statistics.map(observe)),
            options,
        )
    }
}

/// Sizes between the octaves would add little, as their errors follow those of their neighbours.
fn octaves(smallest: usize, length: usize) -> Vec<usize> {
    let largest = (length / 8).max(4 * smallest).min(length / 2);
    std::iter::successors(Some(smallest), |size| Some(2 * size))
        .take_while(|&size| size <= largest)
        .collect()
}

/// 10 to n/32, widened at both ends where a short series would leave under three octaves.
fn textbook_sizes(length: usize) -> Vec<usize> {
    let largest = (length / 32)
        .max((length / 8).min(80))
        .max((length / 4).min(16));
    log_spaced((largest / 8).clamp(4, 10), largest)
}

/// Σ `term`(block mean − mean of the block means), and the number of blocks.
#[inline(always)]
pub(crate) fn sum_over_block_means(
    series: &Series,
    size: usize,
    term: impl Fn(f64) -> f64,
) -> (f64, f64) {
    let walk = series.walk();
    let count = series.len() / size;
    let (mean_sum, per_value) = (walk[count * size] / count as f64, (size as f64).recip());
    let deviation =
        |block: usize| (walk[(block + 1) * size] - walk[block * size] - mean_sum) * per_value;
    let mut sums = [0.0; 4];
    for first in (0..count - count % 4).step_by(4) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += term(deviation(first + lane));
        }
    }
    let rest: f64 = (count - count % 4..count)
        .map(|block| term(deviation(block)))
        .sum();
    (sums.iter().sum::<f64>() + rest, count as f64)
}

/// For each of `sizes`, which double from 1: `total` of the block sums about their mean, over all pieces of the series.
pub(crate) fn totals_by_octave(
    series: &Series,
    sizes: &[usize],
    total: fn(&[f64], f64) -> f64,
) -> Vec<f64> {
    // The series sums to 0, so the whole blocks sum to minus what is left after them.
    let (mut left, mut from) = (0.0, series.len());
    let mean = |&size: &usize| {
        let end = series.len() / size * size;
        series.in_tiles(end..from, 4096, |_, tile| {
            left += lanes::sum(tile, |value| value)
        });
        from = end;
        -left / (series.len() / size) as f64
    };
    let (means, mut totals) = (
        Vec::from_iter(sizes.iter().map(mean)),
        vec![0.0; sizes.len()],
    );
    pyramid::descend(series, sizes.len(), 0, |piece, coarser| {
        totals[piece.level] += total(&piece.values[..piece.own], means[piece.level]);
        piece.add_pairs(coarser)
    });
    totals
}
