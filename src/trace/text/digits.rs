//! Plain decimal numbers, eight digits at a time.
//!
//! This is the fast path for times and sizes. Whatever it refuses goes to the general parsers.

use crate::trace::text::Span;
use crate::units::SECOND;

/// A one in each byte, so that a product with it repeats a byte eight times.
const ONES: u64 = u64::from_le_bytes([1; 8]);
/// The powers of ten that fit a `u64`.
const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut at = 1;
    while at < 20 {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

/// The value and the number of the digits from `at`, up to eight and up to `end`.
/// It looks at eight bytes in any case, and gives `None` if the text has fewer.
#[inline(always)]
fn eight(text: &[u8], at: usize, end: usize) -> Option<(u64, usize)> {
    let bytes = text.get(at..)?.first_chunk()?;
    // Each digit becomes its value, and any other byte something above 9.
    let word = u64::from_le_bytes(*bytes) ^ (ONES * u64::from(b'0'));
    // Adding 0x76 sets the top bit of a byte above 9.
    let non_digits = (word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80);
    let count = (non_digits.trailing_zeros() as usize / 8).min(end - at);
    // The shift drops what follows the digits, and puts zeros before them.
    let digits = word.unbounded_shl(64 - 8 * count as u32);
    // Each product joins neighbours: digits into pairs, pairs into fours, and fours into one.
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(1 + (10_000 << 32)) >> 32, count))
}

/// The same for up to 19 digits.
#[inline(always)]
fn run(text: &[u8], at: usize, end: usize) -> Option<(u64, usize)> {
    let (mut value, mut count) = eight(text, at, end)?;
    for (seen, most) in [(8, 16), (16, 19)] {
        if count == seen {
            let (more, added) = eight(text, at + seen, end.min(at + most))?;
            value = value * POWERS[added] + more;
            count = seen + added;
        }
    }
    Some((value, count))
}

/// A cell of nothing but digits.
#[inline(always)]
pub(crate) fn whole(text: &[u8], (start, end): Span) -> Option<i64> {
    let (value, count) = run(text, start, end)?;
    let value = i64::try_from(value).ok()?;
    (count > 0 && start + count == end).then_some(value)
}

/// A cell of digits, perhaps with a `mark` and up to 18 more, as nanoseconds.
/// The `unit` is a power of ten up to a second.
#[inline(always)]
pub(crate) fn nanos(text: &[u8], (start, end): Span, mark: u8, unit: i64) -> Option<i64> {
    let (value, count) = run(text, start, end)?;
    let value = i64::try_from(value).ok()?;
    if count == 0 {
        return None;
    }
    let whole = value.checked_mul(unit)?;
    let point = start + count;
    if point == end {
        return Some(whole);
    }
    let (fraction, places) = run(text, point + 1, end)?;
    if text[point] != mark || point + 1 + places != end {
        return None;
    }
    // The fraction is padded to 18 places, and then rounded to the nanosecond.
    let padding = POWERS.get(18_usize.wrapping_sub(places))?;
    let fraction = (fraction * padding) as i64;
    if unit > SECOND {
        return None;
    }
    let per_nano = (SECOND * SECOND).checked_div(unit)?;
    whole.checked_add((fraction + per_nano / 2) / per_nano)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::units::decimal_to_nanos;

    /// The general parser, in 128 bits, is the twin.
    #[test]
    fn any_text_reads_as_in_the_general_parser() {
        let mut rng = crate::random::stream(0, 0);
        let mut read = 0;
        for _ in 0..100_000 {
            let mut text: Vec<u8> = (0..48).map(|_| b'0' + rng.random_range(0..10)).collect();
            text[rng.random_range(0..24)] = b'.';
            text[rng.random_range(0..48)] = rng.random();
            let end = rng.random_range(0..30);
            let unit = [1, 1000, SECOND, 60 * SECOND][rng.random_range(0..4)];
            if let Some(found) = nanos(&text, (0, end), b'.', unit) {
                assert_eq!(
                    Some(found),
                    decimal_to_nanos(&text[..end], unit),
                    "{:?}",
                    str::from_utf8(&text[..end])
                );
                read += 1;
            }
            let plain = str::from_utf8(&text[..end])
                .ok()
                .filter(|cell| end < 20 && !cell.starts_with(['+', '-']));
            assert_eq!(
                whole(&text, (0, end)),
                plain.and_then(|cell| cell.parse().ok())
            );
        }
        assert!(read > 20_000);
    }
}
