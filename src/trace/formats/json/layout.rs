//! Lays records out as columns, whatever the order and the nesting of their keys.

use std::borrow::Cow;
use std::collections::HashMap;

use serde_json::value::RawValue;

use super::value::{Child, children, deeper, is_array, scalar};
use crate::trace::formats::MemoryTable;
use crate::trace::limits::DOCUMENT_CELLS;
use crate::trace::{Format, limits};
use crate::{Error, Result};

/// The cells of a record, by column.
pub(super) type Row<'a> = Vec<Cow<'a, str>>;

/// What becomes of a key that has no column yet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NewKeys {
    Add,
    Skip,
}

/// The columns that the records so far have shown.
#[derive(Default)]
pub(super) struct Layout {
    /// Empty for the items of an array.
    pub names: Vec<String>,
    columns: HashMap<String, usize>,
}

impl Layout {
    pub fn row<'a>(&mut self, record: &'a RawValue, new_keys: NewKeys) -> Result<Row<'a>> {
        let mut cells = Vec::new();
        flatten(Cow::Borrowed(""), record, 0, &mut cells)?;
        let mut row = vec![Cow::Borrowed(""); self.names.len()];
        for (position, Cell { name, text }) in cells.into_iter().enumerate() {
            if let Some(column) = self.column(&name, position) {
                row[column] = text;
            } else if new_keys == NewKeys::Add {
                self.add(name.into_owned())?;
                row.push(text);
            }
        }
        Ok(row)
    }

    /// The column of a cell that comes at `position` in its record.
    fn column(&self, name: &str, position: usize) -> Option<usize> {
        // Most records keep one order, which saves the hashing. It also places unnamed cells.
        if position < self.names.len() && self.names[position] == name {
            return Some(position);
        }
        self.columns.get(name).copied()
    }

    fn add(&mut self, name: String) -> Result<()> {
        limits::check_columns(self.names.len() + 1)?;
        if !name.is_empty() {
            self.columns.insert(name.clone(), self.names.len());
        }
        self.names.push(name);
        Ok(())
    }

    /// The `wanted` columns of `rows`. A row that came before some column is empty there.
    pub fn table(&self, rows: &[Row], wanted: &[usize], format: Format) -> Result<MemoryTable> {
        if rows.len().saturating_mul(wanted.len()) > DOCUMENT_CELLS {
            return Err(Error::data(
                "the records have more than the limit of 100 million cells; \
                 give each the same keys",
            ));
        }
        let mut table = MemoryTable::new(format, "record");
        for &column in wanted {
            let cells = rows
                .iter()
                .map(|row| row.get(column).map_or("", Cow::as_ref));
            table.push_text(self.names[column].clone(), cells)?;
        }
        Ok(table)
    }
}

struct Cell<'a> {
    /// The keys that lead to it, joined by dots.
    name: Cow<'a, str>,
    text: Cow<'a, str>,
}

/// Adds the cells in `value`, which is a record or a part of one.
fn flatten<'a>(
    name: Cow<'a, str>,
    value: &'a RawValue,
    depth: usize,
    cells: &mut Vec<Cell<'a>>,
) -> Result<()> {
    let Some(mut children) = children(value)? else {
        let text = scalar(value);
        cells.push(Cell { name, text });
        return Ok(());
    };
    // An array inside a record gives its first item, since tshark wraps each field in one.
    if depth > 0 && is_array(value) {
        children.truncate(1);
    }
    for Child { key, value } in children {
        let name = match (&*name, &*key) {
            ("", _) => key,
            (_, "") => name.clone(),
            _ => format!("{name}.{key}").into(),
        };
        flatten(name, value, deeper(depth)?, cells)?;
    }
    Ok(())
}
