//! The first rows of a delimited text, as strings, among which the header is sought.

use super::dialect;
use super::record::{Split, split};
use crate::Result;
use crate::trace::formats::header::{HEAD_ROWS, HeadRow};
use crate::trace::formats::lines::{self, is_comment};
use crate::trace::text::{Span, to_text, trim};

/// Names with spaces in them are sought this far down, which is below any titles.
const SPACED_NAME_ROWS: usize = 50;

pub(super) struct Head {
    /// The rows that are not blank.
    pub rows: Vec<HeadRow>,
    /// The byte at which each of them starts.
    pub starts: Vec<usize>,
    /// No rows follow these.
    pub is_whole_file: bool,
}

impl Head {
    /// `is_last` says that no text follows the `sample`.
    pub fn read(sample: &[u8], delimiter: u8, is_last: bool) -> Result<Self> {
        let mut rows = Vec::new();
        let mut starts = Vec::new();
        let mut fields = Vec::new();
        let mut at = 0;
        let mut line = 1;
        let mut content_rows = 0;
        while at < sample.len() && content_rows < HEAD_ROWS {
            let line_end = lines::next_start(sample, at).unwrap_or(sample.len());
            let declares_delimiter = at == 0 && dialect::declared(sample).is_some();
            let is_comment = declares_delimiter || is_comment(&sample[at..line_end]);
            // A comment ends with its line, even inside a quote.
            let found = if is_comment {
                split(
                    &sample[..line_end],
                    at,
                    delimiter,
                    true,
                    usize::MAX,
                    &mut fields,
                )
            } else {
                split(sample, at, delimiter, is_last, usize::MAX, &mut fields)
            };
            let (next, lines) = match found {
                Split::Record { next, lines } => (next, lines),
                Split::Incomplete if content_rows > 1 => break,
                _ if is_comment => (line_end, 1),
                problem => return Err(problem.error(line)),
            };
            let row = HeadRow {
                place: line,
                cells: strings(sample, &fields),
                is_comment,
            };
            if !row.is_blank() {
                content_rows += usize::from(!is_comment);
                rows.push(row);
                starts.push(at);
            }
            at = next;
            line += lines;
        }
        Ok(Self {
            rows,
            starts,
            is_whole_file: is_last && at == sample.len(),
        })
    }

    /// Over padded columns a name may hold single spaces, as in `Time (s)   Packet size`.
    /// A row with too many cells is cut anew at its wider gaps, if that makes it fit.
    pub fn join_spaced_names(&mut self, sample: &[u8]) {
        let width = self.rows.last().map_or(0, |row| row.cells.len());
        for (row, &start) in self
            .rows
            .iter_mut()
            .zip(&self.starts)
            .take(SPACED_NAME_ROWS)
        {
            if row.cells.len() <= width {
                continue;
            }
            let end = lines::next_start(sample, start).unwrap_or(sample.len());
            let names = split_at_wide_gaps(&to_text(&sample[start..end]));
            if names.len() == width {
                row.cells = names;
            }
        }
    }
}

fn strings(text: &[u8], fields: &[Span]) -> Vec<String> {
    let mut cells = Vec::with_capacity(fields.len());
    for &(start, end) in fields {
        let cell = to_text(trim(&text[start..end]));
        cells.push(cell.replace("\"\"", "\""));
    }
    cells
}

/// The parts of a line between tabs and runs of two or more spaces.
fn split_at_wide_gaps(line: &str) -> Vec<String> {
    line.replace('\t', "  ")
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(str::to_owned)
        .collect()
}
