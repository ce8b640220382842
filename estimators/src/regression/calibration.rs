//! What has no closed form, from simulation: the mean of R/S, and the spread of R/S and of DFA.
//! `cargo run --release --example calibrate` makes `calibration.csv` anew.

use std::sync::LazyLock;

use nalgebra::DMatrix;

use super::Design;
use super::cubic::Cubic;

/// Each row has a name, a block size, and a value for each H from 0 to 1 in steps of 0.05.
const TEXT: &str = include_str!("calibration.csv");
const LAST_COLUMN: usize = 20;
/// A correlation is raised to a power, so it must stay positive.
const LEAST_CORRELATION: f64 = 0.01;

pub(crate) static RS_MEAN: LazyLock<Surface> = LazyLock::new(|| Surface::named("rs mean"));
pub(crate) static RS_NOISE: LazyLock<Noise> = LazyLock::new(|| Noise::named("rs"));
pub(crate) static DFA_NOISE: LazyLock<Noise> = LazyLock::new(|| Noise::named("dfa"));

/// One quantity, by block size and by H.
pub(crate) struct Surface {
    /// Smallest block first.
    rows: Vec<Row>,
}

struct Row {
    /// The base-2 logarithm of the block size.
    octave: f64,
    by_h: Vec<f64>,
}

impl Surface {
    fn named(name: &str) -> Self {
        let mut rows = Vec::new();
        for line in TEXT.lines() {
            let mut fields = line.split(',');
            if fields.next() != Some(name) {
                continue;
            }
            let numbers: Vec<f64> = fields
                .map(|field| field.parse().expect("the table holds numbers"))
                .collect();
            rows.push(Row {
                octave: numbers[0].log2(),
                by_h: numbers[1..].to_vec(),
            });
        }
        Self { rows }
    }

    pub fn last_octave(&self) -> f64 {
        self.rows[self.rows.len() - 1].octave
    }

    /// Cubic in H and linear in the octave. Beyond the table, the value at its edge.
    pub fn at(&self, octave: f64, h: f64) -> f64 {
        let next = self.rows.partition_point(|row| row.octave <= octave);
        let next = next.clamp(1, self.rows.len() - 1);
        let below = &self.rows[next - 1];
        let above = &self.rows[next];
        let share = ((octave - below.octave) / (above.octave - below.octave)).clamp(0.0, 1.0);
        below.at(h) * (1.0 - share) + above.at(h) * share
    }
}

impl Row {
    fn at(&self, h: f64) -> f64 {
        let cubic = Cubic::new(h.min(1.0) * LAST_COLUMN as f64, LAST_COLUMN);
        cubic.value(cubic.nodes().map(|column| self.by_h[column]))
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

    /// At blocks of `size` in a series of `length`.
    pub fn variance(&self, size: usize, length: usize, h: f64) -> f64 {
        let blocks = length / size;
        self.spread.at((size as f64).log2(), h).powi(2) / blocks as f64
    }

    pub fn covariance(&self, design: &Design, h: f64) -> DMatrix<f64> {
        let mut deviations = Vec::new();
        for cell in &design.cells {
            deviations.push(self.variance(cell.size, design.length, h).sqrt());
        }
        // The correlation of each cell with the next.
        let mut links = Vec::new();
        for pair in design.cells.windows(2) {
            let larger = pair[0].size as f64;
            let smaller = pair[1].size as f64;
            let per_octave = self
                .correlation
                .at(smaller.log2(), h)
                .max(LEAST_CORRELATION);
            links.push(per_octave.powf((larger / smaller).log2()));
        }
        let count = design.cells.len();
        DMatrix::from_fn(count, count, |a, b| {
            let correlation: f64 = links[a.min(b)..a.max(b)].iter().product();
            deviations[a] * deviations[b] * correlation
        })
    }
}
