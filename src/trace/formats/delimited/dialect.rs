//! Which delimiter a text uses.

use crate::trace::Decimal;
use crate::trace::formats::delimited::record::{BLANKS, Split, WHOLE_LINE, is_comment, split};
use crate::trace::text::{date, is_value, number, trim};

const SAMPLE_LINES: usize = 400;

/// The delimiter of the whole lines in `head`.
pub(super) fn delimiter(head: &[u8], mark: Option<Decimal>) -> u8 {
    if let Some(declared) = declared(head) {
        return declared;
    }
    let lines: Vec<&[u8]> = head
        .split(|&byte| byte == b'\n')
        .filter(|line| !trim(line).is_empty() && !is_comment(line))
        .collect();
    // Titles stand at the top, so the lines further down speak for the table.
    let body = &lines[(lines.len() / 2).max(lines.len().saturating_sub(SAMPLE_LINES))..];
    let score = |delimiter| Score::new(body, delimiter);
    if let Some(plain) = [b'\t', b';', b'|']
        .into_iter()
        .find(|&plain| score(plain).is_table() && score(plain).values > 0.0)
    {
        let padded = plain == b'\t' && score(BLANKS).is_padded_form_of(&score(plain));
        return if padded { BLANKS } else { plain };
    }
    if is_one_column(&lines, body, mark) {
        return WHOLE_LINE;
    }
    let (comma, blanks) = (score(b','), score(BLANKS));
    let decimal_commas = mark == Some(Decimal::Comma) && blanks.values == 1.0;
    match (comma.is_table() && !decimal_commas, blanks.is_table()) {
        (true, true)
            if blanks.values > comma.values && (blanks.values > 0.99 || comma.values == 0.0) =>
        {
            BLANKS
        }
        (true, _) => b',',
        (false, true) if blanks.values > 0.0 => BLANKS,
        _ => WHOLE_LINE,
    }
}

/// Excel's first line `sep=;`.
pub(super) fn declared(head: &[u8]) -> Option<u8> {
    match head.strip_prefix(b"\"").unwrap_or(head) {
        [
            b's' | b'S',
            b'e' | b'E',
            b'p' | b'P',
            b'=',
            delimiter,
            b'\r' | b'\n' | b'"',
            ..,
        ] => Some(*delimiter),
        _ => None,
    }
}

/// How well a delimiter cuts some lines.
struct Score {
    /// The share of the lines that it cuts at all.
    cut: f64,
    /// The share of the cells that are numbers or dates.
    values: f64,
    /// The fewest and the most fields in a line.
    widths: (usize, usize),
}

impl Score {
    fn new(lines: &[&[u8]], delimiter: u8) -> Self {
        let (mut cut, mut cells, mut values, mut fields) = (0, 0, 0, Vec::new());
        let mut widths = (usize::MAX, 0);
        for line in lines {
            if !matches!(
                split(line, 0, delimiter, true, usize::MAX, &mut fields),
                Split::Record { .. }
            ) {
                continue;
            }
            cut += usize::from(fields.len() > 1);
            widths = (widths.0.min(fields.len()), widths.1.max(fields.len()));
            let filled = fields
                .iter()
                .take(64)
                .map(|&(start, end)| trim(&line[start..end]))
                .filter(|cell| !number::is_missing(cell));
            for cell in filled {
                (cells, values) = (cells + 1, values + usize::from(is_value(cell)));
            }
        }
        Self {
            cut: cut as f64 / lines.len().max(1) as f64,
            values: values as f64 / cells.max(1) as f64,
            widths,
        }
    }

    fn is_table(&self) -> bool {
        self.cut >= 0.5
    }

    /// Whether tabs only line the columns up, so that their number varies from line to line.
    fn is_padded_form_of(&self, tabs: &Self) -> bool {
        self.widths.0 == self.widths.1
            && self.widths.0 > 1
            && tabs.widths.0 != tabs.widths.1
            && self.values >= tabs.values
    }
}

/// Whether each line is one value, though it may hold commas or spaces: `1,5`, `12 345`, `Jan 2, 2024`.
fn is_one_column(lines: &[&[u8]], body: &[&[u8]], mark: Option<Decimal>) -> bool {
    let cells: Vec<&[u8]> = body
        .iter()
        .map(|line| trim(line))
        .filter(|cell| !number::is_missing(cell))
        .collect();
    if cells.iter().filter(|cell| is_value(cell)).count() * 10 < cells.len() * 9 {
        return false;
    }
    let has = |cell: &[u8], byte| memchr::memchr(byte, cell).is_some();
    let separator = if cells.iter().any(|cell| has(cell, b',')) {
        b','
    } else {
        b' '
    };
    if !cells.iter().any(|cell| has(cell, separator))
        || (separator == b',' && mark == Some(Decimal::Comma))
    {
        return true;
    }
    let is_dated = date::parse(cells[0]).is_some();
    let tails: Vec<&[u8]> = cells
        .iter()
        .filter_map(|cell| memchr::memrchr(separator, cell).map(|at| &cell[at + 1..]))
        .collect();
    let padded_tail = tails
        .iter()
        .any(|tail| matches!(tail, [b'0', b'0'..=b'9', ..]));
    if padded_tail
        || tails.len() < cells.len()
        || (is_dated && (separator == b' ' || tails[0].starts_with(b" ")))
    {
        return true;
    }
    let header = lines
        .iter()
        .take_while(|line| !is_value(trim(line)) && !line[0].is_ascii_digit())
        .last();
    header.is_some_and(|header| !has(trim(header), separator))
}
