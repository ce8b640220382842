//! What traffic does to the delay at one server, and how large a buffer it needs.
//!
//! The unit of time is the mean service time. `docs/queues.md` says which method to believe, and when.
//!
//! ```
//! use hurstkit::queue::{self, QueueOptions};
//!
//! let mut options = QueueOptions::default();
//! (options.loads, options.arrivals) = (vec![0.5], Some("exp".parse()?));
//! assert_eq!(queue::solve(&options)?.results[0].delay, Some(1.5));
//! # Ok::<(), hurstkit::Error>(())
//! ```

mod exact;
mod finite;
mod fluid;
mod normal;
mod norros;
mod options;
mod replay;
mod result;
mod server;
mod setting;
mod simulate;
mod tally;

pub(crate) use normal::gap as normal_gap;
pub(crate) use norros::backlog;
pub use options::{QueueMethod, QueueOptions, parse_rate};
use rayon::prelude::*;
pub use result::{Distribution, Queue, QueueRow, WaitQuantile};

use crate::trace::PacketLog;
use crate::trace::reader::Reader;
use crate::units::{listed, short_of_one};
use crate::{Result, Warning};
use setting::{Point, Setting, Source};

/// The delay, the length and the loss of the queue at each load, by each method.
///
/// # Errors
/// The options do not describe a stable queue that the methods can solve, or the trace cannot be read.
pub fn solve(options: &QueueOptions) -> Result<Queue> {
    options.check()?;
    let Some(data) = &options.trace else {
        return solve_for(Source::Model, options);
    };
    Reader::with(data.clone(), &options.reading(), |reader| {
        if reader.holds_packets() || options.needs_packets() {
            packets(&PacketLog::read(reader)?, options)
        } else {
            solve_for(Source::Series(&reader.trace(false)?), options)
        }
    })
}

pub(crate) fn packets(log: &PacketLog, options: &QueueOptions) -> Result<Queue> {
    solve_for(Source::Packets(log), options)
}

fn solve_for(source: Source, options: &QueueOptions) -> Result<Queue> {
    let setting = Setting::new(source, options)?;
    let jobs = Vec::from_iter(
        setting
            .points
            .iter()
            .flat_map(|point| setting.methods.iter().map(move |&by| (point, by))),
    );
    options.read.progress.start(jobs.len() as u64);
    let solve = |(point, method)| {
        options
            .read
            .progress
            .advance(0)
            .and_then(|()| row(&setting, point, method))
    };
    let rows = jobs
        .into_par_iter()
        .with_max_len(1)
        .map(solve)
        .collect::<Result<Vec<QueueRow>>>()?;
    let mut warnings = setting.warnings;
    warnings.extend(remarks(&rows));
    let is_fluid = setting.arrivals.is_none() && source.trace().is_none();
    Ok(Queue {
        input: source.trace().map(|trace| trace.input.clone()),
        warnings,
        arrivals: options.arrivals.clone(),
        service: options
            .rates
            .is_empty()
            .then(|| options.service.clone().unwrap_or(setting.service)),
        variance_coefficient: is_fluid.then_some(fluid::VARIANCE_COEFFICIENT),
        target_blocking: options.blocking,
        results: rows,
    })
}

fn row(setting: &Setting, point: &Point, method: QueueMethod) -> Result<QueueRow> {
    let blank = QueueRow::new(point.load, method);
    let row = match method {
        QueueMethod::Exact => exact::row(setting, blank),
        QueueMethod::NormalLaplace => normal::row(setting, blank),
        QueueMethod::Norros => Ok(norros::row(setting, blank)),
        QueueMethod::Simulate => simulate::row(setting, blank),
        QueueMethod::Replay | QueueMethod::Shuffled => replay::row(setting, blank),
    }?;
    let seconds = |time: Option<f64>| Some(time? * point.service_s?);
    setting.options.read.progress.advance(1)?;
    Ok(QueueRow {
        rate: point.rate,
        delay_s: seconds(row.delay),
        delay_p99_s: seconds(row.delay_p99),
        ..row
    })
}

/// One warning for each thing that the rows remark on, with the loads at which it holds.
fn remarks(rows: &[QueueRow]) -> Vec<Warning> {
    let mut groups: Vec<(QueueMethod, &Warning, Vec<String>)> = Vec::new();
    for (row, remark) in rows
        .iter()
        .flat_map(|row| row.remarks.iter().map(move |remark| (row, remark)))
    {
        let load = short_of_one(row.load, 3);
        match groups
            .iter_mut()
            .find(|group| (group.0, group.1) == (row.method, remark))
        {
            Some(group) => group.2.push(load),
            None => groups.push((row.method, remark, vec![load])),
        }
    }
    let warning = |(method, remark, loads): (QueueMethod, &Warning, Vec<String>)| {
        Warning::new(
            remark.code,
            format!("{method} at load {}: {}", listed(loads), remark.message),
        )
    };
    groups.into_iter().map(warning).collect()
}
