//! A statistic's expected curve and covariance on a grid of H, each computed when first needed and then kept.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use crate::Method;
use crate::cache::Cache;

/// The nodes lie half a step off the round values, since several formulas are 0/0 at H = 1.
const STEP: f64 = 0.025;
const NODES: usize = 72;

static THEORIES: Cache<(Method, Design), Theory> = Cache::new(64);

/// Where a statistic is taken: a block size and a stride, or the two ends of a band.
pub(crate) type Cell = (usize, usize);

#[derive(Clone, PartialEq)]
pub(crate) struct Design {
    pub length: usize,
    /// Largest scale first.
    pub cells: Vec<Cell>,
}

/// What a statistic does under fGn.
pub(crate) struct Expectation {
    /// Its expected logarithm in each cell, up to a constant; if `is_additive`, the logarithm of its mean.
    pub curve: fn(&Design, f64) -> Vec<f64>,
    /// The covariance of its logarithms; if `is_additive`, of its ratios to its mean.
    pub covariance: fn(&Design, f64) -> DMatrix<f64>,
    /// The slowest swings add one large error to every scale. That cancels between the statistics
    /// themselves, and not between their logarithms.
    pub is_additive: bool,
    pub highest_h: f64,
}

pub(super) struct Theory {
    pub expectation: &'static Expectation,
    design: Design,
    curves: [OnceLock<Vec<f64>>; NODES],
    factors: [OnceLock<Option<DMatrix<f64>>>; NODES],
}

/// The covariance at one node.
pub(super) struct Weights<'a> {
    pub curve: &'a [f64],
    /// Cholesky's lower factor.
    factor: &'a DMatrix<f64>,
}

impl Theory {
    pub fn shared(method: Method, expectation: &'static Expectation, design: Design) -> Arc<Self> {
        let (curves, factors) = (
            [const { OnceLock::new() }; NODES],
            [const { OnceLock::new() }; NODES],
        );
        THEORIES.get((method, design.clone()), || {
            Arc::new(Self {
                expectation,
                design,
                curves,
                factors,
            })
        })
    }

    fn last_node(&self) -> usize {
        (self.expectation.highest_h / STEP) as usize - 1
    }

    fn node(&self, node: usize) -> &[f64] {
        self.curves[node]
            .get_or_init(|| (self.expectation.curve)(&self.design, (node as f64 + 0.5) * STEP))
    }

    /// The curve in the first `count` cells, and its derivative by H.
    pub fn curve(&self, h: f64, count: usize) -> (Vec<f64>, Vec<f64>) {
        let (first, weights, slopes) = cubic(h / STEP - 0.5, self.last_node());
        let nodes: [&[f64]; 4] = std::array::from_fn(|at| self.node(first + at));
        let mix = |weights: [f64; 4], cell: usize| {
            (0..4).map(|at| weights[at] * nodes[at][cell]).sum::<f64>()
        };
        (0..count)
            .map(|cell| (mix(weights, cell), mix(slopes, cell) / STEP))
            .unzip()
    }

    pub fn weights(&self, h: f64) -> Option<Weights<'_>> {
        let node = ((h / STEP) as usize).min(self.last_node());
        let factor = self.factors[node].get_or_init(|| {
            let covariance =
                (self.expectation.covariance)(&self.design, (node as f64 + 0.5) * STEP);
            // Scales that lie very close together leave the matrix singular, within its own error.
            let padded =
                |share: f64| &covariance + DMatrix::from_diagonal(&(covariance.diagonal() * share));
            [0.0, 1e-8, 1e-6, 1e-4, 1e-2, 1.0]
                .into_iter()
                .find_map(|share| padded(share).cholesky())
                .map(|found| found.unpack())
        });
        Some(Weights {
            curve: self.node(node),
            factor: factor.as_ref()?,
        })
    }
}

impl Weights<'_> {
    /// Makes errors in the leading cells independent, each of variance 1.
    pub fn whiten(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (at, column) in self
            .factor
            .as_slice()
            .chunks(self.factor.nrows())
            .take(values.len())
            .enumerate()
        {
            values[at] /= column[at];
            let solved = values[at];
            values
                .iter_mut()
                .zip(column)
                .skip(at + 1)
                .for_each(|(value, weight)| *value -= weight * solved);
        }
        values
    }
}

/// Lagrange's cubic at `place` among the nodes 0 to `last`: its first node, and the weights of four
/// nodes for the value and for the derivative.
pub(super) fn cubic(place: f64, last: usize) -> (usize, [f64; 4], [f64; 4]) {
    let first = ((place - 1.0).max(0.0) as usize).min(last - 3);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - first as f64 - node);
    let pairs = |x: f64, y: f64, z: f64| x * y + y * z + x * z;
    let values = [
        -b * c * d / 6.0,
        a * c * d / 2.0,
        -a * b * d / 2.0,
        a * b * c / 6.0,
    ];
    (
        first,
        values,
        [
            -pairs(b, c, d) / 6.0,
            pairs(a, c, d) / 2.0,
            -pairs(a, b, d) / 2.0,
            pairs(a, b, c) / 6.0,
        ],
    )
}
