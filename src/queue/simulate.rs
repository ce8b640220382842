//! G/G/1 and G/G/1/K, by independent replications.

use rayon::prelude::*;

use super::options::Buffer;
use super::server::Server;
use super::setting::Setting;
use super::tally::{Tally, with_buffer};
use super::{QueueOptions, QueueRow, fluid};
use crate::Result;
use crate::interval::{standard_error, student_95};
use crate::law::{Draws, Law};
use crate::random::stream;
use crate::synth::Intervals;

/// Arrivals between two looks at whether the work is cancelled.
const STRETCH: u64 = 1 << 20;
/// Replications whose tallies are held at once.
const AT_ONCE: usize = 16;
/// A mean has not settled while its interval reaches further than this share of it.
const SETTLED: f64 = 0.1;
/// A loss that rests on fewer packets is no better than a guess, since losses come in runs.
const FEWEST_LOST: f64 = 100.0;

pub(super) fn row(setting: &Setting, row: QueueRow) -> Result<QueueRow> {
    let (options, load) = (setting.options, row.load);
    if let Some(row) = options.blocking.and_then(|target| row.overloaded(target)) {
        return Ok(row);
    }
    let intervals = setting
        .arrivals
        .as_ref()
        .map(|_| setting.intervals(load))
        .transpose()?;
    let run = |capacity, rep| match &intervals {
        Some(intervals) => replication(intervals, &setting.service, capacity, rep, options),
        None => fluid::replication(load, capacity, rep, options),
    };
    let (capacity, tally, delays) = with_buffer(options.buffer(), |capacity| {
        replicate(options.reps, |rep| run(capacity, rep))
    })?;
    let mut row = tally.fill(
        capacity,
        QueueRow {
            hurst: options.hurst,
            ..row
        },
    );
    let margin = standard_error(&delays)
        .zip(student_95(delays.len()))
        .map(|(error, quantile)| error * quantile);
    if let Some((delay, margin)) = row.delay.zip(margin) {
        (row.ci_low, row.ci_high) = (
            Some((delay - margin).max(delay.min(1.0))),
            Some(delay + margin),
        );
    }
    let is_unsettled = row
        .delay
        .zip(margin)
        .is_some_and(|(delay, margin)| margin > SETTLED * delay)
        || (intervals.is_none() && fluid::is_too_short(options));
    let is_wild = |law: &Law| law.cv().is_infinite();
    if is_wild(&setting.service) {
        let message = "the service time has an infinite variance, so the mean delay will not settle: with no limit on the \
                       buffer its true value is infinite, and the figure grows with `--length`. Rely on the 99th percentile";
        row = row.remarking("infinite-variance", message);
        row.ci_high = if options.buffer() == Buffer::Unlimited {
            Some(f64::INFINITY)
        } else {
            row.ci_high
        };
    } else if is_unsettled {
        let message = "the mean delay has not settled, and rare long queues may be missing from it; raise `--length`";
        row = row.remarking("unsettled", message);
    }
    if intervals.as_ref().is_some_and(is_wild) {
        let message = "the intervals have an infinite variance, so their mean will not settle, and the load that a run has \
                       differs from the one asked for. The figures use the law's true mean";
        row = row.remarking("infinite-variance", message);
    }
    if capacity.is_some() && tally.sums.lost < FEWEST_LOST {
        let message = "under 100 packets were lost, which is too few to measure the loss or to size the buffer; raise `--length`";
        row = row.remarking("few-losses", message);
    }
    Ok(row)
}

/// The sum of the replications, and the mean delay of each. The sum is in their order, on any number of threads.
fn replicate(reps: usize, run: impl Fn(u64) -> Result<Tally> + Sync) -> Result<(Tally, Vec<f64>)> {
    let (mut total, mut delays) = (Tally::new(), Vec::new());
    for some in Vec::from_iter(0..reps as u64).chunks(AT_ONCE) {
        for tally in some
            .par_iter()
            .with_max_len(1)
            .map(|&rep| run(rep))
            .collect::<Result<Vec<Tally>>>()?
        {
            total.merge(&tally);
            delays.extend((tally.sums.served > 0.0).then(|| tally.sums.delays / tally.sums.served));
        }
    }
    Ok((total, delays))
}

fn replication(
    intervals: &Law,
    service: &Law,
    capacity: Option<u64>,
    rep: u64,
    options: &QueueOptions,
) -> Result<Tally> {
    let &QueueOptions {
        length,
        seed,
        hurst,
        ref read,
        ..
    } = options;
    let mut gaps = Intervals::new(
        intervals,
        hurst,
        length + length / 10,
        stream(seed, 2 * rep),
    )?;
    let (mut services, mut server) = (
        Draws::new(service.clone(), stream(seed, 2 * rep + 1)),
        Server::new(capacity),
    );
    for count in [length / 10, length] {
        server.tally = Tally::new();
        for start in (0..count).step_by(STRETCH as usize) {
            read.progress.advance(0)?;
            (start..count.min(start + STRETCH))
                .for_each(|_| server.offer(services.draw(), gaps.draw()));
        }
    }
    Ok(server.tally)
}
