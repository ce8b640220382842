//! A table that is held whole: a sheet, a JSON document, a dataframe.

use super::header::{self, HeadRow};
use super::{Cells, Chunk, Heading, Table};
use crate::trace::rows::Flow;
use crate::trace::source::Pass;
use crate::trace::{Format, limits};
use crate::{Error, Result, Warning};

#[derive(Clone)]
pub(crate) struct MemoryTable {
    pub heading: Heading,
    text: Vec<u8>,
    places: Vec<u64>,
    columns: Vec<Cells>,
}

impl MemoryTable {
    pub fn new(format: Format, row_noun: &'static str) -> Self {
        Self {
            heading: Heading::new(format, Vec::new(), row_noun),
            text: vec![0],
            places: Vec::new(),
            columns: Vec::new(),
        }
    }

    /// Rows of text that may start with titles and a header.
    pub(super) fn from_rows(rows: Vec<HeadRow>, format: Format, row_noun: &'static str) -> Result<Self> {
        let header = header::find(&rows[..rows.len().min(2000)], row_noun)?;
        let keep = |row: &&HeadRow| !row.is_comment && (row_noun == "value" || !row.is_blank());
        let mut body: Vec<&HeadRow> = rows[header.first..].iter().filter(keep).collect();
        body.truncate(body.iter().rposition(|row| !row.is_blank()).map_or(0, |last| last + 1));
        let mut table = Self::new(format, row_noun);
        table.heading.warnings.extend(header.warning);
        table.places = body.iter().map(|row| row.place).collect();
        for (column, name) in header.names.into_iter().enumerate() {
            table.push_text(name, body.iter().map(|row| row.cells.get(column).map_or("", String::as_str)))?;
        }
        if let ([_], Some(gap)) = (&table.columns[..], table.places.windows(2).find(|pair| pair[1] > pair[0] + 1)) {
            let message = format!(
                "{row_noun} {} is blank and is passed over, like any other; if it stands for a missing value, write NaN there",
                gap[0] + 1
            );
            table.heading.warnings.push(Warning::new("missing", message));
        }
        Ok(table)
    }

    pub fn push_text(&mut self, name: String, cells: impl Iterator<Item = impl AsRef<str>>) -> Result<()> {
        self.push_nullable(name, cells.map(|cell| Some(cell).filter(|cell| !cell.as_ref().is_empty())))
    }

    /// A null has the span (0, 0), which no text has.
    pub fn push_nullable(&mut self, name: String, cells: impl Iterator<Item = Option<impl AsRef<str>>>) -> Result<()> {
        let span = |cell: &str, text: &mut Vec<u8>| {
            text.extend_from_slice(cell.as_bytes());
            (text.len() - cell.len(), text.len())
        };
        let spans = cells.map(|cell| cell.map_or((0, 0), |cell| span(cell.as_ref(), &mut self.text))).collect();
        self.push(name, Cells::Text(spans))
    }

    pub fn push(&mut self, name: String, cells: Cells) -> Result<()> {
        let length = match &cells {
            Cells::Text(spans) => spans.len(),
            Cells::Floats(values) => values.len(),
            Cells::Integers(values) | Cells::Times(values, _) => values.len(),
        };
        if self.columns.is_empty() && self.places.is_empty() {
            self.places = (1..=length as u64).collect();
        }
        if length != self.places.len() {
            let (name, others) = (crate::error::quoted(&name), self.places.len());
            return Err(Error::data(format!(
                "column {name} has {length} values and the others have {others}; give each the same number"
            )));
        }
        limits::check_columns(self.columns.len() + 1)?;
        self.heading.names.push(name);
        self.columns.push(cells);
        Ok(())
    }

    /// Numbers the rows from `first`, for a table that is a part of a longer one.
    pub fn renumber(&mut self, first: u64) {
        self.places.iter_mut().zip(first..).for_each(|(place, number)| *place = number);
    }

    pub fn height(&self) -> usize {
        self.places.len()
    }

    pub fn set_places(&mut self, places: Vec<u64>) {
        self.places = places;
    }

    pub fn chunk(&self, wanted: impl Iterator<Item = usize>) -> Chunk<'_> {
        let columns = wanted.map(|column| &self.columns[column]).collect();
        Chunk { text: &self.text, places: &self.places, columns, doubled_quotes: false }
    }
}

impl Table for MemoryTable {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(&mut self, wanted: &[usize], _: Pass, sink: &mut dyn FnMut(&Chunk) -> Flow) -> Result<Vec<Warning>> {
        sink(&self.chunk(wanted.iter().copied())).map(|_| Vec::new())
    }
}
