//! GI/M/1/K, by the Markov chain of the numbers that arrivals find. `exact` turns to this when the
//! buffer is limited.
//!
//! The chain rises by at most one at a step, so the flow across each level gives its probability
//! from those above it, with no subtraction. Counted from the top, these do not depend on K: one
//! pass solves every capacity up to its length.

use nalgebra::{DVector, DVectorView};
use statrs::function::gamma::{gamma_lr, ln_gamma};

use super::buffer::Buffer;
use super::{Distribution, QueueMethod, QueueOptions, QueueRow};
use crate::law::Law;
use crate::solve::root;
use crate::{Error, Progress, Result, Setting, message};

/// The work grows with the square of the capacity.
const LARGEST_CAPACITY: usize = 100_000;
/// The search for a capacity tries short chains first, since they are cheap and mostly enough.
const SEARCH_LIMITS: [usize; 3] = [100, 3000, LARGEST_CAPACITY];
/// Smaller numbers become 0, since products of them would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-150;
/// Weights are scaled down once their sum passes this, long before one step could overflow.
const LARGEST_TOTAL: f64 = 1e20;
/// Below this Poisson mean the chance of 0, exp(−mean), does not underflow.
const LARGEST_MEAN_FROM_ZERO: f64 = 600.0;

pub(super) fn row(intervals: &Law, options: &QueueOptions, mut row: QueueRow) -> Result<QueueRow> {
    if options.buffer().is_overloaded_at(row.load) {
        return Ok(row.overloaded());
    }
    let Some(chances) = solve_chain(intervals, options)? else {
        let reason = message!(
            "even 100,000 places lose more than {} allows; lower the load, or allow more loss",
            Setting::Blocking
        );
        return Ok(row.with_note("over 100,000 places are needed", "out-of-reach", reason));
    };
    let capacity = chances.len() - 1;
    let blocking = chances[capacity];
    let admitted = &chances[..capacity];

    // A packet behind n others is delayed by n + 1 exponential services.
    let wait = mean_over(admitted, |ahead| ahead);
    let delay_square = mean_over(admitted, |ahead| (ahead + 1.0) * (ahead + 2.0));
    row.capacity = Some(capacity as u64);
    row.blocking = Some(blocking);
    row.delay_cv = Some((delay_square / (wait + 1.0).powi(2) - 1.0).max(0.0).sqrt());
    row.delay_p99 = Some(time_quantile(admitted, 1, 0.99));
    row.set_means(wait, 1.0);
    if options.distribution {
        let on_arrival = chances.iter().copied();
        let wait_quantile = |probability| time_quantile(admitted, 0, probability);
        row.distribution = Some(Distribution::new(
            row.load,
            blocking,
            on_arrival,
            wait_quantile,
        ));
    }
    Ok(row)
}

/// The chances that an arrival finds 0 to K packets, unless the K that is sought is too large.
fn solve_chain(intervals: &Law, options: &QueueOptions) -> Result<Option<Vec<f64>>> {
    let progress = &options.read.progress;
    match options.buffer() {
        Buffer::Loses(target) => smallest_chain(intervals, target, progress),
        Buffer::Holds(capacity) if capacity <= LARGEST_CAPACITY as u64 => {
            chain(intervals, capacity as usize, None, progress).map(Some)
        }
        _ => Err(Error::usage(message!(
            "the exact solution takes a {} up to 100,000; give {}",
            Setting::Capacity,
            Setting::Method.to(QueueMethod::Simulate)
        ))),
    }
}

/// The chain of the smallest capacity that loses at most `target`.
fn smallest_chain(intervals: &Law, target: f64, progress: &Progress) -> Result<Option<Vec<f64>>> {
    for limit in SEARCH_LIMITS {
        let chances = chain(intervals, limit, Some(target), progress)?;
        let blocking = chances[chances.len() - 1];
        if blocking <= target {
            return Ok(Some(chances));
        }
    }
    Ok(None)
}

/// The chances that an arrival finds 0 to K packets.
///
/// K is `limit`, or the first capacity that loses at most `target`.
fn chain(
    intervals: &Law,
    limit: usize,
    target: Option<f64>,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let endings = Endings::new(intervals, limit);
    // In proportion to the chances, the full buffer last. Those from `lowest` on are known.
    let mut weights = DVector::zeros(limit + 1);
    weights[limit] = 1.0;
    let mut lowest = limit;
    let mut total = 1.0;
    while lowest > 0 && target.is_none_or(|target| weights[limit] > target * total) {
        progress.advance(0)?;
        // What falls below `lowest` must equal what rises to it, when no service ends.
        let depth = limit - lowest;
        let chances_to_fall = DVectorView::from_slice(&endings.at_least[2..], depth);
        let falls_with_room = weights.rows(lowest, depth).dot(&chances_to_fall);
        let falls_when_full = weights[limit] * endings.at_least[depth + 1];
        let weight = (falls_with_room + falls_when_full) / endings.none;
        lowest -= 1;
        weights[lowest] = zero_if_negligible(weight);
        total += weight;
        if total > LARGEST_TOTAL {
            scale_down(weights.as_mut_slice(), total);
            total = 1.0;
        }
    }
    let known = &weights.as_slice()[lowest..];
    Ok(known.iter().map(|weight| weight / total).collect())
}

fn scale_down(weights: &mut [f64], total: f64) {
    for weight in weights {
        *weight = if *weight < NEGLIGIBLE * total {
            0.0
        } else {
            *weight / total
        };
    }
}

fn zero_if_negligible(value: f64) -> f64 {
    if value < NEGLIGIBLE { 0.0 } else { value }
}

/// The law of the number of services that a busy server ends in one interval.
struct Endings {
    /// The chance of none. It is a divisor, so it is never 0.
    none: f64,
    /// The chance of at least 0, 1, 2, … of them, up to one past the limit.
    at_least: Vec<f64>,
}

impl Endings {
    fn new(intervals: &Law, limit: usize) -> Self {
        // Poisson chances are √x wide, so the nodes lie evenly in √x while the buffer can tell.
        let longest = 2.0 * limit as f64 + 200.0;
        let nodes = intervals.nodes(|x| 2.0 * (1e-3 + x).ln() + x.min(longest).sqrt());
        let mut chances = vec![0.0; limit + 2];
        for (interval, weight) in nodes {
            for (count, chance) in poisson(interval, limit) {
                chances[count] += weight * chance;
            }
            let beyond_limit = gamma_lr((limit + 1) as f64, bounded_mean(interval));
            chances[limit + 1] += weight * beyond_limit;
        }
        let none = chances[0].max(NEGLIGIBLE);
        let mut at_least = tail_sums(chances);
        for chance in &mut at_least {
            *chance = zero_if_negligible(*chance);
        }
        Self { none, at_least }
    }
}

/// A Poisson mean whose logarithm is finite, and whose counts are exact as floats.
fn bounded_mean(mean: f64) -> f64 {
    mean.clamp(1e-300, 1e15)
}

/// The Poisson probabilities of this mean that matter, each after its count, up to `limit`.
fn poisson(mean: f64, limit: usize) -> impl Iterator<Item = (usize, f64)> {
    // Twelve standard deviations, and a margin for the skew of a small mean.
    let reach = 12.0 * mean.sqrt() + 30.0;
    let mean = bounded_mean(mean);
    let first = if mean < LARGEST_MEAN_FROM_ZERO {
        0
    } else {
        (mean - reach) as usize
    };
    let last = limit.min((mean + reach) as usize);
    let mut next_chance = (first as f64 * mean.ln() - mean - ln_gamma(first as f64 + 1.0)).exp();
    (first..last + 1).map(move |count| {
        let chance = next_chance;
        next_chance *= mean / (count + 1) as f64;
        (count, chance)
    })
}

/// Each chance, plus all that follow it.
fn tail_sums(mut chances: Vec<f64>) -> Vec<f64> {
    for count in (1..chances.len()).rev() {
        chances[count - 1] += chances[count];
    }
    chances
}

/// The mean over the admitted packets of a function of the number ahead of each.
fn mean_over(admitted: &[f64], term: fn(f64) -> f64) -> f64 {
    let mut sum = 0.0;
    for (ahead, chance) in admitted.iter().enumerate() {
        sum += chance * term(ahead as f64);
    }
    sum / admitted.iter().sum::<f64>()
}

/// A quantile of the time in which the packets ahead, and `own` more, are served.
fn time_quantile(admitted: &[f64], own: usize, probability: f64) -> f64 {
    let mut needs_exactly = vec![0.0; own];
    needs_exactly.extend_from_slice(admitted);
    needs_exactly.push(0.0);
    let needs_at_least = tail_sums(needs_exactly);

    let chance_to_exceed = |time: f64| {
        let mut sum = 0.0;
        for (ended, chance) in poisson(time, needs_at_least.len() - 2) {
            sum += chance * needs_at_least[ended + 1];
        }
        sum / needs_at_least[0]
    };
    // Even a full buffer is all but surely served by then.
    let latest = 2.0 * needs_at_least.len() as f64 + 30.0;
    root(
        |time| 1.0 - probability - chance_to_exceed(time),
        0.0,
        latest,
    )
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    /// The chance that `count` services end in a gamma interval.
    fn negative_binomial(shape: f64, scale: f64, count: usize) -> f64 {
        let mut chance = (1.0 + scale).powf(-shape);
        for k in 0..count {
            chance *= (shape + k as f64) / (k + 1) as f64 * scale / (1.0 + scale);
        }
        chance
    }

    /// The plain twin: it writes out the chain's matrix for gamma intervals, and solves that.
    fn solve_by_matrix(shape: f64, scale: f64, capacity: usize) -> DVector<f64> {
        let states = capacity + 1;
        let mut balance = -DMatrix::<f64>::identity(states, states);
        for from in 0..states {
            let present = (from + 1).min(capacity);
            for to in 1..=present {
                balance[(to, from)] += negative_binomial(shape, scale, present - to);
            }
        }
        // One equation follows from the others, so it gives way to the sum of the chances.
        balance.row_mut(0).fill(1.0);
        let mut right_side = DVector::zeros(states);
        right_side[0] = 1.0;
        balance.lu().solve(&right_side).unwrap()
    }

    #[test]
    fn the_recurrence_solves_the_chain() {
        for (shape, load, capacity) in [(0.25, 0.9, 40), (4.0, 1.3, 25), (2.0, 0.4, 1)] {
            let scale = 1.0 / (shape * load);
            let law: Law = format!("gamma:shape={shape},scale={scale}")
                .parse()
                .unwrap();
            let found = chain(&law, capacity, None, &Progress::new()).unwrap();
            let expected = solve_by_matrix(shape, scale, capacity);
            assert!((DVector::from_vec(found) - expected).amax() < 1e-11);
        }
    }
}
