//! Which way an object of objects lies. pandas writes `{row: {column: value}}` or
//! `{column: {row: value}}`, and does not say which.

use super::value::Value;
use crate::Warning;
use crate::trace::Decimal;
use crate::trace::formats::header::SHORTEST_SERIES;
use crate::trace::text::{date, number};

/// A key this large is an epoch time, from 1979 on, and counts no rows or columns.
const LEAST_EPOCH_TIME: f64 = 3e8;
/// Numbers beside names are the rows, unless the names are this many times more: then they are
/// more likely an index of text, over columns that were never named.
const NAMES_PER_NUMBER: usize = 4;

/// What the keys of an object look like.
#[derive(Clone, Copy, PartialEq)]
enum Keys {
    Names,
    Numbers,
    Times,
}

/// The keys of the outer object, or those of the inner ones.
struct Side {
    keys: Keys,
    count: usize,
}

impl Side {
    fn of(object: Value) -> Self {
        let first = object.children().next();
        let key = first.as_ref().map_or("", |child| &child.key).as_bytes();
        let keys = match number::parse(key, Decimal::Point) {
            Some(number) if number >= LEAST_EPOCH_TIME => Keys::Times,
            Some(_) => Keys::Numbers,
            None if date::parse(key).is_some() => Keys::Times,
            None => Keys::Names,
        };
        let count = object.children().count();
        Self { keys, count }
    }

    /// Of two sides that are both long, the heavier is the rows.
    fn weight(&self) -> usize {
        match self.keys {
            Keys::Numbers => self.count * NAMES_PER_NUMBER,
            _ => self.count,
        }
    }
}

pub(super) struct Orientation {
    /// Each member of the outer object is a row.
    pub by_rows: bool,
    /// Says what was guessed, if the other way would make a series too.
    pub warning: Option<Warning>,
}

/// The orientation of an object whose first member is `first`.
pub(super) fn of(object: Value, first: Value) -> Orientation {
    let outer = Side::of(object);
    let inner = Side::of(first);
    let surely = |by_rows| Orientation {
        by_rows,
        warning: None,
    };
    if (outer.keys == Keys::Times) != (inner.keys == Keys::Times) {
        return surely(outer.keys == Keys::Times);
    }
    if outer.count.min(inner.count) < SHORTEST_SERIES {
        return surely(outer.count >= SHORTEST_SERIES);
    }
    let by_rows = outer.weight() > inner.weight();
    let (rows, columns) = if by_rows {
        (outer.count, inner.count)
    } else {
        (inner.count, outer.count)
    };
    let message = format!(
        "the JSON does not say which keys are the rows, and is read as {rows} rows of {columns} \
         columns; if it is the other way round, write it as a list of records"
    );
    Orientation {
        by_rows,
        warning: Some(Warning::new("guess", message)),
    }
}
