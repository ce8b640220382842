//! H of many series: every group, column, file and window, over threads, in input order.
//!
//! A series that has no H gets a row with the reason, and the rest go on.
//!
//! ```
//! use hurstkit::batch::{self, BatchOptions};
//! use hurstkit::synth::fgn;
//!
//! let series = [fgn(4096, 0.8, 1)?, vec![1.0; 4096]];
//! let found = batch::slices(&series, &BatchOptions::default())?;
//! assert!(found.rows[0].h.is_some_and(|h| (h - 0.8).abs() < 0.1));
//! assert!(found.rows.last().is_some_and(|row| row.error.is_some()));
//! # Ok::<(), hurstkit::Error>(())
//! ```

#[cfg(feature = "polars")]
mod frame;
mod groups;
mod key;
mod options;
mod sources;
mod windows;

use std::sync::Arc;

#[cfg(feature = "polars")]
pub use frame::frame;
pub use key::Key;
pub use options::{BatchOptions, Span};
use serde::Serialize;
pub use sources::{columns, files, slices};

use crate::trace::Kind;
use crate::{Method, Verdict};

/// One row for each series and method.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Batch {
    /// The names of the key columns.
    pub by: Vec<String>,
    /// In the order of the files, then of each group's first row, then of the columns, windows and methods.
    pub rows: Vec<Row>,
    /// The types of the key columns, where they came from polars and all files agree.
    #[cfg(feature = "polars")]
    #[serde(skip)]
    pub(crate) key_types: Vec<Option<polars::prelude::DataType>>,
    /// The first series, thinned for a plot of its windows: the time and the mean of each piece.
    #[serde(skip)]
    pub(crate) preview: Vec<(f64, f64)>,
}

/// Which series a row is of.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The file, unless the series was in memory.
    pub file: Option<String>,
    /// The group: one value for each of [`Batch::by`].
    pub keys: Vec<Key>,
    /// The column of values; for packets, `packets` or `bytes`; for a slice, its index.
    pub column: Option<String>,
    /// What the rows of its table were taken for.
    pub kind: Option<Kind>,
    /// The column of times.
    pub time_column: Option<String>,
    /// The width of a bin, where it is known.
    pub bin_s: Option<f64>,
    /// The time of the first bin in seconds since 1970, if it is a date.
    #[serde(skip)]
    pub(crate) start_s: Option<f64>,
}

/// H of one series or window by one method.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The series.
    #[serde(flatten, serialize_with = "shared")]
    pub origin: Arc<Origin>,
    /// The index of the window's first bin; 0 for a whole series.
    pub window_start: usize,
    /// The values in the window or the series, if it could be read.
    pub length: Option<usize>,
    /// The method.
    pub method: Method,
    /// H, unless there is an `error`.
    pub h: Option<f64>,
    /// Its standard error.
    pub se: Option<f64>,
    /// The lower end of its 95% interval.
    pub ci_low: Option<f64>,
    /// The upper end.
    pub ci_high: Option<f64>,
    /// The verdict of `auto`.
    pub verdict: Option<Verdict>,
    /// The codes of the warnings.
    pub warnings: Vec<&'static str>,
    /// Why there is no H.
    pub error: Option<String>,
    /// The same, with its remedies as values.
    #[serde(skip)]
    pub(crate) cause: Option<crate::Error>,
}

fn shared<S: serde::Serializer>(origin: &Arc<Origin>, serializer: S) -> Result<S::Ok, S::Error> {
    (**origin).serialize(serializer)
}

impl Batch {
    /// A batch with no rows, whose table has these key columns.
    pub fn empty(by: Vec<String>) -> Self {
        Self {
            by,
            ..Self::default()
        }
    }

    /// The rows that have no H.
    pub fn failures(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.error.is_some())
    }
}
