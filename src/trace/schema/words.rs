//! What a column of text that holds neither numbers nor times may have been meant as.

use crate::trace::formats::{Cells, Chunk, Heading};
use crate::trace::text::date::HalfDay;
use crate::trace::text::quantity::{Thing, Unit};
use crate::trace::text::{is_value, number};

/// Enough cells to judge by.
const JUDGED_CELLS: usize = 1024;
/// A date with its weekday, month and zone has no more words; a line of a log has.
const MOST_WORDS_IN_TIME: usize = 8;

#[derive(Default)]
pub(super) struct Words {
    /// The share of the cells that are numbers all the same.
    pub numbers: f64,
    /// Most cells hold a digit.
    pub have_digits: bool,
    /// Most cells hold a clock, or a year and other digits.
    pub resemble_times: bool,
    /// Most cells say AM or PM.
    pub are_half_days: bool,
    /// The cells are units of one kind, and not all the same.
    pub are_mixed_units: bool,
}

impl Words {
    /// There is at least one cell, and none is missing. `numbers` of them are numbers.
    pub fn of(cells: &[&[u8]], numbers: usize) -> Self {
        let judged = &cells[..cells.len().min(JUDGED_CELLS)];
        let most = |test: fn(&[u8]) -> bool| {
            judged.iter().filter(|cell| test(cell)).count() * 2 > judged.len()
        };
        Self {
            numbers: numbers as f64 / cells.len() as f64,
            have_digits: most(|cell| cell.iter().any(u8::is_ascii_digit)),
            resemble_times: most(resembles_time),
            are_half_days: most(|cell| HalfDay::of_cell(cell).is_some()),
            are_mixed_units: are_mixed_units(cells),
        }
    }
}

fn resembles_time(cell: &[u8]) -> bool {
    let count = |mark| cell.iter().filter(|&&byte| byte == mark).count();
    // Addresses have many colons or dots, and paths start with a slash.
    let is_other = count(b':') > 3 || cell.starts_with(b"/") || cell.windows(2).any(|w| w == b"::");
    if is_other || count(b' ') >= MOST_WORDS_IN_TIME {
        return false;
    }
    let mut has_year = false;
    let mut short_numbers = 0;
    for digits in cell.split(|byte| !byte.is_ascii_digit()) {
        match digits {
            [] => {}
            [b'1', b'9', _, _] | [b'2', b'0', _, _] if !has_year => has_year = true,
            [_] | [_, _] => short_numbers += 1,
            // Only the fraction of a second or a zone is longer, and they follow a clock.
            _ if short_numbers < 3 => return false,
            _ => {}
        }
    }
    let has_clock = count(b':') >= 2 && short_numbers >= 3;
    let is_address = count(b'.') >= 3 && !cell.contains(&b' ') && !has_clock;
    !is_address && (has_clock || (has_year && short_numbers > 0 && !is_name(cell)))
}

/// Whether a cell is like `run-2024-1`: one word that starts with a letter.
fn is_name(cell: &[u8]) -> bool {
    cell[0].is_ascii_alphabetic() && !cell.contains(&b' ')
}

fn are_mixed_units(cells: &[&[u8]]) -> bool {
    let Some(first) = stated_unit(cells[0]) else {
        return false;
    };
    let mut varies = false;
    for cell in cells {
        match stated_unit(cell) {
            Some(unit) if unit.ratio_to(first).is_some() => varies |= unit != first,
            _ => return false,
        }
    }
    varies
}

fn stated_unit(cell: &[u8]) -> Option<Unit> {
    let unit = Unit::named(str::from_utf8(cell).ok()?)?;
    (unit.thing != Thing::Unstated).then_some(unit)
}

/// The first cell of a column that is neither a value nor missing.
pub(super) struct FirstWord {
    /// Such as `line 2`.
    pub place: String,
    pub text: String,
}

impl FirstWord {
    pub fn of(chunk: &Chunk, cells: &Cells, heading: &Heading) -> Option<Self> {
        let Cells::Text(spans) = cells else {
            return None;
        };
        let is_word = |cell: &[u8]| !number::is_missing(cell) && !is_value(cell);
        let row = spans.iter().position(|&span| is_word(chunk.cell(span)))?;
        Some(Self {
            place: heading.place(chunk.places[row]),
            text: chunk.string(spans[row]).into_owned(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_and_names_resemble_no_times() {
        for time in ["13 mars 2024 15h04", "13 Okt 15:04:05", "2024-W11-3"] {
            assert!(resembles_time(time.as_bytes()), "{time}");
        }
        for other in [
            "00:11:22:33:44:55",
            "2001:db8::1",
            "10.0.0.1:2049",
            "run-2024-1",
            "Gi1/0/1",
        ] {
            assert!(!resembles_time(other.as_bytes()), "{other}");
        }
    }
}
