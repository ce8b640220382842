//! What the small scales of a series look like, whatever its level does.
//!
//! The series is cut into stretches, and those into short blocks. Moments are taken within the
//! blocks, so that shifts, trends and slow cycles do not enter them.

use std::ops::Range;

use multiversion::multiversion;

use crate::lanes::{self, LANES};

/// Two vectors of values: the shortest block whose halves can be subtracted lane by lane.
const BLOCK: usize = 2 * LANES;
/// The number of stretches, and the least length of one. Both are choices: shorter stretches follow
/// the variance more closely, and measure it worse. 128 values give it to √(2/128), an eighth.
const STRETCHES: usize = 64;
const SHORTEST_STRETCH: usize = 8 * BLOCK;
/// A skewness or an excess kurtosis up to this is left alone. A skewness s puts a share of about
/// s²/18 of the variance into a term with less memory, here 0.3%. For the kurtosis it is a choice.
const HARMLESS: f64 = 0.25;
/// Over √n, what chance may add to the skewness: four times its standard error of √(6/n).
const SKEWNESS_BY_CHANCE: f64 = 10.0;
/// The same for the kurtosis of the n/2 steps: 3.6 times its standard error of √(48/n).
const KURTOSIS_BY_CHANCE: f64 = 25.0;
const NORMAL_KURTOSIS: f64 = 3.0;
/// Over the length of a stretch, the squared relative error of its variance in steady noise. That
/// is 2 for independent values. Twice as much is a chosen allowance for correlated ones.
const UNEVENNESS_BY_CHANCE: f64 = 4.0;

pub(crate) struct Texture {
    pub is_far_from_normal: bool,
    /// The factor by which changes of variance along the series raise the variance of the mean
    /// power in a band: the mean of σ⁴ over the square of the mean of σ².
    pub unevenness: f64,
    /// The variance of each stretch over that of the whole.
    loudness: Vec<f64>,
    stretch: usize,
}

impl Texture {
    pub fn new(values: &[f64], outages: &[Range<usize>]) -> Self {
        let stretch = (values.len() / STRETCHES)
            .max(SHORTEST_STRETCH)
            .next_multiple_of(BLOCK);
        let parts: Vec<Moments> = values.chunks(stretch).map(moments).collect();
        let count: f64 = parts.iter().map(|part| part.count).sum();
        let variance = parts.iter().map(|part| part.squares).sum::<f64>() / count;
        let mut loudness = Vec::with_capacity(parts.len());
        let mut mean_square = 0.0;
        for part in &parts {
            let ratio = part.squares / part.count / variance;
            loudness.push(ratio);
            if part.count > 0.0 {
                mean_square += ratio * ratio * part.count / count;
            }
        }
        Self {
            is_far_from_normal: is_far_from_normal(&parts, stretch, outages),
            unevenness: (mean_square - UNEVENNESS_BY_CHANCE / stretch as f64).max(1.0),
            loudness,
            stretch,
        }
    }

    /// How many times the variance about a place exceeds that of the whole, on its quieter side.
    /// The place's own stretch is passed over, as a shift there would raise it.
    pub fn loudness(&self, place: usize) -> f64 {
        let at = place / self.stretch;
        let before = self.loudness.get(at.wrapping_sub(1));
        let after = self.loudness.get(at + 1);
        let sides = [before, after].into_iter().flatten().copied();
        sides.reduce(f64::min).unwrap_or(1.0).max(1.0)
    }
}

/// Judges each stretch at its own variance: a level that scales the noise does not make it heavy.
fn is_far_from_normal(parts: &[Moments], stretch: usize, outages: &[Range<usize>]) -> bool {
    let mut count = 0.0;
    let mut skewness = 0.0;
    let mut kurtosis = 0.0;
    for (at, part) in parts.iter().enumerate() {
        let span = at * stretch..(at + 1) * stretch;
        if part.step_squares > 0.0 && !is_in_outage(&span, outages) {
            count += part.count;
            skewness += part.count * part.skewness();
            kurtosis += part.count * part.kurtosis();
        }
    }
    let excess_kurtosis = kurtosis / count - NORMAL_KURTOSIS;
    (skewness / count).abs() > HARMLESS + SKEWNESS_BY_CHANCE / count.sqrt()
        || excess_kurtosis > HARMLESS + KURTOSIS_BY_CHANCE / count.sqrt()
}

/// Whether one outage holds the whole of `span`.
fn is_in_outage(span: &Range<usize>, outages: &[Range<usize>]) -> bool {
    outages
        .iter()
        .any(|outage| outage.start <= span.start && span.end <= outage.end)
}

/// Sums over the whole blocks of one stretch.
struct Moments {
    count: f64,
    /// Of the deviations from the mean of each block.
    squares: f64,
    cubes: f64,
    /// Of the steps over half a block. Steps all have one variance, however smooth the series is.
    step_squares: f64,
    step_fourths: f64,
}

impl Moments {
    fn skewness(&self) -> f64 {
        self.cubes / self.squares.powf(1.5) * self.count.sqrt()
    }

    /// Of the steps. For m normal values, Σx⁴/(Σx²)² has the mean 3/(m + 2).
    fn kurtosis(&self) -> f64 {
        let steps = self.count / 2.0;
        self.step_fourths * (steps + 2.0) / self.step_squares.powi(2)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn moments(values: &[f64]) -> Moments {
    let blocks = values.as_chunks::<BLOCK>().0;
    let mut squares = [0.0; LANES];
    let mut cubes = [0.0; LANES];
    let mut step_squares = [0.0; LANES];
    let mut step_fourths = [0.0; LANES];
    for block in blocks {
        let mean = lanes::mean(block);
        for half in block.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                let deviation = half[lane] - mean;
                let square = deviation * deviation;
                squares[lane] += square;
                cubes[lane] += square * deviation;
            }
        }
        for lane in 0..LANES {
            let square = (block[lane + LANES] - block[lane]).powi(2);
            step_squares[lane] += square;
            step_fourths[lane] += square * square;
        }
    }
    Moments {
        count: (blocks.len() * BLOCK) as f64,
        squares: squares.iter().sum(),
        cubes: cubes.iter().sum(),
        step_squares: step_squares.iter().sum(),
        step_fourths: step_fourths.iter().sum(),
    }
}
