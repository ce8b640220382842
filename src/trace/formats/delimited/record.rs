//! Splits delimited text into records and fields, in place.
//!
//! The `csv` crate copies each field and has no form for columns padded with spaces.

use crate::trace::limits::COLUMNS;
use crate::trace::text::Span;

/// Stands for any run of spaces and tabs.
pub(crate) const BLANKS: u8 = b' ';
/// Stands for no delimiter: the line is the field.
pub(crate) const WHOLE_LINE: u8 = b'\n';

/// What [`split`] found.
#[derive(Debug, PartialEq)]
pub(crate) enum Split {
    /// The next record starts at `next`, `lines` lines on.
    Record {
        next: usize,
        lines: u64,
    },
    /// The text ends inside the record.
    Incomplete,
    /// A quote opens and does not close before a delimiter.
    StrayQuote,
    TooManyFields,
}

/// Puts the fields of the record at `at` into `fields`, without their quotes.
/// `last` says that no text follows, so that its end is the end of a line.
#[inline]
pub(crate) fn split(
    text: &[u8],
    mut at: usize,
    delimiter: u8,
    last: bool,
    most: usize,
    fields: &mut Vec<Span>,
) -> Split {
    let is_blank =
        |byte: u8| byte == b' ' || byte == b'\r' || (byte == b'\t' && delimiter != b'\t');
    let skip_blanks = |at: usize| {
        at + text[at..]
            .iter()
            .take_while(|&&byte| is_blank(byte))
            .count()
    };
    let ends_field =
        |byte: u8| byte == delimiter || byte == b'\n' || (byte == b'\t' && delimiter == BLANKS);
    let mut lines = 1;
    fields.clear();
    loop {
        at = skip_blanks(at);
        if text.get(at) == Some(&b'"') {
            let closes = |quote: usize| match text.get(skip_blanks(quote + 1)) {
                Some(&byte) => {
                    ends_field(byte) || (delimiter == BLANKS && is_blank(text[quote + 1]))
                }
                None => true,
            };
            let (start, mut end, mut breaks, mut lone) = (at + 1, at + 1, 0, false);
            loop {
                let Some(skip) = memchr::memchr2(b'"', b'\n', &text[end..]) else {
                    return if last {
                        Split::StrayQuote
                    } else {
                        Split::Incomplete
                    };
                };
                end += skip;
                match text[end..] {
                    [b'\n', ..] => breaks += 1,
                    [b'"', b'"', ..] if !(text[end - 1] == b'\\' && closes(end + 1)) => end += 1,
                    _ if closes(end) => break,
                    _ => lone = true,
                }
                // Sloppy quotes are harmless within a line; across lines they would swallow rows.
                if lone && breaks > 0 {
                    return Split::StrayQuote;
                }
                end += 1;
            }
            fields.push((start, end));
            lines += breaks;
            at = if delimiter == BLANKS {
                end + 1
            } else {
                skip_blanks(end + 1)
            };
        } else {
            let start = at;
            at += text[at..]
                .iter()
                .position(|&byte| ends_field(byte))
                .unwrap_or(text.len() - at);
            if at > start || delimiter != BLANKS {
                fields.push((start, at - usize::from(at > start && text[at - 1] == b'\r')));
            }
        }
        match text.get(at) {
            Some(b'\n') => {
                return Split::Record {
                    next: at + 1,
                    lines,
                };
            }
            Some(_) if fields.len() > most.max(COLUMNS) => return Split::TooManyFields,
            Some(_) => at += 1,
            None if last => return Split::Record { next: at, lines },
            None => return Split::Incomplete,
        }
    }
}

/// Whether a line is written as a comment. A spreadsheet's `#N/A` or `#DIV/0!` is a value gone wrong.
#[inline]
pub(crate) fn is_comment(line: &[u8]) -> bool {
    match line.trim_ascii_start() {
        [b'#', rest @ ..] => ![
            "N/A", "DIV/", "VALUE!", "NUM!", "REF!", "NAME?", "NULL!", "####",
        ]
        .iter()
        .any(|error| {
            rest.starts_with(error.as_bytes()) && (*error != "####" || rest.trim_ascii().len() < 12)
        }),
        [b'%', ..] | [b'/', b'/', ..] => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(text: &str, delimiter: u8) -> Result<Vec<&str>, Split> {
        let mut spans = Vec::new();
        match split(text.as_bytes(), 0, delimiter, true, 0, &mut spans) {
            Split::Record { .. } => Ok(spans
                .iter()
                .map(|&(start, end)| &text[start..end])
                .collect()),
            other => Err(other),
        }
    }

    #[test]
    fn quotes_follow_rfc_4180() {
        assert_eq!(
            fields("a, \"b,\"\"c\"\"\" ,\"d\ne\",\r\nf", b','),
            Ok(vec!["a", "b,\"\"c\"\"", "d\ne", ""])
        );
        assert_eq!(
            fields("  1.5 \t \"a b\"  2 \r\n3", BLANKS),
            Ok(vec!["1.5", "a b", "2"])
        );
        assert_eq!(fields("\t1\t\t2", b'\t'), Ok(vec!["", "1", "", "2"]));
    }

    #[test]
    fn an_open_quote_swallows_no_rows() {
        assert_eq!(
            fields("\"a,1\nb,2\n\"c\",3\n", b','),
            Err(Split::StrayQuote)
        );
        assert_eq!(fields("\"a,1\nb,2\n", b','), Err(Split::StrayQuote));
    }
}
