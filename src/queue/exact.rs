//! The method `exact`: M/G/1 and GI/M/1 with no limit on the buffer. `finite` solves GI/M/1/K.

use super::buffer::Buffer;
use super::problem::Problem;
use super::{Distribution, QueueMethod, QueueRow, finite};
use crate::law::Law;
use crate::solve::root;
use crate::{Result, Setting, message};

/// The logarithm of the smallest 1 − ξ that the nodes of a law can resolve.
const LEAST_LN_GAP: f64 = -600.0;

pub(super) fn row(problem: &Problem, blank: QueueRow) -> Result<QueueRow> {
    let options = problem.options;
    let intervals = problem.intervals(blank.load)?;
    let mut row = if options.buffer() != Buffer::Unlimited {
        finite::row(&intervals, options, blank)?
    } else if problem.service.is_exponential() {
        gi_m_1(&intervals, options.distribution, blank)
    } else {
        m_g_1(&problem.service, blank)
    };
    if options.hurst.is_some() {
        let text = message!(
            "it holds for independent intervals, and so takes no account of {}; `simulate` does",
            Setting::Hurst
        );
        row.remark("independent", text);
    }
    Ok(row)
}

/// The mean wait is Pollaczek and Khinchine's, and its variance Takács's.
fn m_g_1(service: &Law, mut row: QueueRow) -> QueueRow {
    let odds = row.load / (1.0 - row.load);
    let wait = odds * service.moment(2) / 2.0;
    row.set_means(wait, 1.0);
    if wait.is_infinite() {
        let reason = message!(
            "the service time has an infinite variance, as a Pareto shape up to 2 gives, and the \
             mean wait is proportional to that. The queue is stable, but rare long services \
             outweigh all others; {} gives the 99th percentile, which is finite",
            Setting::Method.to(QueueMethod::Simulate)
        );
        return row.with_note("the service has infinite variance", "infinite-wait", reason);
    }
    let wait_variance = wait * wait + odds * service.moment(3) / 3.0;
    let delay_variance = wait_variance + service.cv().powi(2);
    row.delay_cv = Some(delay_variance.sqrt() / (wait + 1.0));
    row
}

fn gi_m_1(intervals: &Law, wants_distribution: bool, mut row: QueueRow) -> QueueRow {
    let root = Root::of(intervals);
    // The search ended at the edge of its range, so the true gap is smaller still.
    if root.gap.ln() < LEAST_LN_GAP + 1.0 {
        Root { gap: 0.0, ..root }.fill(&mut row);
        let reason = "the tail is so heavy that the mean wait exceeds 10^260; give a shape \
                      further above 1";
        return row.with_note("the wait is beyond any number", "infinite-wait", reason);
    }
    root.fill(&mut row);
    if wants_distribution {
        row.distribution = Some(root.distribution(row.load));
    }
    row
}

/// The root ξ of ξ = F*(1 − ξ), which solves GI/M/1. F* is the Laplace transform of the intervals.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub xi: f64,
    /// 1 − ξ. It is held beside ξ so that each keeps its digits where it is tiny.
    pub gap: f64,
}

impl Root {
    pub fn of(intervals: &Law) -> Self {
        let nodes = intervals.nodes(|x| 2.0 * (1e-3 + x).ln());
        // Dividing by 1 − ξ removes the root at 1, which a heavy tail brings within rounding of
        // the other.
        let imbalance = |ln_gap: f64| {
            let gap = ln_gap.exp();
            -expectation(&nodes, |x| -(-gap * x).exp_m1() / gap).ln()
        };
        let gap = root(imbalance, LEAST_LN_GAP, 0.0).exp();
        let xi = if gap < 0.5 {
            1.0 - gap
        } else {
            expectation(&nodes, |x| (-gap * x).exp())
        };
        Self { xi, gap }
    }

    /// An arrival finds a geometric number of packets, so its delay is exponential.
    pub fn fill(self, row: &mut QueueRow) {
        row.xi = Some(self.xi);
        row.delay_cv = Some(1.0);
        row.delay_p99 = Some(100.0_f64.ln() / self.gap);
        row.set_means(self.xi / self.gap, 1.0);
    }

    fn distribution(self, load: f64) -> Distribution {
        let Self { xi, gap } = self;
        let on_arrival = (0..).map(|length| gap * xi.powi(length));
        let wait_quantile = |probability: f64| (xi / (1.0 - probability)).ln().max(0.0) / gap;
        Distribution::new(load, 0.0, on_arrival, wait_quantile)
    }
}

/// The mean of `term` over a law's nodes, each a value and its weight.
fn expectation(nodes: &[(f64, f64)], term: impl Fn(f64) -> f64) -> f64 {
    nodes.iter().map(|&(x, weight)| weight * term(x)).sum()
}
