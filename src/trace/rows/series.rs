//! Rows of values in, an evenly spaced series out.
//!
//! The rows are laid on their grid with NaN where one is absent. Then a counter is differenced,
//! the gaps are filled, and the steps are summed into wider bins if those were asked for.

use super::range::TimeRange;
use super::timeline::{Spacing, Timeline};
use super::{RowContext, Rows, counter, gaps, missing_remedy};
use crate::trace::limits::BINS;
use crate::trace::options::{Anchor, Moment};
use crate::trace::{Kind, Missing, ReadOptions};
use crate::units::{counted, exact_duration, rough_duration, seconds_of};
use crate::{Error, Result, Setting, Warning, message};

/// A gap is filled only up to this many values for each row that is there, and this many more.
/// Beyond that it comes from a wild time stamp, and would only take memory.
const MOST_FILLED_PER_ROW: usize = 1000;
const MOST_FILLED_IN_ANY_CASE: usize = 100_000;
/// A poller's step is measured, so a bin may miss a whole number of steps by this share.
const WIDTH_TOLERANCE: f64 = 0.01;

pub(crate) struct EvenSeries {
    pub values: Vec<f64>,
    pub step: Option<i64>,
    /// The time of the first value.
    pub start: Option<i64>,
    pub warnings: Vec<Warning>,
}

/// Values with NaN where one is missing.
struct Gappy {
    values: Vec<f64>,
    /// The error to give for the first of those.
    first_gap: Option<Error>,
}

/// A column with no times, whose step the option `bin` may declare.
pub(crate) fn from_values(
    rows: Rows,
    kind: Kind,
    context: &RowContext,
    options: &ReadOptions,
) -> Result<EvenSeries> {
    let step = options.bin_nanos();
    let count = rows.values.len();
    let first = index_of(options.from, step)?.unwrap_or(0).min(count);
    let end = index_of(options.to, step)?.unwrap_or(count).min(count);
    let duration = step.unwrap_or(0).saturating_mul(count as i64);
    let kept = end.saturating_sub(first) as u64;
    TimeRange::new(options, 0, context).check(kept, 0, duration, context)?;

    let values = rows.values[first..end].to_vec();
    let first_nan = values.iter().position(|value| value.is_nan());
    let first_gap = first_nan.map(|at| empty_cell(rows.places[first + at], context));
    let mut warnings = Vec::new();
    let values = Gappy { values, first_gap }.close(kind, options, &mut warnings)?;
    Ok(EvenSeries {
        values,
        step,
        start: None,
        warnings,
    })
}

/// The first value at or after a moment, in a series with no times.
fn index_of(moment: Option<Moment>, step: Option<i64>) -> Result<Option<usize>> {
    match (moment, step) {
        (None, _) => Ok(None),
        (Some(Moment(Anchor::SinceStart(nanos))), Some(step)) => {
            Ok(Some((nanos as u64).div_ceil(step as u64) as usize))
        }
        _ => Err(Error::data(message!(
            "this series has no times; give its step with {}, and {} and {} as durations",
            Setting::Bin,
            Setting::From,
            Setting::To
        ))),
    }
}

fn empty_cell(place: u64, context: &RowContext) -> Error {
    context.error(
        place,
        message!("the value is empty or NaN; {}", missing_remedy()),
    )
}

/// A column of values beside one of times.
pub(crate) fn from_timed_values(
    rows: Rows,
    kind: Kind,
    context: &RowContext,
    options: &ReadOptions,
) -> Result<EvenSeries> {
    let mut timeline = Timeline::new(rows, context);
    let mut warnings = std::mem::take(&mut timeline.warnings);
    if let Some(rows) = timeline.untimed.describe("row", context) {
        if options.missing == Missing::Error {
            let message = message!(
                "this row has no time; remove it, or give {}",
                Setting::Missing.to(Missing::Drop)
            );
            return Err(context.error(timeline.untimed.first, message));
        }
        let message = format!("there is no time in {rows}; such rows are left out");
        warnings.push(Warning::new("missing", message));
    }
    let kept = within_range(timeline.rows.rows(), context, options)?;
    let step = step_of(&timeline, context, options, &mut warnings)?;
    let first_time = timeline.rows.times.first().copied().unwrap_or(0);
    let gappy = lay_on_grid(kept, step, first_time, context)?;
    let mut series = EvenSeries {
        values: gappy.close(kind, options, &mut warnings)?,
        step: step.or(options.bin_nanos()),
        start: kept.times.first().copied(),
        warnings,
    };
    if let Some(width) = options.bin_nanos() {
        series.widen(width)?;
    }
    Ok(series)
}

/// Those of some rows in order of time that the options `from` and `to` keep.
fn within_range<'a>(
    rows: Rows<'a>,
    context: &RowContext,
    options: &ReadOptions,
) -> Result<Rows<'a>> {
    let first = rows.times.first().copied().unwrap_or(0);
    let last = rows.times.last().copied().unwrap_or(0);
    let range = TimeRange::new(options, first, context);
    let start = rows
        .times
        .iter()
        .take_while(|&&time| !range.holds(time))
        .count();
    let count = rows.times[start..].partition_point(|&time| range.holds(time));
    range.check(count as u64, first, last, context)?;
    Ok(Rows {
        places: &rows.places[start..start + count],
        times: &rows.times[start..start + count],
        values: &rows.values[start..start + count],
    })
}

/// The step of the grid, or `None` if the rows are taken as they come.
fn step_of(
    timeline: &Timeline,
    context: &RowContext,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Option<i64>> {
    let rows = &timeline.rows;
    match timeline.spacing(false) {
        Spacing::Exact(step) => Ok(Some(step)),
        Spacing::Nearly(step) => {
            let message = format!(
                "the times are only nearly even; each row is taken as one step of {}",
                rough_duration(seconds_of(step))
            );
            warnings.push(Warning::new("irregular", message));
            Ok(Some(step))
        }
        Spacing::Repeat(row) if options.kind.is_none() => {
            let time = context.time(rows.times[row]);
            let message = message!(
                "the time {time} comes twice in what is otherwise a series; remove one row, or \
                 give {} to take the rows as they come, or {} if each is a packet",
                Setting::Kind.to(Kind::Series),
                Setting::Kind.to(Kind::Events)
            );
            Err(context.error(rows.places[row], message))
        }
        Spacing::Repeat(_) | Spacing::Irregular => {
            if rows.times.len() > 1 {
                let message = "the times are not evenly spaced; the rows are taken as if they \
                               were, which blurs the scales";
                warnings.push(Warning::new("irregular", message));
            }
            Ok(None)
        }
    }
}

/// `first_time` is that of the whole trace, from which a remedy counts.
fn lay_on_grid(
    rows: Rows,
    step: Option<i64>,
    first_time: i64,
    context: &RowContext,
) -> Result<Gappy> {
    let most_values = BINS.min(MOST_FILLED_PER_ROW * rows.times.len() + MOST_FILLED_IN_ANY_CASE);
    let mut values = Vec::with_capacity(rows.times.len());
    let mut first_gap = None;
    for (row, &time) in rows.times.iter().enumerate() {
        let place = rows.places[row];
        let before = rows.times[row.saturating_sub(1)];
        if let Some(step) = step
            && time - before > step + step / 2
        {
            let absent = ((time - before).saturating_add(step / 2) / step - 1) as usize;
            let gap = format!(
                "there is no row for {}, in a gap of {} before this one",
                context.time(before + step),
                counted(absent, "row")
            );
            if values.len().saturating_add(absent) > most_values {
                let message = message!(
                    "{gap}, which is too long to fill; give {}, or {}, to keep one side of it",
                    Setting::From.to(context.moment(time, first_time)),
                    Setting::To
                );
                return Err(context.error(place, message));
            }
            if first_gap.is_none() {
                first_gap = Some(context.error(place, message!("{gap}; {}", missing_remedy())));
            }
            values.resize(values.len() + absent, f64::NAN);
        }
        if rows.values[row].is_nan() && first_gap.is_none() {
            first_gap = Some(empty_cell(place, context));
        }
        values.push(rows.values[row]);
    }
    Ok(Gappy { values, first_gap })
}

impl Gappy {
    /// The values per step, with their gaps treated as the options say.
    fn close(
        self,
        kind: Kind,
        options: &ReadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        let Self {
            mut values,
            first_gap,
        } = self;
        let has_gaps = first_gap.is_some();
        if let Some(error) = first_gap
            && options.missing == Missing::Error
            && !options.keeps_gaps
        {
            return Err(error);
        }
        if kind == Kind::Cumulative {
            let spread = options.missing == Missing::Interpolate;
            warnings.extend(counter::difference(&mut values, spread));
        }
        if has_gaps {
            warnings.extend(gaps::fill(&mut values, options.missing)?);
        }
        Ok(values)
    }
}

impl EvenSeries {
    /// Sums the steps into bins of this width.
    fn widen(&mut self, width: i64) -> Result<()> {
        let step = self.step.unwrap_or(width);
        let factor = (width as f64 / step as f64).round();
        let mismatch = (factor * step as f64 / width as f64 - 1.0).abs();
        if factor < 1.0 || mismatch > WIDTH_TOLERANCE {
            let width = exact_duration(width);
            let step = exact_duration(step);
            return Err(Error::data(message!(
                "the rows are a series with a step of {step}, and {width} is no whole number of \
                 steps; give {} a multiple of {step}, or {} if each row is a packet",
                Setting::Bin,
                Setting::Kind.to(Kind::Events)
            )));
        }
        if factor > 1.0 {
            let bins = self.values.chunks_exact(factor as usize);
            self.values = bins.map(|bin| bin.iter().sum()).collect();
        }
        self.step = Some(width);
        Ok(())
    }
}
