//! Normal scores: the rising map that gives a series a normal distribution.
//!
//! Ranking every value would need a sort of the whole series, so the map is a broken line through
//! some quantiles of a sample.

use std::ops::Range;

use ndarray_stats::CorrelationExt;
use statrs::distribution::{ContinuousCDF, Normal};

use super::sorted_sample;
use crate::lanes;

/// The values that the quantiles are taken from. They fix the scores near the middle to
/// 1.25/√8192 = 0.014, and reach out to ±3.8. A choice between that error and the time of the sort.
const SAMPLE: usize = 8192;
/// The corners of the line, which lie 0.12 apart in score. A power of two, for the bisection.
const KNOTS: usize = 64;
/// The line counts as bent if its corners' values and scores correlate less than this. Scores z
/// spread evenly over ±3.8 and values z + bz² correlate by about 1 − 1.9b², and the skewness is 6b,
/// so this is the skewness of 0.25 from which `Texture` calls a series far from normal.
const STRAIGHT: f64 = 0.997;

/// Replaces each value by its normal score. Equal values share their middle rank, and the values in
/// the outages have no say in the map. Returns whether the map is far from straight.
pub(crate) fn normalise(values: &mut [f64], outages: &[Range<usize>]) -> bool {
    let sample = sorted_sample(values, SAMPLE, outages);
    if sample.is_empty() {
        return false;
    }
    let line = BrokenLine::through(&sample);
    for value in values {
        *value = line.score(*value);
    }
    line.is_bent()
}

/// The map from values to scores. It is level beyond its ends, which is what tames spikes.
struct BrokenLine {
    knots: [f64; KNOTS],
    scores: [f64; KNOTS],
    /// From each knot to the next.
    slopes: [f64; KNOTS],
}

impl BrokenLine {
    fn through(sorted: &[f64]) -> Self {
        let knots = quantiles(sorted);
        let scores = knots.map(|knot| score_of_middle_rank(knot, sorted));
        let mut slopes = [0.0; KNOTS];
        for at in 0..KNOTS - 1 {
            if knots[at + 1] > knots[at] {
                slopes[at] = (scores[at + 1] - scores[at]) / (knots[at + 1] - knots[at]);
            }
        }
        Self {
            knots,
            scores,
            slopes,
        }
    }

    #[inline]
    fn score(&self, value: f64) -> f64 {
        let value = lanes::larger(value, self.knots[0]);
        // A bisection without branches. The remainders only spare the checks of the bounds.
        let mut at = 0;
        for bit in (0..KNOTS.ilog2()).rev() {
            let step = 1 << bit;
            at += step * usize::from(self.knots[(at + step) % KNOTS] <= value);
        }
        at %= KNOTS;
        self.scores[at] + self.slopes[at] * (value - self.knots[at])
    }

    fn is_bent(&self) -> bool {
        ndarray::arr2(&[self.knots, self.scores])
            .pearson_correlation()
            .is_ok_and(|correlations| correlations[(0, 1)] < STRAIGHT)
    }
}

/// The quantiles whose normal scores are evenly spaced, from the least value to the greatest.
fn quantiles(sorted: &[f64]) -> [f64; KNOTS] {
    let normal = Normal::standard();
    let count = sorted.len() as f64;
    let lowest_score = normal.inverse_cdf(0.5 / count);
    let mut knots = [0.0; KNOTS];
    for knot in 0..KNOTS / 2 {
        let score = lowest_score * (1.0 - 2.0 * knot as f64 / (KNOTS - 1) as f64);
        let rank = (normal.cdf(score) * count) as usize;
        knots[knot] = sorted[rank];
        knots[KNOTS - 1 - knot] = sorted[sorted.len() - 1 - rank];
    }
    knots
}

fn score_of_middle_rank(value: f64, sorted: &[f64]) -> f64 {
    let below = sorted.partition_point(|&other| other < value);
    let up_to = sorted.partition_point(|&other| other <= value);
    Normal::standard().inverse_cdf((below + up_to) as f64 / (2 * sorted.len()) as f64)
}
