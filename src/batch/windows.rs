//! The rows of one series: its windows, each by every method.

use std::sync::Arc;

use rayon::prelude::*;

use super::{BatchOptions, Origin, Row};
use crate::trace::rows::series::MISSING_REMEDY;
use crate::{Error, EstimateError, Method, Progress, Result, Series, Warning};

const PREVIEW_POINTS: usize = 700;

/// A series that has been read.
pub(super) struct Job<'a> {
    pub origin: Arc<Origin>,
    pub values: &'a [f64],
    pub warnings: &'a [Warning],
}

fn blank_row(
    origin: &Arc<Origin>,
    window_start: usize,
    length: Option<usize>,
    method: Method,
) -> Row {
    let (origin, warnings) = (Arc::clone(origin), Vec::new());
    Row {
        origin,
        window_start,
        length,
        method,
        h: None,
        se: None,
        ci_low: None,
        ci_high: None,
        verdict: None,
        warnings,
        error: None,
        cause: None,
    }
}

/// The rows of a series that has no H by any method.
pub(super) fn failed(
    origin: &Arc<Origin>,
    length: Option<usize>,
    error: &Error,
    options: &BatchOptions,
) -> Vec<Row> {
    options
        .methods
        .iter()
        .map(|&method| Row {
            error: Some(error.to_string()),
            ..blank_row(origin, 0, length, method)
        })
        .collect()
}

impl Job<'_> {
    /// Fails only if the work is cancelled. `progress` counts the windows.
    pub fn rows(&self, options: &BatchOptions, progress: &Progress) -> Result<Vec<Row>> {
        let length = self.values.len();
        let layout = |window: super::Span| {
            let (window, step) = (
                window.bins(self.origin.bin_s)?,
                options.step.unwrap_or(window).bins(self.origin.bin_s)?,
            );
            let too_short = || {
                Error::data(format!(
                    "the series has {length} values, fewer than a window of {window}; give a shorter `--window`"
                ))
            };
            Ok((
                window,
                step,
                length.checked_sub(window).ok_or_else(too_short)? / step + 1,
            ))
        };
        match options.window.map(layout) {
            None => Ok(self.window(0, length, options)),
            Some(Err(error)) => Ok(failed(&self.origin, Some(length), &error, options)),
            Some(Ok((window, step, count))) => {
                progress.start(count as u64);
                let rows = (0..count).into_par_iter().map(|at| {
                    progress
                        .advance(1)
                        .map(|()| self.window(at * step, window, options))
                });
                Ok(rows
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect())
            }
        }
    }

    fn window(&self, start: usize, length: usize, options: &BatchOptions) -> Vec<Row> {
        let results = match Series::new(&self.values[start..start + length]) {
            Ok(series) => series.estimate_each(&options.methods, &options.estimate),
            Err(error) => vec![Err(error); options.methods.len()],
        };
        let row = |(&method, result): (&Method, Result<crate::Estimate, EstimateError>)| {
            let mut row = blank_row(&self.origin, start, Some(length), method);
            for warning in self
                .warnings
                .iter()
                .chain(result.iter().flat_map(|found| &found.warnings))
            {
                row.warnings
                    .extend((!row.warnings.contains(&warning.code)).then_some(warning.code));
            }
            match result {
                Ok(found) => Row {
                    h: Some(found.h),
                    se: found.se,
                    ci_low: found.ci_low,
                    ci_high: found.ci_high,
                    verdict: found.verdict,
                    ..row
                },
                Err(EstimateError::NotFinite { index, value, .. }) if value.is_nan() => Row {
                    error: Some(format!(
                        "the value of bin {} is absent, empty or NaN; {MISSING_REMEDY}",
                        start + index
                    )),
                    ..row
                },
                Err(error) => Row {
                    error: Some(error.to_string()),
                    ..row
                },
            }
        };
        options.methods.iter().zip(results).map(row).collect()
    }

    /// The middle bin and the mean of each of some hundred pieces.
    pub fn preview(&self) -> Vec<(f64, f64)> {
        let size = self.values.len().div_ceil(PREVIEW_POINTS).max(1);
        let point = |(at, piece): (usize, &[f64])| {
            (
                (at * size + piece.len() / 2) as f64,
                piece.iter().sum::<f64>() / piece.len() as f64,
            )
        };
        self.values.chunks(size).enumerate().map(point).collect()
    }
}
