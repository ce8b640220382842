//! Finds the names and the first row of data, below any titles, comments and units.
//!
//! Delimited text, sheets and JSON arrays of arrays all come here with their first rows.

mod body;
mod row;
mod shape;
mod sideways;

pub(super) use row::{HeadRow, is_rule};
pub(super) use shape::{Shape, starts_as_number};
pub(super) use sideways::{SHORTEST_SERIES, lies_on_its_side, stand_up};

use crate::error::quoted;
use crate::trace::Decimal;
use crate::trace::text::{date, is_value, name, number};
use crate::{Error, Result, Warning};
use body::Body;

/// The header is sought in this many rows, of which the lower half should be data.
pub(super) const HEAD_ROWS: usize = 2000;
/// With fewer rows under it, a row 0, 1, … cannot be told from data.
const FEWEST_ROWS_UNDER_NUMBERS: usize = 8;
/// From this length a row 0, 1, … is too unlikely as data.
const SURELY_NUMBERED_WIDTH: usize = 4;
/// How far down JSON is sought, in a text that has no table.
const ROWS_ABOVE_JSON: usize = 3;
/// What else stands in a row of units, in lower case and without a prefix such as `k` or `Mi`.
const RARER_UNITS: [&str; 10] = [
    "b", "bit", "bits", "byte", "bytes", "bps", "pps", "%", "utc", "dbm",
];

/// What stands above the data.
pub(super) struct Header {
    /// One for each column; empty where it has none.
    pub names: Vec<String>,
    /// The index of the first row of data.
    pub first: usize,
    pub shape: Shape,
    /// Says what was taken for a title.
    pub warning: Option<Warning>,
}

/// The header of a table that starts with `rows`.
pub(super) fn find(rows: &[HeadRow], row_noun: &str) -> Result<Header> {
    // The indices below count in `content`.
    let content: Vec<&HeadRow> = rows
        .iter()
        .filter(|row| !row.is_comment && !row.is_blank())
        .collect();
    let body = Body::new(&content);
    let Some(first_sound) = content.iter().position(|row| body.is_data(row)) else {
        return Err(no_data(&content, row_noun));
    };
    let above = &content[..first_sound];

    let names_row = names_row(&content, first_sound, &body);
    let titles = match names_row {
        Some(at) => at,
        None => above.iter().take_while(|row| body.is_title(row)).count(),
    };
    let mut names = match names_row {
        Some(at) => content[at].cells.clone(),
        None => {
            let top = &rows[..index_in(rows, content[first_sound])];
            commented_names(top, body.width).unwrap_or_default()
        }
    };

    // Spoilt rows may precede the first sound one. They are data, so that they get reported.
    let mut first = titles + usize::from(names_row.is_some());
    if (1..first_sound).contains(&first)
        && (body.is_names(above[first]) || is_dashes(above[first]))
        && is_units(above[first - 1], above[first])
    {
        add_time_units(&mut names, above[first]);
        first += 1;
    }
    first += content[first..]
        .iter()
        .take_while(|row| row.is_rule())
        .count();

    // R writes no name over its row names.
    if names.len() + 1 == body.width && body.width > 1 && body.last_is_filled {
        names.insert(0, String::new());
    }
    names.resize(names.len().max(body.width), String::new());
    name_the_clock(&mut names);
    Ok(Header {
        shape: body.shape(content[first_sound], &names),
        names,
        first: content
            .get(first)
            .map_or(rows.len(), |row| index_in(rows, row)),
        warning: title_warning(&content[..titles], row_noun),
    })
}

/// sar prints the time at which it started where the name of its times would stand.
fn name_the_clock(names: &mut [String]) {
    let is_clock =
        |name: &String| date::parse(name.as_bytes()).is_some_and(|stamp| stamp.clock.is_some());
    if names.iter().filter(|name| is_clock(name)).count() == 1 && is_clock(&names[0]) {
        names[0] = "time".to_owned();
    }
}

/// Whether a row of units says of every column that it has none.
fn is_dashes(row: &HeadRow) -> bool {
    row.cells.iter().all(|cell| cell == "-" || cell.is_empty())
}

fn index_in(rows: &[HeadRow], row: &HeadRow) -> usize {
    rows.partition_point(|other| other.place < row.place)
}

/// The row of names: the lowest above the data that could be one, and is nothing else.
fn names_row(content: &[&HeadRow], first_sound: usize, body: &Body) -> Option<usize> {
    for at in (0..first_sound).rev() {
        if !body.is_names(content[at]) {
            continue;
        }
        if at == 0 || !hangs_under_names(content[at - 1], content[at], body) {
            return Some(at);
        }
    }
    is_numbered(content[first_sound], &content[first_sound + 1..]).then_some(first_sound)
}

/// Whether `lower` only looks like names, and holds the units of `upper` or spoilt data.
fn hangs_under_names(upper: &HeadRow, lower: &HeadRow, body: &Body) -> bool {
    let is_adjacent = upper.place + 1 == lower.place;
    is_adjacent && body.is_names(upper) && (is_units(upper, lower) || is_spoilt(upper, lower))
}

/// Of two lines of words, whether the lower is spoilt data and not the header.
fn is_spoilt(upper: &HeadRow, lower: &HeadRow) -> bool {
    let upper_is_sentence = upper.filled() <= 1 && upper.cells[0].contains(' ');
    if upper_is_sentence || upper.filled() < lower.filled() || lower.has_usual_name() {
        return false;
    }
    upper.has_usual_name() || lower.cells.iter().any(|cell| resembles_value(cell))
}

/// Whether a cell is like `12x`, `#DIV/0!` or `about 12`.
fn resembles_value(cell: &str) -> bool {
    cell.starts_with('#')
        || cell.starts_with(char::is_numeric)
        || cell.split(' ').any(|word| is_value(word.as_bytes()))
}

/// Whether `lower` gives the units of the names in `upper`.
fn is_units(upper: &HeadRow, lower: &HeadRow) -> bool {
    let is_header = upper.filled() >= lower.filled().max(2) || name::is_usual(&upper.cells[0]);
    let is_unit = |cell: &String| name::is_unit(cell) || is_rarer_unit(cell);
    let names_each = upper.cells.len() >= lower.filled();
    (is_header || is_dashes(lower)) && names_each && lower.cells.iter().all(is_unit)
}

/// Whether a cell is like `Mbps`, `kB`, `%`, `UTC` or `yyyy-mm-dd`.
fn is_rarer_unit(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let unprefixed = lower.trim_start_matches(['k', 'm', 'g', 't', 'i']);
    RARER_UNITS.contains(&unprefixed) || lower.contains("yyyy") || lower.starts_with("hh:mm")
}

/// Moves the unit of each column of times into its name, where the next stage looks for it.
fn add_time_units(names: &mut [String], units: &HeadRow) {
    for (name, unit) in names.iter_mut().zip(&units.cells) {
        if name::is_time(name) && name::time_unit(unit).is_some() {
            *name = format!("{name} {unit}");
        }
    }
}

/// Whether `row` is the 0, 1, … that pandas writes over columns with no names.
fn is_numbered(row: &HeadRow, rest: &[&HeadRow]) -> bool {
    let has_index = row.cells.len() > 1 && row.cells[0].is_empty();
    let numbers = &row.cells[usize::from(has_index)..];
    let counts_up = numbers
        .iter()
        .enumerate()
        .all(|(at, cell)| *cell == at.to_string());
    if !counts_up || rest.len() < FEWEST_ROWS_UNDER_NUMBERS {
        return false;
    }
    if has_index || numbers.len() >= SURELY_NUMBERED_WIDTH {
        return true;
    }
    // pandas writes a zero among floats as 0.0; a clock that starts at 0 keeps rising.
    let last = numbers.len() - 1;
    let stands_over_floats = rest.iter().all(|row| row.cell(last).contains(&b'.'));
    stands_over_floats
        && !rest.is_sorted_by_key(|row| number::parse(row.cell(last), Decimal::Point))
}

/// Names in the last comment that has one for each column, as NumPy, Zeek and IIS write them.
fn commented_names(rows: &[HeadRow], width: usize) -> Option<Vec<String>> {
    rows.iter()
        .rev()
        .find_map(|row| names_in_comment(row, width))
}

fn names_in_comment(row: &HeadRow, width: usize) -> Option<Vec<String>> {
    if !row.is_comment {
        return None;
    }
    let mut names = row.cells.clone();
    let first = names.first_mut()?;
    *first = first.trim_start_matches(['#', '%', '/', ' ']).to_owned();
    if names.len() == width + 1 && ["", "fields", "Fields:"].contains(&names[0].as_str()) {
        names.remove(0);
    }
    if names.len() != width || names.iter().any(|name| is_value(name.as_bytes())) {
        return None;
    }
    // Over a lone column, any comment would fit.
    (width > 1 || name::is_time(&names[0])).then_some(names)
}

fn title_warning(titles: &[&HeadRow], row_noun: &str) -> Option<Warning> {
    let place = titles.iter().rfind(|row| !row.is_rule())?.place;
    let message = format!("the text down to {row_noun} {place} is taken for a title, and not read");
    Some(Warning::new("title", message))
}

/// Why rows in which no data was found are no table.
fn no_data(content: &[&HeadRow], row_noun: &str) -> Error {
    let error_at =
        |row: &HeadRow, message: &str| Error::data(message).at(format!("{row_noun} {}", row.place));
    for row in content.iter().take(ROWS_ABOVE_JSON) {
        if row.cells[0].starts_with("{\"") || row.cells[0].starts_with("[{") {
            return error_at(row, "this is JSON, with other text above it; remove that");
        }
    }
    match content {
        [] => Error::data(
            "the file holds nothing but blank lines and comments; check the step that wrote it",
        ),
        [only] => error_at(
            only,
            "this header has no rows of data under it; check the step that wrote the file",
        ),
        [_, second, ..] => {
            let example = quoted(&second.cells.join(" "));
            let message = format!(
                "no column holds numbers or dates, as in {example}; \
                 give a table with a column of values or times"
            );
            error_at(second, &message)
        }
    }
}
