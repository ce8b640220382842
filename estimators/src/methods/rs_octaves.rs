//! R/S at every octave in one pass over the series.
//!
//! Short blocks are walked in lanes, within a tile that stays in the cache. A long block is walked only where its
//! extremes can lie: each of its stretches strays from its own chord by no more than was measured.

use multiversion::multiversion;

use crate::Series;
use crate::lanes::{LANES, larger, smaller};
use crate::scratch::Scratch;

/// The longest block that is walked whole.
const WALKED: usize = 1024;
const STRETCH: usize = 32;

type Lanes = [f64; LANES];

#[derive(Clone, Copy, Default)]
struct Stretch {
    sum: f64,
    /// Of the deviations from its mean, and the extremes of their running total.
    squares: f64,
    high: f64,
    low: f64,
}

/// The sum of R/S over the blocks that are not constant, and their number.
#[derive(Clone, Copy, Default)]
struct Total(f64, f64);

/// `sizes` double from 4.
pub(super) fn mean_rescaled_ranges(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let depth = WALKED.min(sizes[sizes.len() - 1]);
    let (mut totals, is_long) = (
        vec![Total::default(); sizes.len()],
        sizes[sizes.len() - 1] > depth,
    );
    let (mut buffer, mut stretches) = (Scratch::new(3 * LANES * depth), Vec::new());
    let (flat, tile) = buffer.split_at_mut(LANES * depth);
    let (tile, sums) = tile.as_chunks_mut::<LANES>().0.split_at_mut(depth);
    for start in (0..series.len()).step_by(LANES * depth) {
        let count = flat.len().min(series.len() - start);
        series.centre(start, &mut flat[..count]);
        flat[count..].fill(0.0);
        if is_long {
            stretches.resize((start + count) / STRETCH, Stretch::default());
        }
        walk_tile(
            flat,
            count,
            tile,
            sums,
            &mut totals,
            stretches.get_mut(start / STRETCH..).unwrap_or_default(),
        );
    }
    let mut ends = Vec::new();
    for (total, &size) in totals
        .iter_mut()
        .zip(sizes)
        .filter(|(_, size)| **size > depth)
    {
        for (block, stretches) in stretches.chunks_exact(size / STRETCH).enumerate() {
            if let Some(ratio) = long_block(series, block * size, stretches, &mut ends) {
                *total = Total(total.0 + ratio, total.1 + 1.0);
            }
        }
    }
    totals
        .iter()
        .map(|total| total.0 / total.1.max(1.0))
        .collect()
}

/// Lane k holds the k-th part of `flat`, of which only `count` values belong to the series.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn walk_tile(
    flat: &[f64],
    count: usize,
    tile: &mut [Lanes],
    sums: &mut [Lanes],
    totals: &mut [Total],
    stretches: &mut [Stretch],
) {
    let depth = tile.len();
    let parts: [&[f64]; LANES] = std::array::from_fn(|lane| &flat[lane * depth..][..depth]);
    for (at, row) in tile.iter_mut().enumerate() {
        *row = std::array::from_fn(|lane| parts[lane][at]);
    }
    for (sum, [a, b]) in sums.iter_mut().zip(tile.as_chunks::<2>().0) {
        *sum = std::array::from_fn(|lane| a[lane] + b[lane]);
    }
    let room: Lanes = std::array::from_fn(|lane| count as f64 - (lane * depth) as f64);
    for (size, total) in (2..=depth.ilog2()).map(|octave| 1 << octave).zip(totals) {
        let (mut ratios, mut varying, per_value) =
            ([0.0; LANES], [0.0; LANES], (size as f64).recip());
        for (block, rows) in tile.chunks_exact(size).enumerate() {
            // Sums in pairs are exact for a constant block, whose deviations are then 0.
            let sum: Lanes =
                std::array::from_fn(|lane| sums[2 * block][lane] + sums[2 * block + 1][lane]);
            sums[block] = sum;
            let [high, low, squares] = walk(rows, sum.map(|sum| sum * per_value));
            let end = ((block + 1) * size) as f64;
            for lane in 0..LANES {
                let counts = f64::from((squares[lane] > 0.0) & (end <= room[lane]));
                ratios[lane] += counts * (high[lane] - low[lane])
                    / larger(squares[lane], f64::MIN_POSITIVE).sqrt();
                varying[lane] += counts;
            }
            if size == STRETCH {
                keep(
                    &[sum, squares, high, low],
                    stretches.get_mut(block..).unwrap_or_default(),
                    depth / STRETCH,
                );
            }
        }
        *total = Total(
            total.0 + ratios.iter().sum::<f64>() * (size as f64).sqrt(),
            total.1 + varying.iter().sum::<f64>(),
        );
    }
}

#[inline(never)]
fn keep([sum, squares, high, low]: &[Lanes; 4], stretches: &mut [Stretch], stride: usize) {
    for (lane, stretch) in stretches.iter_mut().step_by(stride).take(LANES).enumerate() {
        *stretch = Stretch {
            sum: sum[lane],
            squares: squares[lane],
            high: high[lane],
            low: low[lane],
        };
    }
}

#[inline(always)]
fn walk(rows: &[Lanes], mean: Lanes) -> [Lanes; 3] {
    let [mut position, mut high, mut low, mut squares] = [[0.0; LANES]; 4];
    for row in rows {
        for lane in 0..LANES {
            let deviation = row[lane] - mean[lane];
            position[lane] += deviation;
            squares[lane] += deviation * deviation;
            high[lane] = larger(high[lane], position[lane]);
            low[lane] = smaller(low[lane], position[lane]);
        }
    }
    [high, low, squares]
}

/// R/S of the block that starts at `start`; `None` if it is constant.
fn long_block(
    series: &Series,
    start: usize,
    stretches: &[Stretch],
    ends: &mut Vec<f64>,
) -> Option<f64> {
    let (first, count) = (stretches[0].sum, stretches.len() as f64);
    let mean = first
        + stretches
            .iter()
            .map(|stretch| stretch.sum - first)
            .sum::<f64>()
            / count;
    let (mut position, mut high, mut low, mut squares) = (0.0, 0.0, 0.0, 0.0);
    ends.clear();
    ends.push(0.0);
    ends.extend(stretches.iter().map(|stretch| {
        position += stretch.sum - mean;
        squares += stretch.squares + (stretch.sum - mean).powi(2) / STRETCH as f64;
        (high, low) = (larger(high, position), smaller(low, position));
        position
    }));
    for (at, (stretch, ends)) in stretches.iter().zip(ends.windows(2)).enumerate() {
        if larger(ends[0], ends[1]) + stretch.high > high
            || smaller(ends[0], ends[1]) + stretch.low < low
        {
            let (mut values, mut position) = ([0.0; STRETCH], ends[0]);
            series.centre(start + at * STRETCH, &mut values);
            for value in values {
                position += value - mean / STRETCH as f64;
                (high, low) = (larger(high, position), smaller(low, position));
            }
        }
    }
    (squares > 0.0).then(|| (high - low) / (squares / count / STRETCH as f64).sqrt())
}
