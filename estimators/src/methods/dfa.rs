//! Detrended fluctuation analysis: in blocks of m values of the running total, the root mean square
//! distance from each block's own straight line grows as m^H.

use multiversion::multiversion;

use super::blocks::BlockMethod;
use crate::line::Scaling;
use crate::method::Definition;
use crate::regression::calibration::DFA_NOISE;
use crate::regression::sums::smooth_sum;
use crate::regression::{Design, Expectation};
use crate::scratch::Scratch;
use crate::series::accumulate;
use crate::{Method, Series};

pub(crate) const DEFINITION: Definition = Definition {
    name: "dfa",
    title: "Detrended fluctuation",
    statistic: "fluctuation",
    estimate: |series, options| BLOCKS.estimate(series, options),
};

static BLOCKS: BlockMethod = BlockMethod {
    scaling: Scaling {
        method: Method::Dfa,
        per_h: 1.0,
        offset: 0.0,
        dimension: 1,
    },
    smallest: 3,
    first_octave: 4,
    fewest_blocks: 1,
    statistics: |series, sizes| series.map(sizes, |&size| fluctuation(series, size)),
    by_octave,
    stride: |size| size,
    expectation: Expectation {
        curve,
        covariance: |design, h| DFA_NOISE.covariance(design, h),
        is_additive: false,
        highest_h: 1.8,
    },
};

/// Σ u² over `size` places u about their middle.
fn moment(size: f64) -> f64 {
    size * (size * size - 1.0) / 12.0
}

/// The least-squares line of a block: its mean, its slope and its sum of squared residuals.
type Line = [f64; 3];

fn squares(lines: &[Line]) -> f64 {
    lines.iter().map(|line| line[2]).sum()
}

fn root_mean(squares: f64, series: &Series, size: usize) -> f64 {
    (squares.max(0.0) / (series.len() / size * size) as f64).sqrt()
}

fn fluctuation(series: &Series, size: usize) -> f64 {
    let mut lines = Scratch::new(3 * (series.len() / size));
    fit_lines(&series.walk()[1..], size, lines.as_chunks_mut().0);
    root_mean(squares(lines.as_chunks().0), series, size)
}

/// The lines of each octave follow from those of the one below: first within a tile, and then over what all tiles leave.
fn by_octave(series: &Series, sizes: &[usize]) -> Vec<f64> {
    const TILE: usize = 2048;
    const IN_A_TILE: usize = 7;
    let (mut totals, mut level, mut coarse) = (vec![0.0; sizes.len()], 0.0, Vec::new());
    let (near, far) = totals.split_at_mut(IN_A_TILE.min(sizes.len()));
    let mut buffer = Scratch::new(3 * TILE / 4);
    series.in_tiles(0..series.len(), TILE, |_, walk| {
        accumulate(walk, level);
        level = walk[walk.len() - 1];
        let lines = &mut buffer.as_chunks_mut().0[..walk.len() / 4];
        fit_lines(walk, 4, lines);
        coarse.extend_from_slice(climb(lines, sizes, near));
    });
    climb(&mut coarse, &sizes[near.len()..], far);
    totals
        .into_iter()
        .zip(sizes)
        .map(|(total, &size)| root_mean(total, series, size))
        .collect()
}

/// Adds the squares of an octave to each total, and returns the lines of the next.
fn climb<'a>(mut lines: &'a mut [Line], sizes: &[usize], totals: &mut [f64]) -> &'a [Line] {
    for (total, &size) in totals.iter_mut().zip(sizes) {
        *total += squares(lines);
        let (size, count) = (size as f64, lines.len() / 2);
        let (half_moment, per_moment) = (moment(size), moment(2.0 * size).recip());
        for block in 0..count {
            let ([mean_a, slope_a, squares_a], [mean_b, slope_b, squares_b]) =
                (lines[2 * block], lines[2 * block + 1]);
            let slope = (half_moment * (slope_a + slope_b) + size * size / 2.0 * (mean_b - mean_a))
                * per_moment;
            let tilt = half_moment * ((slope_a - slope).powi(2) + (slope_b - slope).powi(2));
            let lift = size / 2.0 * (mean_b - mean_a - slope * size).powi(2);
            lines[block] = [
                (mean_a + mean_b) / 2.0,
                slope,
                squares_a + squares_b + tilt + lift,
            ];
        }
        lines = &mut lines[..count];
    }
    lines
}

#[multiversion(targets("x86_64+avx2"))]
fn fit_lines(walk: &[f64], size: usize, fits: &mut [[f64; 3]]) {
    if size == 4 {
        walk.as_chunks::<4>()
            .0
            .iter()
            .zip(fits)
            .for_each(|(block, fit)| *fit = fit_line(block));
    } else {
        walk.chunks_exact(size)
            .zip(fits)
            .for_each(|(block, fit)| *fit = fit_line(block));
    }
}

/// Measured from the chord of the block, so that a large running total takes no digits.
#[inline(always)]
fn fit_line(block: &[f64]) -> [f64; 3] {
    let size = block.len() as f64;
    let (middle, chord) = (
        (size - 1.0) / 2.0,
        (block[block.len() - 1] - block[0]) * (size - 1.0).recip(),
    );
    let (mut place, mut total, mut tilt, mut squares) = (0.0, 0.0, 0.0, 0.0);
    for value in block {
        let height = value - block[0] - chord * place;
        (total, tilt, squares) = (
            total + height,
            tilt + (place - middle) * height,
            squares + height * height,
        );
        place += 1.0;
    }
    let (mean, slope) = (total * size.recip(), tilt * moment(size).recip());
    [
        block[0] + chord * middle + mean,
        chord + slope,
        squares - total * mean - tilt * slope,
    ]
}

/// The mean square residual is Σ over lags of the variance of an increment, times the sum of the
/// projection onto lines along that diagonal. A multiple of lag² adds nothing, and tames H near 1.
fn curve(design: &Design, h: f64) -> Vec<f64> {
    let expected = |&(size, _): &(usize, usize)| {
        let m = size as f64;
        let term = |lag: f64| {
            let projection =
                (m - lag) / m + (moment(m - lag) - (m - lag) * lag * lag / 4.0) / moment(m);
            projection * ((lag / m).powf(2.0 * h) - (lag / m).powi(2)) / (1.0 - h)
        };
        // The logarithm of a noisy mean square falls short by half its variance.
        h * m.ln() + (smooth_sum(size, term) / m).ln() / 2.0
            - DFA_NOISE.variance(size, design.length, h)
    };
    design.cells.iter().map(expected).collect()
}
