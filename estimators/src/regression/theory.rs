//! A statistic's expected curve and covariance under fGn, on a grid of H.
//!
//! They depend on the length and the scales alone. So each node is computed when it is first needed
//! and then kept, and a batch of series of one length pays for it once.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use super::cubic::Cubic;
use crate::Method;
use crate::cache::Cache;

/// The nodes lie half a step off the round values, since several formulas are 0/0 at H = 1.
const STEP: f64 = 0.025;
/// Enough for the highest H of any method, 1.8.
const NODES: usize = 72;
/// Scales that lie very close together leave the covariance singular, within its own error. Its
/// diagonal then grows by the first of these shares that mends it.
const PADDINGS: [f64; 6] = [0.0, 1e-8, 1e-6, 1e-4, 1e-2, 1.0];

static THEORIES: Cache<(Method, Design), Theory> = Cache::new(64);

/// Where a statistic is taken: over blocks of values, or over one band of frequencies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cell {
    /// The first value or frequency.
    start: usize,
    /// The values in a block, or the frequencies in the band.
    pub size: usize,
    /// From the start of one block to the start of the next.
    pub stride: usize,
}

impl Cell {
    pub fn blocks(size: usize, stride: usize) -> Self {
        Self {
            start: 0,
            size,
            stride,
        }
    }

    pub fn band(frequencies: &Range<usize>) -> Self {
        Self {
            start: frequencies.start,
            size: frequencies.len(),
            stride: frequencies.len(),
        }
    }

    pub fn frequencies(self) -> Range<usize> {
        self.start..self.start + self.size
    }
}

/// All the cells of one fit, on a series of some length.
#[derive(Clone, PartialEq)]
pub(crate) struct Design {
    pub length: usize,
    /// Largest scale first.
    pub cells: Vec<Cell>,
}

impl Design {
    /// `value` of each cell.
    pub fn map(&self, value: impl Fn(Cell) -> f64) -> Vec<f64> {
        self.cells.iter().copied().map(value).collect()
    }
}

/// What a statistic does under fGn.
pub(crate) struct Expectation {
    /// Its expected logarithm in each cell, up to a constant; if `is_additive`, the logarithm of
    /// its mean.
    pub curve: fn(&Design, f64) -> Vec<f64>,
    /// The covariance of its logarithms; if `is_additive`, of its ratios to its mean.
    pub covariance: fn(&Design, f64) -> DMatrix<f64>,
    /// The slowest swings add one large error to every scale. That cancels between the statistics
    /// themselves, and not between their logarithms.
    pub is_additive: bool,
    /// The search for H ends here.
    pub highest_h: f64,
}

/// An [`Expectation`] for one [`Design`], with the nodes that are known so far.
pub(super) struct Theory {
    pub expectation: &'static Expectation,
    pub design: Design,
    curves: [OnceLock<Vec<f64>>; NODES],
    factors: [OnceLock<Option<DMatrix<f64>>>; NODES],
}

/// The expected curve at one H, in each cell.
pub(super) struct Curve {
    pub logs: Vec<f64>,
    /// The derivatives of `logs` by H.
    pub by_h: Vec<f64>,
}

/// The covariance at one node.
pub(super) struct Weights<'a> {
    /// The expected curve at that node.
    pub curve: &'a [f64],
    /// Cholesky's lower factor.
    factor: &'a DMatrix<f64>,
}

impl Theory {
    pub fn shared(method: Method, expectation: &'static Expectation, design: Design) -> Arc<Self> {
        THEORIES.get((method, design.clone()), || {
            Arc::new(Self {
                expectation,
                design,
                curves: [const { OnceLock::new() }; NODES],
                factors: [const { OnceLock::new() }; NODES],
            })
        })
    }

    /// The curve in the first `count` cells.
    pub fn curve(&self, h: f64, count: usize) -> Curve {
        let cubic = Cubic::new(h / STEP - 0.5, self.last_node());
        let [a, b, c, d] = cubic.nodes().map(|node| self.curve_at(node));
        let mut logs = Vec::with_capacity(count);
        let mut by_h = Vec::with_capacity(count);
        for cell in 0..count {
            let values = [a[cell], b[cell], c[cell], d[cell]];
            logs.push(cubic.value(values));
            by_h.push(cubic.slope(values) / STEP);
        }
        Curve { logs, by_h }
    }

    /// At the node nearest to `h`; `None` if the covariance there is beyond mending.
    pub fn weights(&self, h: f64) -> Option<Weights<'_>> {
        let node = ((h / STEP) as usize).min(self.last_node());
        let factor = self.factors[node].get_or_init(|| self.factorise(node));
        Some(Weights {
            curve: self.curve_at(node),
            factor: factor.as_ref()?,
        })
    }

    fn last_node(&self) -> usize {
        (self.expectation.highest_h / STEP) as usize - 1
    }

    fn curve_at(&self, node: usize) -> &[f64] {
        self.curves[node].get_or_init(|| (self.expectation.curve)(&self.design, h_of(node)))
    }

    fn factorise(&self, node: usize) -> Option<DMatrix<f64>> {
        let covariance = (self.expectation.covariance)(&self.design, h_of(node));
        for share in PADDINGS {
            let padding = DMatrix::from_diagonal(&(covariance.diagonal() * share));
            if let Some(cholesky) = (&covariance + padding).cholesky() {
                return Some(cholesky.unpack());
            }
        }
        None
    }
}

fn h_of(node: usize) -> f64 {
    (node as f64 + 0.5) * STEP
}

impl Weights<'_> {
    /// Makes errors in the leading cells independent, each of variance 1, by forward substitution.
    pub fn whiten(&self, values: &mut [f64]) {
        let columns = self.factor.as_slice().chunks(self.factor.nrows());
        for (at, column) in columns.take(values.len()).enumerate() {
            values[at] /= column[at];
            let solved = values[at];
            for (value, weight) in values[at + 1..].iter_mut().zip(&column[at + 1..]) {
                *value -= weight * solved;
            }
        }
    }
}
