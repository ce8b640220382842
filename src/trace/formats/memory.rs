//! A table that is held whole: a sheet, a JSON document, a dataframe.

use std::borrow::Cow;
use std::ops::Range;

use super::header::{self, HEAD_ROWS, HeadRow, Header};
use super::{Cells, Chunk, Heading, SAMPLE_ROWS, Table};
use crate::error::quoted;
use crate::trace::io::{Control, GO_ON, Pass, STOP};
use crate::trace::{Format, limits};
use crate::{Error, Result, Warning};

/// Text goes on in pieces of this many rows. That is plenty to settle a decimal mark, and bounds
/// what the later stages hold for one piece.
const TEXT_PIECE_ROWS: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct MemoryTable {
    pub heading: Heading,
    /// All cells of text, after one spare byte that keeps them off the span of a null.
    text: Vec<u8>,
    /// The number of each row; empty while they simply count on from `first`.
    places: Vec<u64>,
    first: u64,
    columns: Vec<Cells>,
    /// Each matters only if its column is read.
    column_warnings: Vec<(usize, Warning)>,
}

impl MemoryTable {
    pub fn new(format: Format, row_noun: &'static str) -> Self {
        Self::with_text(format, row_noun, vec![0])
    }

    /// One whose columns will be spans of `text`, in which the first byte is spare.
    pub(super) fn with_text(format: Format, row_noun: &'static str, text: Vec<u8>) -> Self {
        Self {
            heading: Heading::new(format, Vec::new(), row_noun),
            text,
            places: Vec::new(),
            first: 1,
            columns: Vec::new(),
            column_warnings: Vec::new(),
        }
    }

    pub(super) fn warn_of(&mut self, column: usize, warning: Warning) {
        self.column_warnings.push((column, warning));
    }

    /// The warnings about the `wanted` columns.
    pub(super) fn warnings(&self, wanted: &[usize]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (column, warning) in &self.column_warnings {
            if wanted.contains(column) {
                warnings.push(warning.clone());
            }
        }
        warnings
    }

    /// A grid of text, which may start with titles and a header, or lie on its side.
    pub(super) fn from_grid(
        mut rows: Vec<HeadRow>,
        format: Format,
        row_noun: &'static str,
    ) -> Result<Self> {
        if header::lies_on_its_side(&rows) {
            return Self::from_sideways(rows, format);
        }
        let header = header::find(&rows[..rows.len().min(HEAD_ROWS)], row_noun)?;
        rows.drain(..header.first);
        rows.retain(|row| !row.is_comment && !row.is_blank());
        Self::from_body(header, &rows, format, row_noun)
    }

    /// A grid of text with a series in each row. A gap in those is a missing value.
    pub(super) fn from_sideways(rows: Vec<HeadRow>, format: Format) -> Result<Self> {
        let mut rows = header::stand_up(rows);
        let header = header::find(&rows[..rows.len().min(HEAD_ROWS)], "value")?;
        rows.drain(..header.first);
        while rows.last().is_some_and(HeadRow::is_blank) {
            rows.pop();
        }
        Self::from_body(header, &rows, format, "value")
    }

    fn from_body(
        header: Header,
        body: &[HeadRow],
        format: Format,
        row_noun: &'static str,
    ) -> Result<Self> {
        let mut table = Self::new(format, row_noun);
        table.places = body.iter().map(|row| row.place).collect();
        for (column, name) in header.names.into_iter().enumerate() {
            table.push_text(name, body.iter().map(|row| row.text(column)))?;
        }
        table.heading.warnings.extend(header.warning);
        table.heading.warnings.extend(table.blank_row_warning());
        Ok(table)
    }

    /// In a lone column, a blank row that was passed over may have been a missing value.
    fn blank_row_warning(&self) -> Option<Warning> {
        if self.columns.len() != 1 {
            return None;
        }
        let gap = self.places.windows(2).find(|pair| pair[1] > pair[0] + 1)?;
        let message = format!(
            "{} {} is blank and is passed over, like any other; \
             if it stands for a missing value, write NaN there",
            self.heading.row_noun,
            gap[0] + 1
        );
        Some(Warning::new("missing", message))
    }

    /// Adds a column of text in which an empty cell is a null.
    pub fn push_text(
        &mut self,
        name: String,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> Result<()> {
        let nullable = cells.map(|cell| (!cell.as_ref().is_empty()).then_some(cell));
        self.push_nullable(name, nullable)
    }

    /// Adds a column of text. A null has the span (0, 0), which no text has.
    pub fn push_nullable(
        &mut self,
        name: String,
        cells: impl Iterator<Item = Option<impl AsRef<str>>>,
    ) -> Result<()> {
        let mut spans = Vec::with_capacity(cells.size_hint().0);
        for cell in cells {
            let Some(cell) = cell else {
                spans.push((0, 0));
                continue;
            };
            let start = self.text.len();
            self.text.extend_from_slice(cell.as_ref().as_bytes());
            spans.push((start, self.text.len()));
        }
        self.push(name, Cells::Text(spans))
    }

    /// Adds a column, which must be as long as the others.
    pub fn push(&mut self, name: String, cells: Cells) -> Result<()> {
        let length = cells.len();
        let height = self.height();
        let sets_height = self.columns.is_empty() && self.places.is_empty();
        if length != height && !sets_height {
            return Err(Self::uneven_column(&name, length, height));
        }
        limits::check_columns(self.columns.len() + 1)?;
        self.heading.names.push(name);
        self.columns.push(cells);
        Ok(())
    }

    pub(super) fn uneven_column(name: &str, length: usize, height: usize) -> Error {
        let name = quoted(name);
        Error::data(format!(
            "column {name} has {length} values and the others have {height}; \
             give each the same number"
        ))
    }

    /// Numbers the rows from `first`, for a table that is a part of a longer one.
    pub fn renumber(&mut self, first: u64) {
        self.places = Vec::new();
        self.first = first;
    }

    pub fn height(&self) -> usize {
        self.columns.first().map_or(self.places.len(), Cells::len)
    }

    pub fn set_places(&mut self, places: Vec<u64>) {
        self.places = places;
    }

    /// Gives `sink` every column.
    pub(super) fn feed_all(&self, sink: &mut dyn FnMut(&Chunk) -> Control) -> Control {
        let all: Vec<usize> = (0..self.columns.len()).collect();
        self.feed(&all, sink)
    }

    /// Gives `sink` the columns `wanted`. Numbers go in pieces that stay in the cache.
    pub fn feed(&self, wanted: &[usize], sink: &mut dyn FnMut(&Chunk) -> Control) -> Control {
        let columns: Vec<&Cells> = wanted.iter().map(|&column| &self.columns[column]).collect();
        let height = self.height();
        let has_text = columns.iter().any(|cells| matches!(cells, Cells::Text(_)));
        let piece_rows = if has_text {
            TEXT_PIECE_ROWS
        } else {
            SAMPLE_ROWS
        };
        if height <= piece_rows {
            return self.feed_rows(0..height, columns, sink);
        }
        for start in (0..height).step_by(piece_rows) {
            let rows = start..height.min(start + piece_rows);
            let pieces: Vec<Cells> = columns
                .iter()
                .map(|cells| cells.piece(rows.clone()))
                .collect();
            if self
                .feed_rows(rows, pieces.iter().collect(), sink)?
                .is_break()
            {
                return STOP;
            }
        }
        GO_ON
    }

    /// Gives `sink` one chunk, whose `columns` hold just these `rows`.
    fn feed_rows(
        &self,
        rows: Range<usize>,
        columns: Vec<&Cells>,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Control {
        let places = match self.places.get(rows.clone()) {
            Some(places) => Cow::Borrowed(places),
            None => (self.first + rows.start as u64..self.first + rows.end as u64).collect(),
        };
        sink(&Chunk {
            text: &self.text,
            places: &places,
            columns,
            is_delimited: false,
            is_open_ended: false,
        })
    }
}

impl Table for MemoryTable {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        _: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        // Nothing follows, so it is all one whether the sink stopped.
        let _ = self.feed(wanted, sink)?;
        Ok(self.warnings(wanted))
    }
}
