//! Reads the data of a delimited text: which records are rows, and where their wanted cells lie.

use std::mem::{replace, take};

use super::plain::PlainRows;
use super::record::{self, Split, WHOLE_LINE};
use crate::trace::formats::lines::{self, is_comment};
use crate::trace::formats::{Cells, Chunk};
use crate::trace::text::{Span, is_value, trim};
use crate::units::counted;
use crate::{Error, Result, Setting, Warning, message};

/// The cell of a blank line, and of a row that ends early.
const NO_CELL: Span = (0, 0);
/// The mark with which DOS ends a file.
const END_OF_FILE: u8 = 0x1a;

/// How the lines of one text are to be taken.
#[derive(Clone, Copy)]
pub(super) struct RowRules {
    pub delimiter: u8,
    /// The first column holds text, so a row may start with `#` and be no comment.
    pub starts_with_text: bool,
    /// A blank line between values is a missing one. That holds in a lone column, if the user
    /// has said how to fill those.
    pub fills_blanks: bool,
}

/// Some rows that own their text, so that they can go to another thread.
pub(super) struct Block {
    text: Vec<u8>,
    places: Vec<u64>,
    columns: Vec<Cells>,
    is_open_ended: bool,
}

impl Block {
    pub fn chunk(&self) -> Chunk<'_> {
        Chunk {
            text: &self.text,
            places: &self.places,
            columns: self.columns.iter().collect(),
            doubled_quotes: true,
            is_open_ended: self.is_open_ended,
        }
    }
}

#[derive(Default)]
struct BlankLines {
    count: u64,
    first: u64,
}

impl BlankLines {
    fn add(&mut self, first: u64, count: u64) {
        if self.count == 0 {
            self.first = first;
        }
        self.count += count;
    }
}

/// What a record that is no comment can be.
enum Record {
    Row,
    Blank,
    /// The header again, where files were joined.
    Header,
}

/// One reading of the data, which goes on from one block of text to the next.
pub(super) struct Scanner<'a> {
    rules: RowRules,
    names: &'a [String],
    wanted: &'a [usize],
    /// The line on which the next record starts.
    line: u64,
    /// The line of each row in this block.
    places: Vec<u64>,
    /// The cells of each wanted column in this block.
    columns: Vec<Vec<Span>>,
    /// The fields that were split last, of all columns, row by row.
    fields: Vec<Span>,
    /// Those since the last row. They mean nothing unless another row follows.
    trailing_blanks: BlankLines,
    /// Those between rows that were passed over.
    skipped_blanks: BlankLines,
}

impl<'a> Scanner<'a> {
    pub fn new(rules: RowRules, names: &'a [String], wanted: &'a [usize], line: u64) -> Self {
        Self {
            rules,
            names,
            wanted,
            line,
            places: Vec::new(),
            columns: vec![Vec::new(); wanted.len()],
            fields: Vec::new(),
            trailing_blanks: BlankLines::default(),
            skipped_blanks: BlankLines::default(),
        }
    }

    /// The line on which the next record starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Reads the whole records of `text`, and returns their length.
    /// `is_last` says that no text follows.
    pub fn split(&mut self, text: &[u8], is_last: bool) -> Result<usize> {
        let mut at = 0;
        while at < text.len() {
            // The row after a blank line goes the slow way, which settles what the blank was.
            if self.trailing_blanks.count == 0 {
                at = self.read_plain_rows(text, at);
                if at == text.len() {
                    break;
                }
            }
            match self.read_record(text, at, is_last)? {
                Some(next) => at = next,
                None => break,
            }
        }
        Ok(at)
    }

    /// Reads the plain rows from `at` on, and returns where they end.
    fn read_plain_rows(&mut self, text: &[u8], at: usize) -> usize {
        let width = self.names.len();
        let plain_rows = PlainRows {
            delimiter: self.rules.delimiter,
            width,
            first_name: self.names[0].as_bytes(),
        };
        self.fields.clear();
        let end = plain_rows.split(text, at, &mut self.fields);
        let rows = self.fields.chunks_exact(width);
        let first_line = self.line;
        self.line += rows.len() as u64;
        self.places.extend(first_line..self.line);
        for (cells, &column) in self.columns.iter_mut().zip(self.wanted) {
            cells.extend(rows.clone().map(|row| row[column]));
        }
        end
    }

    /// Reads one record of any kind, and returns where it ends; `None` if the text ends first.
    fn read_record(&mut self, text: &[u8], at: usize, is_last: bool) -> Result<Option<usize>> {
        let width = self.names.len();
        let delimiter = self.rules.delimiter;
        let found = record::split(text, at, delimiter, is_last, width, &mut self.fields);
        let is_surely_row = text[at].is_ascii_digit() && self.fields.len() == width;
        if !is_surely_row {
            let line_end = match lines::next_start(text, at) {
                Some(end) => end,
                None if is_last => text.len(),
                None => return Ok(None),
            };
            if self.is_comment(&text[at..line_end]) {
                self.line += 1;
                return Ok(Some(line_end));
            }
        }
        let (next, lines) = match found {
            Split::Record { next, lines } => (next, lines),
            Split::Incomplete => return Ok(None),
            problem => return Err(problem.error(self.line)),
        };
        let record = if is_surely_row {
            Record::Row
        } else {
            self.classify(text, at)?
        };
        match record {
            Record::Row => self.push_row(),
            Record::Blank => self.trailing_blanks.add(self.line, 1),
            Record::Header => {}
        }
        self.line += lines;
        Ok(Some(next))
    }

    /// Whether the `line` that was just split is a comment, and no row with a key like `#12`.
    fn is_comment(&self, line: &[u8]) -> bool {
        let is_row = self.rules.starts_with_text
            && self.fields.len() == self.names.len()
            && !line.starts_with(b"# ");
        !is_row && is_comment(line)
    }

    /// What the record at `at`, which was just split, is.
    fn classify(&self, text: &[u8], at: usize) -> Result<Record> {
        let width = self.names.len();
        let cells = self
            .fields
            .iter()
            .map(|&(start, end)| trim(&text[start..end]));
        if cells.clone().all(|cell| matches!(cell, [] | [END_OF_FILE])) {
            // `""` is how pandas and polars write a null in a lone column.
            let is_null = width == 1 && text[at..].starts_with(b"\"\"");
            return Ok(if is_null { Record::Row } else { Record::Blank });
        }
        if cells.clone().skip(width).any(|cell| !cell.is_empty()) {
            return Err(self.too_wide());
        }
        if self.fields.len() != width {
            return Ok(Record::Row);
        }
        for (cell, name) in cells.zip(self.names) {
            if cell != name.as_bytes() || is_value(cell) {
                return Ok(Record::Row);
            }
        }
        Ok(Record::Header)
    }

    fn too_wide(&self) -> Error {
        let fields = counted(self.fields.len(), "field");
        let width = self.names.len();
        let message = format!(
            "this row has {fields} and the table has {width}; \
             put quotes around any value that holds the delimiter"
        );
        Error::data(message).at(format!("line {}", self.line))
    }

    /// Adds the record that was just split.
    fn push_row(&mut self) {
        if self.trailing_blanks.count > 0 {
            self.settle_blanks();
        }
        self.places.push(self.line);
        for (cells, &column) in self.columns.iter_mut().zip(self.wanted) {
            cells.push(self.fields.get(column).copied().unwrap_or(NO_CELL));
        }
    }

    /// A row follows the blank lines, so they become missing values or count as passed over.
    fn settle_blanks(&mut self) {
        let BlankLines { count, first } = take(&mut self.trailing_blanks);
        if !self.rules.fills_blanks {
            self.skipped_blanks.add(first, count);
            return;
        }
        self.places.extend(first..first + count);
        for cells in &mut self.columns {
            cells.resize(self.places.len(), NO_CELL);
        }
    }

    /// The rows that [`Self::split`] found in `text`, if there are any.
    pub fn take_block(&mut self, text: &[u8], is_last: bool) -> Option<Block> {
        let rows = self.places.len();
        if rows == 0 {
            return None;
        }
        let mut columns = Vec::with_capacity(self.columns.len());
        for cells in &mut self.columns {
            // The next block has about as many rows, so this room saves it from growing.
            let room = Vec::with_capacity(rows + rows / 8);
            columns.push(Cells::Text(replace(cells, room)));
        }
        Some(Block {
            text: text.to_vec(),
            places: take(&mut self.places),
            columns,
            is_open_ended: is_last && !text.ends_with(b"\n"),
        })
    }

    /// In a lone column, the blank lines that were passed over may have been missing values.
    pub fn blank_lines_warning(&self) -> Option<Warning> {
        let is_lone_column = self.names.len() == 1 || self.rules.delimiter == WHOLE_LINE;
        let BlankLines { count, first } = self.skipped_blanks;
        if !is_lone_column || count == 0 {
            return None;
        }
        let blanks = counted(count, "blank line");
        let message = message!(
            "{blanks} between the values, the first being line {first}, passed over; \
             if each stands for a missing value, give {} or {}",
            Setting::Missing.to("zero"),
            Setting::Missing.to("interpolate"),
        );
        Some(Warning::saying("missing", message))
    }
}
