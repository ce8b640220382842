//! Splits delimited text into records and fields, in place.

use crate::Error;
use crate::trace::formats::lines;
use crate::trace::limits::{self, COLUMNS};
use crate::trace::text::Span;

/// Stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';
/// Stands for no delimiter: the line is the field.
pub(super) const WHOLE_LINE: u8 = b'\n';

/// What [`split`] found.
#[derive(Debug, PartialEq)]
pub(super) enum Split {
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

impl Split {
    /// The error for a record in `line` that could not be split.
    pub fn error(&self, line: u64) -> Error {
        let error = match self {
            Self::TooManyFields => limits::too_many_columns(),
            _ => Error::data("a quote opens here and does not close; remove it, or close it"),
        };
        error.at(format!("line {line}"))
    }
}

/// Puts the fields of the record at `at` into `fields`, without their quotes.
///
/// `is_last` says that no text follows, so that its end is the end of a line. A record may have
/// `most_fields`, or as many as any table may if that is more.
#[inline]
pub(super) fn split(
    text: &[u8],
    mut at: usize,
    delimiter: u8,
    is_last: bool,
    most_fields: usize,
    fields: &mut Vec<Span>,
) -> Split {
    let syntax = Syntax { text, delimiter };
    let mut lines = 1;
    // After one bracket that does not close, no other is tried, so that a line is read once.
    let mut may_hold_json = delimiter != WHOLE_LINE;
    fields.clear();
    loop {
        let start = syntax.skip_blanks(at);
        let mut json_end = None;
        if may_hold_json && syntax.starts_json(start) {
            json_end = syntax.json_end(start);
            may_hold_json = json_end.is_some();
        }
        if let Some(end) = json_end {
            let quote = usize::from(text[start] == b'"');
            fields.push((start + quote, end - quote));
            at = syntax.field_end(end);
        } else if syntax.opens_quote(start) {
            let (end, line_breaks) = match syntax.closing_quote(start + 1) {
                Quote::Closed { at, line_breaks } => (at, line_breaks),
                Quote::Open if !is_last => return Split::Incomplete,
                Quote::Open | Quote::Stray => return Split::StrayQuote,
            };
            fields.push((start + 1, end));
            lines += line_breaks;
            at = end + 1;
            if delimiter != BLANKS {
                at = syntax.skip_blanks(at);
            }
        } else {
            at = syntax.field_end(start);
            if at > start || delimiter != BLANKS {
                let has_return = at > start && text[at - 1] == b'\r';
                fields.push((start, at - usize::from(has_return)));
            }
        }
        match text.get(at) {
            Some(b'\n') => {
                return Split::Record {
                    next: at + 1,
                    lines,
                };
            }
            Some(_) if fields.len() > most_fields.max(COLUMNS) => return Split::TooManyFields,
            Some(_) => at += 1,
            None if is_last => return Split::Record { next: at, lines },
            None => return Split::Incomplete,
        }
    }
}

/// How a quoted field ends.
enum Quote {
    Closed {
        at: usize,
        line_breaks: u64,
    },
    /// The text ends first.
    Open,
    /// It would swallow other rows.
    Stray,
}

/// A text, and what its bytes mean under one delimiter.
#[derive(Clone, Copy)]
struct Syntax<'a> {
    text: &'a [u8],
    delimiter: u8,
}

impl Syntax<'_> {
    #[inline]
    fn is_blank(self, byte: u8) -> bool {
        byte == b' ' || byte == b'\r' || (byte == b'\t' && self.delimiter != b'\t')
    }

    #[inline]
    fn ends_field(self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || (byte == b'\t' && self.delimiter == BLANKS)
    }

    #[inline]
    fn skip_blanks(self, mut at: usize) -> usize {
        while at < self.text.len() && self.is_blank(self.text[at]) {
            at += 1;
        }
        at
    }

    /// The end of a field that has no quotes.
    #[inline]
    fn field_end(self, mut at: usize) -> usize {
        while at < self.text.len() && !self.ends_field(self.text[at]) {
            at += 1;
        }
        at
    }

    /// Between blanks, a quote that does not close in its line is a character like any other.
    #[inline]
    fn opens_quote(self, at: usize) -> bool {
        if self.text.get(at) != Some(&b'"') {
            return false;
        }
        self.delimiter != BLANKS || self.closes_in_its_line(at)
    }

    fn closes_in_its_line(self, quote: usize) -> bool {
        let line_end = lines::next_start(self.text, quote).unwrap_or(self.text.len());
        let line = Self {
            text: &self.text[..line_end],
            ..self
        };
        matches!(line.closing_quote(quote + 1), Quote::Closed { .. })
    }

    /// Whether the field at `at` starts as JSON does, in quotes or bare.
    #[inline]
    fn starts_json(self, at: usize) -> bool {
        match self.text[at..] {
            [b'{', ..] | [b'"', b'{', b'"' | b'\\', ..] => true,
            [b'[', ..] => self.delimiter != BLANKS,
            _ => false,
        }
    }

    /// The end of that JSON, if its brackets close in this line and end the field. Scripts write it
    /// with no regard for the delimiters and quotes in it.
    fn json_end(self, start: usize) -> Option<usize> {
        let is_quoted = self.text[start] == b'"';
        let mut depth = 0;
        for (at, byte) in (start..).zip(&self.text[start..]) {
            match byte {
                b'\n' => break,
                b'{' | b'[' => depth += 1,
                b'}' | b']' if depth > 1 => depth -= 1,
                b'}' | b']' => {
                    let last = at + usize::from(is_quoted);
                    let is_whole = !is_quoted || self.text.get(last) == Some(&b'"');
                    return (is_whole && self.closes(last)).then_some(last + 1);
                }
                _ => {}
            }
        }
        None
    }

    /// Whether the field ends after the quote at `quote`.
    #[inline]
    fn closes(self, quote: usize) -> bool {
        let Some(&next) = self.text.get(self.skip_blanks(quote + 1)) else {
            return true;
        };
        self.ends_field(next) || (self.delimiter == BLANKS && self.is_blank(self.text[quote + 1]))
    }

    /// Seeks the end of the quoted field whose content starts at `at`.
    #[inline]
    fn closing_quote(self, mut at: usize) -> Quote {
        let text = self.text;
        let mut line_breaks = 0;
        let mut has_lone_quote = false;
        while let Some(skip) = memchr::memchr2(b'"', b'\n', &text[at..]) {
            at += skip;
            match text[at..] {
                [b'\n', ..] => line_breaks += 1,
                // A doubled quote, unless it is one after a backslash and then the closing one.
                [b'"', b'"', ..] if !(text[at - 1] == b'\\' && self.closes(at + 1)) => at += 1,
                _ if self.closes(at) => return Quote::Closed { at, line_breaks },
                _ => has_lone_quote = true,
            }
            // Sloppy quotes are harmless within a line; across lines they would swallow rows.
            if has_lone_quote && line_breaks > 0 {
                return Quote::Stray;
            }
            at += 1;
        }
        Quote::Open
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
