//! The count of the lines that a reading leaves out, for the warning that names the first.

use crate::Warning;
use crate::error::quoted;
use crate::trace::text::{to_text, trim};
use crate::units::counted;

/// The lines that are no data, and are neither blank nor comments.
#[derive(Clone, Default)]
pub(super) struct LeftOut {
    count: u64,
    first: u64,
    first_text: String,
}

impl LeftOut {
    pub fn add(&mut self, place: u64, line: &[u8]) {
        if self.count == 0 {
            self.first = place;
            self.first_text = quoted(&to_text(trim(line)));
        }
        self.count += 1;
    }

    pub fn warning(&self) -> Option<Warning> {
        let Self {
            count,
            first,
            first_text,
        } = self;
        let message = match count {
            0 => return None,
            1 => format!("1 line is no row of data and is left out: line {first}, {first_text}"),
            _ => format!(
                "{} are no rows of data and are left out; the first is line {first}, {first_text}",
                counted(*count, "line")
            ),
        };
        Some(Warning::new("left-out", message))
    }
}
