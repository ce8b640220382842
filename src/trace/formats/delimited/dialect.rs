//! Which delimiter a text uses: each is tried on a sample, and judged by the cells that it makes.

use super::record::{BLANKS, Split, WHOLE_LINE, split};
use crate::trace::Decimal;
use crate::trace::formats::lines::{self, is_comment, may_be_key};
use crate::trace::text::{date, is_time, is_value, number, quantity, trim};

/// These stand in no number or date, so any that makes a table is the delimiter.
const UNMISTAKABLE: [u8; 3] = [b'\t', b';', b'|'];
/// The lines that are judged, and the cells of each: enough to outvote a few odd ones.
const JUDGED_LINES: usize = 400;
const JUDGED_CELLS: usize = 64;
/// A delimiter must cut at least this share of the lines.
const LEAST_CUT_SHARE: f64 = 0.5;
/// Blanks win over commas if they make more than this share of the cells values.
const NEARLY_ALL: f64 = 0.99;
/// A lone column may have a few spoilt cells, but this many in ten are values.
const VALUES_IN_TEN: usize = 9;
/// The start of a line shows its delimiter, and the rest may be millions of cells.
const JUDGED_BYTES: usize = 1 << 16;
/// The digits of an epoch time in seconds.
const EPOCH_DIGITS: usize = 10;
/// A quote that is open after this many lines is taken for a stray one.
const MOST_QUOTED_LINES: usize = 100;

/// The delimiter of the whole lines in `sample`. `mark` is the decimal mark, if the user gave it.
pub(super) fn delimiter(sample: &[u8], mark: Option<Decimal>) -> u8 {
    if let Some(declared) = declared(sample) {
        return declared;
    }
    let lines = content_lines(sample);
    // Titles stand at the top, so the lines further down speak for the table.
    let first_judged = (lines.len() / 2).max(lines.len().saturating_sub(JUDGED_LINES));
    let body = &lines[first_judged..];
    for delimiter in UNMISTAKABLE {
        let score = Score::new(body, delimiter);
        if score.is_table() && score.value_share > 0.0 {
            let is_padding =
                delimiter == b'\t' && Score::new(body, BLANKS).is_padded_form_of(&score);
            return if is_padding { BLANKS } else { delimiter };
        }
    }
    if is_one_column(&lines, body, mark) {
        return WHOLE_LINE;
    }
    let has_comma_header = lines
        .first()
        .is_some_and(|line| is_words(line) && line.contains(&b','));
    let stamped = body.iter().filter(|line| starts_as_log(line)).count();
    if !has_comma_header && stamped * 2 > body.len() {
        return BLANKS;
    }
    commas_or_blanks(body, mark)
}

/// Whether a time and further fields come before the first comma, which is then a decimal mark or
/// a part of free text.
fn starts_as_log(line: &[u8]) -> bool {
    let Some(comma) = memchr::memchr(b',', line) else {
        return false;
    };
    let start = trim(&line[..comma]);
    let mut words = start
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty());
    let first = words.next().unwrap_or_default();
    let is_epoch = first.len() >= EPOCH_DIGITS && number::is_number(first);
    let is_time = is_epoch || date::parse(first).is_some();
    is_time && words.any(number::is_number) && !is_value(start)
}

/// The records of `sample` that are not blank and no comments.
fn content_lines(sample: &[u8]) -> Vec<&[u8]> {
    let mut records = Vec::new();
    let mut at = 0;
    while at < sample.len() {
        let end = record_end(sample, at);
        let record = &sample[at..end.min(at + JUDGED_BYTES)];
        if !trim(record).is_empty() && (!is_comment(record) || may_be_key(record)) {
            records.push(record.strip_suffix(b"\n").unwrap_or(record));
        }
        at = end;
    }
    // Comments stand at the top, so lines like them that go on to the end may be rows with keys.
    let last_half = &records[records.len() / 2..];
    if !last_half.iter().all(|record| is_comment(record)) {
        records.retain(|record| !is_comment(record));
    }
    records
}

/// The end of the line at `at`, or of the later one in which its open quote closes.
fn record_end(sample: &[u8], at: usize) -> usize {
    let line_end = |from| lines::next_start(sample, from).unwrap_or(sample.len());
    let has_odd_quotes = |line: &[u8]| memchr::memchr_iter(b'"', line).count() % 2 == 1;
    let first_end = line_end(at);
    let first = &sample[at..first_end];
    let opens_field = |pair: &[u8]| matches!(pair, [b',' | b';' | b'\t' | b'|', b'"']);
    if !has_odd_quotes(first) || !(first[0] == b'"' || first.windows(2).any(opens_field)) {
        return first_end;
    }
    let mut end = first_end;
    for _ in 0..MOST_QUOTED_LINES {
        let start = end;
        end = line_end(start);
        if has_odd_quotes(&sample[start..end]) {
            return end;
        }
    }
    first_end
}

/// Chooses between the two delimiters that may also stand inside a value.
fn commas_or_blanks(body: &[&[u8]], mark: Option<Decimal>) -> u8 {
    let commas = Score::new(body, b',');
    let blanks = Score::new(body, BLANKS);
    let blanks_fit = blanks.is_table() && blanks.value_share > 0.0;
    let commas_are_decimal = mark == Some(Decimal::Comma) && blanks.value_share == 1.0;
    if !commas.is_table() || commas_are_decimal {
        return if blanks_fit { BLANKS } else { WHOLE_LINE };
    }
    let blanks_are_better = blanks.value_share > commas.value_share
        && (blanks.value_share > NEARLY_ALL || commas.value_share == 0.0);
    if blanks_fit && blanks_are_better {
        BLANKS
    } else {
        b','
    }
}

/// The delimiter that Excel names in a first line such as `sep=;`.
pub(super) fn declared(sample: &[u8]) -> Option<u8> {
    let line = sample.strip_prefix(b"\"").unwrap_or(sample);
    let (key, rest) = line.split_first_chunk::<4>()?;
    match rest {
        [delimiter, b'\r' | b'\n' | b'"', ..] if key.eq_ignore_ascii_case(b"sep=") => {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// How well a delimiter cuts some lines.
struct Score {
    /// The share of the lines that it cuts at all.
    cut_share: f64,
    /// The share of the cells that are numbers or dates.
    value_share: f64,
    fewest_fields: usize,
    most_fields: usize,
}

impl Score {
    fn new(lines: &[&[u8]], delimiter: u8) -> Self {
        let mut cut_lines = 0;
        let mut cells = 0;
        let mut values = 0;
        let mut fewest_fields = usize::MAX;
        let mut most_fields = 0;
        let mut fields = Vec::new();
        for line in lines {
            let found = split(line, 0, delimiter, true, usize::MAX, &mut fields);
            if !matches!(found, Split::Record { .. }) {
                continue;
            }
            cut_lines += usize::from(fields.len() > 1);
            fewest_fields = fewest_fields.min(fields.len());
            most_fields = most_fields.max(fields.len());
            for &(start, end) in fields.iter().take(JUDGED_CELLS) {
                let cell = trim(&line[start..end]);
                if !number::is_missing(cell) {
                    cells += 1;
                    values += usize::from(is_value(cell));
                }
            }
        }
        Self {
            cut_share: cut_lines as f64 / lines.len().max(1) as f64,
            value_share: values as f64 / cells.max(1) as f64,
            fewest_fields,
            most_fields,
        }
    }

    fn is_table(&self) -> bool {
        self.cut_share >= LEAST_CUT_SHARE
    }

    fn is_even(&self) -> bool {
        self.fewest_fields == self.most_fields
    }

    /// Whether tabs only line the columns up, so that their number varies from line to line.
    fn is_padded_form_of(&self, tabs: &Self) -> bool {
        self.is_even()
            && self.fewest_fields > 1
            && !tabs.is_even()
            && self.value_share >= tabs.value_share
    }
}

/// Whether each line is one value, though it may hold commas or spaces, as `1,5`, `12 345` and
/// `Jan 2, 2024` do. `body` is the judged part of `lines`.
fn is_one_column(lines: &[&[u8]], body: &[&[u8]], mark: Option<Decimal>) -> bool {
    let mut cells: Vec<&[u8]> = body.iter().copied().map(trim).collect();
    cells.retain(|cell| !number::is_missing(cell));
    let values = cells.iter().filter(|cell| is_value(cell)).count();
    if values * 10 < cells.len() * VALUES_IN_TEN {
        return false;
    }
    // A footer or a spoilt cell says nothing about the rows.
    cells.retain(|cell| is_value(cell));
    let any_holds = |byte| cells.iter().any(|cell| cell.contains(&byte));
    let separator = if any_holds(b',') { b',' } else { b' ' };
    let is_decimal_mark = separator == b',' && mark == Some(Decimal::Comma);
    if !any_holds(separator) || is_decimal_mark || lies_inside_values(separator, &cells) {
        return true;
    }
    // `1,5` reads either way, so the header decides.
    let header = lines.iter().take_while(|line| is_words(line)).last();
    header.is_some_and(|header| !trim(header).contains(&separator))
}

/// Whether what follows the `separator` in these cells is unlike a second column.
fn lies_inside_values(separator: u8, cells: &[&[u8]]) -> bool {
    let mut tails = Vec::new();
    for cell in cells {
        // A second column would be in every line.
        let Some(at) = memchr::memrchr(separator, cell) else {
            return true;
        };
        let tail = &cell[at + 1..];
        // A number of its own would have no leading zero.
        if matches!(tail, [b'0', b'0'..=b'9', ..]) {
            return true;
        }
        tails.push(tail);
    }
    let is_spaced = separator == b' ' || tails[0].starts_with(b" ");
    let is_quantity = separator == b' ' && quantity::is_quantity(cells[0]);
    is_quantity || (is_spaced && is_time(cells[0]))
}

fn is_words(line: &[u8]) -> bool {
    !is_value(trim(line)) && !line[0].is_ascii_digit()
}
