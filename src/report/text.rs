//! Small tables and sentences for a terminal.

use std::fmt;

const WIDTH: usize = 100;

/// Rows under a header, each column as wide as it needs. Columns of numbers are set to the right.
pub(super) struct Grid {
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    pub fn new(header: &[&str]) -> Self {
        Self {
            rows: vec![header.iter().map(ToString::to_string).collect()],
        }
    }

    /// The last cell of a short row may run on under the other columns.
    pub fn push(&mut self, row: Vec<String>) {
        self.rows.push(row);
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        let is_number = |cell: &str| {
            matches!(cell, "-" | "inf") || cell.replace([',', '%'], "").parse::<f64>().is_ok()
        };
        column > 0 && self.cells(column).skip(1).all(|cell| is_number(cell))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &String> {
        let is_whole =
            move |row: &&Vec<String>| row.len() == self.rows[0].len() || column + 1 < row.len();
        self.rows
            .iter()
            .filter(is_whole)
            .map(move |row| &row[column])
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = |column| {
            (
                self.cells(column)
                    .map(|cell| cell.chars().count())
                    .max()
                    .unwrap_or(0),
                self.is_numeric(column),
            )
        };
        let layouts: Vec<(usize, bool)> = (0..self.rows[0].len()).map(layout).collect();
        for row in &self.rows {
            let padded = |(cell, &(width, right)): (&String, &(usize, bool))| {
                if right {
                    format!("{cell:>width$}")
                } else {
                    format!("{cell:width$}")
                }
            };
            writeln!(
                f,
                "{}",
                row.iter()
                    .zip(&layouts)
                    .map(padded)
                    .collect::<Vec<_>>()
                    .join("   ")
                    .trim_end()
            )?;
        }
        Ok(())
    }
}

/// Writes a paragraph in lines that fit a terminal.
pub(super) fn paragraph(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    wrapped(text, WIDTH)
        .iter()
        .try_for_each(|line| writeln!(f, "{line}"))
}

pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A user's text without the control characters that would move a cursor or break an XML file.
pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}

pub(super) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value
        .into()
        .map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

pub(super) fn interval(low: Option<f64>, high: Option<f64>, decimals: usize) -> String {
    low.zip(high).map_or("-".to_owned(), |(low, high)| {
        format!("{low:.decimals$} to {high:.decimals$}")
    })
}

/// A user's text as it may stand in HTML or SVG, between tags or in an attribute.
pub(super) fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
