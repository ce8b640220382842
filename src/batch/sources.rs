//! From slices, tables and files to series, and from those to rows.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::groups::{self, Group};
use super::windows::{Job, failed};
use super::{Batch, BatchOptions, Key, Origin, Row};
use crate::trace::formats::Table;
use crate::trace::reader::{Reader, TraceFacts, lie_on_a_grid, open};
use crate::trace::schema::{Plan, Request};
use crate::trace::{Columns, Kind, Missing, ReadOptions, Trace};
use crate::units::seconds_of;
use crate::{Error, ErrorKind, Progress, Result};

/// A batch at work.
pub(super) struct Run<'a> {
    options: &'a BatchOptions,
    pool: Option<rayon::ThreadPool>,
    is_slices: bool,
}

/// H of each slice. A row's `column` is the index of its slice.
///
/// # Errors
/// The options are wrong. A series that has no H is no error: its rows say why.
pub fn slices<S: AsRef<[f64]> + Sync>(series: &[S], options: &BatchOptions) -> Result<Batch> {
    let (run, bin_s) = (
        Run {
            is_slices: true,
            ..Run::new(options)?
        },
        options.read.bin.map(|bin| bin.as_secs_f64()),
    );
    let read = run.read_options(&options.read.progress.part());
    let is_plain =
        read.kind.is_none() && read.from.or(read.to).is_none() && read.missing == Missing::Error;
    let parts = run.each(series.len(), &options.read.progress, |at, progress| {
        let origin = Origin {
            column: Some(at.to_string()),
            bin_s,
            ..Origin::default()
        };
        if is_plain {
            return run.finish(
                &Job {
                    origin: Arc::new(origin),
                    values: series[at].as_ref(),
                    warnings: &[],
                },
                at == 0,
                progress,
            );
        }
        let mut column = Columns::new();
        column.push_floats(&at.to_string(), series[at].as_ref().to_vec())?;
        run.trace(crate::trace::read(column, &read), origin, at == 0, progress)
    })?;
    Ok(Batch {
        by: options
            .by
            .iter()
            .filter(|_| series.is_empty())
            .cloned()
            .collect(),
        ..join(parts)
    })
}

/// H of every series in a table in memory.
///
/// # Errors
/// The options are wrong, or name a column that is not there.
pub fn columns(columns: Columns, options: &BatchOptions) -> Result<Batch> {
    let (run, file) = (
        Run::new(options)?,
        columns.path.as_ref().map(|path| path.display().to_string()),
    );
    run.table(
        columns.into_table()?,
        file,
        &run.read_options(&options.read.progress),
    )
}

/// H of every series in some files, which may be of any format that [`trace::read`](crate::trace::read) takes.
/// Only the files in work are in memory.
///
/// # Errors
/// The options are wrong. A file that cannot be read is no error: its rows say why.
pub fn files<P: AsRef<Path> + Sync>(paths: &[P], options: &BatchOptions) -> Result<Batch> {
    let (run, progress) = (Run::new(options)?, &options.read.progress);
    if let [path] = paths {
        return run.install(|| run.file(path.as_ref(), progress));
    }
    progress.start(paths.len() as u64);
    let (next, parts) = (
        AtomicUsize::new(0),
        Vec::from_iter(paths.iter().map(|_| OnceLock::new())),
    );
    // Threads of the pool would open further files whenever they had to wait, so plain ones do the reading.
    let read = || {
        while let at = next.fetch_add(1, Ordering::Relaxed)
            && at < paths.len()
        {
            parts[at].get_or_init(|| {
                progress
                    .advance(0)
                    .and_then(|()| run.file(paths[at].as_ref(), &progress.part()))
            });
            let _ = progress.advance(1);
        }
    };
    let threads = options
        .threads
        .unwrap_or_else(rayon::current_num_threads)
        .min(paths.len());
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(read))));
    Ok(join(
        parts
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect::<Result<_>>()?,
    ))
}

fn join(parts: Vec<Batch>) -> Batch {
    let mut whole = Batch::default();
    whole
        .rows
        .reserve(parts.iter().map(|part| part.rows.len()).sum());
    for mut part in parts {
        whole.rows.append(&mut part.rows);
        if whole.by.is_empty() {
            whole.by = part.by;
        }
        if whole.preview.is_empty() {
            whole.preview = part.preview;
        }
        #[cfg(feature = "polars")]
        if whole.key_types.is_empty() {
            whole.key_types = part.key_types;
        } else {
            whole
                .key_types
                .iter_mut()
                .zip(part.key_types)
                .filter(|(known, new)| **known != *new)
                .for_each(|(known, _)| *known = None);
        }
    }
    whole
}

impl<'a> Run<'a> {
    pub fn new(options: &'a BatchOptions) -> Result<Self> {
        options.check()?;
        let pool = options
            .threads
            .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build())
            .transpose();
        Ok(Self {
            options,
            is_slices: false,
            pool: pool.map_err(|cause| {
                Error::usage(format!(
                    "cannot start the threads: {cause}; give fewer `--threads`"
                ))
            })?,
        })
    }

    /// `work` on `count` series in the pool. A lone series reports its own progress.
    fn each(
        &self,
        count: usize,
        progress: &Progress,
        work: impl Fn(usize, &Progress) -> Result<Batch> + Sync,
    ) -> Result<Vec<Batch>> {
        progress.start(count as u64);
        let inner = if count == 1 {
            progress.clone()
        } else {
            progress.part()
        };
        self.install(|| {
            (0..count)
                .into_par_iter()
                .with_max_len(16)
                .map(|at| progress.advance(1).and_then(|()| work(at, &inner)))
                .collect()
        })
    }

    fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    fn finish(&self, job: &Job, is_first: bool, progress: &Progress) -> Result<Batch> {
        let preview = if is_first && self.options.window.is_some() {
            job.preview()
        } else {
            Vec::new()
        };
        Ok(Batch {
            preview,
            ..of_rows(job.rows(self.options, progress)?)
        })
    }

    /// The rows of a trace, or of the reason why there is none.
    fn trace(
        &self,
        trace: Result<Trace>,
        mut origin: Origin,
        is_first: bool,
        progress: &Progress,
    ) -> Result<Batch> {
        match trace {
            Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
            Err(error) => Ok(of_rows(failed(
                &Arc::new(origin),
                None,
                &error,
                self.options,
            ))),
            Ok(trace) => {
                (origin.bin_s, origin.start_s) = (trace.input.bin_s, trace.start.map(seconds_of));
                (origin.kind, origin.time_column) =
                    (Some(trace.input.kind), trace.input.time_column.clone());
                let measured = trace.input.measure.map(|measure| measure.to_string());
                // A slice keeps its index.
                let index = origin.column.take().filter(|_| self.is_slices);
                origin.column = index.or(measured).or(trace.input.column.clone());
                self.finish(
                    &Job {
                        origin: Arc::new(origin),
                        values: trace.values(),
                        warnings: &trace.warnings,
                    },
                    is_first,
                    progress,
                )
            }
        }
    }

    pub fn read_options(&self, progress: &Progress) -> ReadOptions {
        ReadOptions {
            progress: progress.clone(),
            keeps_gaps: self.options.window.is_some(),
            ..self.options.read.clone()
        }
    }

    fn file(&self, path: &Path, progress: &Progress) -> Result<Batch> {
        let (read, file) = (
            self.read_options(progress),
            Some(path.display().to_string()),
        );
        let found = open(path, &read).and_then(|(table, _)| self.table(table, file.clone(), &read));
        found.or_else(|error| {
            let origin = Origin {
                file,
                keys: vec![Key::Null; self.options.by.len()],
                ..Origin::default()
            };
            Ok(Batch {
                by: self.options.by.clone(),
                ..self.trace(Err(error), origin, false, progress)?
            })
        })
    }

    /// One series, whose packets need not fit in memory.
    fn stream(
        &self,
        reader: Result<Reader>,
        file: Option<String>,
        progress: &Progress,
    ) -> Result<Batch> {
        let (trace, origin) = (
            reader?.trace(false)?,
            Origin {
                file,
                ..Origin::default()
            },
        );
        let whole = self.each(1, progress, |_, progress| {
            self.trace(Ok(trace.clone()), origin.clone(), true, progress)
        });
        whole.map(join)
    }

    pub fn table(
        &self,
        mut table: Box<dyn Table>,
        file: Option<String>,
        read: &ReadOptions,
    ) -> Result<Batch> {
        let request = Request {
            keys: &self.options.by,
            columns: &self.options.columns,
            many: true,
        };
        let (plan, heading) = (
            Plan::new(&mut *table, read, &request)?,
            table.heading().clone(),
        );
        let may_be_packets = !matches!(plan.kind, Some(Kind::Series | Kind::Cumulative));
        let columns = match plan.kind {
            Some(Kind::Events | Kind::Intervals) => Vec::from_iter(plan.size),
            _ => plan.values.clone()?,
        };
        if plan.keys.is_empty() && columns.len() <= 1 && may_be_packets {
            return self.stream(Reader::of_table(table, plan, read), file, &read.progress);
        }
        let (groups, warnings) = groups::load(&mut *table, &plan, &columns, read)?;
        let outline = |kind, value: Option<usize>| {
            let mut outline = TraceFacts::of_table(
                &heading,
                &plan,
                kind,
                value.map(|value| columns[value]),
                read,
            );
            outline.warnings.extend_from_slice(&warnings);
            outline
        };
        let size = plan.size.map(|column| heading.names[column].as_str());
        let kind = plan
            .kind
            .or(self.options.guessed_kind)
            .unwrap_or_else(|| guess_kind(&groups, &outline(Kind::Series, None), size));
        let values: Vec<Option<usize>> = match kind {
            Kind::Events | Kind::Intervals => {
                vec![columns.iter().position(|&column| Some(column) == plan.size)]
            }
            _ => (0..columns.len()).map(Some).collect(),
        };
        let outlines: Vec<TraceFacts> = values.iter().map(|&value| outline(kind, value)).collect();
        let quiet = self.read_options(&read.progress.part());
        let parts = self.each(
            groups.len() * values.len(),
            &read.progress,
            |at, progress| {
                let (group, value, outline) = (
                    &groups[at / values.len()],
                    values[at % values.len()],
                    &outlines[at % values.len()],
                );
                let places = group.places();
                let reader = group.rows(&places, value).map(|rows| Reader {
                    outline: outline.clone(),
                    feed: Box::new(rows),
                    options: &quiet,
                });
                let origin = Origin {
                    file: file.clone(),
                    keys: group.keys.clone(),
                    column: outline.input.column.clone(),
                    kind: Some(kind),
                    time_column: outline.input.time_column.clone(),
                    ..Origin::default()
                };
                self.trace(
                    reader.and_then(|reader| reader.trace(false)),
                    origin,
                    at == 0,
                    progress,
                )
            },
        )?;
        Ok(Batch {
            by: plan.keys.iter().map(|&key| heading.label(key)).collect(),
            #[cfg(feature = "polars")]
            key_types: plan.keys.iter().map(|&key| table.data_type(key)).collect(),
            ..join(parts)
        })
    }
}

fn of_rows(rows: Vec<Row>) -> Batch {
    Batch {
        rows,
        ..Batch::default()
    }
}

/// The guess is made once for a file: it follows most of the rows of the first groups.
fn guess_kind(groups: &[Group], outline: &TraceFacts, size: Option<&str>) -> Kind {
    let vote = |group: &Group| {
        let places = group.places();
        let rows = group
            .rows(&places, None)
            .ok()
            .filter(|rows| rows.times.len() > 2)?;
        Some(
            rows.times.len() as i64
                * if lie_on_a_grid(rows, &outline.context, size) {
                    1
                } else {
                    -1
                },
        )
    };
    if groups.iter().filter_map(vote).take(200).sum::<i64>() >= 0 {
        Kind::Series
    } else {
        Kind::Events
    }
}
