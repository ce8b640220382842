//! AM and PM as locales spell them, before or after a clock.

use crate::units::HOUR;

const HALF_DAY: i64 = 12 * HOUR;
/// In lower case, without the dots and spaces that may stand between their letters.
const SPELLINGS: &[(HalfDay, &[&str])] = &[
    (
        HalfDay::First,
        &[
            "am", "vorm", "fm", "dop", "ap", "öö", "πμ", "дп", "ص", "上午", "凌晨", "早上", "午前",
            "오전",
        ],
    ),
    (
        HalfDay::Second,
        &[
            "pm", "nachm", "em", "odp", "ip", "ös", "μμ", "пп", "م", "下午", "中午", "晚上",
            "午後", "오후",
        ],
    ),
];
/// No spelling has more bytes.
const LONGEST: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HalfDay {
    First,
    Second,
}

impl HalfDay {
    /// The half that a cell names, if it holds nothing else.
    pub fn of_cell(cell: &[u8]) -> Option<Self> {
        let (half, length) = Self::at_start(cell)?;
        matches!(cell[length..], [] | [b'.']).then_some(half)
    }

    /// The half that `text` starts with, and the bytes of its name.
    pub(super) fn at_start(text: &[u8]) -> Option<(Self, usize)> {
        let text = text.utf8_chunks().next()?.valid();
        let mut letters = [0; 2 * LONGEST];
        let mut filled = 0;
        for (at, c) in text.char_indices() {
            if filled > 0 && (c == '.' || c.is_whitespace()) {
                continue;
            }
            if !c.is_alphabetic() || filled >= LONGEST {
                return None;
            }
            let lower = c.to_lowercase().next()?;
            filled += lower.encode_utf8(&mut letters[filled..]).len();
            let end = at + c.len_utf8();
            if !text[end..].starts_with(char::is_alphabetic)
                && let Some(half) = Self::spelled(&letters[..filled])
            {
                return Some((half, end));
            }
        }
        None
    }

    fn spelled(letters: &[u8]) -> Option<Self> {
        for &(half, names) in SPELLINGS {
            if names.iter().any(|name| name.as_bytes() == letters) {
                return Some(half);
            }
        }
        None
    }

    /// Nanoseconds since midnight. A clock past 13:00 needs no half, and is left as it is.
    pub fn apply(self, clock: i64) -> i64 {
        match self {
            _ if clock >= HALF_DAY + HOUR => clock,
            Self::First => clock % HALF_DAY,
            Self::Second => clock % HALF_DAY + HALF_DAY,
        }
    }
}
