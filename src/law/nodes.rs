//! Expectations under any law, as weighted sums.
//!
//! The integral runs over the logit of the probability, and not over the value. There every law is
//! smooth and its weight falls exponentially, whatever poles, edges or heavy tails its density has.

use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use super::{Law, Tails};

/// A probability of this logit is lost in the rounding of a sum near 1.
const FIRST_LOGIT: f64 = -44.0;
/// A smaller probability underflows.
const LAST_LOGIT: f64 = 690.0;
/// A tail that carries a smaller share of the mean is left out.
const NEGLIGIBLE_SHARE: f64 = 1e-18;
/// A panel of this width in the logit is not halved again, so that a jump cannot stall the walk.
const NARROWEST_PANEL: f64 = 1e-7;
/// Values are cut to this, so that their sums stay finite.
const LARGEST_VALUE: f64 = 1e300;

/// Gauss and Legendre's eight nodes on [0, 1], with their weights.
pub(crate) static GAUSS: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let rule = GaussLegendre::new(8.try_into().expect("8 is not 0"));
    let mut nodes = Vec::new();
    for (node, weight) in rule.as_node_weight_pairs() {
        nodes.push(((node + 1.0) / 2.0, weight / 2.0));
    }
    nodes
});

/// The gauge for a function such as e^−x, which is flat near 0 and then changes with ln x.
pub(super) fn log_gauge(x: f64) -> f64 {
    (1e-3 + x).ln()
}

impl Law {
    /// Values and their weights, fine enough for any function that is smooth over a change of 1 in
    /// `gauge`, which must not fall. They reach far enough into the tail to carry the mean.
    pub(crate) fn nodes(&self, gauge: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        if let Some(atoms) = self.family.atoms() {
            return self.nodes_of_atoms(atoms);
        }
        let mean = self.mean();
        let mut nodes = Vec::new();
        // Each panel starts at `logit`, where the value is `start`.
        let mut logit = FIRST_LOGIT;
        let mut start = self.value_at_logit(logit);
        let mut width = 1.0_f64;
        while tail_matters(logit, start / mean) {
            let end = self.value_at_logit(logit + width);
            if gauge(end) - gauge(start) > 1.0 && width > NARROWEST_PANEL {
                width /= 2.0;
                continue;
            }
            for (node, weight) in GAUSS.iter() {
                let place = logit + node * width;
                // The probability changes with its logit at the rate p(1 − p).
                let Tails { lower, upper } = Tails::from_logit(place);
                nodes.push((self.value_at_logit(place), weight * width * lower * upper));
            }
            logit += width;
            start = end;
            width = (1.5 * width).min(1.0);
        }
        nodes
    }

    fn nodes_of_atoms(&self, atoms: &[f64]) -> Vec<(f64, f64)> {
        let mut nodes = Vec::new();
        for equal in atoms.chunk_by(f64::eq) {
            let weight = equal.len() as f64 / atoms.len() as f64;
            nodes.push((equal[0] * self.scale(), weight));
        }
        nodes
    }

    fn value_at_logit(&self, logit: f64) -> f64 {
        self.value_at(Tails::from_logit(logit)).min(LARGEST_VALUE)
    }
}

/// Whether what lies beyond `logit`, where the value is this many means, still adds to a sum.
fn tail_matters(logit: f64, means: f64) -> bool {
    let share_of_mean = means * (-logit).exp();
    logit < -FIRST_LOGIT || (logit < LAST_LOGIT && share_of_mean > NEGLIGIBLE_SHARE)
}
