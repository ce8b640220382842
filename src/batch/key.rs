//! The values that tell groups apart.

use std::fmt;

use serde::Serialize;

use crate::trace::Temporal;
use crate::trace::formats::{Cells, Chunk, NULL};
use crate::trace::text::date;

/// A group's value in one key column. A text file's keys stay text, so `007` is not `7`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Key {
    /// An empty cell, which is a group like any other.
    Null,
    /// A whole number.
    Integer(i64),
    /// A float.
    Float(f64),
    /// Text, or a date in ISO 8601.
    Text(String),
}

impl Key {
    pub(super) fn new(chunk: &Chunk, cells: &Cells, row: usize) -> Self {
        match cells {
            Cells::Text(spans) if spans[row] == (0, 0) => Self::Null,
            // Only typed formats can tell an empty text from none, or mean the spaces around it.
            Cells::Text(spans) if chunk.doubled_quotes => Some(chunk.string(spans[row]))
                .filter(|text| !text.is_empty())
                .map_or(Self::Null, |text| Self::Text(text.into())),
            Cells::Text(spans) => {
                Self::Text(String::from_utf8_lossy(&chunk.text[spans[row].0..spans[row].1]).into())
            }
            Cells::Floats(values) if values[row].is_nan() => Self::Null,
            Cells::Floats(values) => Self::Float(values[row]),
            Cells::Integers(values) | Cells::Times(values, _) if values[row] == NULL => Self::Null,
            Cells::Integers(values) => Self::Integer(values[row]),
            Cells::Times(values, temporal) => {
                Self::Text(match (temporal, date::format(values[row])) {
                    (Temporal::Utc, text) => text + "Z",
                    (Temporal::Local, text) => text,
                    (Temporal::Date, text) => text[..10].to_owned(),
                    (Temporal::TimeOfDay, text) => text[11..].to_owned(),
                    (Temporal::Duration, _) => format!("{}e-9", values[row]),
                })
            }
        }
    }

    /// Adds bytes that are equal exactly for equal keys.
    #[inline]
    pub(super) fn identify(chunk: &Chunk, cells: &Cells, row: usize, identity: &mut Vec<u8>) {
        match cells {
            Cells::Text(spans) => {
                let text = if chunk.doubled_quotes {
                    chunk.cell(spans[row])
                } else {
                    &chunk.text[spans[row].0..spans[row].1]
                };
                let is_null = spans[row] == (0, 0) || (chunk.doubled_quotes && text.is_empty());
                identity.extend((if is_null { u32::MAX } else { text.len() as u32 }).to_le_bytes());
                identity.extend_from_slice(text);
            }
            Cells::Floats(values) => identity.extend(
                (if values[row].is_nan() {
                    f64::NAN
                } else {
                    values[row] + 0.0
                })
                .to_le_bytes(),
            ),
            Cells::Integers(values) | Cells::Times(values, _) => {
                identity.extend(values[row].to_le_bytes())
            }
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("(empty)"),
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}
