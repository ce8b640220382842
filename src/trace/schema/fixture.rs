//! Small tables for the tests of the rules. The expected answers are those of `docs/inputs.md`.

use super::Request;
use super::columns::{Column, Columns};
use super::roles::Roles;
use crate::trace::formats::MemoryTable;
use crate::trace::{Format, Kind, ReadOptions};

/// A table of text. Each column is a name, and its cells with spaces between them.
pub fn table(columns: &[(&str, &str)]) -> MemoryTable {
    let mut table = MemoryTable::new(Format::Csv, "line");
    for (name, cells) in columns {
        table.push_text(name.to_string(), cells.split(' ')).unwrap();
    }
    table
}

pub fn columns(columns: &[(&str, &str)]) -> Columns {
    Columns::sample(&mut table(columns)).unwrap()
}

pub fn column(name: &str, cells: &str) -> Column {
    columns(&[(name, cells)]).all.remove(0)
}

/// The cells of a column that is too long to type.
pub fn cells(rows: u32, value_at: impl Fn(f64) -> f64) -> String {
    let mut cells = Vec::new();
    for row in 0..rows {
        cells.push(value_at(f64::from(row)).to_string());
    }
    cells.join(" ")
}

/// The roles before any guess, when the user names no column.
pub fn roles(columns: &Columns, kind: Option<Kind>) -> Roles<'_> {
    let options = ReadOptions {
        kind,
        ..ReadOptions::default()
    };
    Roles::as_given(columns, &options, &Request::default()).unwrap()
}

pub fn labels<'a>(columns: &[&'a Column]) -> Vec<&'a str> {
    columns.iter().map(|column| &*column.label).collect()
}
