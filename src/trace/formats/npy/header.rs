//! The header of a NumPy file: the shape of the array, and the type of its items.
//!
//! It is a Python literal, which is rewritten as JSON and never evaluated.

use std::io::Read;

use serde::Deserialize;
use serde_json::Value;

use super::scalar::Scalar;
use crate::trace::limits;
use crate::{Error, Result};

/// Enough for the most columns that a table may have, each with a long name.
const MOST_HEADER_BYTES: u32 = 16 << 20;
/// NumPy itself makes no item larger.
const MOST_ITEM_BYTES: u64 = i32::MAX as u64;

pub(super) struct Header {
    /// The place of the first item in the file.
    pub start: u64,
    pub shape: Vec<u64>,
    /// The first axis runs fastest.
    pub is_fortran: bool,
    pub item: Item,
}

/// One element of the array: a lone value, or a record of several.
#[derive(Default)]
pub(super) struct Item {
    pub fields: Vec<Field>,
    pub bytes: u64,
}

#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    /// The place of its first value among the array's bytes.
    pub offset: u64,
    pub scalar: Scalar,
}

#[derive(Deserialize)]
struct Literal {
    descr: Value,
    fortran_order: bool,
    shape: Vec<u64>,
}

pub(super) fn damaged() -> Error {
    Error::data("the header of the NumPy array is cut off or damaged; write it again")
}

impl Header {
    pub fn read(file: &mut impl Read) -> Result<Self> {
        let [.., version, _] = read_array::<8>(file)?;
        let mut start = 8;
        let length = if version == 1 {
            start += 2;
            u16::from_le_bytes(read_array(file)?).into()
        } else {
            start += 4;
            u32::from_le_bytes(read_array(file)?)
        };
        if length > MOST_HEADER_BYTES {
            return Err(damaged());
        }
        let mut bytes = vec![0; length as usize];
        file.read_exact(&mut bytes).map_err(|_| damaged())?;
        // The first two versions are in Latin-1.
        let text: String = match version {
            1 | 2 => bytes.into_iter().map(char::from).collect(),
            _ => String::from_utf8_lossy(&bytes).into_owned(),
        };
        let literal: Literal = serde_json::from_str(&to_json(&text)).map_err(|_| damaged())?;
        let mut item = Item::default();
        item.add("", &literal.descr)?;
        Ok(Self {
            start: start + u64::from(length),
            shape: literal.shape,
            is_fortran: literal.fortran_order,
            item,
        })
    }
}

fn read_array<const N: usize>(file: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map_err(|_| damaged())?;
    Ok(bytes)
}

/// Tuples become arrays, `True` becomes `true`, and a comma before a closing bracket goes.
fn to_json(python: &str) -> String {
    let mut json = String::new();
    let mut chars = python.chars();
    while let Some(c) = chars.next() {
        match c {
            '\'' | '"' => json += &Value::from(read_string(&mut chars, c)).to_string(),
            '(' => json.push('['),
            ')' | ']' | '}' => {
                if json.ends_with(',') {
                    json.pop();
                }
                json.push(if c == '}' { '}' } else { ']' });
            }
            // Python 2 wrote an L after a long integer.
            ' ' | 'L' => {}
            _ => json.push(c.to_ascii_lowercase()),
        }
    }
    json
}

/// The rest of a string that `quote` has opened.
fn read_string(chars: &mut std::str::Chars, quote: char) -> String {
    let mut string = String::new();
    while let Some(c) = chars.next()
        && c != quote
    {
        match c {
            '\\' => string.extend(chars.next()),
            _ => string.push(c),
        }
    }
    string
}

impl Item {
    /// Adds a type, which is a code or a list of fields. Nested names are joined by dots.
    fn add(&mut self, name: &str, description: &Value) -> Result<()> {
        match description {
            Value::String(code) => self.add_scalar(name, code),
            Value::Array(fields) if !fields.is_empty() => {
                for field in fields {
                    self.add_field(name, field.as_array().ok_or_else(damaged)?)?;
                }
                Ok(())
            }
            _ => Err(damaged()),
        }
    }

    /// A field is a name and a type, and perhaps a shape in which the type repeats.
    fn add_field(&mut self, parent: &str, field: &[Value]) -> Result<()> {
        let [label, description, shape @ ..] = field else {
            return Err(damaged());
        };
        // A title may stand before the name.
        let own = label.get(1).unwrap_or(label).as_str().ok_or_else(damaged)?;
        let name = match parent {
            "" => own.to_owned(),
            _ => format!("{parent}.{own}"),
        };
        let Some(shape) = shape.first() else {
            return self.add(&name, description);
        };
        let mut count: usize = 1;
        for length in Vec::<usize>::deserialize(shape).map_err(|_| damaged())? {
            count = count.saturating_mul(length);
        }
        if count == 0 {
            return Err(damaged());
        }
        for at in 0..count {
            self.add(&format!("{name}.{at}"), description)?;
        }
        Ok(())
    }

    fn add_scalar(&mut self, name: &str, code: &str) -> Result<()> {
        let scalar = Scalar::parse(code)?;
        limits::check_columns(self.fields.len() + 1)?;
        self.fields.push(Field {
            name: name.to_owned(),
            offset: self.bytes,
            scalar,
        });
        self.bytes = self.bytes.saturating_add(scalar.bytes as u64);
        if self.bytes > MOST_ITEM_BYTES {
            return Err(damaged());
        }
        Ok(())
    }
}
