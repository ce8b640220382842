//! Expectations under any law, as weighted sums.
//!
//! The integral runs over the logit of the probability, and not over the value. There every law is
//! smooth and its weight falls exponentially, whatever poles, edges or heavy tails its density has.

use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use super::{Law, Tails};

const FIRST_LOGIT: f64 = -44.0;
/// A smaller probability underflows.
const LAST_LOGIT: f64 = 690.0;

/// Gauss and Legendre's eight nodes on [0, 1], with their weights.
pub(crate) static GAUSS: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let rule = GaussLegendre::new(8.try_into().expect("8 is not 0"));
    rule.as_node_weight_pairs()
        .iter()
        .map(|(node, weight)| ((node + 1.0) / 2.0, weight / 2.0))
        .collect()
});

impl Law {
    /// Values and their weights, fine enough for any function that is smooth over a change of 1 in `gauge`,
    /// which must not fall. They reach far enough into the tail to carry the mean.
    pub(crate) fn nodes(&self, gauge: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        if let Some(atoms) = self.family.atoms() {
            let node = |run: &[f64]| (run[0] * self.scale(), run.len() as f64 / atoms.len() as f64);
            return atoms.chunk_by(|a, b| a == b).map(node).collect();
        }
        let (value, mean) = (
            |logit: f64| self.value_at(Tails::from_logit(logit)).min(1e300),
            self.mean(),
        );
        let (mut nodes, mut logit, mut width, mut x) =
            (Vec::new(), FIRST_LOGIT, 1.0_f64, value(FIRST_LOGIT));
        while logit < -FIRST_LOGIT || (logit < LAST_LOGIT && x / mean * (-logit).exp() > 1e-18) {
            let next = value(logit + width);
            if gauge(next) - gauge(x) > 1.0 && width > 1e-7 {
                width /= 2.0;
                continue;
            }
            for (node, weight) in GAUSS.iter() {
                let tails = Tails::from_logit(logit + node * width);
                nodes.push((
                    value(logit + node * width),
                    weight * width * tails.lower * tails.upper,
                ));
            }
            (logit, x, width) = (logit + width, next, (1.5 * width).min(1.0));
        }
        nodes
    }
}
