//! Tables in any format, as chunks of cells; and the plan that turns those into rows.

use std::borrow::Cow;

use crate::trace::io::{Control, Pass};
use crate::trace::text::{Span, to_text};
use crate::trace::{Decimal, Format, Temporal};
use crate::{Result, Warning};

/// A null among integers or times.
pub(crate) const NULL: i64 = i64::MIN;
/// The guesses about a column look at this many of its first cells.
pub(crate) const SAMPLE_ROWS: usize = 16_384;

/// One column of a chunk.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    Text(Vec<Span>),
    /// A null is NaN.
    Floats(Vec<f64>),
    Integers(Vec<i64>),
    /// Nanoseconds.
    Times(Vec<i64>, Temporal),
}

/// Some rows of the columns that were asked for.
pub(crate) struct Chunk<'a> {
    pub text: &'a [u8],
    pub places: &'a [u64],
    pub columns: Vec<&'a Cells>,
    /// A quote in a cell is written twice.
    pub doubled_quotes: bool,
    /// The file ends in the last row, with no line end.
    pub is_open_ended: bool,
}

impl Chunk<'_> {
    #[inline]
    pub fn cell(&self, (start, end): Span) -> &[u8] {
        crate::trace::text::trim(&self.text[start..end])
    }

    /// A cell as its writer meant it.
    pub fn string(&self, span: Span) -> Cow<'_, str> {
        match to_text(self.cell(span)) {
            text if self.doubled_quotes && text.contains('"') => text.replace("\"\"", "\"").into(),
            text => text,
        }
    }
}

/// What is known of a table before its rows are read.
#[derive(Clone)]
pub(crate) struct Heading {
    pub format: Format,
    /// One for each column; empty where it has none.
    pub names: Vec<String>,
    pub row_noun: &'static str,
    /// The decimal mark that the format makes likely.
    pub likely_mark: Option<Decimal>,
    pub warnings: Vec<Warning>,
}

impl Heading {
    pub fn new(format: Format, names: Vec<String>, row_noun: &'static str) -> Self {
        Self {
            format,
            names,
            row_noun,
            likely_mark: Some(Decimal::Point),
            warnings: Vec::new(),
        }
    }

    /// A column as `--column` takes it: its name, or else its position.
    pub fn label(&self, column: usize) -> String {
        if self.names[column].is_empty() {
            (column + 1).to_string()
        } else {
            self.names[column].clone()
        }
    }
}

pub(crate) trait Table {
    fn heading(&self) -> &Heading;

    /// Gives the `wanted` columns to `sink`, from the first row. The first chunk of a peek is a fair sample.
    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>>;

    fn is_pipe(&self) -> bool {
        false
    }

    /// The type of a column, if the table came through polars.
    #[cfg(feature = "polars")]
    fn data_type(&self, _column: usize) -> Option<polars::prelude::DataType> {
        None
    }
}
