//! All that a report says of one trace, from one reading of it.

mod second_order;

use std::sync::Arc;
use std::time::Duration;

use second_order::SecondOrder;

use crate::batch::{self, Batch, BatchOptions, Origin, Span};
use crate::fit::{self, Fit, FitOptions};
use crate::queue::{self, Queue, QueueOptions};
use crate::trace::reader::Reader;
use crate::trace::{Data, PacketLog, ReadOptions, Trace};
use crate::units::seconds_of;
use crate::{Analysis, Error, Method, Options, Result, analyze};

const SHORTEST_WINDOW: usize = 512;
const WINDOWS: usize = 48;
/// A fit holds its values in memory.
const MOST_FITTED: u64 = 20_000_000;

/// An analysis with what a report shows beside it: the traffic, its spectrum, rolling H and, for packets, the
/// law of the intervals and a replay. [`to_html`](Self::to_html) gives the page.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Study {
    /// H by each method.
    pub analysis: Analysis,
    pub(crate) trace: Trace,
    pub(crate) second_order: SecondOrder,
    pub(crate) rolling: Batch,
    pub(crate) fit: Option<Result<Fit>>,
    pub(crate) queue: Option<Queue>,
}

/// Reads a trace, and does all the work for its report.
///
/// ```
/// use hurstkit::{Method, Options};
///
/// let study = hurstkit::study("data/sample.pcap.gz", &Default::default(), Method::ALL, &Options::new())?;
/// assert!(study.to_html("cargo test").contains("long-memory"));
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// The trace cannot be read, or no method succeeds.
pub fn study(
    data: impl Into<Data>,
    read: &ReadOptions,
    methods: &[Method],
    options: &Options,
) -> Result<Study> {
    let (trace, log) = Reader::with(data.into(), read, |reader| match reader.holds_packets() {
        true => PacketLog::read(reader).map(|log| (log.trace.clone(), Some(log))),
        false => Ok((reader.trace(false)?, None)),
    })?;
    let analysis = analyze(&trace, methods, options)?;
    let fit = log.as_ref().map(|log| match log.tape.len() {
        ..=MOST_FITTED => fit::packets(
            log,
            &FitOptions {
                read: read.clone(),
                ..FitOptions::default()
            },
        ),
        _ => Err(Error::data(
            "a report fits up to 20 million packets; for more, run `hurstkit fit`",
        )),
    });
    let replay = QueueOptions {
        loads: vec![0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9],
        read: read.clone(),
        ..QueueOptions::default()
    };
    let queue = log.map(|log| queue::packets(&log, &replay)).transpose()?;
    Ok(Study {
        analysis,
        second_order: SecondOrder::new(trace.values()),
        rolling: rolling(&trace, read)?,
        trace,
        fit,
        queue,
    })
}

impl Study {
    pub(crate) fn start_s(&self) -> Option<f64> {
        self.trace.start.map(seconds_of)
    }
}

fn rolling(trace: &Trace, read: &ReadOptions) -> Result<Batch> {
    let length = trace.values().len();
    let window = (length / 8).max(SHORTEST_WINDOW);
    if length < 2 * window {
        return Ok(Batch::default());
    }
    let bin = trace.input.bin_s.map(Duration::from_secs_f64);
    let options = BatchOptions {
        window: Some(Span::Bins(window)),
        step: Some(Span::Bins((length - window) / WINDOWS)),
        read: ReadOptions {
            bin,
            progress: read.progress.clone(),
            ..ReadOptions::default()
        },
        ..BatchOptions::default()
    };
    let mut batch = batch::slices(&[trace.values()], &options)?;
    let origin = Arc::new(Origin {
        bin_s: trace.input.bin_s,
        start_s: trace.start.map(seconds_of),
        ..Origin::default()
    });
    batch
        .rows
        .iter_mut()
        .for_each(|row| row.origin = Arc::clone(&origin));
    Ok(batch)
}
