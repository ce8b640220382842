//! The usual rows of delimited text, found from a bit mask of 64 bytes at a time.
//!
//! This is the hot loop of reading text. It stops at any row that needs judgement.

use multiversion::multiversion;

use super::record::BLANKS;
use super::summary::may_start_with_label;
use crate::trace::text::Span;

/// What makes a row plain: it has no quote and all its fields, and is no comment, no summary
/// and not the header again.
pub(super) struct PlainRows<'a> {
    pub delimiter: u8,
    pub width: usize,
    pub first_name: &'a [u8],
    /// A column whose cells start with a digit.
    pub probe: usize,
    /// A header or a notice may start with the time, as those of sar do.
    pub has_stamped_notices: bool,
}

/// A bit for each byte that is one of `marks`.
#[inline(always)]
fn mask(block: &[u8; 64], marks: [u8; 4]) -> u64 {
    let flags = block.map(|byte| {
        u8::from((byte == marks[0]) | (byte == marks[1]) | (byte == marks[2]) | (byte == marks[3]))
    });
    let mut mask = 0;
    for eight in flags.as_chunks().0.iter().rev() {
        // The product gathers the low bits of eight bytes in the top one.
        let bits = u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        mask = mask << 8 | bits;
    }
    mask
}

impl PlainRows<'_> {
    /// Adds the fields of the plain rows from `at` on, and returns where they end.
    pub fn split(&self, text: &[u8], at: usize, fields: &mut Vec<Span>) -> usize {
        split(self, text, at, fields)
    }

    /// Whether the `row` of fields in `text` can only be data.
    #[inline(always)]
    fn is_data(&self, text: &[u8], row: &[Span]) -> bool {
        let start = &text[row[0].0..];
        let has_number = || matches!(text[row[self.probe].0], b'0'..=b'9' | b'-');
        if start[0].is_ascii_alphabetic() {
            let is_name = start[0] == self.first_initial() && start.starts_with(self.first_name);
            return !is_name && !may_start_with_label(start) && has_number();
        }
        let is_number =
            start[0].is_ascii_digit() || (start[0] == b'-' && start[1].is_ascii_digit());
        is_number && has_number()
    }

    #[inline(always)]
    fn first_initial(&self) -> u8 {
        self.first_name.first().copied().unwrap_or(0)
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
    let digits_suffice = !rows.has_stamped_notices;
    let mut row_start = at;
    let mut field_start = at;
    // The fields before this index belong to whole rows.
    let mut kept = fields.len();
    'text: for (base, block) in (at..).step_by(64).zip(text[at..].as_chunks().0) {
        let mut bits = mask(block, marks);
        while bits != 0 {
            let mark_at = base + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            let mark = text[mark_at];
            let has_return = mark_at > field_start && text[mark_at - 1] == b'\r';
            let field_end = mark_at - usize::from(has_return);
            if field_end > field_start || !is_padded {
                fields.push((field_start, field_end));
            }
            field_start = mark_at + 1;
            if mark == b'\n' && fields.len() == kept + rows.width {
                let is_sure = digits_suffice && text[fields[kept].0].is_ascii_digit();
                if !is_sure && !rows.is_data(text, &fields[kept..]) {
                    break 'text;
                }
                row_start = field_start;
                kept = fields.len();
            } else if mark == b'\n' || mark == b'"' {
                break 'text;
            }
        }
    }
    fields.truncate(kept);
    row_start
}
