//! Keeps the last digits of a counter above 2^53, which a float would round off.
//!
//! Only a counter's increments matter, so such a one is read as differences from its first value.

use crate::trace::formats::{Cells, Chunk};

/// A float holds every whole number up to here.
const EXACT_UP_TO: u64 = 1 << 53;

#[derive(Clone, Copy, Default)]
pub(super) struct LargeCounter {
    base: Base,
    /// It has passed 2^64 and started again.
    pub has_wrapped: bool,
}

#[derive(Clone, Copy, Default)]
enum Base {
    /// No value has come yet.
    #[default]
    Unknown,
    /// The counter starts small enough for a float.
    Needless,
    First(u64),
}

impl LargeCounter {
    /// Replaces the `values` that were read from `cells`, if the counter starts too large.
    pub fn rebase(&mut self, chunk: &Chunk, cells: &Cells, values: &mut [f64]) {
        let Some(first_row) = values.iter().position(|value| !value.is_nan()) else {
            return;
        };
        if let Base::Unknown = self.base {
            self.base = match exact_count(chunk, cells, first_row) {
                Some(first) if first > EXACT_UP_TO => Base::First(first),
                _ => Base::Needless,
            };
        }
        let Base::First(base) = self.base else {
            return;
        };
        for (row, value) in values.iter_mut().enumerate() {
            let Some(count) = exact_count(chunk, cells, row) else {
                continue;
            };
            let growth = count.wrapping_sub(base);
            if growth < EXACT_UP_TO {
                self.has_wrapped |= count < base;
                *value = growth as f64;
            }
        }
    }
}

fn exact_count(chunk: &Chunk, cells: &Cells, row: usize) -> Option<u64> {
    match cells {
        Cells::Text(spans) => str::from_utf8(chunk.cell(spans[row])).ok()?.parse().ok(),
        Cells::Integers(integers) => u64::try_from(integers[row]).ok(),
        Cells::Floats(_) | Cells::Times(..) => None,
    }
}
