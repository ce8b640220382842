//! Text as people save it: its encoding, and the numbers, dates and names in its cells.

pub(crate) mod date;
pub(crate) mod digits;
pub(crate) mod encoding;
pub(crate) mod name;
pub(crate) mod number;

/// Whether a cell is a number, a date or a time of day under any reading.
pub(crate) fn is_value(cell: &[u8]) -> bool {
    number::is_number(cell) || date::parse(cell).is_some()
}

/// A cell without the blanks around it, the no-break kinds included.
#[inline]
pub(crate) fn trim(cell: &[u8]) -> &[u8] {
    match cell {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => match str::from_utf8(cell) {
            Ok(text) => text
                .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
                .as_bytes(),
            Err(_) => cell.trim_ascii(),
        },
    }
}
