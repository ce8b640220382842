//! Tables in any format, as chunks of cells; and the plan that turns those into rows.

#[cfg(feature = "polars")]
pub(crate) mod columnar;
mod convert;
mod delimited;
mod dialect;
mod header;
mod json;
mod memory;
mod plain;
mod plan;
mod profile;
mod record;
mod times;
mod xlsx;

use std::borrow::Cow;

pub(crate) use convert::{Converter, TableFeed};
pub(crate) use memory::MemoryTable;
pub(crate) use plan::{Plan, Request};

pub(crate) use super::Temporal;
use super::rows::{Flow, NO_TIME};
use super::source::{Pass, Source};
use super::text::encoding::{TextSource, to_text};
use super::{Decimal, Format, ReadOptions};
use crate::{Result, Warning};

/// A null among integers or times.
pub(crate) const NULL: i64 = NO_TIME;
/// The guesses about a column look at this many of its first cells.
const SAMPLE_ROWS: usize = 16_384;

/// Where a cell lies in the text of its chunk.
pub(crate) type Span = (usize, usize);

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
        super::text::trim(&self.text[start..end])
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
        sink: &mut dyn FnMut(&Chunk) -> Flow,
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

/// `format` is `None` for text, whose format shows only once it is decoded.
pub(crate) fn open(
    source: Source,
    format: Option<Format>,
    options: &ReadOptions,
) -> Result<Box<dyn Table>> {
    match format {
        Some(Format::Xlsx) => Ok(Box::new(xlsx::read(&source, options)?)),
        #[cfg(feature = "polars")]
        Some(format) => columnar::open(&source, format),
        #[cfg(not(feature = "polars"))]
        Some(format) => Err(crate::Error::data(format!(
            "this build reads no {format} files; turn on the feature `polars`, or save the table as CSV"
        ))),
        None => {
            let text = TextSource::new(source)?;
            if json::starts(&text)? {
                json::open(text)
            } else {
                delimited::open(text, options)
            }
        }
    }
}
