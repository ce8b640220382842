//! Sudden, lasting changes of level.
//!
//! A matched filter seeks the step that best explains the low Fourier coefficients, each weighed by
//! the power that the series has there anyway. So a swing that long memory could have made is no
//! shift. Steps are taken one at a time, and all sizes are fitted again after each.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use rustfft::num_complex::Complex64;

use super::marginal::Texture;
use crate::fourier::synthesize;
use crate::lanes;

/// A step's power falls as 1/j², so against a spectrum j^(1−2H) its evidence beyond frequency j
/// falls as j^(2H−2). The cap is a choice: it gives up that tail for a search of fixed cost.
pub(super) const MOST_FREQUENCIES: usize = 2048;
/// In standard errors. A normal variable exceeds this, up or down, with a chance of 2.6·10⁻⁶, so
/// the largest of a thousand independent scores does so once in 400 series.
const THRESHOLD: f64 = 4.7;
/// More steps than these are the traffic's own way of moving. A choice: with more allowed, the
/// jumps of heavy-tailed traffic would be subtracted, and its memory with them.
pub(super) const MOST_SHIFTS: usize = 8;
/// When there are too many steps, one counts only if its score is this many times that of the first
/// left over. A choice: lower takes the largest of a crowd for shifts, higher misses true ones.
const ABOVE_THE_CROWD: f64 = 2.5;
/// Whether steps last is judged on this many of the lowest frequencies. They see only what
/// outlasts a twentieth of the series, and are enough to fit the smooth terms beside it.
const LASTING_FREQUENCIES: usize = 20;
/// The regressors that stand for a cubic trend, and for the mismatch between the series' two ends.
const SMOOTH: usize = 3;
/// Swings grow as the root of the variance, which is an exponent of 0.5. The rest is a chosen
/// margin, which trades shifts missed in loud stretches for fewer false ones there.
const LOUDNESS_EXPONENT: f64 = 0.6;
/// The loudness is looked up at this many places: twice in each stretch that `Texture` measures.
const LOUDNESS_PLACES: usize = 128;
/// No step is sought in the first or last hundredth of the cells, nor in the outer four. There it
/// is a burst rather than a lasting change, and is nearly the mismatch of the ends. Both are chosen.
const MARGIN_PARTS: usize = 100;
const LEAST_MARGIN: usize = 4;
/// The bin of a step is sought this many cells to each side of the best score, as the low
/// frequencies resolve no less than a cell.
const SEARCH_CELLS: usize = 2;
/// The level half way up a step is the mean over this many cells to each side. A choice: more
/// average out noise, and fewer keep other swings out.
const LEVEL_CELLS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Shift {
    /// The first bin at the new level.
    pub at: usize,
    pub size: f64,
}

/// A place where the filter answers, and how strongly, in standard errors.
struct Step {
    at: usize,
    score: f64,
}

/// The shifts in `values`, in the order in which they were found.
///
/// `low` holds the lowest Fourier coefficients, a power of two of them. `precision(j)` is one over
/// the expected periodogram, or 0 for a frequency to leave out.
pub(super) fn find(
    values: &[f64],
    low: &[Complex64],
    precision: impl Fn(usize) -> f64,
    texture: &Texture,
) -> Vec<Shift> {
    let shifts = find_steps(
        values,
        Regression::new(low, &precision, values.len()),
        texture,
    );
    let lowest = &low[..low.len().min(LASTING_FREQUENCIES + 1)];
    if shifts.is_empty()
        || Regression::new(lowest, &precision, values.len()).calms_down_without(&shifts)
    {
        shifts
    } else {
        Vec::new()
    }
}

fn find_steps(values: &[f64], mut regression: Regression, texture: &Texture) -> Vec<Shift> {
    let mut steps: Vec<Step> = Vec::new();
    loop {
        let Some(sizes) = regression.solve() else {
            return Vec::new();
        };
        let mut scores = regression.scores(&sizes);
        allow_for_loudness(&mut scores, texture, values.len());
        let Some(next) = strongest_step(&scores, values) else {
            return shifts_above(0.0, &steps, &sizes);
        };
        // The same regressor twice would leave the sizes undetermined.
        if steps.iter().any(|step| step.at == next.at) {
            return shifts_above(0.0, &steps, &sizes);
        }
        if steps.len() == MOST_SHIFTS {
            return shifts_above(ABOVE_THE_CROWD * next.score, &steps, &sizes);
        }
        regression.add_step(next.at);
        steps.push(next);
    }
}

fn shifts_above(least_score: f64, steps: &[Step], sizes: &[f64]) -> Vec<Shift> {
    let mut shifts = Vec::new();
    for (step, &size) in steps.iter().zip(&sizes[SMOOTH..]) {
        if step.score > least_score {
            shifts.push(Shift { at: step.at, size });
        }
    }
    shifts
}

/// Weighted least squares on the coefficients from frequency 1 on. Every vector is scaled so that
/// the noise has variance 1 in each real and each imaginary part.
struct Regression {
    length: usize,
    seen: Vec<Complex64>,
    /// The smooth terms, of which the first is a unit step at time 0, and then the steps found.
    regressors: Vec<Vec<Complex64>>,
}

impl Regression {
    fn new(low: &[Complex64], precision: impl Fn(usize) -> f64, length: usize) -> Self {
        let mut seen = Vec::with_capacity(low.len());
        let mut regressors = vec![Vec::new(); SMOOTH];
        for (j, coefficient) in low.iter().enumerate().skip(1) {
            // Each part of a coefficient has the variance length · power / 2.
            let scale = (2.0 * precision(j) / length as f64).sqrt();
            seen.push(coefficient * scale);
            // The transform of a unit step at time 0 on a circle, which falls back along a straight
            // line. Each further power sums it once more over time, and so adds a degree.
            let sawtooth = (1.0 - delay(j, 1, length)).inv();
            for (regressor, degree) in regressors.iter_mut().zip(1..) {
                regressor.push(sawtooth.powi(degree) * scale);
            }
        }
        Self {
            length,
            seen,
            regressors,
        }
    }

    fn unit_step(&self) -> &[Complex64] {
        &self.regressors[0]
    }

    fn add_step(&mut self, at: usize) {
        let mut step = self.unit_step().to_vec();
        for (coefficient, j) in step.iter_mut().zip(1..) {
            *coefficient *= delay(j, at, self.length);
        }
        self.regressors.push(step);
    }

    /// Whether less is left once the shifts are subtracted. A source that switches on makes a step
    /// too, but the level falls back later, and subtracting it would leave a shift where none was.
    fn calms_down_without(mut self, shifts: &[Shift]) -> bool {
        let before = self.unexplained();
        for at in 0..self.seen.len() {
            for shift in shifts {
                let step = self.unit_step()[at] * delay(at + 1, shift.at, self.length);
                self.seen[at] -= step * shift.size;
            }
        }
        // Where cycles mask too many of these frequencies, nothing speaks against the shifts.
        self.unexplained() <= before
    }

    /// The sum of squares that the regressors leave.
    fn unexplained(&self) -> Option<f64> {
        let mut squares = dot(&self.seen, &self.seen);
        for (regressor, size) in self.regressors.iter().zip(self.solve()?) {
            squares -= size * dot(regressor, &self.seen);
        }
        Some(squares)
    }

    /// The size of each regressor, unless the frequencies kept cannot tell them apart.
    fn solve(&self) -> Option<Vec<f64>> {
        let count = self.regressors.len();
        let mut gram = DMatrix::zeros(count, count);
        let mut products = DVector::zeros(count);
        for (row, regressor) in self.regressors.iter().enumerate() {
            products[row] = dot(regressor, &self.seen);
            // Cholesky's method reads the lower triangle alone.
            for column in 0..=row {
                gram[(row, column)] = dot(regressor, &self.regressors[column]);
            }
        }
        let sizes: Vec<f64> = gram.cholesky()?.solve(&products).data.into();
        sizes.iter().all(|size| size.is_finite()).then_some(sizes)
    }

    /// The product of the residual with a step of norm 1, at each of some evenly spaced cells, two
    /// for each frequency. A delay only turns the phases, so one inverse transform gives them all.
    fn scores(&self, sizes: &[f64]) -> Vec<f64> {
        let step = self.unit_step();
        let norm = dot(step, step).sqrt();
        let mut matched = vec![Complex64::ZERO; self.seen.len() + 2];
        for (at, seen) in self.seen.iter().enumerate() {
            let mut fitted = Complex64::ZERO;
            for (regressor, size) in self.regressors.iter().zip(sizes) {
                fitted += regressor[at] * size;
            }
            // The synthesis counts each frequency twice, as j and as −j.
            matched[at + 1] = (seen - fitted) * step[at].conj() / (2.0 * norm);
        }
        synthesize(&mut matched)
    }
}

/// What a delay of `bins` multiplies the coefficient of frequency `j` by.
fn delay(j: usize, bins: usize, length: usize) -> Complex64 {
    Complex64::cis(-TAU * ((j * bins) % length) as f64 / length as f64)
}

fn dot(a: &[Complex64], b: &[Complex64]) -> f64 {
    let (a, b) = (bytemuck::cast_slice(a), bytemuck::cast_slice(b));
    lanes::sum_pairs(a, b, std::ops::Mul::mul)
}

/// Where the traffic is louder than on average, it swings further by itself.
fn allow_for_loudness(scores: &mut [f64], texture: &Texture, length: usize) {
    let cells = scores.len();
    let run = (cells / LOUDNESS_PLACES).max(1);
    for (at, scores) in scores.chunks_mut(run).enumerate() {
        let middle = (at * run + run / 2) * length / cells;
        let swing = texture.loudness(middle).powf(LOUDNESS_EXPONENT);
        for score in scores {
            *score /= swing;
        }
    }
}

/// The step with the largest score, if that passes the threshold.
fn strongest_step(scores: &[f64], values: &[f64]) -> Option<Step> {
    let cells = scores.len();
    let margin = (cells / MARGIN_PARTS).max(LEAST_MARGIN);
    let best =
        (margin..cells - margin).max_by(|&a, &b| scores[a].abs().total_cmp(&scores[b].abs()))?;
    let score = scores[best].abs();
    let near = best * values.len() / cells;
    let cell = values.len().div_ceil(cells);
    (score > THRESHOLD).then(|| Step {
        at: locate(values, near, cell, scores[best]),
        score,
    })
}

/// The very bin of a step that lies close to `near` and goes the way of `sign`: the one at which
/// the running sum of the deviations from the local mean turns back. A `cell` is in bins.
fn locate(values: &[f64], near: usize, cell: usize, sign: f64) -> usize {
    let reach = LEVEL_CELLS * cell;
    let window = near.saturating_sub(reach)..values.len().min(near + reach);
    let mean = lanes::mean(&values[window.clone()]);
    let mut total = 0.0;
    let mut highest = f64::NEG_INFINITY;
    let mut best = near;
    for at in window {
        total += (mean - values[at]) * sign;
        if (at + 1).abs_diff(near) <= SEARCH_CELLS * cell && total >= highest {
            highest = total;
            best = at + 1;
        }
    }
    best
}

#[cfg(test)]
mod tests;
