//! What has no closed form, from simulation: the mean of R/S, and the spread of R/S and of DFA.
//! `cargo run --release --example calibrate` makes `calibration.csv` anew.

use std::sync::LazyLock;

use nalgebra::DMatrix;

use super::Design;
use super::theory::cubic;

/// Each row has a name, a block size, and a value for each H from 0 to 1 in steps of 0.05.
const TEXT: &str = include_str!("calibration.csv");
const LAST_H: usize = 20;

/// One quantity, by the base-2 logarithm of the block size and by H.
pub(crate) struct Surface(Vec<(f64, Vec<f64>)>);

pub(crate) static RS_MEAN: LazyLock<Surface> = LazyLock::new(|| Surface::named("rs mean"));
pub(crate) static RS_NOISE: LazyLock<Noise> = LazyLock::new(|| Noise::named("rs"));
pub(crate) static DFA_NOISE: LazyLock<Noise> = LazyLock::new(|| Noise::named("dfa"));

impl Surface {
    fn named(name: &str) -> Self {
        let numbers =
            |row: &str| Vec::from_iter(row.split(',').filter_map(|cell| cell.parse::<f64>().ok()));
        let rows = TEXT
            .lines()
            .filter_map(|line| line.strip_prefix(name))
            .map(numbers);
        Self(rows.map(|row| (row[0].log2(), row[1..].to_vec())).collect())
    }

    pub fn last_octave(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    /// Beyond the table, the value at its edge.
    pub fn at(&self, octave: f64, h: f64) -> f64 {
        let (first, weights, _) = cubic(h.min(1.0) * LAST_H as f64, LAST_H);
        let value = |row: usize| {
            (0..4)
                .map(|at| weights[at] * self.0[row].1[first + at])
                .sum::<f64>()
        };
        let above = self
            .0
            .partition_point(|row| row.0 <= octave)
            .clamp(1, self.0.len() - 1);
        let share = ((octave - self.0[above - 1].0) / (self.0[above].0 - self.0[above - 1].0))
            .clamp(0.0, 1.0);
        value(above - 1) * (1.0 - share) + value(above) * share
    }
}

/// The errors of a logarithmic statistic, as a Markov chain from each scale to the next.
pub(crate) struct Noise {
    /// Its standard deviation, times the root of the number of blocks.
    spread: Surface,
    /// Its correlation with the statistic an octave up.
    correlation: Surface,
}

impl Noise {
    fn named(method: &str) -> Self {
        Self {
            spread: Surface::named(&format!("{method} spread")),
            correlation: Surface::named(&format!("{method} correlation")),
        }
    }

    pub fn variance(&self, size: usize, length: usize, h: f64) -> f64 {
        self.spread.at((size as f64).log2(), h).powi(2) / (length / size) as f64
    }

    pub fn covariance(&self, design: &Design, h: f64) -> DMatrix<f64> {
        let sizes: Vec<usize> = design.cells.iter().map(|cell| cell.0).collect();
        let link = |pair: &[usize]| {
            let octaves = (pair[0] as f64 / pair[1] as f64).log2();
            self.correlation
                .at((pair[1] as f64).log2(), h)
                .max(0.01)
                .powf(octaves)
        };
        let links: Vec<f64> = sizes.windows(2).map(link).collect();
        let deviations: Vec<f64> = sizes
            .iter()
            .map(|&size| self.variance(size, design.length, h).sqrt())
            .collect();
        DMatrix::from_fn(sizes.len(), sizes.len(), |a, b| {
            deviations[a] * deviations[b] * links[a.min(b)..a.max(b)].iter().product::<f64>()
        })
    }
}
