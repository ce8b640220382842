//! Tests the cells of one column against one condition, and notices a value that none of them has.

use super::Condition;
use crate::error::quoted;
use crate::trace::DateOrder;
use crate::trace::formats::{Cells, Chunk, Heading, NULL};
use crate::trace::hints::columns_meant;
use crate::trace::keys::{GroupIndex, Key, MOST_LISTED, listed};
use crate::trace::text::{date, trim};
use crate::units::{nanos_of, parse_duration};
use crate::{Error, Result, Setting, message};

/// One value of a condition, as each type of column would hold it.
struct Sought {
    text: String,
    integer: Option<i64>,
    float: Option<f64>,
    nanos: Option<i64>,
    /// It is `true` or `false`, which each language writes in its own letter case.
    is_truth: bool,
    is_found: bool,
}

impl Sought {
    fn new(value: &str) -> Self {
        let text = String::from_utf8_lossy(trim(value.as_bytes())).into_owned();
        let truth: Option<bool> = text.to_lowercase().parse().ok();
        let whole = text.strip_suffix(".0").unwrap_or(&text).parse().ok();
        let nanos = match date::parse(text.as_bytes()) {
            Some(stamp) if stamp.needs_order() => None,
            Some(stamp) => stamp.nanos(DateOrder::DayFirst),
            None => parse_duration(&text).ok().map(nanos_of),
        };
        Self {
            integer: whole.or(truth.map(i64::from)),
            float: text.parse().ok(),
            nanos,
            is_truth: truth.is_some(),
            is_found: false,
            text,
        }
    }

    #[inline]
    fn is_in(&self, chunk: &Chunk, cells: &Cells, row: usize) -> bool {
        match cells {
            Cells::Text(spans) => {
                let cell = chunk.cell(spans[row]);
                if self.is_truth {
                    cell.eq_ignore_ascii_case(self.text.as_bytes())
                } else if self.text.is_ascii() && !self.text.contains('"') {
                    cell == self.text.as_bytes()
                } else {
                    chunk.string(spans[row]) == self.text
                }
            }
            Cells::Floats(floats) if floats[row].is_nan() => self.text.is_empty(),
            // A column of single precision holds 0.1 less exactly.
            Cells::Floats(floats) => self.float.is_some_and(|float| {
                let single = f64::from(float as f32);
                floats[row] == float || (float.fract() != 0.0 && floats[row] == single)
            }),
            Cells::Integers(cells) | Cells::Times(cells, _) if cells[row] == NULL => {
                self.text.is_empty()
            }
            Cells::Integers(integers) => Some(integers[row]) == self.integer,
            Cells::Times(times, _) => Some(times[row]) == self.nanos,
        }
    }
}

/// One condition, during one pass over a table.
pub(super) struct Matcher {
    pub column: usize,
    label: String,
    sought: Vec<Sought>,
    excludes: bool,
    /// The first values of the column, for the error.
    seen: GroupIndex,
}

impl Matcher {
    pub fn new(condition: &Condition, heading: &Heading) -> Result<Self> {
        let column = find_key(&condition.key, heading)?;
        let values = condition.values.iter();
        Ok(Self {
            column,
            label: heading.label(column).trim().to_owned(),
            sought: values.map(|value| Sought::new(value)).collect(),
            excludes: condition.excludes,
            seen: GroupIndex::default(),
        })
    }

    /// Clears the mark in `is_kept` of each row that fails the condition.
    pub fn test(&mut self, chunk: &Chunk, cells: &Cells, is_kept: &mut [bool]) {
        for (row, is_kept) in is_kept.iter_mut().enumerate() {
            let mut is_listed = false;
            for sought in &mut self.sought {
                if sought.is_in(chunk, cells, row) {
                    sought.is_found = true;
                    is_listed = true;
                }
            }
            *is_kept &= is_listed != self.excludes;
        }
        if self.first_absent().is_some() && self.seen.keys.len() <= MOST_LISTED {
            self.seen.split_by(chunk, &[cells], |_, _| {});
        }
    }

    fn first_absent(&self) -> Option<&Sought> {
        self.sought.iter().find(|sought| !sought.is_found)
    }

    /// Once all rows are tested: a value that none has is most likely misspelt.
    pub fn check(&self) -> Result<()> {
        let Some(absent) = self.first_absent() else {
            return Ok(());
        };
        let seen: Vec<&Key> = self.seen.keys.iter().flatten().collect();
        let mut there_are = listed(&seen);
        let begun = format!("{},", absent.text);
        if seen.iter().any(|key| key.to_text().starts_with(&begun)) {
            there_are += ", with a backslash before a comma that belongs to the value";
        }
        Err(Error::data(message!(
            "no row has {} as its {}; give {} one of {there_are}",
            quoted(&absent.text),
            quoted(&self.label),
            Setting::Where
        )))
    }
}

fn find_key(key: &str, heading: &Heading) -> Result<usize> {
    // A capture's keys would be further columns of its table, and need nothing else here.
    if heading.format.is_capture() {
        return Err(Error::data(message!(
            "a capture has no keys to select by; leave {} out, or filter it with tcpdump first",
            Setting::Where
        )));
    }
    match columns_meant(&heading.names, key)[..] {
        [only] => Ok(only),
        [first, ..] => Err(Error::data(message!(
            "several columns are named {}; give {} a position, such as {}",
            quoted(key),
            Setting::Where,
            (first + 1).to_string()
        ))),
        [] => {
            let columns = 0..heading.names.len();
            let labels: Vec<Key> = columns.map(|at| Key::Text(heading.label(at))).collect();
            Err(Error::data(message!(
                "there is no column {}; give {} one of {}",
                quoted(key),
                Setting::Where,
                listed(&labels)
            )))
        }
    }
}
