//! Rescaled range: in a block of m values, the range of the cumulative deviations from the mean,
//! over the standard deviation, grows as m^H.

use multiversion::multiversion;

use super::blocks::{BlockMethod, end_to_end};
use crate::lanes::{LANES, larger, smaller};
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::calibration::{RS_MEAN, RS_NOISE};
use crate::regression::{Design, Expectation, increments};
use crate::{Method, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "rs",
    title: "Rescaled range",
    statistic: "R/S",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

static BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling {
        method: Method::Rs,
        per_h: 1.0,
        offset: 0.0,
        dimension: 0,
    },
    smallest: 2,
    first_octave: 4,
    fewest_blocks: 1,
    statistics: mean_rescaled_ranges,
    by_octave: super::rs_octaves::mean_rescaled_ranges,
    stride: end_to_end,
    expectation: Expectation {
        curve,
        covariance: |design, h| RS_NOISE.covariance(design, h),
        is_additive: false,
        highest_h: 1.0,
    },
};

fn curve(design: &Design, h: f64) -> Vec<f64> {
    design.map(|cell| {
        // The logarithm of a noisy mean falls short by half its variance.
        log_mean(cell.size, h) - RS_NOISE.variance(cell.size, design.length, h) / 2.0
    })
}

/// ln E\[R/S\]. The table holds it less what is known in closed form: m^H over the root of the
/// block's expected variance. What is left comes from the gaps between samples, and fades as m^−H.
fn log_mean(size: usize, h: f64) -> f64 {
    /// What has yet to fade beyond the table is judged from this many of its last octaves.
    const SPAN: f64 = 4.0;

    let closed_form = h * (size as f64).ln() - increments::log_variance(1, size, h) / 2.0;
    let octave = (size as f64).log2();
    let last = RS_MEAN.last_octave();
    let last_change = RS_MEAN.at(last, h) - RS_MEAN.at(last - SPAN, h);
    let yet_to_fade = last_change / ((SPAN * h).exp2() - 1.0);
    let octaves_beyond = (octave - last).max(0.0);
    let rest = RS_MEAN.at(octave, h) + yet_to_fade * (1.0 - (-h * octaves_beyond).exp2());
    closed_form + rest
}

fn mean_rescaled_ranges(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let values = series.centred();
    series.map(sizes, |&size| {
        mean_rescaled_range(&values, series.walk(), size)
    })
}

/// A range below this share of the prefix sums has lost too many digits to their rounding.
const TRUSTED_SHARE: f64 = 1e-6;

/// The mean over blocks that are not constant, or 0 if all are. Each lane walks a block of its
/// own.
#[multiversion(targets("x86_64+avx2"))]
fn mean_rescaled_range(values: &[f64], walk: &[f64], size: usize) -> f64 {
    let count = values.len() / size;
    let per_value = (size as f64).recip();
    let mut total = 0.0;
    let mut varying = 0_usize;
    for first in (0..count).step_by(LANES) {
        let mut blocks = [&values[..size]; LANES];
        let mut mean = [0.0; LANES];
        let mut trusted = [0.0; LANES];
        for lane in 0..LANES {
            // Spare lanes repeat the last block, and are not counted.
            let start = (first + lane).min(count - 1) * size;
            let before = walk[start];
            let after = walk[start + size];
            blocks[lane] = &values[start..][..size];
            mean[lane] = (after - before) * per_value;
            trusted[lane] = (before.abs() + after.abs() + blocks[lane][0].abs()) * TRUSTED_SHARE;
        }
        let (range, squares) = ranges_and_squares(blocks, mean, size);
        let mut ratio = [0.0; LANES];
        for lane in 0..LANES {
            let variance = larger(squares[lane] * per_value, f64::MIN_POSITIVE);
            ratio[lane] = range[lane] / variance.sqrt();
        }
        for lane in 0..LANES.min(count - first) {
            let ratio = if range[lane] > trusted[lane] {
                Some(ratio[lane])
            } else {
                nearly_constant(blocks[lane])
            };
            if let Some(ratio) = ratio {
                total += ratio;
                varying += 1;
            }
        }
    }
    total / varying.max(1) as f64
}

/// For each block, the range of its cumulative deviations and the sum of its squared ones.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "the lanes must step together to become one vector"
)]
fn ranges_and_squares<const N: usize>(
    blocks: [&[f64]; N],
    mean: [f64; N],
    size: usize,
) -> ([f64; N], [f64; N]) {
    let mut position = [0.0; N];
    let mut high = [0.0; N];
    let mut low = [0.0; N];
    let mut squares = [0.0; N];
    for at in 0..size {
        for lane in 0..N {
            let deviation = blocks[lane][at] - mean[lane];
            position[lane] += deviation;
            squares[lane] += deviation * deviation;
            high[lane] = larger(high[lane], position[lane]);
            low[lane] = smaller(low[lane], position[lane]);
        }
    }
    let mut range = [0.0; N];
    for lane in 0..N {
        range[lane] = high[lane] - low[lane];
    }
    (range, squares)
}

/// R/S of one block from its own values alone; `None` if it is constant.
fn nearly_constant(block: &[f64]) -> Option<f64> {
    if block.iter().all(|&value| value == block[0]) {
        return None;
    }
    let shifted: Vec<f64> = block.iter().map(|value| value - block[0]).collect();
    let size = block.len() as f64;
    let mean = shifted.iter().sum::<f64>() / size;
    let ([range], [squares]) = ranges_and_squares([&shifted], [mean], block.len());
    if squares > 0.0 {
        Some(range / (squares / size).sqrt())
    } else {
        None
    }
}
