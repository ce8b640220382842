//! Numbers with any decimal mark and any thousands separator.

use crate::trace::Decimal;

const MISSING: &[&str] = &[
    "", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", "nil", "-", "–",
    "—", "?", ".", "\\n",
];

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    cell.len() <= 4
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
    if !(1..=18).contains(&cell.len()) {
        return None;
    }
    cell.iter().try_fold(0, |total, byte| {
        byte.is_ascii_digit()
            .then(|| total * 10 + i64::from(byte - b'0'))
    })
}

/// A number in the form that programs write. Separators must stand between groups of three digits,
/// or of two as in India, so that a slip of the mark is an error and not another number.
pub(crate) fn plain(cell: &[u8], mark: Decimal) -> Option<Vec<u8>> {
    let (decimal, separator) = if mark == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let text = super::to_text(cell);
    let mut plain = Vec::with_capacity(cell.len());
    let (mut run, mut groups, mut in_whole_part) = (0, 0, true);
    // Full-width forms lie at a fixed distance from their ASCII twins.
    let narrow = |c: char| {
        if ('！'..='～').contains(&c) {
            char::from((c as u32 - 0xfee0) as u8)
        } else {
            c
        }
    };
    for c in text.chars().map(narrow) {
        if in_whole_part
            && (c == separator
                || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'))
        {
            let leading_zero = groups == 0 && run > 0 && plain[plain.len() - run] == b'0';
            if leading_zero || !(if groups == 0 { 1..=3 } else { 2..=3 }).contains(&run) {
                return None;
            }
            (run, groups) = (0, groups + 1);
            continue;
        }
        let byte = match c {
            '−' => b'-',
            _ if c == decimal => b'.',
            _ if c == separator || !c.is_ascii() => return None,
            _ => c as u8,
        };
        if byte.is_ascii_digit() {
            run += usize::from(in_whole_part);
        } else if !plain.is_empty() || byte == b'.' {
            in_whole_part = false;
        }
        plain.push(byte);
    }
    (groups == 0 || run == 3).then_some(plain)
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

pub(crate) fn survey<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Survey {
    let (mut either, mut bare, mut bare_hundreds, mut ends_in_zero) = (None, false, false, false);
    for (at, cell) in cells.enumerate() {
        if memchr::memchr2(b'.', b',', cell).is_none() {
            let size = parse(cell, Decimal::Point).map_or(0.0, f64::abs);
            (bare, bare_hundreds) = (
                bare || size > 0.0,
                bare_hundreds || (100.0..1000.0).contains(&size),
            );
            continue;
        }
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => return Survey::Settled(Decimal::Point),
            (None, Some(_)) => return Survey::Settled(Decimal::Comma),
            (Some(_), Some(_)) => {
                either.get_or_insert((
                    at,
                    if cell.contains(&b'.') {
                        Decimal::Point
                    } else {
                        Decimal::Comma
                    },
                ));
                ends_in_zero |= cell.ends_with(b"0");
            }
            (None, None) => {}
        }
    }
    match either {
        None => Survey::Silent,
        Some((_, mark)) if !bare => Survey::UnitOnly(mark),
        // A program that writes 987 for 987.000 would write 1.23 for 1.230.
        Some((_, Decimal::Point)) if bare_hundreds && ends_in_zero => {
            Survey::Settled(Decimal::Comma)
        }
        Some((_, Decimal::Comma)) if ends_in_zero => Survey::Settled(Decimal::Point),
        Some((at, mark)) => Survey::Ambiguous(at, mark),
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
