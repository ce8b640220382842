//! Where the fields of a line are not its cells: a stamp or an amount in several words, and free
//! text at the end. The first rows show both.

use super::record::BLANKS;
use super::tool::NO_CELL;
use crate::trace::formats::header::HeadRow;
use crate::trace::text::{Span, date, is_value, name, number};

/// The rows that are judged: enough to outvote a few odd ones.
const JUDGED_ROWS: usize = 1000;
/// Fewer rows than this agree by chance.
const FEWEST_ROWS: usize = 8;
/// Stamps and free text are sought among this many fields.
const JUDGED_FIELDS: usize = 64;
/// Rows agree if at most one in this many differs, as a spoilt row or a notice does.
const ROWS_PER_ODD_ONE: usize = 20;
/// `Wed, 13 Mar 2024` has the most words that stand before a clock.
const MOST_DATE_WORDS: usize = 4;
/// What a column of free text is called.
const FREE_TEXT_NAMES: [&str; 12] = [
    "message",
    "msg",
    "info",
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "details",
    "remark",
    "remarks",
    "text",
];

/// Neighbouring fields that are one cell. It stands in the column `home` and leaves the others
/// empty, so that every column keeps the position of its field.
#[derive(Clone, Copy)]
struct Join {
    first: usize,
    home: usize,
    last: usize,
    /// A date of one word stands before the cell, in a column of its own.
    follows_date: bool,
}

#[derive(Clone, Default)]
pub(super) struct Layout {
    joins: Vec<Join>,
    /// The column that takes the rest of the line.
    pub free_text: Option<usize>,
}

impl Layout {
    /// Finds the layout of the first `rows` of a text, and recasts them by it.
    pub fn settle(rows: &mut [HeadRow], delimiter: u8) -> Self {
        let mut layout = Self::default();
        if delimiter == BLANKS {
            let body = judged(rows);
            layout.joins.extend(stamp(&body));
            layout.joins.extend(amounts(&body));
            layout.joins.sort_by_key(|join| join.first);
            let width = body.iter().map(|row| row.cells.len()).min().unwrap_or(0);
            for row in rows.iter_mut() {
                layout.recast(row, width);
            }
        }
        layout.free_text = free_text(rows, delimiter);
        if let Some(column) = layout.free_text {
            for row in rows {
                row.cells.truncate(column + 1);
            }
        }
        layout
    }

    /// The cell of a column among the `fields` of a row.
    #[inline]
    pub fn cell(&self, fields: &[Span], column: usize) -> Span {
        for join in &self.joins {
            if (join.first..=join.last).contains(&column) && join.last < fields.len() {
                let whole = (fields[join.first].0, fields[join.last].1);
                return if column == join.home { whole } else { NO_CELL };
            }
        }
        fields.get(column).copied().unwrap_or(NO_CELL)
    }

    pub fn has_joins(&self) -> bool {
        !self.joins.is_empty()
    }

    pub fn is_joined(&self, column: usize) -> bool {
        let mut joins = self.joins.iter();
        joins.any(|join| join.first < join.last && (join.first..=join.last).contains(&column))
    }

    fn recast(&self, row: &mut HeadRow, width: usize) {
        if row.values() == 0 {
            self.spread_names(row, width);
            return;
        }
        for join in &self.joins {
            if let Some(words) = row.cells.get_mut(join.first..=join.last)
                && is_value(words.join(" ").as_bytes())
            {
                let whole = words.join(" ");
                words.fill(String::new());
                row.cells[join.home] = whole;
            }
        }
    }

    /// A header has one name for a cell of several words, so the names after it must move right.
    fn spread_names(&self, row: &mut HeadRow, width: usize) {
        let mark = usize::from(row.is_comment && row.text(0).len() == 1);
        let lacking = (width + mark).saturating_sub(row.cells.len());
        let mut nameless = Vec::new();
        let mut date_words = Vec::new();
        for join in &self.joins {
            nameless.extend(join.home + 1..=join.last);
            date_words.extend(join.first - usize::from(join.follows_date)..join.home);
        }
        // The date may have a name of its own.
        if lacking == nameless.len() + date_words.len() {
            nameless.extend(date_words);
        } else if lacking + 1 == nameless.len() + date_words.len() {
            nameless.extend(date_words.into_iter().skip(1));
        }
        if lacking != nameless.len() {
            return;
        }
        nameless.sort_unstable();
        for column in nameless {
            let at = (column + mark).min(row.cells.len());
            row.cells.insert(at, String::new());
        }
    }
}

/// Rows from below any titles that have their first value where most have it, as a summary has not.
fn judged(rows: &[HeadRow]) -> Vec<&HeadRow> {
    let first_value = |row: &HeadRow| row.cells.iter().position(|cell| is_value(cell.as_bytes()));
    let mut body: Vec<&HeadRow> = rows.iter().filter(|row| !row.is_comment).collect();
    body.drain(..body.len() / 4);
    body.truncate(JUDGED_ROWS);
    let mut places: Vec<usize> = body.iter().filter_map(|row| first_value(row)).collect();
    places.sort_unstable();
    let Some(&usual) = places.get(places.len() / 2) else {
        return Vec::new();
    };
    body.retain(|row| is_value(row.text(usual).as_bytes()));
    body
}

fn agree(body: &[&HeadRow], test: impl Fn(&HeadRow) -> bool) -> bool {
    let most_odd = body.len() / ROWS_PER_ODD_ONE;
    !body.is_empty() && body.iter().filter(|row| !test(row)).nth(most_odd).is_none()
}

fn parse_words(row: &HeadRow, first: usize, last: usize) -> Option<date::Stamp> {
    date::parse(row.cells.get(first..=last)?.join(" ").as_bytes())
}

/// The first clock, with the words around it that belong to it.
fn stamp(body: &[&HeadRow]) -> Option<Join> {
    let has_clock = |row: &HeadRow, column| {
        let stamp = parse_words(row, column, column);
        row.text(column).contains(':') && stamp.is_some_and(|stamp| stamp.clock.is_some())
    };
    let home = (0..JUDGED_FIELDS).find(|&column| agree(body, |row| has_clock(row, column)))?;
    let starts_date = |&first: &usize| agree(body, |row| parse_words(row, first, home).is_some());
    let first = (home.saturating_sub(MOST_DATE_WORDS)..home).find(starts_date);
    let first = first.unwrap_or(home);
    let mut last = home;
    while agree(body, |row| continues_stamp(row, first, last + 1)) {
        last += 1;
    }
    let follows_date = first + 1 == home;
    Some(Join {
        first: if follows_date { home } else { first },
        home,
        last,
        follows_date,
    })
}

/// Whether the word in `column` is the AM or PM, the zone or the year of the stamp before it.
fn continues_stamp(row: &HeadRow, first: usize, column: usize) -> bool {
    let Some(longer) = parse_words(row, first, column) else {
        return false;
    };
    let word = row.text(column).trim_end_matches(']');
    if number::whole(word.as_bytes()).is_some() {
        // Only the form of `date`, `Wed Mar 13 15:04:05 2024`, ends in its year.
        let is_word = |column| row.text(column).starts_with(char::is_alphabetic);
        return word.len() == 4 && is_word(first) && is_word(first + 1);
    }
    let is_half_day = matches!(word.to_lowercase().replace('.', "").as_str(), "am" | "pm");
    let had_zone = parse_words(row, first, column - 1).is_some_and(|stamp| stamp.zone.is_some());
    // A short number with a sign is a value, such as a level of -70.
    let may_be_zone = word.starts_with(char::is_alphabetic) || is_offset(word);
    is_half_day || (may_be_zone && !had_zone && longer.zone.is_some())
}

fn is_offset(word: &str) -> bool {
    word.len() >= "+0000".len() && ["00", "30", "45"].iter().any(|end| word.ends_with(end))
}

/// Numbers whose unit is the next word, which may change from `kB/s` to `MB/s`. A lone letter
/// is more likely a key.
fn amounts(body: &[&HeadRow]) -> Vec<Join> {
    let mut joins = Vec::new();
    for home in 0..JUDGED_FIELDS {
        let last = home + 1;
        let is_amount = |row: &HeadRow| {
            let whole = format!("{} {}", row.text(home), row.text(last));
            number::is_number(row.text(home).as_bytes())
                && row.text(last).starts_with(char::is_alphabetic)
                && row.text(last).len() > 1
                && is_value(whole.as_bytes())
                && date::parse(whole.as_bytes()).is_none()
        };
        if agree(body, is_amount) {
            joins.push(Join {
                first: home,
                home,
                last,
                follows_date: false,
            });
        }
    }
    joins
}

fn is_word(cell: &str) -> bool {
    !is_value(cell.as_bytes()) && !number::is_missing(cell.as_bytes())
}

/// The column from which the rows are free text, if they vary in width and end in words.
fn free_text(rows: &[HeadRow], delimiter: u8) -> Option<usize> {
    let named = named_last_column(rows);
    if named.is_none() && delimiter != BLANKS {
        return None;
    }
    let body = judged(rows);
    if body.len() < FEWEST_ROWS {
        return None;
    }
    let usual_width = body[body.len() / 2].cells.len();
    let is_even = agree(&body, |row| row.cells.len() == usual_width);
    let column = match named {
        Some(column) => column,
        None if is_even => return None,
        None => (0..JUDGED_FIELDS).find(|&column| !is_alike(&body, column))?,
    };
    let has_values = body[0]
        .cells
        .iter()
        .take(column)
        .any(|cell| is_value(cell.as_bytes()));
    let longer: Vec<&&HeadRow> = body.iter().filter(|row| row.cells.len() > column).collect();
    let has_words = |row: &HeadRow| row.cells[column..].iter().any(|cell| is_word(cell));
    let wordy = longer.iter().filter(|row| has_words(row)).count();
    // A number that is cut at its comma would push another into the column of the text.
    let starts_in_words = longer
        .iter()
        .all(|row| !is_value(row.text(column).as_bytes()));
    let is_safe = delimiter == BLANKS || starts_in_words;
    (has_values && is_safe && wordy * 2 > longer.len()).then_some(column)
}

/// The last column of the header, if its name is one for free text.
fn named_last_column(rows: &[HeadRow]) -> Option<usize> {
    let first_row = rows.iter().position(|row| row.values() > 0)?;
    let header = rows[..first_row].last()?;
    let mark = usize::from(header.is_comment && header.text(0).len() == 1);
    let column = header.cells.len().checked_sub(1 + mark)?;
    let last = header.cells.last()?;
    let is_text = |known: &&str| name::same(last, known);
    FREE_TEXT_NAMES.iter().any(is_text).then_some(column)
}

/// Whether all rows have the column, and it holds words in all of them or in none.
fn is_alike(body: &[&HeadRow], column: usize) -> bool {
    agree(body, |row| {
        row.cells.len() > column && !is_word(row.text(column))
    }) || agree(body, |row| {
        row.cells.len() > column + 1 && is_word(row.text(column))
    })
}
