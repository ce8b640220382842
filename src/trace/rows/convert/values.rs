//! A column of values or sizes, in any form, as floats. A missing or bad cell is NaN.

use super::large_counter::LargeCounter;
use super::mark::ColumnMark;
use super::{Complaint, Outcome};
use crate::error::quoted;
use crate::trace::Decimal;
use crate::trace::formats::{Cells, Chunk, NULL};
use crate::trace::text::{Span, digits, number};
use crate::units::SECOND;
use crate::{Message, Setting, Warning, message};

#[derive(Clone)]
pub(super) struct ValueReader {
    mark: ColumnMark,
    /// Present if the values are a running total.
    counter: Option<LargeCounter>,
}

impl ValueReader {
    pub fn new(mark: ColumnMark, is_counter: bool) -> Self {
        Self {
            mark,
            counter: is_counter.then(LargeCounter::default),
        }
    }

    /// Replaces `values` by those of `cells`.
    pub fn read(&mut self, chunk: &Chunk, cells: &Cells, values: &mut Vec<f64>) -> Outcome {
        let mut complaints = Vec::new();
        if !read_counts(chunk, cells, values) {
            let mark = self.mark.for_cells(chunk, cells)?;
            read_cells(chunk, cells, mark, values, &mut complaints);
            refuse_infinities(values, &mut complaints);
        }
        if let Some(counter) = &mut self.counter {
            counter.rebase(chunk, cells, values);
        }
        Ok(complaints)
    }

    pub fn warning(&self) -> Option<Warning> {
        if !self.counter?.has_wrapped {
            return None;
        }
        Some(Warning::new(
            "counter-wrap",
            "the counter passes 2^64 and starts again; the increments are kept across that",
        ))
    }
}

/// The quick way for text that is all whole numbers, as sizes and counts are. False for any other.
fn read_counts(chunk: &Chunk, cells: &Cells, values: &mut Vec<f64>) -> bool {
    let Cells::Text(spans) = cells else {
        return false;
    };
    values.resize(spans.len(), 0.0);
    for (value, &span) in values.iter_mut().zip(spans) {
        let count = digits::whole(chunk.text, span).or_else(|| number::whole(chunk.cell(span)));
        let Some(count) = count else {
            return false;
        };
        *value = count as f64;
    }
    true
}

fn read_cells(
    chunk: &Chunk,
    cells: &Cells,
    mark: Decimal,
    values: &mut Vec<f64>,
    complaints: &mut Vec<Complaint>,
) {
    values.clear();
    match cells {
        Cells::Floats(floats) => values.extend_from_slice(floats),
        Cells::Integers(integers) => values.extend(integers.iter().copied().map(to_float)),
        Cells::Times(times, _) => {
            values.extend(times.iter().map(|&time| to_float(time) / SECOND as f64));
        }
        Cells::Text(spans) => {
            values.resize(spans.len(), f64::NAN);
            for (row, (value, &span)) in values.iter_mut().zip(spans).enumerate() {
                if let Some(number) = parse_cell(chunk.cell(span), mark) {
                    *value = number;
                } else if let Some(message) = why_no_value(chunk, span, mark) {
                    complaints.push(Complaint { row, message });
                }
            }
        }
    }
}

#[inline]
fn to_float(integer: i64) -> f64 {
    if integer == NULL {
        f64::NAN
    } else {
        integer as f64
    }
}

#[inline]
fn parse_cell(cell: &[u8], mark: Decimal) -> Option<f64> {
    match number::whole(cell) {
        Some(whole) => Some(whole as f64),
        None => number::parse(cell, mark),
    }
}

/// What is wrong with a cell that gave no number. Nothing is, if it stands for a missing value.
fn why_no_value(chunk: &Chunk, span: Span, mark: Decimal) -> Option<Message> {
    let cell = chunk.cell(span);
    if number::is_number(cell) {
        return Some(message!(
            "{} does not have a decimal {mark}, as the others do; mend it, or give {}",
            quoted(&chunk.string(span)),
            Setting::Decimal
        ));
    }
    if number::is_missing(cell) {
        return None;
    }
    Some(message!(
        "{} is not a number; mend or remove it, or name the right column with {}",
        quoted(&chunk.string(span)),
        Setting::Column
    ))
}

fn refuse_infinities(values: &mut [f64], complaints: &mut Vec<Complaint>) {
    // With no early exit this first loop is vectorised, and it nearly always finds nothing.
    let mut has_infinity = false;
    for value in values.iter() {
        has_infinity |= value.is_infinite();
    }
    if !has_infinity {
        return;
    }
    for (row, value) in values.iter_mut().enumerate() {
        if value.is_infinite() {
            let message = message!(
                "the value is infinite; mend it, or leave it empty and give {}",
                Setting::Missing
            );
            complaints.push(Complaint { row, message });
            *value = f64::NAN;
        }
    }
}
