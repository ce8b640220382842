//! The transform of a long series, as a matrix of short ones (Bailey 1990).
//!
//! One plan for the whole length would hold twiddle factors and scratch space of three times the
//! series.

use std::f64::consts::TAU;
use std::sync::Arc;

use multiversion::multiversion;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::as_complex;
use crate::scratch::Scratch;

/// Columns are transformed this many at a time, which reads whole cache lines from each row.
const STRIP: usize = 16;
/// Keeps columns whose length is a power of two from sharing a set of the cache.
const PADDING: usize = 4;
/// A strip of longer columns would leave the cache far behind.
const LONGEST_SIDE: usize = 1 << 14;
/// Shorter columns would not repay the work of gathering them.
const SHORTEST_SIDE: usize = 4 * STRIP;

/// The powers of e^(−2πi/`order`), each the product of two from short tables.
pub(super) struct Roots {
    fine: Vec<Complex64>,
    coarse: Vec<Complex64>,
}

impl Roots {
    const FINE: usize = 1024;

    pub fn new(order: usize) -> Self {
        let root = |power: usize| Complex64::cis(-TAU * power as f64 / order as f64);
        Self {
            fine: (0..Self::FINE).map(root).collect(),
            coarse: (0..=order).step_by(Self::FINE).map(root).collect(),
        }
    }

    #[inline(always)]
    pub fn at(&self, power: usize) -> Complex64 {
        self.coarse[power / Self::FINE] * self.fine[power % Self::FINE]
    }
}

/// For 2 × `rows` × `columns` real values, which it takes in pairs as complex ones.
pub(super) struct LongPlan {
    /// The transforms of one column and of one row.
    down: Arc<dyn Fft<f64>>,
    across: Arc<dyn Fft<f64>>,
    roots: Roots,
}

impl LongPlan {
    /// `None` unless the length is twice the product of two short ones.
    pub fn new(length: usize) -> Option<Self> {
        let half = length / 2;
        let fewest_rows = half.div_ceil(LONGEST_SIDE).max(SHORTEST_SIDE);
        let mut sides = fewest_rows..=half.isqrt();
        let rows = sides.rfind(|&rows| length.is_multiple_of(2 * rows))?;
        Some(Self::with_sides(rows, half / rows))
    }

    /// The first length from `least` on that has a quick plan.
    pub fn at_least(least: usize) -> Self {
        let rows = 1 << (least / 2).isqrt().ilog2();
        let mut columns = least.div_ceil(2 * rows);
        // The divisors of a high power of 30 have no prime factor but 2, 3 and 5.
        while !30_u128.pow(20).is_multiple_of(columns as u128) {
            columns += 1;
        }
        Self::with_sides(rows, columns)
    }

    fn with_sides(rows: usize, columns: usize) -> Self {
        let mut planner = FftPlanner::new();
        Self {
            down: planner.plan_fft_forward(rows),
            across: planner.plan_fft_forward(columns),
            roots: Roots::new(2 * rows * columns),
        }
    }

    pub fn length(&self) -> usize {
        2 * self.down.len() * self.across.len()
    }

    /// Writes the coefficients 0 to `length`/2. `read` gives the values from a place on.
    pub fn transform(&self, read: impl Fn(usize, &mut [f64]), out: &mut [Complex64]) {
        let rows = self.down.len();
        let columns = self.across.len();
        let work_length = self
            .down
            .get_inplace_scratch_len()
            .max(self.across.get_inplace_scratch_len());
        let strip_length = STRIP * (rows.max(columns) + PADDING);
        let mut buffer = Scratch::new(2 * (work_length + strip_length));
        let (work, strip) = as_complex(&mut buffer).split_at_mut(work_length);
        self.transform_columns(read, strip, work, out);
        self.transform_rows(strip, work, &mut out[..rows * columns]);
        unpair(&mut out[..=rows * columns], &self.roots);
    }

    /// Reads the values row by row, and writes the transform of each column as one line of `out`.
    fn transform_columns(
        &self,
        read: impl Fn(usize, &mut [f64]),
        strip: &mut [Complex64],
        work: &mut [Complex64],
        out: &mut [Complex64],
    ) {
        let rows = self.down.len();
        let columns = self.across.len();
        let pitch = rows + PADDING;
        for first in (0..columns).step_by(STRIP) {
            let width = STRIP.min(columns - first);
            let mut cells = [Complex64::ZERO; STRIP];
            for row in 0..rows {
                let start = 2 * (row * columns + first);
                read(start, bytemuck::cast_slice_mut(&mut cells[..width]));
                for (column, cell) in strip.chunks_exact_mut(pitch).zip(&cells[..width]) {
                    column[row] = *cell;
                }
            }
            for (at, column) in (first..first + width).zip(strip.chunks_exact_mut(pitch)) {
                let column = &mut column[..rows];
                self.down.process_with_scratch(column, work);
                twiddle(column, &self.roots, 2 * at, &mut out[at * rows..][..rows]);
            }
        }
    }

    /// Transforms each row in place. A row now has one cell in each line of `out`.
    fn transform_rows(
        &self,
        strip: &mut [Complex64],
        work: &mut [Complex64],
        out: &mut [Complex64],
    ) {
        let rows = self.down.len();
        let columns = self.across.len();
        let pitch = columns + PADDING;
        for first in (0..rows).step_by(STRIP) {
            let width = STRIP.min(rows - first);
            for (at, line) in out.chunks_exact(rows).enumerate() {
                let cells = &line[first..first + width];
                for (row, cell) in strip.chunks_exact_mut(pitch).zip(cells) {
                    row[at] = *cell;
                }
            }
            for row in strip.chunks_exact_mut(pitch).take(width) {
                self.across.process_with_scratch(&mut row[..columns], work);
            }
            for (at, line) in out.chunks_exact_mut(rows).enumerate() {
                let cells = &mut line[first..first + width];
                for (row, cell) in strip.chunks_exact(pitch).zip(cells) {
                    *cell = row[at];
                }
            }
        }
    }
}

/// Multiplies each value by the root of its place times `step`.
#[multiversion(targets("x86_64+avx2"))]
fn twiddle(values: &[Complex64], roots: &Roots, step: usize, out: &mut [Complex64]) {
    /// This many values share one look into the tables.
    const RUN: usize = 32;

    let near: [Complex64; RUN] = std::array::from_fn(|at| roots.at(at * step));
    for (run, (values, out)) in values.chunks(RUN).zip(out.chunks_mut(RUN)).enumerate() {
        let far = roots.at(run * RUN * step);
        for ((out, value), near) in out.iter_mut().zip(values).zip(&near) {
            *out = value * (far * near);
        }
    }
}

/// From the transform of values in pairs to that of the values. Each coefficient and its mirror
/// image give the transforms of the even and of the odd values, and those give both anew.
#[multiversion(targets("x86_64+avx2"))]
fn unpair(out: &mut [Complex64], roots: &Roots) {
    let half = out.len() - 1;
    out[half] = out[0];
    if half.is_multiple_of(2) {
        out[half / 2] = out[half / 2].conj();
    }
    let (lower, upper) = out.split_at_mut(half.div_ceil(2));
    let runs = lower
        .chunks_mut(Roots::FINE)
        .zip(upper.rchunks_mut(Roots::FINE));
    for ((lows, highs), far) in runs.zip(&roots.coarse) {
        let mirrored = lows.iter_mut().zip(highs.iter_mut().rev());
        for ((low, high), near) in mirrored.zip(&roots.fine) {
            let even = (*low + high.conj()) * 0.5;
            let odd = (*low - high.conj()) * 0.5 * (far * near);
            *low = Complex64::new(even.re + odd.im, even.im - odd.re);
            *high = Complex64::new(even.re - odd.im, -even.im - odd.re);
        }
    }
}
