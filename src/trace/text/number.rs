//! Numbers with any decimal mark and any thousands separator, and the guess of a column's mark.

use crate::trace::Decimal;

/// What programs write for no value, in lower case.
const MISSING: &[&str] = &[
    "", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", "nil", "-", "–",
    "—", "?", ".", "\\n",
];
/// No word of `MISSING` has more bytes, so a longer cell needs no search.
const LONGEST_MISSING: usize = 4;
/// Any number of this many digits fits an `i64`.
const MOST_DIGITS: usize = 18;
/// Seconds since 1970 have had this many digits since 1973. Fewer before a colon are a label.
const EPOCH_DIGITS: usize = 9;

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    cell.len() <= LONGEST_MISSING
        && MISSING
            .iter()
            .any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
}

/// Whether a cell is a number with either decimal mark.
pub(crate) fn is_number(cell: &[u8]) -> bool {
    [Decimal::Point, Decimal::Comma]
        .into_iter()
        .any(|mark| parse(cell, mark).is_some_and(|value| !value.is_nan()))
}

/// An epoch time without the colon that rrdtool puts after it. Any other cell is left as it is.
pub(crate) fn without_colon(cell: &[u8]) -> &[u8] {
    match cell.strip_suffix(b":") {
        Some(digits) if digits.len() >= EPOCH_DIGITS && whole(digits).is_some() => digits,
        _ => cell,
    }
}

/// The number in a cell whose decimal mark is `mark`.
#[inline]
pub(crate) fn parse(cell: &[u8], mark: Decimal) -> Option<f64> {
    if mark == Decimal::Point
        && let Ok(value) = fast_float2::parse(cell)
    {
        return Some(value);
    }
    fast_float2::parse(plain(cell, mark)?).ok()
}

/// A number of up to 18 digits and nothing else.
#[inline]
pub(crate) fn whole(cell: &[u8]) -> Option<i64> {
    if !(1..=MOST_DIGITS).contains(&cell.len()) {
        return None;
    }
    let mut value = 0;
    for byte in cell {
        if !byte.is_ascii_digit() {
            return None;
        }
        value = value * 10 + i64::from(byte - b'0');
    }
    Some(value)
}

/// The ASCII twin of a full-width form, which lies at a fixed distance from it.
fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

/// Whether `c` separates thousands whatever the decimal mark is.
fn is_space_or_apostrophe(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
}

/// Whether a separator may follow these digits. Groups have three, or two as in India.
fn is_group(digits: &[u8], is_first: bool) -> bool {
    if is_first {
        (1..=3).contains(&digits.len()) && digits[0] != b'0'
    } else {
        (2..=3).contains(&digits.len())
    }
}

/// A number in the form that programs write. Separators must stand between groups of digits, so
/// that a slip of the mark is an error and not another number.
pub(crate) fn plain(cell: &[u8], mark: Decimal) -> Option<Vec<u8>> {
    let decimal = if mark == Decimal::Point { '.' } else { ',' };
    let separator = if mark == Decimal::Point { ',' } else { '.' };
    let mut plain = Vec::with_capacity(cell.len());
    let mut group_digits = 0;
    let mut is_grouped = false;
    let mut in_whole_part = true;
    for c in super::to_text(cell).chars().map(narrow) {
        if in_whole_part && (c == separator || is_space_or_apostrophe(c)) {
            if !is_group(&plain[plain.len() - group_digits..], !is_grouped) {
                return None;
            }
            group_digits = 0;
            is_grouped = true;
            continue;
        }
        let byte = match c {
            '−' => b'-',
            _ if c == decimal => b'.',
            _ if c == separator || !c.is_ascii() => return None,
            _ => c as u8,
        };
        if byte.is_ascii_digit() {
            group_digits += usize::from(in_whole_part);
        } else if !plain.is_empty() || byte == b'.' {
            in_whole_part = false;
        }
        plain.push(byte);
    }
    (!is_grouped || group_digits == 3).then_some(plain)
}

/// What some cells say about their decimal mark.
#[derive(Debug, PartialEq)]
pub(crate) enum Survey {
    /// None holds a point or a comma.
    Silent,
    Settled(Decimal),
    /// All are like 1,234, so the mark only changes the unit. This is the mark that they hold.
    UnitOnly(Decimal),
    /// Cells like 987 stand beside cells like this one, 1,234, with this mark.
    Ambiguous(usize, Decimal),
}

/// Looks for a cell that only one mark can read, and failing that for weaker signs.
pub(crate) fn survey<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Survey {
    // A cell is doubtful if it is like 1,234, and bare if it has no mark.
    let mut first_doubtful = None;
    let mut doubtful_ends_in_zero = false;
    let mut has_bare = false;
    let mut has_bare_hundreds = false;
    for (at, cell) in cells.enumerate() {
        if memchr::memchr2(b'.', b',', cell).is_none() {
            let size = parse(cell, Decimal::Point).map_or(0.0, f64::abs);
            has_bare |= size > 0.0;
            has_bare_hundreds |= (100.0..1000.0).contains(&size);
            continue;
        }
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => return Survey::Settled(Decimal::Point),
            (None, Some(_)) => return Survey::Settled(Decimal::Comma),
            (Some(_), Some(_)) => {
                let mark = if cell.contains(&b'.') {
                    Decimal::Point
                } else {
                    Decimal::Comma
                };
                first_doubtful.get_or_insert((at, mark));
                doubtful_ends_in_zero |= cell.ends_with(b"0");
            }
            (None, None) => {}
        }
    }
    let Some((at, mark)) = first_doubtful else {
        return Survey::Silent;
    };
    match mark {
        _ if !has_bare => Survey::UnitOnly(mark),
        // A program that writes 987 for 987.000 would write 1.23 for 1.230.
        Decimal::Point if has_bare_hundreds && doubtful_ends_in_zero => {
            Survey::Settled(Decimal::Comma)
        }
        Decimal::Comma if doubtful_ends_in_zero => Survey::Settled(Decimal::Point),
        _ => Survey::Ambiguous(at, mark),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_stand_only_between_groups() {
        for (text, value) in [
            ("1,234.5", 1234.5),
            ("−1 234 567", -1_234_567.0),
            ("12,34,567", 1_234_567.0),
            ("1'000", 1e3),
        ] {
            assert_eq!(
                parse(text.as_bytes(), Decimal::Point),
                Some(value),
                "{text}"
            );
        }
        for (text, value) in [
            ("1.234,5", 1234.5),
            ("-0,25", -0.25),
            ("1,5e3", 1500.0),
            (",5", 0.5),
        ] {
            assert_eq!(
                parse(text.as_bytes(), Decimal::Comma),
                Some(value),
                "{text}"
            );
        }
        for bad in [
            "1,5",
            "0,123",
            "1234,567",
            "1.5,000",
            "192.168.1.1",
            "1 2",
            ",123",
            "1,234,",
        ] {
            assert_eq!(parse(bad.as_bytes(), Decimal::Point), None, "{bad}");
        }
    }

    #[test]
    fn the_mark_is_settled_from_all_cells() {
        let of = |cells: &str| survey(cells.split(';').map(str::as_bytes));
        assert_eq!(of("1;2"), Survey::Silent);
        assert_eq!(of("1,234;2,5"), Survey::Settled(Decimal::Comma));
        assert_eq!(of("987;1,234;1,230"), Survey::Settled(Decimal::Point));
        assert_eq!(of("987;1.234;1.230"), Survey::Settled(Decimal::Comma));
        assert_eq!(of("1.234;5.678"), Survey::UnitOnly(Decimal::Point));
        assert_eq!(of("987;1,234"), Survey::Ambiguous(1, Decimal::Comma));
    }
}
