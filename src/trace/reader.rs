//! Joins the parts: opens a source, settles what its rows are, and makes a trace of them.

use std::path::Path;

use crate::error::quoted;
use crate::trace::formats::{Heading, Table};
use crate::trace::io::{GO_ON, Pass, STOP, Source};
use crate::trace::rows::events::{Events, Totals};
use crate::trace::rows::timeline::{Spacing, Timeline};
use crate::trace::rows::{Clock, HeldRows, RowContext, RowSource, Rows, TableRows, series};
use crate::trace::schema::{Plan, Request};
use crate::trace::text::name;
use crate::trace::{
    Data, Format, Input, Kind, Measure, Place, ReadOptions, Trace, binning, formats,
};
use crate::units::seconds_of;
use crate::{Error, Result, Warning};

/// What is known of a trace before its rows are read.
#[derive(Clone)]
pub(crate) struct TraceFacts {
    pub input: Input,
    pub context: RowContext,
    pub warnings: Vec<Warning>,
}

pub(crate) struct Reader<'a> {
    pub outline: TraceFacts,
    pub feed: Box<dyn RowSource + 'a>,
    pub options: &'a ReadOptions,
}

/// The name of a path in messages.
pub(crate) fn shown(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The table in a file, and the file's compression.
pub(crate) fn open(
    path: &Path,
    options: &ReadOptions,
) -> Result<(Box<dyn Table>, Option<&'static str>)> {
    let source = Source::open(path, &options.progress)?;
    let compression = source.compression;
    Ok((formats::open(source, options)?, compression))
}

impl TraceFacts {
    pub fn new(format: Format, kind: Kind, row_noun: &'static str) -> Self {
        let input = Input {
            path: None,
            format,
            compression: None,
            kind,
            kind_guessed: false,
            column: None,
            time_column: None,
            time_unit: None,
            events: None,
            bytes: None,
            untimed_events: None,
            start: None,
            duration_s: None,
            bin_s: None,
            measure: None,
            length: None,
            is_stretch: false,
        };
        Self {
            input,
            context: RowContext {
                row_noun,
                clock: Clock::Numeric,
            },
            warnings: Vec::new(),
        }
    }

    /// Of the column `value` of a table whose rows are of `kind`.
    pub fn of_table(
        heading: &Heading,
        plan: &Plan,
        kind: Kind,
        value: Option<usize>,
        options: &ReadOptions,
    ) -> Self {
        let mut outline = Self::new(heading.format, kind, heading.row_noun);
        if heading.format.is_capture() {
            outline.input.bytes = Some(0);
            return outline;
        }
        outline.warnings.clone_from(&plan.warnings);
        outline.context.clock = plan.time.as_ref().map_or(Clock::Numeric, |time| time.clock);
        outline.input.kind_guessed = options.kind.is_none();
        outline.input.column = value.map(|column| heading.label(column));
        outline.input.time_column = plan.time.as_ref().map(|time| heading.label(time.column));
        outline.input.time_unit = plan.time.as_ref().and_then(|time| time.unit());
        let name = value.map_or("", |column| &heading.names[column]);
        if plan.kind.is_none()
            && kind == Kind::Events
            && options.measure.is_none()
            && !name.is_empty()
            && !name::is_size(name)
        {
            let message = format!(
                "the times lie on no grid, so each row is counted as one packet, whatever its {}; \
                 `--measure bytes` adds that column up instead, and `--kind series` takes each row as a bin",
                quoted(name)
            );
            outline.warnings.push(Warning::new("guess", message));
        }
        outline
    }
}

/// Whether rows with these times are a series. `size` names the column that would be their sizes.
pub(crate) fn lie_on_a_grid(rows: Rows, context: &RowContext, size: Option<&str>) -> bool {
    let like_packets = size.is_none_or(|size| size.is_empty() || name::is_size(size));
    !matches!(
        Timeline::new(rows, context).spacing(like_packets),
        Spacing::Irregular
    )
}

impl<'a> Reader<'a> {
    /// Runs `work` on the data, and puts a file's name on any error.
    pub fn with<T>(
        data: Data,
        options: &ReadOptions,
        work: impl FnOnce(Reader) -> Result<T>,
    ) -> Result<T> {
        options.check()?;
        let path = match &data.0 {
            Place::File(path) => Some(path.clone()),
            Place::Memory(columns) => columns.path.clone(),
        };
        let run = || {
            let (opened, compression) = match data.0 {
                Place::File(path) => open(&path, options)?,
                Place::Memory(columns) => (columns.into_table()?, None),
            };
            let mut reader = Reader::new(opened, options)?;
            reader.outline.input.path = path.as_ref().map(|path| path.display().to_string());
            reader.outline.input.compression = compression;
            work(reader)
        };
        run().map_err(|error| path.iter().fold(error, |error, path| error.at(shown(path))))
    }

    pub fn new(mut table: Box<dyn Table>, options: &'a ReadOptions) -> Result<Self> {
        let plan = Plan::new(&mut *table, options, &Request::default())?;
        Self::of_table(table, plan, options)
    }

    pub fn of_table(table: Box<dyn Table>, plan: Plan, options: &'a ReadOptions) -> Result<Self> {
        let heading = table.heading().clone();
        let mut feed = TableRows {
            table,
            plan: plan.clone(),
            value: None,
            options: options.clone(),
        };
        let context = TraceFacts::of_table(&heading, &plan, Kind::Series, None, options).context;
        let size = plan.size.map(|column| heading.names[column].as_str());
        // Only a table that starts on a grid is read to its end for the guess, so packets are still streamed.
        let mut on_a_grid = |pass| {
            let mut held = HeldRows::default();
            feed.scan(pass, &mut |rows| {
                held.extend(rows);
                if pass == Pass::Peek { STOP } else { GO_ON }
            })?;
            Ok::<_, Error>(lie_on_a_grid(held.rows(), &context, size))
        };
        let kind = match plan.kind {
            Some(kind) => kind,
            None if on_a_grid(Pass::Peek)? && on_a_grid(Pass::Whole)? => Kind::Series,
            None => Kind::Events,
        };
        feed.value = if matches!(kind, Kind::Events | Kind::Intervals) {
            plan.size
        } else {
            plan.values.clone()?.first().copied()
        };
        Ok(Self {
            outline: TraceFacts::of_table(&heading, &plan, kind, feed.value, options),
            feed: Box::new(feed),
            options,
        })
    }

    pub fn holds_packets(&self) -> bool {
        matches!(self.outline.input.kind, Kind::Events | Kind::Intervals)
    }

    pub fn events(&mut self) -> Events<'_> {
        Events::new(
            &mut *self.feed,
            self.outline.input.kind,
            &self.outline.context,
            self.options,
        )
    }

    /// Enters what a scan of the packets found.
    pub fn note(&mut self, totals: Totals, ends: Option<(i64, i64)>) {
        let TraceFacts {
            input,
            context,
            warnings,
        } = &mut self.outline;
        warnings.extend(totals.warnings);
        (input.events, input.untimed_events) = (Some(totals.events), Some(totals.untimed));
        input.is_stretch = self.options.from.or(self.options.to).is_some();
        input.bytes = totals
            .bytes
            .map(|bytes| bytes.round() as u64)
            .or(input.bytes);
        input.duration_s =
            ends.map(|(earliest, latest)| seconds_of(latest.saturating_sub(earliest)));
        input.start = ends
            .map(|ends| ends.0)
            .filter(|&start| context.is_dated(start))
            .map(|start| context.time(start));
    }

    fn has_sizes(&self) -> bool {
        self.outline.input.bytes.is_some() || self.outline.input.column.is_some()
    }

    /// What a bin of packets counts.
    pub fn measure(&self) -> Result<Measure> {
        match self.options.measure {
            Some(Measure::Bytes) if !self.has_sizes() => Err(Error::data(
                "no column gives the sizes of the packets; name it with `--size`, or count packets: leave out `--measure bytes` and any link rate",
            )),
            measure => Ok(measure.unwrap_or(Measure::Packets)),
        }
    }

    /// With `counts_only`, packets are counted and not binned.
    pub fn trace(mut self, counts_only: bool) -> Result<Trace> {
        if !self.holds_packets() {
            return self.series();
        }
        let measure = self.measure()?;
        let mut binned = binning::bin(self.events(), counts_only)?;
        self.note(std::mem::take(&mut binned.totals), binned.ends);
        Ok(self.into_trace(binned, measure))
    }

    pub fn into_trace(
        self,
        binning::Binned {
            bins,
            length,
            width,
            ends,
            ..
        }: binning::Binned,
        measure: Measure,
    ) -> Trace {
        let (
            has_sizes,
            TraceFacts {
                input, warnings, ..
            },
        ) = (self.has_sizes(), self.outline);
        let start = input.start.as_ref().and(ends).map(|ends| ends.0);
        let input = Input {
            bin_s: width.map(seconds_of),
            measure: Some(measure),
            length,
            ..input
        };
        Trace {
            input,
            warnings,
            counts: bins.packets,
            bytes: has_sizes.then_some(bins.bytes),
            start,
        }
    }

    fn series(mut self) -> Result<Trace> {
        let TraceFacts {
            mut input,
            context,
            mut warnings,
        } = self.outline;
        let mut held = HeldRows::default();
        warnings.extend(self.feed.scan(Pass::Last, &mut |rows| {
            held.extend(rows);
            if held.values.len() <= super::limits::BINS {
                GO_ON
            } else {
                Err(Error::data("the series has more than the limit of 100 million values; sum them into wider bins"))
            }
        })?);
        let series = if input.time_column.is_some() {
            let timeline = Timeline::new(held.rows(), &context);
            let spacing = timeline.spacing(false);
            series::from_timeline(timeline, spacing, input.kind, &context, self.options)?
        } else {
            series::from_values(held.rows(), input.kind, &context, self.options)?
        };
        warnings.extend(series.warnings);
        let start = series.start.filter(|&start| context.is_dated(start));
        input.start = start.map(|start| context.time(start));
        input.bin_s = series.step.map(seconds_of);
        input.duration_s = series
            .step
            .map(|step| step as f64 * series.values.len() as f64 / 1e9);
        input.length = Some(series.values.len());
        Ok(Trace {
            input,
            warnings,
            counts: series.values,
            bytes: None,
            start,
        })
    }
}
