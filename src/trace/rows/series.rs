//! Rows of values in, an evenly spaced series out.

use crate::trace::limits::BINS;
use crate::trace::options::Anchor;
use crate::trace::rows::clock::TimeRange;
use crate::trace::rows::timeline::{Spacing, Timeline};
use crate::trace::rows::{RowContext, Rows, counter};
use crate::trace::{Kind, Missing, ReadOptions};
use crate::units::{counted, exact_duration, grouped, rough_duration, seconds_of};
use crate::{Error, Result, Warning};

pub(crate) const MISSING_REMEDY: &str =
    "give `--missing zero`, `--missing interpolate` or `--missing drop`";

pub(crate) struct Series {
    pub values: Vec<f64>,
    pub step: Option<i64>,
    /// The time of the first value.
    pub start: Option<i64>,
    pub warnings: Vec<Warning>,
}

/// A series with NaN where a value is missing.
struct Gappy {
    series: Series,
    /// The error to give for the first of those.
    first_gap: Option<Error>,
}

/// A column with no times: `--bin` declares its step.
pub(crate) fn from_values(
    rows: Rows,
    kind: Kind,
    context: &RowContext,
    options: &ReadOptions,
) -> Result<Series> {
    let (step, mut kept) = (options.bin_nanos(), 0..rows.values.len());
    for (moment, end) in [(options.from, &mut kept.start), (options.to, &mut kept.end)] {
        match (moment.map(|moment| moment.0), step) {
            (None, _) => {}
            (Some(Anchor::SinceStart(nanos)), Some(step)) => {
                *end = ((nanos as u64).div_ceil(step as u64) as usize).min(rows.values.len())
            }
            _ => {
                return Err(Error::data(
                    "this series has no times; give its step with `--bin`, and `--from` and `--to` as durations",
                ));
            }
        }
    }
    let last = step.unwrap_or(0).saturating_mul(rows.values.len() as i64);
    TimeRange::new(options, 0, context).check(kept.len() as u64, 0, last, context)?;
    let values = rows.values[kept.clone()].to_vec();
    let first_gap = values
        .iter()
        .position(|value| value.is_nan())
        .map(|at| empty_cell(rows.places[kept.start + at], context));
    finish(
        Gappy {
            series: Series {
                values,
                step,
                start: None,
                warnings: Vec::new(),
            },
            first_gap,
        },
        kind,
        options,
    )
}

fn empty_cell(place: u64, context: &RowContext) -> Error {
    context.error(
        place,
        format!("the value is empty or NaN; {MISSING_REMEDY}"),
    )
}

pub(crate) fn from_timeline(
    timeline: Timeline,
    spacing: Spacing,
    kind: Kind,
    context: &RowContext,
    options: &ReadOptions,
) -> Result<Series> {
    let Timeline {
        rows,
        untimed,
        mut warnings,
    } = timeline;
    if untimed.count > 0 && options.missing == Missing::Error {
        return Err(context.error(
            untimed.first,
            "this row has no time; remove it, or give `--missing drop`",
        ));
    }
    warnings.extend(untimed.warn("missing", context, "row", |rows| {
        format!("there is no time in {rows}; such rows are left out")
    }));
    let (first, last) = (
        rows.times.first().copied().unwrap_or(0),
        rows.times.last().copied().unwrap_or(0),
    );
    let stretch = TimeRange::new(options, first, context);
    let kept: Vec<usize> = (0..rows.times.len())
        .filter(|&row| stretch.holds(rows.times[row]))
        .collect();
    stretch.check(kept.len() as u64, first, last, context)?;
    let step = match spacing {
        Spacing::Grid { step, exact } => {
            let message = || {
                format!(
                    "the times are only nearly even; each row is taken as one step of {}",
                    rough_duration(seconds_of(step))
                )
            };
            warnings.extend((!exact).then(|| Warning::new("irregular", message())));
            Some(step)
        }
        Spacing::Repeat(row) if options.kind.is_none() => {
            let time = context.time(rows.times[row]);
            let message = format!(
                "the time {time} comes twice in what is otherwise a series; remove one row, \
                 or give `--kind series` to take the rows as they come, or `--kind events` if each is a packet"
            );
            return Err(context.error(rows.places[row], message));
        }
        _ => {
            let message = "the times are not evenly spaced; the rows are taken as if they were, which blurs the scales";
            warnings.extend((rows.times.len() > 1).then(|| Warning::new("irregular", message)));
            None
        }
    };
    let (mut values, mut first_gap, mut previous) = (Vec::with_capacity(kept.len()), None, None);
    for &row in &kept {
        let (time, place) = (rows.times[row], rows.places[row]);
        if let (Some(step), Some(before)) = (step, previous.replace(time))
            && time - before > step + step / 2
        {
            let absent = ((time - before).saturating_add(step / 2) / step - 1) as usize;
            let (expected, rows) = (context.time(before + step), counted(absent, "row"));
            let message =
                format!("there is no row for {expected}, in a gap of {rows} before this one");
            if values.len().saturating_add(absent) > BINS.min(1000 * kept.len() + 100_000) {
                let from = if context.is_dated(time) {
                    context.time(time)
                } else {
                    exact_duration(time - first)
                };
                return Err(context.error(
                    place,
                    format!(
                        "{message}, which is too long to fill; give `--from {from}`, or `--to`, to keep one side of it"
                    ),
                ));
            }
            first_gap.get_or_insert_with(|| {
                context.error(place, format!("{message}; {MISSING_REMEDY}"))
            });
            values.resize(values.len() + absent, f64::NAN);
        }
        if rows.values[row].is_nan() {
            first_gap.get_or_insert_with(|| empty_cell(place, context));
        }
        values.push(rows.values[row]);
    }
    let start = kept.first().map(|&row| rows.times[row]);
    let gappy = Gappy {
        series: Series {
            values,
            step: step.or(options.bin_nanos()),
            start,
            warnings,
        },
        first_gap,
    };
    widen(finish(gappy, kind, options)?, options)
}

fn finish(
    Gappy {
        mut series,
        first_gap,
    }: Gappy,
    kind: Kind,
    options: &ReadOptions,
) -> Result<Series> {
    if let (Some(error), Missing::Error, false) = (&first_gap, options.missing, options.keeps_gaps)
    {
        return Err(error.clone());
    }
    if kind == Kind::Cumulative {
        series.warnings.extend(counter::difference(
            &mut series.values,
            options.missing == Missing::Interpolate,
        ));
    }
    let values = &mut series.values;
    let (total, missing) = (
        values.len(),
        first_gap.map_or(0, |_| values.iter().filter(|value| value.is_nan()).count()),
    );
    if missing == 0 || options.missing == Missing::Error {
        return Ok(series);
    }
    if missing == total {
        return Err(Error::data(
            "every value is empty or NaN; check that this is the right column",
        ));
    }
    let done = match options.missing {
        Missing::Zero => {
            values
                .iter_mut()
                .filter(|value| value.is_nan())
                .for_each(|value| *value = 0.0);
            "set to 0"
        }
        Missing::Interpolate => {
            interpolate(values);
            "interpolated"
        }
        _ => {
            values.retain(|value| !value.is_nan());
            "left out"
        }
    };
    let message = format!(
        "missing values, {} of {}, are {done}; many of them can bias H",
        grouped(missing),
        grouped(total)
    );
    series.warnings.push(Warning::new("missing", message));
    Ok(series)
}

/// Straight lines across gaps; a gap at either end takes the nearest value.
fn interpolate(values: &mut [f64]) {
    let mut start = 0;
    while let Some(skip) = values[start..].iter().position(|value| value.is_nan()) {
        start += skip;
        let end = start
            + values[start..]
                .iter()
                .take_while(|value| value.is_nan())
                .count();
        let (before, after) = (
            start.checked_sub(1).map(|at| values[at]),
            values.get(end).copied(),
        );
        let (before, after) = (
            before.or(after).unwrap_or(0.0),
            after.or(before).unwrap_or(0.0),
        );
        for (step, value) in (1..).zip(&mut values[start..end]) {
            *value = before + (after - before) * f64::from(step) / (end + 1 - start) as f64;
        }
        start = end;
    }
}

/// Sums a series into the wider bins that `--bin` asks for.
fn widen(mut series: Series, options: &ReadOptions) -> Result<Series> {
    let (Some(step), Some(width)) = (series.step, options.bin_nanos()) else {
        return Ok(series);
    };
    let factor = (width as f64 / step as f64).round();
    if factor < 1.0 || (factor * step as f64 / width as f64 - 1.0).abs() > 0.01 {
        let (width, step) = (exact_duration(width), exact_duration(step));
        return Err(Error::data(format!(
            "the rows are a series with a step of {step}, and {width} is no whole number of steps; \
             give `--bin` a multiple of {step}, or `--kind events` if each row is a packet"
        )));
    }
    if factor > 1.0 {
        series.values = series
            .values
            .chunks_exact(factor as usize)
            .map(|values| values.iter().sum())
            .collect();
    }
    Ok(Series {
        step: Some(width),
        ..series
    })
}
