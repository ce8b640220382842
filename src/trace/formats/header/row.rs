//! A row of text, held while it is not yet known whether it is a title, the names or data.

use crate::trace::text::{is_value, name, to_text};

/// One of the first rows of a text, or any row of a sheet.
pub(in crate::trace::formats) struct HeadRow {
    /// Its number in the file.
    pub place: u64,
    pub cells: Vec<String>,
    pub is_comment: bool,
}

impl HeadRow {
    /// A row that is no comment.
    pub fn new(place: u64, cells: Vec<String>) -> Self {
        Self {
            place,
            cells,
            is_comment: false,
        }
    }

    /// Empty beyond the end of the row.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn cell(&self, column: usize) -> &[u8] {
        self.text(column).as_bytes()
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }

    /// How many cells are not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// How many cells are numbers or dates.
    pub fn values(&self) -> usize {
        self.cells
            .iter()
            .filter(|cell| is_value(cell.as_bytes()))
            .count()
    }

    pub(super) fn has_usual_name(&self) -> bool {
        self.cells.iter().any(|cell| name::is_usual(cell))
    }

    /// Whether it is a line of dashes, as some programs draw under the names.
    pub(super) fn is_rule(&self) -> bool {
        let text = self.cells.concat();
        text.len() > 1 && is_rule(text.as_bytes())
    }
}

/// Whether a text holds nothing but what borders are drawn with.
pub(in crate::trace::formats) fn is_rule(text: &[u8]) -> bool {
    let is_stroke = |c: char| "-=+:_|".contains(c) || ('─'..='╿').contains(&c);
    to_text(text)
        .chars()
        .all(|c| is_stroke(c) || c.is_whitespace())
}
