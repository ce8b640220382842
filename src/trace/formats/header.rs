//! Finds the names and the first row of data, below any titles, comments and units.

use crate::trace::text::{is_value, name, number};
use crate::{Error, Result, Warning};

/// One of the first rows of a text or a sheet.
pub(super) struct HeadRow {
    pub place: u64,
    pub cells: Vec<String>,
    pub is_comment: bool,
}

pub(super) struct Header {
    pub names: Vec<String>,
    /// The index of the first row of data.
    pub first: usize,
    /// The first column holds text, so a row may start with `#` and be no comment.
    pub starts_with_text: bool,
    pub warning: Option<Warning>,
}

impl HeadRow {
    fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(b"", |cell| cell.as_bytes())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Whether the rows are so few and so long that each must be a column.
pub(super) fn lies_on_its_side(rows: &[HeadRow]) -> bool {
    let values = |row: &HeadRow| {
        row.cells
            .iter()
            .filter(|cell| is_value(cell.as_bytes()))
            .count()
    };
    let counts: Vec<usize> = rows
        .iter()
        .filter(|row| !row.is_comment)
        .take(40)
        .map(values)
        .filter(|&count| count > 0)
        .collect();
    let longest = counts.iter().copied().max().unwrap_or(0);
    (counts.len() <= 4 && longest >= 32) || (rows.len() == 1 && longest >= 3)
}

/// The columns of such a table, as rows. Titles are left out, and so are names that only count.
pub(super) fn stand_up(rows: Vec<HeadRow>) -> Vec<HeadRow> {
    let longest = rows.iter().map(HeadRow::filled).max().unwrap_or(0);
    let keep = |row: &HeadRow| {
        !row.is_comment
            && row.filled() * 2 > longest
            && row.cells.iter().rev().any(|cell| is_value(cell.as_bytes()))
    };
    let mut columns: Vec<_> = rows
        .into_iter()
        .filter(keep)
        .map(|row| row.cells.into_iter())
        .collect();
    let length = columns
        .iter()
        .map(ExactSizeIterator::len)
        .max()
        .unwrap_or(0);
    let row = |at: usize| {
        let cells = columns
            .iter_mut()
            .map(|column| column.next().unwrap_or_default())
            .collect();
        HeadRow {
            place: at as u64 + 1,
            cells,
            is_comment: false,
        }
    };
    (0..length).map(row).collect()
}

/// What the rows further down say about the table.
struct Body {
    width: usize,
    /// The columns that hold numbers or dates.
    valued: Vec<usize>,
    last_is_filled: bool,
}

impl Body {
    fn new(content: &[&HeadRow]) -> Self {
        let rows = &content[content.len() / 2..content.len().min(content.len() / 2 + 200)];
        let mut widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        let width = widths
            .get(widths.len().saturating_sub(1) / 2)
            .copied()
            .unwrap_or(0);
        let holds_values = |&column: &usize| {
            let cells = || {
                rows.iter()
                    .map(|row| row.cell(column))
                    .filter(|cell| !number::is_missing(cell))
            };
            let values = cells().filter(|cell| is_value(cell)).count();
            values > 0 && values * 2 >= cells().count()
        };
        let last_is_filled = width > 0 && rows.iter().any(|row| !row.cell(width - 1).is_empty());
        Self {
            width,
            valued: (0..width).filter(holds_values).collect(),
            last_is_filled,
        }
    }

    fn count(&self, row: &HeadRow, test: fn(&[u8]) -> bool) -> usize {
        self.valued
            .iter()
            .filter(|&&column| test(row.cell(column)))
            .count()
    }

    fn is_data(&self, row: &HeadRow) -> bool {
        let (values, all) = (self.count(row, is_value), self.valued.len());
        values > 0
            && values + self.count(row, number::is_missing) == all
            && (row.cells.len() >= self.width || values == all)
    }

    fn is_names(&self, row: &HeadRow) -> bool {
        let fills = row.filled() + 1 >= self.valued.len() && row.cells.len() + 1 >= self.width;
        // Names may be numbers, such as ports, after a first that is not.
        let leads_with_name = self
            .valued
            .first()
            .is_some_and(|&column| name::is_time(&String::from_utf8_lossy(row.cell(column))));
        let has_words = row
            .cells
            .iter()
            .any(|cell| !number::is_missing(cell.as_bytes()));
        fills
            && has_words
            && !is_rule(row)
            && (leads_with_name || self.count(row, is_value) * 2 < self.valued.len())
    }

    /// A short line of words above a table with no names.
    fn is_title(&self, row: &HeadRow) -> bool {
        self.width > 1
            && row.filled() == 1
            && !number::is_missing(row.cell(0))
            && self.count(row, is_value) == 0
    }
}

/// Of two lines of words, one right under the other, whether the lower is spoilt data and not the header.
fn is_spoilt(upper: &HeadRow, lower: &HeadRow) -> bool {
    let is_known = |row: &HeadRow| row.cells.iter().any(|cell| name::is_usual(cell));
    let has_number = |cell: &String| {
        cell.starts_with(|c: char| c == '#' || c.is_numeric())
            || cell.split(' ').any(|word| is_value(word.as_bytes()))
    };
    let is_header =
        upper.filled() >= lower.filled() && (upper.filled() > 1 || !upper.cells[0].contains(' '));
    is_header && !is_known(lower) && (is_known(upper) || lower.cells.iter().any(has_number))
}

fn is_units(upper: &HeadRow, lower: &HeadRow) -> bool {
    let is_header = upper.filled() >= lower.filled().max(2) || name::is_usual(&upper.cells[0]);
    is_header && lower.cells.iter().all(|cell| name::is_unit(cell))
}

pub(super) fn find(rows: &[HeadRow], row_noun: &str) -> Result<Header> {
    let content: Vec<&HeadRow> = rows
        .iter()
        .filter(|row| !row.is_comment && !row.is_blank())
        .collect();
    let body = Body::new(&content);
    let start = content
        .iter()
        .position(|row| body.is_data(row))
        .ok_or_else(|| no_data(&content, row_noun))?;
    let above = &content[..start];
    let index = |at: usize| {
        content.get(at).map_or(rows.len(), |row| {
            rows.partition_point(|other| other.place < row.place)
        })
    };
    let under_names = |at: usize| {
        at > 0 && above[at - 1].place + 1 == above[at].place && body.is_names(above[at - 1])
    };
    let is_header = |&at: &usize| {
        body.is_names(above[at])
            && !(under_names(at)
                && (is_units(above[at - 1], above[at]) || is_spoilt(above[at - 1], above[at])))
    };
    let (mut names, titles, mut first) = match (0..start).rfind(is_header) {
        Some(at) => (above[at].cells.clone(), at, at + 1),
        None if is_numbered(content[start], &content[start + 1..]) => {
            (content[start].cells.clone(), start, start + 1)
        }
        None => {
            let titles = above.iter().take_while(|row| body.is_title(row)).count();
            (
                commented_names(&rows[..index(start)], body.width).unwrap_or_default(),
                titles,
                titles,
            )
        }
    };
    if (1..start).contains(&first)
        && body.is_names(above[first])
        && is_units(above[first - 1], above[first])
    {
        let time_units = names
            .iter_mut()
            .zip(&above[first].cells)
            .filter(|(name, unit)| name::is_time(name) && name::time_unit(unit).is_some());
        time_units.for_each(|(name, unit)| *name = format!("{name} {unit}"));
        first += 1;
    }
    first += content[first..]
        .iter()
        .take_while(|row| is_rule(row))
        .count();
    // R writes no name over its row names.
    if names.len() + 1 == body.width && body.width > 1 && body.last_is_filled {
        names.insert(0, String::new());
    }
    names.resize(names.len().max(body.width), String::new());
    let message = |row: &&HeadRow| {
        format!(
            "the text down to {row_noun} {} is taken for a title, and not read",
            row.place
        )
    };
    let warning = content[..titles]
        .last()
        .map(|row| Warning::new("title", message(row)));
    Ok(Header {
        names,
        first: index(first),
        starts_with_text: body.valued.first() != Some(&0),
        warning,
    })
}

/// A line of dashes under the names.
fn is_rule(row: &HeadRow) -> bool {
    row.cells.iter().map(String::len).sum::<usize>() > 1
        && row
            .cells
            .iter()
            .all(|cell| cell.bytes().all(|byte| b"-=+:_".contains(&byte)))
}

/// Whether `row` is the 0, 1, … that pandas writes over columns with no names.
fn is_numbered(row: &HeadRow, rest: &[&HeadRow]) -> bool {
    let over_index = row.cells.len() > 1 && row.cells[0].is_empty();
    let numbers = &row.cells[usize::from(over_index)..];
    if !numbers
        .iter()
        .enumerate()
        .all(|(at, cell)| *cell == at.to_string())
        || rest.len() < 8
    {
        return false;
    }
    let last =
        |row: &HeadRow| number::parse(row.cell(numbers.len() - 1), crate::trace::Decimal::Point);
    // pandas writes a zero among floats as 0.0; a clock that starts at 0 keeps rising.
    let among_floats = || {
        rest.iter()
            .all(|row| row.cell(numbers.len() - 1).contains(&b'.'))
            && !rest.is_sorted_by_key(|row| last(row))
    };
    over_index || numbers.len() >= 4 || among_floats()
}

/// Names in the last comment that has one for each column, as NumPy, gnuplot and Zeek write them.
fn commented_names(rows: &[HeadRow], width: usize) -> Option<Vec<String>> {
    let names_in = |row: &HeadRow| {
        let mut names = row.cells.clone();
        let first = names.first_mut()?;
        *first = first.trim_start_matches(['#', '%', '/', ' ']).to_owned();
        if names.len() == width + 1 && ["", "fields"].contains(&names[0].as_str()) {
            names.remove(0);
        }
        let fits = names.len() == width && !names.iter().any(|name| is_value(name.as_bytes()));
        // Over a lone column, any comment would fit.
        (fits && (width > 1 || name::is_time(&names[0]))).then_some(names)
    };
    rows.iter()
        .rev()
        .filter(|row| row.is_comment)
        .find_map(names_in)
}

fn no_data(content: &[&HeadRow], row_noun: &str) -> Error {
    let json = content
        .iter()
        .take(3)
        .find(|row| row.cells[0].starts_with("{\"") || row.cells[0].starts_with("[{"));
    let (row, message) = match (json, content) {
        (Some(row), _) => (
            row,
            "this is JSON, with other text above it; remove that".to_owned(),
        ),
        (_, []) => {
            return Error::data(
                "the file holds nothing but blank lines and comments; check the step that wrote it",
            );
        }
        (_, [only]) => (
            only,
            "this header has no rows of data under it; check the step that wrote the file"
                .to_owned(),
        ),
        (_, [_, second, ..]) => {
            let example = crate::error::quoted(&second.cells.join(" "));
            (
                second,
                format!(
                    "no column holds numbers or dates, as in {example}; give a table with a column of values or times"
                ),
            )
        }
    };
    Error::data(message).at(format!("{row_noun} {}", row.place))
}
