//! CSV, TSV and text padded with spaces, streamed.

mod dialect;
mod plain;
pub(super) mod record;

use std::mem::{replace, take};

use crate::trace::formats::delimited::plain::PlainRows;
use crate::trace::formats::delimited::record::{BLANKS, Split, WHOLE_LINE, is_comment, split};
use crate::trace::formats::header::HeadRow;
use crate::trace::formats::{Cells, Chunk, Heading, MemoryTable, Table, header};
use crate::trace::io::{BLOCK, ByteBuffer, Control, Pass, TextSource, relay};
use crate::trace::limits::LINE_BYTES;
use crate::trace::rows::Tally;
use crate::trace::text::{Span, to_text, trim};
use crate::trace::{Decimal, Format, Missing, ReadOptions, limits};
use crate::units::counted;
use crate::{Error, Result, Warning};

/// The header is sought in this many rows, and a sample has at least this many if the file does.
const HEAD_ROWS: usize = 2000;
const FEWEST_SAMPLE_LINES: usize = 64;

struct Delimited {
    text: TextSource,
    heading: Heading,
    delimiter: u8,
    /// The byte and the line at which the data starts.
    start: (usize, u64),
    sample_bytes: usize,
    starts_with_text: bool,
    /// In a lone column, a blank line between values is a missing one if the user has said how to fill those.
    fills_blanks: bool,
}

/// Brings a fair sample of lines into view, and returns the length of the whole ones.
pub(super) fn sample(window: &mut ByteBuffer) -> Result<usize> {
    let mut wanted = BLOCK;
    while window.fill(wanted)?
        && memchr::memchr_iter(b'\n', window.bytes()).count() < FEWEST_SAMPLE_LINES
        && wanted <= LINE_BYTES
    {
        wanted = (2 * wanted).min(LINE_BYTES + 1);
    }
    match memchr::memrchr(b'\n', window.bytes()) {
        _ if window.ended && !window.cut_off => Ok(window.bytes().len()),
        Some(last) => Ok(last + 1),
        None if window.cut_off => Err(Error::data(
            "the compressed file is cut off in its first line; get a fresh copy",
        )),
        None => Err(line_too_long(1)),
    }
}

pub(super) fn line_too_long(line: u64) -> Error {
    Error::data("the line is longer than the limit of 64 MiB; write one value to a line, and close every quote")
        .at(format!("line {line}"))
}

pub(super) fn cut_off(line: u64) -> Warning {
    Warning::new(
        "truncated",
        format!(
            "the compressed file is cut off in line {line}; the whole lines before it are kept"
        ),
    )
}

fn unsplit(problem: &Split, line: u64) -> Error {
    match problem {
        Split::TooManyFields => limits::check_columns(usize::MAX)
            .err()
            .unwrap_or_else(|| line_too_long(line)),
        _ => Error::data("a quote opens here and does not close; remove it, or close it"),
    }
    .at(format!("line {line}"))
}

pub(super) fn open(text: TextSource, options: &ReadOptions) -> Result<Box<dyn Table>> {
    let mut window = text.window(Pass::Peek)?;
    let sample_bytes = sample(&mut window)?;
    let head = &window.bytes()[..sample_bytes];
    let delimiter = dialect::delimiter(head, options.decimal);
    let (mut rows, starts, at_end) = head_rows(head, delimiter, window.ended)?;
    let format = match delimiter {
        b'\t' => Format::Tsv,
        BLANKS => Format::Text,
        _ => Format::Csv,
    };
    let likely_mark = (delimiter != b';').then_some(Decimal::Point);
    if at_end && header::lies_on_its_side(&rows) {
        let mut table = MemoryTable::from_rows(header::stand_up(rows), format, "value")?;
        table.heading.likely_mark = likely_mark;
        return Ok(Box::new(table));
    }
    if delimiter == BLANKS {
        split_spaced_names(&mut rows, &starts, head);
    }
    let header = header::find(&rows, "line")?;
    limits::check_columns(header.names.len())?;
    let start = rows
        .get(header.first)
        .map_or((head.len(), 0), |row| (starts[header.first], row.place));
    let heading = Heading {
        likely_mark,
        warnings: Vec::from_iter(header.warning),
        ..Heading::new(format, header.names, "line")
    };
    let fills_blanks =
        heading.names.len() == 1 && matches!(options.missing, Missing::Zero | Missing::Interpolate);
    Ok(Box::new(Delimited {
        text,
        heading,
        delimiter,
        start,
        sample_bytes,
        starts_with_text: header.starts_with_text,
        fills_blanks,
    }))
}

/// The first rows that are not blank, the byte at which each starts, and whether they are all.
fn head_rows(head: &[u8], delimiter: u8, ended: bool) -> Result<(Vec<HeadRow>, Vec<usize>, bool)> {
    let (mut rows, mut starts, mut fields) = (Vec::new(), Vec::new(), Vec::new());
    let (mut at, mut line, mut content) = (0, 1, 0);
    while at < head.len() && content < HEAD_ROWS {
        let line_end = memchr::memchr(b'\n', &head[at..]).map_or(head.len(), |skip| at + skip + 1);
        let is_comment =
            is_comment(&head[at..line_end]) || (at == 0 && dialect::declared(head).is_some());
        let text = if is_comment { &head[..line_end] } else { head };
        let (next, lines) = match split(
            text,
            at,
            delimiter,
            ended || is_comment,
            usize::MAX,
            &mut fields,
        ) {
            Split::Record { next, lines } => (next, lines),
            Split::Incomplete if content > 1 => break,
            _ if is_comment => (line_end, 1),
            problem => return Err(unsplit(&problem, line)),
        };
        let cells = fields
            .iter()
            .map(|&(start, end)| to_text(trim(&head[start..end])).replace("\"\"", "\""))
            .collect();
        let row = HeadRow {
            place: line,
            cells,
            is_comment,
        };
        if !row.is_blank() {
            content += usize::from(!is_comment);
            rows.push(row);
            starts.push(at);
        }
        (at, line) = (next, line + lines);
    }
    Ok((rows, starts, ended && at == head.len()))
}

/// Over padded columns a name may hold single spaces, as in `Time (s)   Packet size`.
fn split_spaced_names(rows: &mut [HeadRow], starts: &[usize], head: &[u8]) {
    let width = rows.last().map_or(0, |row| row.cells.len());
    for (row, &start) in rows
        .iter_mut()
        .zip(starts)
        .take(50)
        .filter(|(row, _)| row.cells.len() > width)
    {
        let line = to_text(
            head[start..]
                .split(|&byte| byte == b'\n')
                .next()
                .unwrap_or_default(),
        )
        .replace('\t', "  ");
        let names: Vec<String> = line
            .split("  ")
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect();
        if names.len() == width {
            row.cells = names;
        }
    }
}

/// What a scan carries from one block of text to the next.
struct Cursor {
    line: u64,
    places: Vec<u64>,
    columns: Vec<Vec<Span>>,
    /// Of all columns, row by row.
    fields: Vec<Span>,
    /// Blank lines that rows have followed, and those since the last row.
    blanks: (Tally, Tally),
}

impl Delimited {
    /// Splits the whole records of `text`, and returns their length.
    fn split_block(
        &self,
        text: &[u8],
        last: bool,
        wanted: &[usize],
        cursor: &mut Cursor,
    ) -> Result<usize> {
        let width = self.heading.names.len();
        let (mut at, mut fields) = (0, Vec::new());
        let plain_rows = PlainRows {
            delimiter: self.delimiter,
            width,
            first_name: self.heading.names[0].as_bytes(),
        };
        while at < text.len() {
            if cursor.blanks.1.count == 0 {
                cursor.fields.clear();
                at = plain_rows.split(text, at, &mut cursor.fields);
                let (rows, first) = (cursor.fields.chunks_exact(width), cursor.line);
                cursor.line += rows.len() as u64;
                cursor.places.extend(first..cursor.line);
                cursor
                    .columns
                    .iter_mut()
                    .zip(wanted)
                    .for_each(|(spans, &column)| spans.extend(rows.clone().map(|row| row[column])));
                if at == text.len() {
                    break;
                }
            }
            let line = cursor.line;
            let found = split(text, at, self.delimiter, last, width, &mut fields);
            let plain = text[at].is_ascii_digit() && fields.len() == width;
            if !plain {
                let Some(end) = memchr::memchr(b'\n', &text[at..])
                    .map(|skip| at + skip + 1)
                    .or(last.then_some(text.len()))
                else {
                    break;
                };
                let is_row = self.starts_with_text
                    && fields.len() == width
                    && !text[at..].starts_with(b"# ");
                if !is_row && is_comment(&text[at..end]) {
                    (at, cursor.line) = (end, line + 1);
                    continue;
                }
            }
            let (next, lines) = match found {
                Split::Record { next, lines } => (next, lines),
                Split::Incomplete => break,
                problem => return Err(unsplit(&problem, line)),
            };
            let record = &text[at..next];
            (at, cursor.line) = (next, line + lines);
            if !plain && !self.holds_data(text, record, &fields, line, cursor)? {
                continue;
            }
            if cursor.blanks.1.count > 0 && self.fills_blanks {
                let Tally { count, first } = take(&mut cursor.blanks.1);
                cursor.places.extend(first..first + count);
                cursor
                    .columns
                    .iter_mut()
                    .for_each(|spans| spans.resize(cursor.places.len(), (0, 0)));
            } else if cursor.blanks.1.count > 0 {
                let (inner, pending) = cursor.blanks;
                let first = if inner.count == 0 {
                    pending.first
                } else {
                    inner.first
                };
                cursor.blanks = (
                    Tally {
                        count: inner.count + pending.count,
                        first,
                    },
                    Tally::default(),
                );
            }
            cursor.places.push(line);
            for (spans, &column) in cursor.columns.iter_mut().zip(wanted) {
                spans.push(fields.get(column).copied().unwrap_or((0, 0)));
            }
        }
        Ok(at)
    }

    /// False for a blank line, and for the header again where files were joined.
    fn holds_data(
        &self,
        text: &[u8],
        record: &[u8],
        fields: &[Span],
        line: u64,
        cursor: &mut Cursor,
    ) -> Result<bool> {
        let names = &self.heading.names;
        let cells = || fields.iter().map(|&(start, end)| trim(&text[start..end]));
        if cells().all(|cell| matches!(cell, [] | [0x1a])) {
            // `""` is how pandas and polars write a null in a lone column.
            let is_null = names.len() == 1 && record.starts_with(b"\"\"");
            if !is_null {
                cursor.blanks.1.add(line);
            }
            return Ok(is_null);
        }
        if cells().skip(names.len()).any(|cell| !cell.is_empty()) {
            let message = format!(
                "this row has {} and the table has {}; put quotes around any value that holds the delimiter",
                counted(fields.len(), "field"),
                names.len()
            );
            return Err(Error::data(message).at(format!("line {line}")));
        }
        let is_name = |cell: &[u8]| !crate::trace::text::is_value(cell);
        Ok(!(fields.len() == names.len()
            && cells()
                .zip(names)
                .all(|(cell, name)| cell == name.as_bytes() && is_name(cell))))
    }
}

/// Some records: their text, their lines, the columns that are wanted, and whether the last has no line end.
type Block = (Vec<u8>, Vec<u64>, Vec<Cells>, bool);

impl Delimited {
    fn blocks(
        &self,
        wanted: &[usize],
        pass: Pass,
        give: &mut dyn FnMut(Block) -> Control,
    ) -> Result<Vec<Warning>> {
        let mut window = self.text.window(pass)?;
        window.fill(self.sample_bytes)?;
        window.consume(self.start.0.min(window.bytes().len()));
        let columns = vec![Vec::new(); wanted.len()];
        let mut cursor = Cursor {
            line: self.start.1,
            places: Vec::new(),
            columns,
            fields: Vec::new(),
            blanks: Default::default(),
        };
        loop {
            let last = window.ended && !window.cut_off;
            let used = self.split_block(window.bytes(), last, wanted, &mut cursor)?;
            let rows = cursor.places.len();
            let cells = cursor
                .columns
                .iter_mut()
                .map(|spans| Cells::Text(replace(spans, Vec::with_capacity(rows + rows / 8))));
            let block = (
                window.bytes().to_vec(),
                take(&mut cursor.places),
                cells.collect(),
                last && !window.bytes().ends_with(b"\n"),
            );
            if (rows > 0 && give(block)?.is_break()) || window.ended {
                break;
            }
            window.consume(used);
            let rest = window.bytes().len();
            if rest > LINE_BYTES {
                return Err(line_too_long(cursor.line));
            }
            window.fill((2 * rest).clamp(BLOCK, LINE_BYTES + 1))?;
        }
        let blanks = cursor.blanks.0;
        let lone = self.heading.names.len() == 1 || self.delimiter == WHOLE_LINE;
        let message = format!(
            "{} between the values, the first being line {}, passed over; if each stands for a missing value, give `--missing zero` or `--missing interpolate`",
            counted(blanks.count, "blank line"),
            blanks.first
        );
        let blank = (lone && blanks.count > 0).then(|| Warning::new("missing", message));
        Ok(blank
            .into_iter()
            .chain(window.cut_off.then(|| cut_off(cursor.line)))
            .collect())
    }
}

impl Table for Delimited {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        relay(
            self.text.source.reads_ahead(pass),
            |give| self.blocks(wanted, pass, give),
            &mut |(text, places, cells, is_open_ended): Block| {
                sink(&Chunk {
                    text: &text,
                    places: &places,
                    columns: cells.iter().collect(),
                    doubled_quotes: true,
                    is_open_ended,
                })
            },
        )
    }

    fn is_pipe(&self) -> bool {
        self.text.source.is_pipe()
    }
}
