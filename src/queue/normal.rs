//! The method `normal-laplace`: GI/M/1 with the Laplace transform of a normal law in place of the
//! true one (Popoola and others 2019). Each row gives its error against `exact`.

use super::buffer::Buffer;
use super::exact::Root;
use super::problem::Problem;
use super::{QueueMethod, QueueRow, finite};
use crate::law::Law;
use crate::solve::root;
use crate::{Result, Setting, message};

/// The paper's iteration counts as staying in (0, 1) once it has done so for this many steps.
const ITERATIONS: usize = 200;
/// The logarithm of the smallest 1 − ξ that is sought. Below it, ξ rounds to 1.
const LEAST_LN_GAP: f64 = -40.0;

/// 1 − ξ, for intervals of this mean and standard deviation.
///
/// The paper finds ξ by iteration. Where that leaves (0, 1), the normal law has so much mass below
/// 0 that its transform exceeds 1, and it stands for no law of intervals.
pub(crate) fn gap(mean: f64, deviation: f64) -> Option<f64> {
    if mean <= 1.0 {
        return None;
    }
    let next = |gap: f64| -((gap * deviation).powi(2) / 2.0 - mean * gap).exp_m1();
    // This loop only asks whether the paper's own steps stay in range. They crawl near a load of
    // 1, so the root itself comes from Brent's method.
    let mut iterate = 0.5;
    for _ in 0..ITERATIONS {
        iterate = next(iterate);
        if iterate <= 0.0 || iterate.is_nan() {
            return None;
        }
    }
    let imbalance = |ln_gap: f64| 1.0 - next(ln_gap.exp()) / ln_gap.exp();
    Some(root(imbalance, LEAST_LN_GAP, 0.0).exp())
}

pub(super) fn row(problem: &Problem, mut row: QueueRow) -> Result<QueueRow> {
    let intervals = problem.intervals(row.load)?;
    let Some(gap) = gap(intervals.mean(), intervals.mean() * intervals.cv()) else {
        let reason = message!(
            "its iteration finds no root below 1. It needs a load below 1, and intervals that \
             vary little enough to pass for normal; give {}",
            Setting::Method.to(QueueMethod::Exact)
        );
        return Ok(row.with_note("no root", "no-root", reason));
    };
    let root = Root { xi: 1.0 - gap, gap };
    row.exact_error = match problem.options.buffer() {
        Buffer::Unlimited => {
            root.fill(&mut row);
            let exact_delay = Root::of(&intervals).gap.recip();
            relative_error(gap.recip(), Some(exact_delay))
        }
        Buffer::Holds(capacity) => {
            let blocking = set_capacity(&mut row, root, capacity);
            let exact = exact_row(problem, &intervals, row.load);
            relative_error(blocking, exact.blocking)
        }
        Buffer::Loses(target) => {
            let capacity = ((target / gap).ln() / root.xi.ln()).ceil().max(1.0);
            set_capacity(&mut row, root, capacity as u64);
            let exact = exact_row(problem, &intervals, row.load);
            relative_error(capacity, exact.capacity.map(|exact| exact as f64))
        }
    };
    Ok(row)
}

/// Fills the row for a limited buffer, and returns the paper's blocking, (1 − ξ)ξ^K.
fn set_capacity(row: &mut QueueRow, root: Root, capacity: u64) -> f64 {
    let blocking = root.gap * root.xi.powf(capacity as f64);
    row.xi = Some(root.xi);
    row.capacity = Some(capacity);
    row.blocking = Some(blocking);
    blocking
}

/// The exact GI/M/1/K, or a blank row if that is too large: the approximation still stands.
fn exact_row(problem: &Problem, intervals: &Law, load: f64) -> QueueRow {
    let blank = QueueRow::new(load, QueueMethod::Exact);
    finite::row(intervals, problem.options, blank.clone()).unwrap_or(blank)
}

fn relative_error(approximate: f64, exact: Option<f64>) -> Option<f64> {
    let error = approximate / exact? - 1.0;
    error.is_finite().then_some(error)
}
