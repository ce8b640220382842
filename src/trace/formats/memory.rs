//! A table that is held whole: a sheet, a JSON document, a dataframe.

use std::borrow::Cow;
use std::ops::Range;

use crate::trace::formats::header::HeadRow;
use crate::trace::formats::{Cells, Chunk, Heading, SAMPLE_ROWS, Table, header};
use crate::trace::io::{Control, GO_ON, Pass, STOP};
use crate::trace::{Format, limits};
use crate::{Error, Result, Warning};

#[derive(Clone)]
pub(crate) struct MemoryTable {
    pub heading: Heading,
    text: Vec<u8>,
    /// The number of each row; empty while they simply count on from `first`.
    places: Vec<u64>,
    first: u64,
    columns: Vec<Cells>,
}

impl MemoryTable {
    pub fn new(format: Format, row_noun: &'static str) -> Self {
        Self {
            heading: Heading::new(format, Vec::new(), row_noun),
            text: vec![0],
            places: Vec::new(),
            first: 1,
            columns: Vec::new(),
        }
    }

    /// Rows of text that may start with titles and a header.
    pub(super) fn from_rows(
        rows: Vec<HeadRow>,
        format: Format,
        row_noun: &'static str,
    ) -> Result<Self> {
        let header = header::find(&rows[..rows.len().min(2000)], row_noun)?;
        let keep = |row: &&HeadRow| !row.is_comment && (row_noun == "value" || !row.is_blank());
        let mut body: Vec<&HeadRow> = rows[header.first..].iter().filter(keep).collect();
        body.truncate(
            body.iter()
                .rposition(|row| !row.is_blank())
                .map_or(0, |last| last + 1),
        );
        let mut table = Self::new(format, row_noun);
        table.heading.warnings.extend(header.warning);
        table.places = body.iter().map(|row| row.place).collect();
        for (column, name) in header.names.into_iter().enumerate() {
            table.push_text(
                name,
                body.iter()
                    .map(|row| row.cells.get(column).map_or("", String::as_str)),
            )?;
        }
        if let ([_], Some(gap)) = (
            &table.columns[..],
            table.places.windows(2).find(|pair| pair[1] > pair[0] + 1),
        ) {
            let message = format!(
                "{row_noun} {} is blank and is passed over, like any other; if it stands for a missing value, write NaN there",
                gap[0] + 1
            );
            table
                .heading
                .warnings
                .push(Warning::new("missing", message));
        }
        Ok(table)
    }

    pub fn push_text(
        &mut self,
        name: String,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> Result<()> {
        self.push_nullable(
            name,
            cells.map(|cell| Some(cell).filter(|cell| !cell.as_ref().is_empty())),
        )
    }

    /// A null has the span (0, 0), which no text has.
    pub fn push_nullable(
        &mut self,
        name: String,
        cells: impl Iterator<Item = Option<impl AsRef<str>>>,
    ) -> Result<()> {
        let span = |cell: &str, text: &mut Vec<u8>| {
            text.extend_from_slice(cell.as_bytes());
            (text.len() - cell.len(), text.len())
        };
        let spans = cells
            .map(|cell| cell.map_or((0, 0), |cell| span(cell.as_ref(), &mut self.text)))
            .collect();
        self.push(name, Cells::Text(spans))
    }

    pub fn push(&mut self, name: String, cells: Cells) -> Result<()> {
        let length = cells.len();
        if length != self.height() && !(self.columns.is_empty() && self.places.is_empty()) {
            let (name, others) = (crate::error::quoted(&name), self.height());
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
        (self.places, self.first) = (Vec::new(), first);
    }

    pub fn height(&self) -> usize {
        self.columns.first().map_or(self.places.len(), Cells::len)
    }

    pub fn set_places(&mut self, places: Vec<u64>) {
        self.places = places;
    }

    /// Gives `sink` the columns `wanted`. Numbers go in pieces, which stay in the cache; text goes whole, so that
    /// all of a column settles its decimal mark.
    pub fn feed(&self, wanted: &[usize], sink: &mut dyn FnMut(&Chunk) -> Control) -> Control {
        let columns = Vec::from_iter(wanted.iter().map(|&column| &self.columns[column]));
        let is_whole = self.height() <= SAMPLE_ROWS
            || columns.iter().any(|cells| matches!(cells, Cells::Text(_)));
        let size = if is_whole {
            self.height().max(1)
        } else {
            SAMPLE_ROWS
        };
        for rows in (0..self.height().max(1))
            .step_by(size)
            .map(|start| start..self.height().min(start + size))
        {
            let counted = || {
                Vec::from_iter(self.first + rows.start as u64..self.first + rows.end as u64).into()
            };
            let places = self
                .places
                .get(rows.clone())
                .map_or_else(counted, Cow::Borrowed);
            let pieces = Vec::from_iter(
                columns
                    .iter()
                    .filter(|_| !is_whole)
                    .map(|cells| cells.piece(rows.clone())),
            );
            let columns = if is_whole {
                columns.clone()
            } else {
                pieces.iter().collect()
            };
            if sink(&Chunk {
                text: &self.text,
                places: &places,
                columns,
                doubled_quotes: false,
                is_open_ended: false,
            })?
            .is_break()
            {
                return STOP;
            }
        }
        GO_ON
    }
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Text(spans) => spans.len(),
            Self::Floats(values) => values.len(),
            Self::Integers(values) | Self::Times(values, _) => values.len(),
        }
    }

    fn piece(&self, rows: Range<usize>) -> Self {
        match self {
            Self::Text(spans) => Self::Text(spans[rows].to_vec()),
            Self::Floats(values) => Self::Floats(values[rows].to_vec()),
            Self::Integers(values) => Self::Integers(values[rows].to_vec()),
            Self::Times(values, temporal) => Self::Times(values[rows].to_vec(), *temporal),
        }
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
        self.feed(wanted, sink).map(|_| Vec::new())
    }
}
