//! One level of a JSON value at a time, borrowed from its text.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::trace::limits::NESTING;
use crate::{Error, Result};

/// What Python writes bare, though it is no JSON.
const NON_FINITE: [&str; 3] = ["NaN", "Infinity", "-Infinity"];

/// A member of an object, or an item of an array.
pub(super) struct Child<'a> {
    /// Empty in an array.
    pub key: Cow<'a, str>,
    pub value: &'a RawValue,
}

/// An object's members in their order.
struct Members<'a>(Vec<Child<'a>>);

/// A string that is copied only if it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push(Child { key, value });
        }
        Ok(self)
    }
}

pub(super) fn malformed(cause: serde_json::Error) -> Error {
    Error::data(format!("the JSON is malformed: {cause}; mend it there"))
}

pub(super) fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

pub(super) fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

/// What an object or an array holds; `None` for any other value.
pub(super) fn children(value: &RawValue) -> Result<Option<Vec<Child<'_>>>> {
    if is_object(value) {
        let Members(members) = serde_json::from_str(value.get()).map_err(malformed)?;
        return Ok(Some(members));
    }
    if !is_array(value) {
        return Ok(None);
    }
    let items: Vec<&RawValue> = serde_json::from_str(value.get()).map_err(malformed)?;
    let unnamed = |value| Child {
        key: Cow::Borrowed(""),
        value,
    };
    Ok(Some(items.into_iter().map(unnamed).collect()))
}

/// A value as the text of a cell. A null is empty.
pub(super) fn scalar(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    if raw == "null" {
        return Cow::Borrowed("");
    }
    if raw.starts_with('"')
        && let Ok(Text(text)) = serde_json::from_str(raw)
    {
        return text;
    }
    Cow::Borrowed(raw)
}

/// The next depth, if the limit allows it.
pub(super) fn deeper(depth: usize) -> Result<usize> {
    if depth >= NESTING {
        return Err(Error::data(
            "the JSON is nested deeper than the limit of 32; flatten it",
        ));
    }
    Ok(depth + 1)
}

/// Puts a bare NaN or Infinity in quotes, so that the text is JSON.
pub(super) fn quote_non_finite(text: &[u8]) -> Cow<'_, [u8]> {
    use memchr::memmem::find;
    if find(text, b"NaN").is_none() && find(text, b"Infinity").is_none() {
        return Cow::Borrowed(text);
    }
    let mut mended = Vec::with_capacity(text.len());
    let mut rest = text;
    let mut in_string = false;
    while let Some(&byte) = rest.first() {
        if !in_string && let Some(word) = leading_non_finite(rest) {
            mended.push(b'"');
            mended.extend_from_slice(word);
            mended.push(b'"');
            rest = &rest[word.len()..];
            continue;
        }
        in_string ^= byte == b'"';
        // A backslash takes the next byte with it, so that an escaped quote ends no string.
        let length = if byte == b'\\' { rest.len().min(2) } else { 1 };
        mended.extend_from_slice(&rest[..length]);
        rest = &rest[length..];
    }
    Cow::Owned(mended)
}

fn leading_non_finite(text: &[u8]) -> Option<&'static [u8]> {
    NON_FINITE
        .into_iter()
        .map(str::as_bytes)
        .find(|word| text.starts_with(word))
}
