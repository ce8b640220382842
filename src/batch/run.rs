//! A batch at work: its threads, and the step from one series to its rows.

use std::sync::Arc;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::windows::{self, ReadSeries};
use super::{Batch, BatchOptions, Origin};
use crate::trace::{ReadOptions, Trace};
use crate::{Error, ErrorKind, Progress, Result, Setting, Warning, message};

/// A thread takes at most this many series at once, so that none is left alone with a long share.
const SERIES_PER_TASK: usize = 16;

pub(super) struct Run<'a> {
    pub options: &'a BatchOptions,
    /// `None` stands for rayon's own, which has all the cores.
    pool: Option<ThreadPool>,
}

/// The place of one series among those of its source.
#[derive(Clone, Copy)]
pub(super) struct Turn<'a> {
    pub index: usize,
    /// Counts the windows of the series.
    pub progress: &'a Progress,
}

impl<'a> Run<'a> {
    pub fn new(options: &'a BatchOptions) -> Result<Self> {
        options.check()?;
        let Some(threads) = options.threads else {
            return Ok(Self {
                options,
                pool: None,
            });
        };
        match ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => Ok(Self {
                options,
                pool: Some(pool),
            }),
            Err(cause) => Err(Error::usage(message!(
                "cannot start the threads: {cause}; give fewer {}",
                Setting::Threads
            ))),
        }
    }

    /// How to read the input, followed by this `progress`.
    pub fn read_options(&self, progress: &Progress) -> ReadOptions {
        ReadOptions {
            progress: progress.clone(),
            keeps_gaps: self.options.window.is_some(),
            ..self.options.read.clone()
        }
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// The rows that `work` makes of each series, in their order.
    pub fn each<T: Send>(
        &self,
        series: Vec<T>,
        progress: &Progress,
        work: impl Fn(T, Turn) -> Result<Batch> + Sync,
    ) -> Result<Batch> {
        progress.start(series.len() as u64);
        // A lone series reports its own progress.
        let inner = match series.len() {
            1 => progress.clone(),
            _ => progress.part(),
        };
        let take_turn = |(index, series)| {
            progress.advance(1)?;
            work(
                series,
                Turn {
                    index,
                    progress: &inner,
                },
            )
        };
        let tasks = series
            .into_par_iter()
            .enumerate()
            .with_max_len(SERIES_PER_TASK);
        let parts = self.install(|| tasks.map(take_turn).collect::<Result<_>>())?;
        Ok(Batch::join(parts))
    }

    /// The rows of a series.
    pub fn estimate(
        &self,
        origin: Origin,
        values: &[f64],
        warnings: &[Warning],
        turn: Turn,
    ) -> Result<Batch> {
        let series = ReadSeries {
            origin: Arc::new(origin),
            values,
            warnings,
        };
        let mut batch = Batch::of_rows(series.rows(self.options, turn.progress)?);
        if turn.index == 0 && self.options.window.is_some() {
            batch.preview = series.preview();
        }
        Ok(batch)
    }

    /// The rows of a table's trace, or of the reason why there is none.
    pub fn estimate_trace(
        &self,
        mut origin: Origin,
        trace: Result<Trace>,
        turn: Turn,
    ) -> Result<Batch> {
        let trace = match trace {
            Ok(trace) => trace,
            Err(error) => return self.failure(origin, error),
        };
        origin.note_grid(&trace);
        origin.column = match trace.input.measure {
            Some(measure) => Some(measure.to_string()),
            None => trace.input.column.clone(),
        };
        self.estimate(origin, trace.values(), &trace.warnings, turn)
    }

    /// The rows of a series that cannot be read. Only a cancellation ends the batch.
    pub fn failure(&self, origin: Origin, error: Error) -> Result<Batch> {
        if error.kind() == ErrorKind::Cancelled {
            return Err(error);
        }
        let rows = windows::failed(&Arc::new(origin), None, &error, self.options);
        Ok(Batch::of_rows(rows))
    }
}
