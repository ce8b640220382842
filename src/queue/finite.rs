//! GI/M/1/K, by the Markov chain of the numbers that arrivals find.
//!
//! The chain rises by at most one at a step, so the flow across each level gives its probability from
//! those above it, with no subtraction. Counted from the top, these do not depend on K: one pass solves
//! every capacity up to its length.

use nalgebra::{DVector, DVectorView};
use statrs::function::gamma::{gamma_lr, ln_gamma};

use super::options::Buffer;
use super::{Distribution, QueueOptions, QueueRow};
use crate::law::Law;
use crate::solve::root;
use crate::{Error, Progress, Result};

/// The work grows with the square of the capacity.
const LARGEST_CAPACITY: usize = 100_000;
/// Smaller numbers become 0, since products of them would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-150;

/// The Poisson probabilities of this mean that matter, each with its count, up to `last`.
fn poisson(mean: f64, last: usize) -> impl Iterator<Item = (usize, f64)> {
    let (mean, reach) = (mean.clamp(1e-300, 1e15), 12.0 * mean.sqrt() + 30.0);
    let first = if mean < 600.0 {
        0
    } else {
        (mean - reach) as usize
    };
    let mut chance = (first as f64 * mean.ln() - mean - ln_gamma(first as f64 + 1.0)).exp();
    (first..=last.min((mean + reach) as usize)).map(move |count| {
        let this = chance;
        chance *= mean / (count + 1) as f64;
        (count, this)
    })
}

/// The chance that a busy server ends no service in an interval, and that it ends at least j, for j up to `last`.
fn services(intervals: &Law, last: usize) -> (f64, Vec<f64>) {
    let mut chances = vec![0.0; last + 2];
    for (x, weight) in
        intervals.nodes(|x| 2.0 * (1e-3 + x).ln() + x.min(2.0 * last as f64 + 200.0).sqrt())
    {
        poisson(x, last).for_each(|(count, chance)| chances[count] += weight * chance);
        chances[last + 1] += weight * gamma_lr((last + 1) as f64, x.clamp(1e-300, 1e15));
    }
    let none = chances[0];
    for count in (0..=last).rev() {
        chances[count] += chances[count + 1];
    }
    chances
        .iter_mut()
        .filter(|chance| **chance < NEGLIGIBLE)
        .for_each(|chance| *chance = 0.0);
    (none.max(NEGLIGIBLE), chances)
}

/// The chances that an arrival finds 0 to K packets. K is `last`, or the first that loses at most `target`.
fn chain(
    intervals: &Law,
    last: usize,
    target: Option<f64>,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let (none, at_least) = services(intervals, last);
    // In proportion to the chances, the full buffer last.
    let mut weights = DVector::zeros(last + 1);
    weights[last] = 1.0;
    let (mut lowest, mut total) = (last, 1.0);
    while lowest > 0 && target.is_none_or(|target| weights[last] > target * total) {
        progress.advance(0)?;
        let depth = last - lowest;
        let falls = weights
            .rows(lowest, depth)
            .dot(&DVectorView::from_slice(&at_least[2..], depth));
        let weight = (falls + weights[last] * at_least[depth + 1]) / none;
        lowest -= 1;
        (weights[lowest], total) = (
            if weight < NEGLIGIBLE { 0.0 } else { weight },
            total + weight,
        );
        if total > 1e20 {
            weights.apply(|weight| {
                *weight = if *weight < NEGLIGIBLE * total {
                    0.0
                } else {
                    *weight / total
                }
            });
            total = 1.0;
        }
    }
    Ok(weights.as_slice()[lowest..]
        .iter()
        .map(|weight| weight / total)
        .collect())
}

/// The chain of the smallest capacity that loses at most `target`, unless that is too large to solve.
fn smallest(intervals: &Law, target: f64, progress: &Progress) -> Result<Option<Vec<f64>>> {
    for last in [100, 3000, LARGEST_CAPACITY] {
        let found = chain(intervals, last, Some(target), progress)?;
        if found[found.len() - 1] <= target {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

pub(super) fn row(intervals: &Law, options: &QueueOptions, row: QueueRow) -> Result<QueueRow> {
    let progress = &options.read.progress;
    let found = match options.buffer() {
        Buffer::Loses(target) => match row.overloaded(target) {
            Some(row) => return Ok(row),
            None => smallest(intervals, target, progress)?,
        },
        Buffer::Holds(capacity) if capacity <= LARGEST_CAPACITY as u64 => {
            Some(chain(intervals, capacity as usize, None, progress)?)
        }
        _ => {
            return Err(Error::usage(
                "the exact solution takes a `--capacity` up to 100,000; give `--method simulate`",
            ));
        }
    };
    let Some((&blocking, admitted)) = found.as_ref().and_then(|found| found.split_last()) else {
        let message = "even 100,000 places lose more than `--blocking` allows; lower the load, or allow more loss";
        return Ok(row.noting("over 100,000 places are needed", "out-of-reach", message));
    };
    let share: f64 = admitted.iter().sum();
    let mean = |term: fn(f64) -> f64| {
        (0..)
            .zip(admitted)
            .map(|(ahead, chance)| chance * term(f64::from(ahead)))
            .sum::<f64>()
            / share
    };
    // A packet behind n others is delayed by n + 1 exponential services.
    let (wait, square) = (
        mean(|ahead| ahead),
        mean(|ahead| (ahead + 1.0) * (ahead + 2.0)),
    );
    let all_found = admitted.iter().copied().chain([blocking]);
    let waits = |probability| quantile(admitted, 0, probability);
    let row = QueueRow {
        capacity: Some(admitted.len() as u64),
        blocking: Some(blocking),
        delay_cv: Some((square / (wait + 1.0).powi(2) - 1.0).max(0.0).sqrt()),
        delay_p99: Some(quantile(admitted, 1, 0.99)),
        distribution: options
            .distribution
            .then(|| Distribution::new(row.load, blocking, all_found, waits)),
        ..row
    };
    Ok(row.with_times(wait, 1.0))
}

/// Of the time in which the packets ahead, and `own` more, are served.
fn quantile(ahead: &[f64], own: usize, probability: f64) -> f64 {
    // The chance that more than j services are needed.
    let mut more = Vec::from_iter(
        std::iter::repeat_n(0.0, own)
            .chain(ahead.iter().copied())
            .chain([0.0]),
    );
    (1..more.len())
        .rev()
        .for_each(|count| more[count - 1] += more[count]);
    let exceeds = |time: f64| {
        poisson(time, more.len() - 2)
            .map(|(ended, chance)| chance * more[ended + 1])
            .sum::<f64>()
    };
    root(
        |time| 1.0 - probability - exceeds(time) / more[0],
        0.0,
        2.0 * more.len() as f64 + 30.0,
    )
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    /// The twin writes out the chain's matrix for gamma intervals, in which the services are negative binomial.
    #[test]
    fn the_recurrence_solves_the_chain() {
        for (shape, load, capacity) in [(0.25, 0.9, 40), (4.0, 1.3, 25), (2.0, 0.4, 1)] {
            let odds: f64 = 1.0 / (shape * load);
            let ends = |count: usize| {
                let rising: f64 = (0..count)
                    .map(|k| (shape + k as f64) / (k + 1) as f64 * odds / (1.0 + odds))
                    .product();
                rising * (1.0 + odds).powf(-shape)
            };
            let balance = DMatrix::from_fn(capacity + 1, capacity + 1, |to, from| match to {
                0 => 1.0,
                _ => {
                    (from + 1).min(capacity).checked_sub(to).map_or(0.0, ends)
                        - f64::from(to == from)
                }
            });
            let expected = balance
                .lu()
                .solve(&DVector::from_fn(capacity + 1, |row, _| {
                    f64::from(row == 0)
                }))
                .unwrap();
            let law = Law::named("gamma", &[("shape", shape), ("scale", odds)]).unwrap();
            let found = chain(&law, capacity, None, &Progress::new()).unwrap();
            assert!((DVector::from_vec(found) - expected).amax() < 1e-11);
        }
    }
}
