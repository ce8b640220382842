//! The method `simulate`: G/G/1 and G/G/1/K, by independent replications.
//!
//! A replication offers random packets to a `Server`, or runs `fluid` if the arrivals have no law.

use rayon::prelude::*;

use super::buffer::Buffer;
use super::problem::Problem;
use super::server::Server;
use super::tally::Tally;
use super::{QueueRow, fluid};
use crate::interval::{standard_error, student_95};
use crate::law::{Draws, Law};
use crate::random::stream;
use crate::synth::Intervals;
use crate::{Result, Setting, message};

/// Arrivals between two looks at whether the work is cancelled.
const ARRIVALS_BETWEEN_CHECKS: u64 = 1 << 20;
/// Replications whose tallies are held at once, since each takes half a megabyte.
const REPS_AT_ONCE: usize = 16;
/// A mean has not settled while its interval reaches further than this share of it.
const WIDEST_SETTLED_MARGIN: f64 = 0.1;
/// A loss that rests on fewer packets is no better than a guess, since losses come in runs.
const FEWEST_LOST: f64 = 100.0;

pub(super) fn row(problem: &Problem, blank: QueueRow) -> Result<QueueRow> {
    let options = problem.options;
    let load = blank.load;
    let buffer = options.buffer();
    if buffer.is_overloaded_at(load) {
        return Ok(blank.overloaded());
    }
    let intervals = match problem.arrivals {
        Some(_) => Some(problem.intervals(load)?),
        None => None,
    };
    let run_all = |capacity| {
        Replications::run(options.reps, |rep| match &intervals {
            Some(intervals) => replication(problem, intervals, capacity, rep),
            None => fluid::replication(load, capacity, rep, options),
        })
    };
    let (capacity, runs) = buffer.run(run_all, Replications::blocking)?;

    let mut row = runs.total.fill(capacity, blank);
    row.hurst = options.hurst;
    let mut is_unsettled = intervals.is_none() && fluid::is_too_short(options);
    if let Some(delay) = row.delay
        && let Some(margin) = runs.margin()
    {
        // A delay includes the service, so the interval stops at 1.
        row.ci_low = Some((delay - margin).max(delay.min(1.0)));
        row.ci_high = Some(delay + margin);
        is_unsettled |= margin > WIDEST_SETTLED_MARGIN * delay;
    }

    if has_infinite_variance(&problem.service) {
        remark_on_heavy_service(&mut row);
        if buffer == Buffer::Unlimited {
            row.ci_high = Some(f64::INFINITY);
        }
    } else if is_unsettled {
        remark_on_unsettled_mean(&mut row);
    }
    if intervals.as_ref().is_some_and(has_infinite_variance) {
        remark_on_heavy_intervals(&mut row);
    }
    if capacity.is_some() && runs.total.sums.lost < FEWEST_LOST {
        remark_on_few_losses(&mut row);
    }
    Ok(row)
}

fn has_infinite_variance(law: &Law) -> bool {
    law.cv().is_infinite()
}

fn remark_on_heavy_service(row: &mut QueueRow) {
    let text = message!(
        "the service time has an infinite variance, so the mean delay will not settle: with no \
         limit on the buffer its true value is infinite, and the figure grows with {}. Rely on \
         the 99th percentile",
        Setting::Length
    );
    row.remark("infinite-variance", text);
}

fn remark_on_heavy_intervals(row: &mut QueueRow) {
    let text = "the intervals have an infinite variance, so their mean will not settle, and the \
                load that a run has differs from the one asked for. The figures use the law's \
                true mean";
    row.remark("infinite-variance", text);
}

fn remark_on_unsettled_mean(row: &mut QueueRow) {
    let text = message!(
        "the mean delay has not settled, and rare long queues may be missing from it; raise {}",
        Setting::Length
    );
    row.remark("unsettled", text);
}

fn remark_on_few_losses(row: &mut QueueRow) {
    let text = message!(
        "under {FEWEST_LOST} packets were lost, which is too few to measure the loss or to size \
         the buffer; raise {}",
        Setting::Length
    );
    row.remark("few-losses", text);
}

/// Independent runs of one queue.
struct Replications {
    total: Tally,
    /// Of each run that served a packet.
    mean_delays: Vec<f64>,
}

impl Replications {
    /// The runs are added in their order, so the sums are the same on any number of threads.
    fn run(reps: usize, run_one: impl Fn(u64) -> Result<Tally> + Sync) -> Result<Self> {
        let mut total = Tally::new();
        let mut mean_delays = Vec::new();
        for first in (0..reps).step_by(REPS_AT_ONCE) {
            let tallies: Vec<Tally> = (first..reps.min(first + REPS_AT_ONCE))
                .into_par_iter()
                .with_max_len(1)
                .map(|rep| run_one(rep as u64))
                .collect::<Result<_>>()?;
            for tally in tallies {
                total.merge(&tally);
                if tally.sums.served > 0.0 {
                    mean_delays.push(tally.sums.delays / tally.sums.served);
                }
            }
        }
        Ok(Self { total, mean_delays })
    }

    fn blocking(&self) -> f64 {
        self.total.blocking()
    }

    /// Half the width of the 95% interval of the mean delay.
    fn margin(&self) -> Option<f64> {
        Some(standard_error(&self.mean_delays)? * student_95(self.mean_delays.len())?)
    }
}

/// One run of `length` arrivals, after a warm-up of a tenth as many.
fn replication(
    problem: &Problem,
    intervals: &Law,
    capacity: Option<u64>,
    rep: u64,
) -> Result<Tally> {
    let options = problem.options;
    let warm_up = options.length / 10;
    let gap_rng = stream(options.seed, 2 * rep);
    let service_rng = stream(options.seed, 2 * rep + 1);
    let mut gaps = Intervals::new(intervals, options.hurst, warm_up + options.length, gap_rng)?;
    let mut services = Draws::new(problem.service.clone(), service_rng);
    let mut server = Server::new(capacity);
    for arrivals in [warm_up, options.length] {
        // The queue carries over from the warm-up, and the tally does not.
        server.tally = Tally::new();
        for start in (0..arrivals).step_by(ARRIVALS_BETWEEN_CHECKS as usize) {
            options.read.progress.advance(0)?;
            for _ in start..arrivals.min(start + ARRIVALS_BETWEEN_CHECKS) {
                server.offer(services.draw(), gaps.draw());
            }
        }
    }
    Ok(server.tally)
}
