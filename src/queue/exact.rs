//! M/G/1 and GI/M/1, with no limit on the buffer.

use super::options::Buffer;
use super::setting::Setting;
use super::{Distribution, QueueRow, finite};
use crate::Result;
use crate::law::Law;
use crate::solve::root;

/// The logarithm of the smallest 1 − ξ that the nodes of a law can resolve.
const LEAST_LN_GAP: f64 = -600.0;

pub(super) fn row(setting: &Setting, row: QueueRow) -> Result<QueueRow> {
    let (intervals, options) = (setting.intervals(row.load)?, setting.options);
    let row = match options.buffer() {
        Buffer::Unlimited if setting.service.is_exponential() => {
            gi_m_1(&intervals, options.distribution, row)
        }
        Buffer::Unlimited => m_g_1(&setting.service, row),
        _ => finite::row(&intervals, options, row)?,
    };
    let message =
        "it holds for independent intervals, and so takes no account of `--hurst`; `simulate` does";
    Ok(if options.hurst.is_some() {
        row.remarking("independent", message)
    } else {
        row
    })
}

/// The mean wait is Pollaczek and Khinchine's, and its variance Takács's.
fn m_g_1(service: &Law, row: QueueRow) -> QueueRow {
    let odds = row.load / (1.0 - row.load);
    let wait = odds * service.moment(2) / 2.0;
    if wait.is_infinite() {
        let message = "the service time has an infinite variance, as a Pareto shape up to 2 gives, and the mean wait is \
                       proportional to that. The queue is stable, but rare long services outweigh all others; \
                       `--method simulate` gives the 99th percentile, which is finite";
        return row.with_times(wait, 1.0).noting(
            "the service has infinite variance",
            "infinite-wait",
            message,
        );
    }
    let variance = wait * wait + odds * service.moment(3) / 3.0 + service.cv().powi(2);
    QueueRow {
        delay_cv: Some(variance.sqrt() / (wait + 1.0)),
        ..row.with_times(wait, 1.0)
    }
}

/// The root ξ of ξ = F*(1 − ξ), and 1 − ξ. Each keeps its digits where it is tiny.
///
/// Dividing by 1 − ξ removes the root at 1, which a heavy tail brings within rounding of the other.
pub(super) fn roots(intervals: &Law) -> (f64, f64) {
    let nodes = intervals.nodes(|x| 2.0 * (1e-3 + x).ln());
    let mean = |term: &dyn Fn(f64) -> f64| {
        nodes
            .iter()
            .map(|&(x, weight)| weight * term(x))
            .sum::<f64>()
    };
    let gap = root(
        |ln_gap| -mean(&|x| -(-ln_gap.exp() * x).exp_m1() / ln_gap.exp()).ln(),
        LEAST_LN_GAP,
        0.0,
    )
    .exp();
    (
        if gap < 0.5 {
            1.0 - gap
        } else {
            mean(&|x| (-gap * x).exp())
        },
        gap,
    )
}

/// An arrival finds a geometric number of packets, so its delay is exponential.
pub(super) fn of_roots((xi, gap): (f64, f64), row: QueueRow) -> QueueRow {
    QueueRow {
        xi: Some(xi),
        delay_cv: Some(1.0),
        delay_p99: Some(100.0_f64.ln() / gap),
        ..row.with_times(xi / gap, 1.0)
    }
}

fn gi_m_1(intervals: &Law, wants_distribution: bool, row: QueueRow) -> QueueRow {
    let (xi, gap) = roots(intervals);
    if gap.ln() < LEAST_LN_GAP + 1.0 {
        let message =
            "the tail is so heavy that the mean wait exceeds 10^260; give a shape further above 1";
        return of_roots((xi, 0.0), row).noting(
            "the wait is beyond any number",
            "infinite-wait",
            message,
        );
    }
    let found = (0..).map(|length| gap * xi.powi(length));
    let wait = |probability: f64| (xi / (1.0 - probability)).ln().max(0.0) / gap;
    let distribution = wants_distribution.then(|| Distribution::new(row.load, 0.0, found, wait));
    QueueRow {
        distribution,
        ..of_roots((xi, gap), row)
    }
}
