//! The distribution of the values: whether it is far from normal, and the map that makes it so.
//!
//! A rising function of a long-memory series has the same H (Taqqu 1975), but its spectrum gains
//! terms that hide it. Normal scores undo any such function, and tame spikes.

use std::ops::Range;

use multiversion::multiversion;
use ndarray_stats::CorrelationExt;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::lanes::{self, LANES};

const SAMPLE: usize = 8192;
const KNOTS: usize = 64;
const BLOCK: usize = 2 * LANES;

/// What the small scales of a series look like, whatever its level does.
pub(super) struct Texture {
    pub is_far_from_normal: bool,
    /// How much the changes of variance along the series add to the variance of the mean power in a band.
    pub unevenness: f64,
    /// The variance of each stretch over that of the whole.
    loudness: Vec<f64>,
    stretch: usize,
}

impl Texture {
    pub fn new(values: &[f64], outages: &[Range<usize>]) -> Self {
        let stretch = (values.len() / 64).max(8 * BLOCK).next_multiple_of(BLOCK);
        let parts: Vec<([f64; 4], f64)> = values
            .chunks(stretch)
            .map(|part| (moments(part), (part.len() / BLOCK * BLOCK) as f64))
            .collect();
        let count: f64 = parts.iter().map(|part| part.1).sum();
        let second = parts.iter().map(|part| part.0[0]).sum::<f64>() / count;
        // Each stretch is judged at its own variance: a level that scales the noise does not make it heavy.
        let is_live = |(at, part): &(usize, &([f64; 4], f64))| {
            part.0[2] > 0.0
                && outages
                    .iter()
                    .all(|outage| outage.end < (at + 1) * stretch || at * stretch < outage.start)
        };
        let live = Vec::from_iter(
            parts
                .iter()
                .enumerate()
                .filter(is_live)
                .map(|(_, part)| part),
        );
        let judged: f64 = live.iter().map(|part| part.1).sum();
        let mean = |term: fn(&[f64; 4], f64) -> f64| {
            live.iter()
                .map(|part| part.1 * term(&part.0, part.1))
                .sum::<f64>()
                / judged
        };
        let skewness = mean(|sums, count| sums[1] / sums[0].powf(1.5) * count.sqrt());
        let kurtosis =
            mean(|sums, count| sums[3] * (count / 2.0 + 2.0) / (sums[2] * sums[2])) - 3.0;
        let squares: f64 = parts
            .iter()
            .filter(|part| part.1 > 0.0)
            .map(|part| part.0[0].powi(2) / part.1)
            .sum();
        // Even steady noise has variances that differ by about this much.
        let chance = 4.0 / stretch as f64;
        Self {
            is_far_from_normal: skewness.abs() > 0.25 + 10.0 / judged.sqrt()
                || kurtosis > 0.25 + 25.0 / judged.sqrt(),
            unevenness: (squares / count / (second * second) - chance).max(1.0),
            loudness: parts
                .iter()
                .map(|part| part.0[0] / part.1 / second)
                .collect(),
            stretch,
        }
    }

    /// How many times the variance about a place exceeds that of the whole, on its quieter side.
    pub fn loudness(&self, place: usize) -> f64 {
        let at = place / self.stretch;
        let sides = [at.checked_sub(1), Some(at + 1)].map(|side| self.loudness.get(side?).copied());
        sides
            .into_iter()
            .flatten()
            .reduce(f64::min)
            .unwrap_or(1.0)
            .max(1.0)
    }
}

/// The sums of the squares and cubes of the deviations from the mean of each short block, and of the squares and
/// fourth powers of the steps over half a block. Steps all have one variance, however smooth the series is.
#[multiversion(targets("x86_64+avx2"))]
fn moments(values: &[f64]) -> [f64; 4] {
    let mut sums = [[0.0; LANES]; 4];
    for block in values.as_chunks::<BLOCK>().0 {
        let mean = lanes::mean(block);
        for half in block.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                let deviation = half[lane] - mean;
                let square = deviation * deviation;
                sums[0][lane] += square;
                sums[1][lane] += square * deviation;
            }
        }
        for lane in 0..LANES {
            let square = (block[lane + LANES] - block[lane]).powi(2);
            sums[2][lane] += square;
            sums[3][lane] += square * square;
        }
    }
    sums.map(|lanes| lanes.iter().sum())
}

/// Some values from outside the outages. Steps of the golden ratio cannot keep time with a cycle.
fn sample(values: &[f64], count: usize, outages: &[Range<usize>]) -> Vec<f64> {
    let place = |at: usize| {
        if values.len() <= count {
            at
        } else {
            ((at as f64 * 0.618_033_988_749_895).fract() * values.len() as f64) as usize
        }
    };
    let places = (0..count.min(values.len()))
        .map(place)
        .filter(|at| !outages.iter().any(|outage| outage.contains(at)));
    let mut sample: Vec<f64> = places.map(|at| values[at]).collect();
    sample.sort_unstable_by(f64::total_cmp);
    sample
}

/// Whether the values take few levels, or lie on a lattice, as counts do.
pub(super) fn is_discrete(values: &[f64], outages: &[Range<usize>]) -> bool {
    let sample = sample(values, 256, outages);
    let gaps = Vec::from_iter(
        sample
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&gap| gap > 0.0),
    );
    let step = gaps.iter().copied().fold(f64::MAX, f64::min);
    let is_lattice = || {
        gaps.iter()
            .all(|gap| (gap / step - (gap / step).round()).abs() < 0.01)
    };
    gaps.len() * 3 < sample.len() || (gaps.len() * 10 < sample.len() * 9 && is_lattice())
}

/// Replaces each value by its normal score, on a broken line through quantiles. Equal values share their middle rank.
/// Returns whether that line is far from straight.
pub(super) fn normalise(values: &mut [f64], outages: &[Range<usize>]) -> bool {
    let (sample, normal) = (sample(values, SAMPLE, outages), Normal::standard());
    let Some(last) = sample.len().checked_sub(1) else {
        return false;
    };
    let reach = -normal.inverse_cdf(0.5 / sample.len() as f64);
    let rank = |knot: usize| {
        (normal.cdf(-reach * (1.0 - 2.0 * knot as f64 / (KNOTS - 1) as f64)) * sample.len() as f64)
            as usize
    };
    let knots: [f64; KNOTS] = std::array::from_fn(|knot| {
        if 2 * knot < KNOTS {
            sample[rank(knot)]
        } else {
            sample[last - rank(KNOTS - 1 - knot)]
        }
    });
    let scores = knots.map(|knot| {
        let ranks = sample.partition_point(|&value| value < knot)
            + sample.partition_point(|&value| value <= knot);
        normal.inverse_cdf(ranks as f64 / (2 * sample.len()) as f64)
    });
    let rise = |at: usize| {
        knots
            .get(at + 1)
            .filter(|&&next| next > knots[at])
            .map_or(0.0, |next| {
                (scores[at + 1] - scores[at]) / (next - knots[at])
            })
    };
    let slopes: [f64; KNOTS] = std::array::from_fn(rise);
    for value in values {
        let bounded = lanes::larger(*value, knots[0]);
        let at = [32, 16, 8, 4, 2, 1].into_iter().fold(0, |at, step| {
            at + step * usize::from(knots[(at + step) % KNOTS] <= bounded)
        }) % KNOTS;
        *value = scores[at] + slopes[at] * (bounded - knots[at]);
    }
    let pairs = ndarray::arr2(&[knots, scores]);
    pairs
        .pearson_correlation()
        .is_ok_and(|correlations| correlations[(0, 1)] < 0.997)
}
