//! The types of NumPy's values, and how their bytes become cells.

use chrono::{DateTime, Months};

use super::header::damaged;
use crate::error::quoted;
use crate::trace::Temporal;
use crate::trace::formats::{Cells, MemoryTable, NULL};
use crate::units::{DAY, HOUR, MINUTE, SECOND};
use crate::{Error, Result};

/// The bytes of a character in NumPy's text, which is UTF-32.
const CHAR_BYTES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    kind: Kind,
    pub bytes: usize,
    is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
    Time(Temporal, Tick),
    Bytes,
    Unicode,
    /// Raw bytes, which pad the fields of a record.
    Void,
}

/// One step of a time or a duration.
#[derive(Clone, Copy, PartialEq)]
enum Tick {
    Nanos(i64),
    Months(i64),
}

impl Scalar {
    /// The type that a code such as `<f8` or `>M8[10s]` names.
    pub fn parse(code: &str) -> Result<Self> {
        let plain = code.trim_start_matches(['<', '>', '|', '=']);
        let (letter, rest) = plain.split_at_checked(1).ok_or_else(damaged)?;
        if letter == "O" {
            return Err(Error::data(
                "the NumPy array holds pickled Python objects, which are never loaded; \
                 save it with a type of numbers, as `.astype(float)` gives",
            ));
        }
        let (size, unit) = rest.split_once('[').unwrap_or((rest, ""));
        let size: usize = size.parse().map_err(|_| damaged())?;
        let kind = match (letter, size, Tick::parse(unit)) {
            ("i", 1 | 2 | 4 | 8, _) => Kind::Signed,
            ("u", 1 | 2 | 4 | 8, _) | ("b", 1, _) => Kind::Unsigned,
            ("f", 2 | 4 | 8, _) => Kind::Float,
            ("M", 8, Some(tick)) => Kind::Time(Temporal::Local, tick),
            ("m", 8, Some(tick @ Tick::Nanos(_))) => Kind::Time(Temporal::Duration, tick),
            ("S", 1.., _) => Kind::Bytes,
            ("U", 1.., _) => Kind::Unicode,
            ("V", 1.., _) => Kind::Void,
            // A long double is among these, as the file does not say whose layout it has.
            _ => {
                return Err(Error::data(format!(
                    "the NumPy array has values of the type {}, which is not read here; \
                     save numbers as float64, and times as datetime64[ns]",
                    quoted(code)
                )));
            }
        };
        let bytes = match kind {
            Kind::Unicode => size.saturating_mul(CHAR_BYTES),
            _ => size,
        };
        Ok(Self {
            kind,
            bytes,
            is_big_endian: code.starts_with('>'),
        })
    }

    pub fn is_padding(self) -> bool {
        self.kind == Kind::Void
    }

    /// Adds a column whose values start at every `stride`th of the `bytes`.
    pub fn push_column(self, bytes: &[u8], stride: usize, table: &mut MemoryTable) -> Result<()> {
        let name = String::new();
        let values = bytes.chunks(stride).map(|row| &row[..self.bytes]);
        let cells = match self.kind {
            Kind::Float => Cells::Floats(values.map(|value| self.float(value)).collect()),
            Kind::Signed => Cells::Integers(values.map(|value| self.signed(value)).collect()),
            Kind::Unsigned => {
                let numbers: Vec<u64> = values.map(|value| self.word(value)).collect();
                // The largest integers keep all their digits as text.
                if numbers.iter().any(|&number| number > i64::MAX as u64) {
                    return table.push_text(name, numbers.iter().map(u64::to_string));
                }
                Cells::Integers(numbers.into_iter().map(u64::cast_signed).collect())
            }
            Kind::Time(temporal, tick) => {
                let times = values.map(|value| tick.nanos(self.signed(value)).unwrap_or(NULL));
                Cells::Times(times.collect(), temporal)
            }
            Kind::Bytes | Kind::Unicode | Kind::Void => {
                return table.push_text(name, values.map(|value| self.text(value)));
            }
        };
        table.push(name, cells)
    }

    /// One, two, four or eight bytes as a number.
    #[inline]
    fn word(self, value: &[u8]) -> u64 {
        let little = match *value {
            [a] => u64::from(a),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            _ => bytemuck::pod_read_unaligned::<u64>(value).to_le(),
        };
        if self.is_big_endian {
            little.swap_bytes() >> spare_bits(value)
        } else {
            little
        }
    }

    #[inline]
    fn signed(self, value: &[u8]) -> i64 {
        // The shift back spreads the sign.
        (self.word(value) << spare_bits(value)).cast_signed() >> spare_bits(value)
    }

    #[inline]
    fn float(self, value: &[u8]) -> f64 {
        let bits = self.word(value);
        match value.len() {
            2 => half::f16::from_bits(bits as u16).into(),
            4 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    /// Text is filled up to its width with zeros.
    fn text(self, value: &[u8]) -> String {
        let mut text = String::new();
        if self.kind == Kind::Unicode {
            for code in value.chunks(CHAR_BYTES) {
                let character = char::from_u32(self.word(code) as u32);
                text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
            }
        } else {
            text += &String::from_utf8_lossy(value);
        }
        text.truncate(text.trim_end_matches('\0').len());
        text
    }
}

/// The bits of a word that `value` does not fill.
#[inline]
fn spare_bits(value: &[u8]) -> usize {
    8 * (size_of::<u64>() - value.len())
}

impl Tick {
    /// From what follows the opening bracket, such as `10s]`.
    fn parse(unit: &str) -> Option<Self> {
        let unit = unit.strip_suffix(']')?;
        let (count, name) = unit.split_at(unit.find(char::is_alphabetic)?);
        let count: i64 = match count {
            "" => 1,
            digits => digits.parse().ok()?,
        };
        let nanos = match name {
            "Y" => return count.checked_mul(12).map(Self::Months),
            "M" => return Some(Self::Months(count)),
            "W" => 7 * DAY,
            "D" => DAY,
            "h" => HOUR,
            "m" => MINUTE,
            "s" => SECOND,
            "ms" => 1_000_000,
            "us" => 1000,
            "ns" => 1,
            _ => return None,
        };
        count.checked_mul(nanos).map(Self::Nanos)
    }

    /// `None` for NaT, and for a time that nanoseconds cannot hold.
    fn nanos(self, ticks: i64) -> Option<i64> {
        match self {
            _ if ticks == NULL => None,
            Self::Nanos(nanos) => ticks.checked_mul(nanos),
            Self::Months(months) => {
                let months = i32::try_from(ticks.checked_mul(months)?).ok()?;
                let span = Months::new(months.unsigned_abs());
                let time = if months < 0 {
                    DateTime::UNIX_EPOCH.checked_sub_months(span)
                } else {
                    DateTime::UNIX_EPOCH.checked_add_months(span)
                };
                time?.timestamp_nanos_opt()
            }
        }
    }
}
