//! GI/M/1 with the Laplace transform of a normal law in place of the true one (Popoola and others 2019).

use super::options::Buffer;
use super::setting::Setting;
use super::{QueueRow, exact, finite};
use crate::Result;
use crate::solve::root;

/// 1 − ξ, for intervals of this mean and standard deviation.
///
/// The paper finds ξ by iteration. Where that leaves (0, 1), the normal law has so much mass below 0
/// that its transform exceeds 1, and it stands for no law of intervals.
pub(crate) fn gap(mean: f64, deviation: f64) -> Option<f64> {
    let next = |gap: f64| -((gap * deviation).powi(2) / 2.0 - mean * gap).exp_m1();
    if mean <= 1.0 {
        return None;
    }
    (0..200).try_fold(0.5, |gap, _| Some(next(gap)).filter(|&gap| gap > 0.0))?;
    Some(root(|ln_gap| 1.0 - next(ln_gap.exp()) / ln_gap.exp(), -40.0, 0.0).exp())
}

pub(super) fn row(setting: &Setting, row: QueueRow) -> Result<QueueRow> {
    let intervals = setting.intervals(row.load)?;
    let Some(gap) = gap(intervals.mean(), intervals.mean() * intervals.cv()) else {
        let message = "its iteration finds no root below 1. It needs a load below 1, and intervals that vary little \
                       enough to pass for normal; give `--method exact`";
        return Ok(row.noting("no root", "no-root", message));
    };
    let (xi, blank) = (1.0 - gap, row.clone());
    let with_capacity = |capacity: u64| QueueRow {
        xi: Some(xi),
        capacity: Some(capacity),
        blocking: Some(gap * xi.powf(capacity as f64)),
        ..row.clone()
    };
    let solved = || finite::row(&intervals, setting.options, blank.clone()).ok();
    let (row, found, right) = match setting.options.buffer() {
        Buffer::Unlimited => (
            exact::of_roots((xi, gap), row),
            gap.recip(),
            Some(exact::roots(&intervals).1.recip()),
        ),
        Buffer::Holds(capacity) => {
            let row = with_capacity(capacity);
            let found = row.blocking.unwrap_or_default();
            (row, found, solved().and_then(|exact| exact.blocking))
        }
        Buffer::Loses(target) => {
            let capacity = ((target / gap).ln() / xi.ln()).ceil().max(1.0);
            (
                with_capacity(capacity as u64),
                capacity,
                solved().and_then(|exact| Some(exact.capacity? as f64)),
            )
        }
    };
    Ok(QueueRow {
        exact_error: right
            .map(|right| found / right - 1.0)
            .filter(|error| error.is_finite()),
        ..row
    })
}
