//! Takes a cell apart into the numbers of a date, a month's name, a clock and a zone.

use super::half_day::HalfDay;
use super::words::Word;
use crate::trace::text::number;
use crate::units::{HOUR, MINUTE, SECOND};

/// The decimal places of a second that nanoseconds hold.
const NANO_PLACES: usize = 9;

/// What a cell holds, before it is known which of its numbers is the day.
#[derive(Default)]
pub(super) struct Parts {
    numbers: [(u32, usize); 3],
    number_count: usize,
    /// A month that is given by its name.
    pub month: Option<u32>,
    /// Nanoseconds since midnight.
    pub clock: Option<i64>,
    /// Nanoseconds east of Greenwich.
    pub zone: Option<i64>,
    /// The `T` of ISO 8601 has gone by.
    after_t: bool,
    half_day: Option<HalfDay>,
}

impl Parts {
    /// `None` if the cell holds anything that has no place in a date.
    #[inline]
    pub fn of(cell: &[u8]) -> Option<Self> {
        let mut parts = Self::default();
        let mut text = Scanner { rest: cell };
        while let Some(&byte) = text.rest.first() {
            match byte {
                b'0'..=b'9' => parts.read_digits(&mut text)?,
                b'+' | b'-' if parts.expects_offset() => {
                    if text.is_at_end_of_period() {
                        break;
                    }
                    parts.zone = Some(text.offset()?);
                }
                b'_' | b'-' if parts.expects_clock() => parts.read_packed_clock(&mut text)?,
                // Kibana writes `Mar 13, 2024 @ 15:04:05.000`.
                b'@' if parts.expects_clock() => text.advance(),
                b'a'..=b'z' | b'A'..=b'Z' => parts.read_word(&mut text)?,
                b' ' | b'-' | b'/' | b'.' | b',' | b':' | b'[' | b']' | b'_' => text.advance(),
                // The 年, 月 and 日 of East Asian dates, or a no-break space.
                0x80.. => {
                    if parts.read_half_day(&mut text).is_none() {
                        text.advance();
                    }
                }
                _ => return None,
            }
        }
        if let Some(half) = parts.half_day {
            parts.clock = Some(half.apply(parts.clock?));
        }
        Some(parts)
    }

    /// The numbers of the date in their order, each with its count of digits.
    pub fn numbers(&self) -> &[(u32, usize)] {
        &self.numbers[..self.number_count]
    }

    /// Whether a sign here starts the offset of a zone, and is no dash within the date.
    fn expects_offset(&self) -> bool {
        let date_parts = self.number_count + usize::from(self.month.is_some());
        self.clock.is_some() && (self.number_count == 0 || date_parts == 3 || self.after_t)
    }

    /// Whether the date is whole, and no clock has come yet.
    #[inline]
    fn expects_clock(&self) -> bool {
        let date_parts = self.number_count + usize::from(self.month.is_some());
        self.clock.is_none() && (date_parts == 3 || self.numbers[0].1 == "YYYYMMDD".len())
    }

    /// Passes over the mark after a date, and reads a clock such as `134004` if one follows.
    /// After a space such digits would be a column of their own.
    fn read_packed_clock(&mut self, text: &mut Scanner) -> Option<()> {
        text.advance();
        let digits = text.rest.iter().take_while(|byte| byte.is_ascii_digit());
        if digits.count() == "hhmmss".len() {
            let hour = text.two_digits_below(24)?;
            self.clock = Some(text.clock(hour)?);
        }
        Some(())
    }

    /// Reads a clock, or one number of the date.
    #[inline]
    fn read_digits(&mut self, text: &mut Scanner) -> Option<()> {
        if self.expects_clock() && text.is_at_dotted_clock() {
            self.clock = Some(text.dotted_clock()?);
            return Some(());
        }
        // After a `T` the clock needs no colons.
        if self.after_t && self.clock.is_none() && text.rest.get(1) != Some(&b':') {
            let hour = text.two_digits_below(25)?;
            self.clock = Some(text.clock(hour)?);
            return Some(());
        }
        let digits = text.take(u8::is_ascii_digit);
        let value = u32::try_from(number::whole(digits)?).ok()?;
        if digits.len() <= 2 && self.clock.is_none() && text.rest.first() == Some(&b':') {
            self.clock = Some(text.clock(i64::from(value))?);
        } else {
            *self.numbers.get_mut(self.number_count)? = (value, digits.len());
            self.number_count += 1;
        }
        Some(())
    }

    #[inline]
    fn read_word(&mut self, text: &mut Scanner) -> Option<()> {
        let mut from_word = Scanner { rest: text.rest };
        let word = Word(text.take(u8::is_ascii_alphabetic));
        if word.is("t") {
            self.after_t = true;
        } else if self.clock.is_some()
            && let Some(zone) = word.zone()
        {
            self.zone.get_or_insert(zone);
        } else if word.is("am") {
            self.half_day = Some(HalfDay::First);
        } else if word.is("pm") {
            self.half_day = Some(HalfDay::Second);
        } else if let Some(month) = word.month() {
            self.month = Some(month);
        } else if word.is_redundant() {
            return Some(());
        } else if self.read_half_day(&mut from_word).is_some() {
            *text = from_word;
        } else if !self.may_be_local_zone(word) {
            return None;
        }
        Some(())
    }

    fn read_half_day(&mut self, text: &mut Scanner) -> Option<()> {
        let (half, length) = HalfDay::at_start(text.rest)?;
        self.half_day = Some(half);
        text.rest = &text.rest[length..];
        Some(())
    }

    /// An unknown name after a date and a clock is taken for a zone, and the time for a local one.
    fn may_be_local_zone(&self, word: Word) -> bool {
        self.clock.is_some() && self.number_count > 0 && word.is_capitalised()
    }
}

/// Nanoseconds since midnight, if the whole cell is a clock such as `13.40.04`.
pub(super) fn dotted_clock(cell: &[u8]) -> Option<i64> {
    let mut text = Scanner { rest: cell };
    if !text.is_at_dotted_clock() || cell.contains(&b'-') {
        return None;
    }
    let nanos = text.dotted_clock()?;
    // An address such as 10.20.30.40 has no more than three digits at its end.
    let is_like_address =
        cell.iter().filter(|&&byte| byte == b'.').count() > 2 && cell.len() <= "hh.mm.ss.fff".len();
    (text.rest.is_empty() && !is_like_address).then_some(nanos)
}

/// The part of a cell that is still to be read.
struct Scanner<'a> {
    rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    fn advance(&mut self) {
        self.rest = &self.rest[1..];
    }

    fn take(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let count = self.rest.iter().take_while(|byte| belongs(byte)).count();
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    /// Passes over `byte` if it comes next, and says whether it did.
    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.rest.first() == Some(&byte);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Whether another field of a clock follows. Its colon, if it has one, is passed over.
    fn enter_field(&mut self) -> bool {
        self.skip(b':') || self.rest.first().is_some_and(u8::is_ascii_digit)
    }

    fn two_digits_below(&mut self, limit: i64) -> Option<i64> {
        let (digits, rest) = self.rest.split_at_checked(2)?;
        self.rest = rest;
        let value = number::whole(digits)?;
        (value < limit).then_some(value)
    }

    /// Reads what follows the hour, with or without colons, and gives nanoseconds since midnight.
    #[inline(always)]
    fn clock(&mut self, hour: i64) -> Option<i64> {
        self.skip(b':');
        let mut nanos = hour * HOUR + self.two_digits_below(60)? * MINUTE;
        if self.enter_field() {
            // The 60th is a leap second.
            nanos += self.two_digits_below(61)? * SECOND;
            nanos += self.fraction()?;
        }
        Some(nanos)
    }

    /// Whether a clock with dots, dashes or underscores for its colons comes next.
    #[inline]
    fn is_at_dotted_clock(&self) -> bool {
        match self.rest {
            [_, b'0'..=b'9', first, _, _, second, ..] | [_, first, _, _, second, ..] => {
                first == second && matches!(first, b'.' | b'-' | b'_')
            }
            _ => false,
        }
    }

    fn dotted_clock(&mut self) -> Option<i64> {
        let hour = number::whole(self.take(u8::is_ascii_digit))?;
        if hour >= 24 {
            return None;
        }
        let mark = *self.rest.first()?;
        let mut nanos = hour * HOUR;
        for (limit, unit) in [(60, MINUTE), (61, SECOND)] {
            self.skip(mark);
            nanos += self.two_digits_below(limit)? * unit;
        }
        Some(nanos + self.fraction()?)
    }

    /// Whether the rest is like `- 10:20:00`. PRTG writes a period so, and its start is its time.
    fn is_at_end_of_period(&self) -> bool {
        self.rest.starts_with(b"- ") && self.rest.contains(&b':')
    }

    /// The fraction of a second in nanoseconds; zero if none follows.
    #[inline]
    fn fraction(&mut self) -> Option<i64> {
        // Some loggers put a third colon before the milliseconds.
        let has_fraction = matches!(
            self.rest,
            [b'.' | b',', b'0'..=b'9', ..] | [b':', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..]
        );
        if !has_fraction {
            return Some(0);
        }
        self.advance();
        let digits = self.take(u8::is_ascii_digit);
        let places = digits.len().min(NANO_PLACES);
        let scale = 10_i64.pow((NANO_PLACES - places) as u32);
        Some(number::whole(&digits[..places])? * scale)
    }

    /// Reads `+02`, `-0500` or `+05:30`, as nanoseconds.
    fn offset(&mut self) -> Option<i64> {
        let sign = if self.rest[0] == b'-' { -1 } else { 1 };
        self.advance();
        let mut nanos = self.two_digits_below(24)? * HOUR;
        if self.enter_field() {
            nanos += self.two_digits_below(60)? * MINUTE;
        }
        Some(sign * nanos)
    }
}
