//! The usual rows of delimited text, found from a bit mask of 64 bytes at a time.

use multiversion::multiversion;

use crate::trace::formats::delimited::record::BLANKS;
use crate::trace::text::Span;

/// What makes a row plain: it has no quote and all its fields, and is neither a comment nor the header again.
pub(super) struct PlainRows<'a> {
    pub delimiter: u8,
    pub width: usize,
    pub first_name: &'a [u8],
}

/// A bit for each byte that is one of `marks`.
#[inline(always)]
fn mask(block: &[u8; 64], marks: [u8; 4]) -> u64 {
    let flags = block.map(|byte| {
        u8::from((byte == marks[0]) | (byte == marks[1]) | (byte == marks[2]) | (byte == marks[3]))
    });
    let bits =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags
        .as_chunks()
        .0
        .iter()
        .rev()
        .fold(0, |mask, eight| mask << 8 | bits(eight))
}

impl PlainRows<'_> {
    /// Adds the fields of the plain rows from `at` on, and returns where the first other one starts.
    pub fn split(&self, text: &[u8], at: usize, fields: &mut Vec<Span>) -> usize {
        split(self, text, at, fields)
    }
}

#[multiversion(targets("x86_64+avx2+bmi1"))]
fn split(rows: &PlainRows, text: &[u8], at: usize, fields: &mut Vec<Span>) -> usize {
    let is_padded = rows.delimiter == BLANKS;
    let marks = [
        rows.delimiter,
        b'\n',
        b'"',
        if is_padded { b'\t' } else { b'\n' },
    ];
    let (mut row_start, mut start, mut whole) = (at, at, fields.len());
    'text: for (base, block) in (at..).step_by(64).zip(text[at..].as_chunks().0) {
        let mut bits = mask(block, marks);
        while bits != 0 {
            let end = base + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            let (mark, last) = (
                text[end],
                end - usize::from(end > start && text[end - 1] == b'\r'),
            );
            if last > start || !is_padded {
                fields.push((start, last));
            }
            start = end + 1;
            if mark == b'\n' && fields.len() == whole + rows.width {
                let first = &text[fields[whole].0..];
                let is_word =
                    || first[0].is_ascii_alphabetic() && !first.starts_with(rows.first_name);
                if !(first[0].is_ascii_digit()
                    || (first[0] == b'-' && first[1].is_ascii_digit())
                    || is_word())
                {
                    break 'text;
                }
                (row_start, whole) = (start, fields.len());
            } else if mark == b'\n' || mark == b'"' {
                break 'text;
            }
        }
    }
    fields.truncate(whole);
    row_start
}
