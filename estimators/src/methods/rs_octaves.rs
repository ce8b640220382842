//! R/S at every octave in one pass over the series: the default path of `rs`.
//!
//! Short blocks are walked in lanes, within a tile that stays in the cache. A long block is walked
//! only where its extremes can lie: each of its segments strays from its own chord by no more than
//! was measured.

use multiversion::multiversion;

use crate::Series;
use crate::lanes::{LANES, Lanes, larger, smaller};
use crate::scratch::Scratch;

/// The longest block that is walked whole.
const WALKED: usize = 1024;
/// The values in a segment. A longer one would be walked again more often.
const SEGMENT: usize = 32;

/// What a walk through a block finds. `T` is one number, or one for each lane.
#[derive(Clone, Copy, Default)]
struct Summary<T> {
    sum: T,
    /// The sum of the squared deviations from the block's mean.
    squares: T,
    /// The extremes of the running total of those deviations.
    high: T,
    low: T,
}

/// The summary of a block of `SEGMENT` values.
type Segment = Summary<f64>;

/// R/S over the blocks of one size that are not constant.
#[derive(Clone, Copy, Default)]
struct Total {
    ratios: f64,
    blocks: f64,
}

impl Total {
    /// 0 if all blocks are constant.
    fn mean(self) -> f64 {
        self.ratios / self.blocks.max(1.0)
    }
}

/// The mean R/S at each of `sizes`, which double from 4.
pub(super) fn mean_rescaled_ranges(series: &Series, sizes: &[usize]) -> Vec<f64> {
    let mut totals = vec![Total::default(); sizes.len()];
    let segments = walk_short_blocks(series, sizes[sizes.len() - 1], &mut totals);
    let mut ends = Vec::new();
    for (total, &size) in totals.iter_mut().zip(sizes) {
        if size <= WALKED {
            continue;
        }
        for (block, segments) in segments.chunks_exact(size / SEGMENT).enumerate() {
            if let Some(ratio) = long_block(series, block * size, segments, &mut ends) {
                total.ratios += ratio;
                total.blocks += 1.0;
            }
        }
    }
    totals.into_iter().map(Total::mean).collect()
}

/// Fills the totals of the sizes up to `WALKED`. Returns the segments, if `largest` needs them.
fn walk_short_blocks(series: &Series, largest: usize, totals: &mut [Total]) -> Vec<Segment> {
    let depth = WALKED.min(largest);
    let tile_length = LANES * depth;
    let mut buffer = Scratch::new(3 * tile_length);
    let (flat, rest) = buffer.split_at_mut(tile_length);
    let (rows, _) = rest.as_chunks_mut::<LANES>();
    let (tile, sums) = rows.split_at_mut(depth);
    let mut segments = Vec::new();
    for start in (0..series.len()).step_by(tile_length) {
        let count = tile_length.min(series.len() - start);
        series.centre(start, &mut flat[..count]);
        flat[count..].fill(0.0);
        if largest > WALKED {
            segments.resize((start + count) / SEGMENT, Segment::default());
        }
        let own_segments = segments.get_mut(start / SEGMENT..).unwrap_or_default();
        walk_tile(flat, count, tile, sums, totals, own_segments);
    }
    segments
}

/// Adds the blocks of `flat` to `totals`. Only `count` of its values belong to the series.
///
/// `tile` and `sums` are room to work in. Lane k of the tile holds the k-th part of `flat`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn walk_tile(
    flat: &[f64],
    count: usize,
    tile: &mut [Lanes],
    sums: &mut [Lanes],
    totals: &mut [Total],
    segments: &mut [Segment],
) {
    let depth = tile.len();
    let parts: [&[f64]; LANES] = std::array::from_fn(|lane| &flat[lane * depth..][..depth]);
    for (at, row) in tile.iter_mut().enumerate() {
        *row = std::array::from_fn(|lane| parts[lane][at]);
    }
    let (pairs, _) = tile.as_chunks::<2>();
    for (sum, [a, b]) in sums.iter_mut().zip(pairs) {
        *sum = add(a, b);
    }
    // How far into each lane the series goes.
    let filled: Lanes = std::array::from_fn(|lane| count as f64 - (lane * depth) as f64);

    for (octave, total) in (2..=depth.ilog2()).zip(totals) {
        let size = 1 << octave;
        let per_value = (size as f64).recip();
        let mut ratios = [0.0; LANES];
        let mut varying = [0.0; LANES];
        for (block, rows) in tile.chunks_exact(size).enumerate() {
            // Sums in pairs are exact for a constant block, whose deviations are then 0.
            let sum = add(&sums[2 * block], &sums[2 * block + 1]);
            sums[block] = sum;
            let found = walk(rows, sum, per_value);
            let end = ((block + 1) * size) as f64;
            for lane in 0..LANES {
                // 1 or 0, since a branch would keep the lanes from becoming a vector.
                let counts = f64::from((found.squares[lane] > 0.0) & (end <= filled[lane]));
                let range = found.high[lane] - found.low[lane];
                let spread = larger(found.squares[lane], f64::MIN_POSITIVE).sqrt();
                ratios[lane] += counts * range / spread;
                varying[lane] += counts;
            }
            if size == SEGMENT {
                let from_block = segments.get_mut(block..).unwrap_or_default();
                // A copy, so that `found` itself can stay in registers.
                keep(&{ found }, from_block, depth / SEGMENT);
            }
        }
        total.ratios += ratios.iter().sum::<f64>() * (size as f64).sqrt();
        total.blocks += varying.iter().sum::<f64>();
    }
}

#[inline(always)]
fn add(a: &Lanes, b: &Lanes) -> Lanes {
    std::array::from_fn(|lane| a[lane] + b[lane])
}

/// Stores each lane as a segment, `stride` apart. It stays out of the loop that is to be vectors.
#[inline(never)]
fn keep(found: &Summary<Lanes>, segments: &mut [Segment], stride: usize) {
    for (lane, segment) in segments.iter_mut().step_by(stride).take(LANES).enumerate() {
        *segment = Segment {
            sum: found.sum[lane],
            squares: found.squares[lane],
            high: found.high[lane],
            low: found.low[lane],
        };
    }
}

/// Walks one block in each lane. `per_value` is 1 over their size.
#[inline(always)]
fn walk(rows: &[Lanes], sum: Lanes, per_value: f64) -> Summary<Lanes> {
    let mean = sum.map(|sum| sum * per_value);
    let mut position = [0.0; LANES];
    let mut high = [0.0; LANES];
    let mut low = [0.0; LANES];
    let mut squares = [0.0; LANES];
    for row in rows {
        for lane in 0..LANES {
            let deviation = row[lane] - mean[lane];
            position[lane] += deviation;
            squares[lane] += deviation * deviation;
            high[lane] = larger(high[lane], position[lane]);
            low[lane] = smaller(low[lane], position[lane]);
        }
    }
    Summary {
        sum,
        squares,
        high,
        low,
    }
}

/// R/S of the block that starts at `start`; `None` if it is constant. `ends` is room to work in.
fn long_block(
    series: &Series,
    start: usize,
    segments: &[Segment],
    ends: &mut Vec<f64>,
) -> Option<f64> {
    let count = segments.len() as f64;
    // Measured from the first sum, the mean of equal sums is exact.
    let first = segments[0].sum;
    let excess: f64 = segments.iter().map(|segment| segment.sum - first).sum();
    let mean_sum = first + excess / count;

    // First the walk from the end of one segment to the end of the next.
    let mut position = 0.0;
    let mut high = 0.0;
    let mut low = 0.0;
    let mut squares = 0.0;
    ends.resize(segments.len() + 1, 0.0);
    ends[0] = 0.0;
    for (segment, end) in segments.iter().zip(&mut ends[1..]) {
        let deviation = segment.sum - mean_sum;
        position += deviation;
        squares += segment.squares + deviation.powi(2) / SEGMENT as f64;
        high = larger(high, position);
        low = smaller(low, position);
        *end = position;
    }

    // Then value by value, through the segments that could hold a new extreme.
    for (at, (segment, ends)) in segments.iter().zip(ends.windows(2)).enumerate() {
        let may_be_higher = larger(ends[0], ends[1]) + segment.high > high;
        let may_be_lower = smaller(ends[0], ends[1]) + segment.low < low;
        if may_be_higher || may_be_lower {
            let mut values = [0.0; SEGMENT];
            series.centre(start + at * SEGMENT, &mut values);
            let mut position = ends[0];
            for value in values {
                position += value - mean_sum / SEGMENT as f64;
                high = larger(high, position);
                low = smaller(low, position);
            }
        }
    }
    if squares > 0.0 {
        let variance = squares / count / SEGMENT as f64;
        Some((high - low) / variance.sqrt())
    } else {
        None
    }
}
