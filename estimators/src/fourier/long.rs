//! The transform of a long series, as a matrix of short ones (Bailey 1990).
//!
//! One plan for the whole length would hold twiddle factors and scratch space of three times the series.

use std::f64::consts::TAU;
use std::sync::Arc;

use multiversion::multiversion;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::scratch::Scratch;

/// Columns are transformed this many at a time, which reads whole cache lines from each row.
const STRIP: usize = 16;
/// Keeps columns whose length is a power of two from sharing a set of the cache.
const PADDING: usize = 4;
/// A strip of longer columns would leave the cache far behind.
const LONGEST_SIDE: usize = 1 << 14;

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
    down: Arc<dyn Fft<f64>>,
    across: Arc<dyn Fft<f64>>,
    roots: Roots,
}

impl LongPlan {
    /// `None` unless the length is twice the product of two short ones.
    pub fn new(length: usize) -> Option<Self> {
        let half = length / 2;
        let mut sides = half.div_ceil(LONGEST_SIDE).max(4 * STRIP)..=half.isqrt();
        let rows = sides.rfind(|&rows| length.is_multiple_of(2 * rows))?;
        Some(Self::with_sides(rows, half / rows))
    }

    /// The first length from `least` on that has a quick plan.
    pub fn at_least(least: usize) -> Self {
        let rows = 1 << (least / 2).isqrt().ilog2();
        let is_smooth = |&columns: &usize| 30_u128.pow(20).is_multiple_of(columns as u128);
        Self::with_sides(
            rows,
            (least.div_ceil(2 * rows)..)
                .find(is_smooth)
                .unwrap_or_default(),
        )
    }

    fn with_sides(rows: usize, columns: usize) -> Self {
        let (mut planner, roots) = (FftPlanner::new(), Roots::new(2 * rows * columns));
        Self {
            down: planner.plan_fft_forward(rows),
            across: planner.plan_fft_forward(columns),
            roots,
        }
    }

    pub fn length(&self) -> usize {
        2 * self.down.len() * self.across.len()
    }

    /// Writes the coefficients 0 to `length`/2. `read` gives the values from a place on.
    pub fn transform(&self, read: impl Fn(usize, &mut [f64]), out: &mut [Complex64]) {
        let (rows, columns) = (self.down.len(), self.across.len());
        let work = self
            .down
            .get_inplace_scratch_len()
            .max(self.across.get_inplace_scratch_len());
        let mut buffer = Scratch::new(2 * (work + STRIP * (rows.max(columns) + PADDING)));
        let (work, strip) =
            bytemuck::cast_slice_mut::<_, Complex64>(&mut buffer).split_at_mut(work);
        for first in (0..columns).step_by(STRIP) {
            let (width, mut cells) = (STRIP.min(columns - first), [Complex64::ZERO; STRIP]);
            for row in 0..rows {
                read(
                    2 * (row * columns + first),
                    bytemuck::cast_slice_mut(&mut cells[..width]),
                );
                strip
                    .chunks_exact_mut(rows + PADDING)
                    .zip(&cells[..width])
                    .for_each(|(column, cell)| column[row] = *cell);
            }
            for (at, column) in (first..first + width).zip(strip.chunks_exact_mut(rows + PADDING)) {
                self.down.process_with_scratch(&mut column[..rows], work);
                turn(
                    &column[..rows],
                    &self.roots,
                    2 * at,
                    &mut out[at * rows..][..rows],
                );
            }
        }
        for first in (0..rows).step_by(STRIP) {
            let width = STRIP.min(rows - first);
            for (at, line) in out.chunks_exact(rows).take(columns).enumerate() {
                strip
                    .chunks_exact_mut(columns + PADDING)
                    .zip(&line[first..first + width])
                    .for_each(|(column, cell)| column[at] = *cell);
            }
            for column in strip.chunks_exact_mut(columns + PADDING).take(width) {
                self.across
                    .process_with_scratch(&mut column[..columns], work);
            }
            for (at, line) in out.chunks_exact_mut(rows).take(columns).enumerate() {
                strip
                    .chunks_exact(columns + PADDING)
                    .zip(&mut line[first..first + width])
                    .for_each(|(column, cell)| *cell = column[at]);
            }
        }
        unpair(&mut out[..=rows * columns], &self.roots);
    }
}

/// Multiplies each value by the root of its place times `step`.
#[multiversion(targets("x86_64+avx2"))]
fn turn(values: &[Complex64], roots: &Roots, step: usize, out: &mut [Complex64]) {
    const RUN: usize = 32;
    let near: [Complex64; RUN] = std::array::from_fn(|at| roots.at(at * step));
    for (run, (values, out)) in values.chunks(RUN).zip(out.chunks_mut(RUN)).enumerate() {
        let far = roots.at(run * RUN * step);
        out.iter_mut()
            .zip(values)
            .zip(&near)
            .for_each(|((out, value), near)| *out = value * (far * near));
    }
}

/// From the transform of values in pairs to that of the values.
#[multiversion(targets("x86_64+avx2"))]
fn unpair(out: &mut [Complex64], roots: &Roots) {
    let half = out.len() - 1;
    out[half] = out[0];
    if half.is_multiple_of(2) {
        out[half / 2] = out[half / 2].conj();
    }
    let (low, high) = out.split_at_mut(half.div_ceil(2));
    for ((low, high), far) in low
        .chunks_mut(Roots::FINE)
        .zip(high.rchunks_mut(Roots::FINE))
        .zip(&roots.coarse)
    {
        for ((low, high), near) in low.iter_mut().zip(high.iter_mut().rev()).zip(&roots.fine) {
            let (even, odd) = (
                (*low + high.conj()) * 0.5,
                (*low - high.conj()) * 0.5 * (far * near),
            );
            (*low, *high) = (
                Complex64::new(even.re + odd.im, even.im - odd.re),
                Complex64::new(even.re - odd.im, -even.im - odd.re),
            );
        }
    }
}
