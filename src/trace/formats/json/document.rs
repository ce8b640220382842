//! Finds the table in one JSON document, in the shapes that pandas, polars and R write.
//!
//! [`find_table`] and [`from_object`] tell the shapes apart, and each shape has a function.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::layout::{Layout, NewKeys, Row};
use super::value::{
    Child, children, deeper, is_array, is_object, malformed, quote_non_finite, scalar,
};
use crate::error::quoted;
use crate::trace::Format;
use crate::trace::formats::MemoryTable;
use crate::trace::formats::header::{HeadRow, SHORTEST_SERIES};
use crate::trace::io::{Pass, TextSource};
use crate::trace::limits::DOCUMENT_BYTES;
use crate::{Error, Result};

/// The only item of an array is one record up to this length. A longer one may be a table.
const RECORD_BYTES: usize = 256;

pub(super) fn read(text: &TextSource) -> Result<MemoryTable> {
    let mut buffer = text.buffer(Pass::Last)?;
    if buffer.fill(DOCUMENT_BYTES + 1)? {
        return Err(Error::data(
            "the JSON document is larger than the limit of 1 GiB; write it as JSON Lines",
        ));
    }
    let mended = quote_non_finite(buffer.bytes());
    let root = serde_json::from_slice(&mended).map_err(malformed)?;
    find_table(root, "", 0)
}

/// The table in `value`, which stands under the key `name`. It may lie deeper, beside other facts.
fn find_table(value: &RawValue, name: &str, depth: usize) -> Result<MemoryTable> {
    let children = children(value)?.unwrap_or_default();
    if children.is_empty() {
        return Err(Error::data(
            "the JSON holds no values; check the step that wrote it",
        ));
    }
    if !is_array(value) {
        return from_object(&children, name, depth);
    }
    if let [only] = &children[..]
        && only.value.get().len() > RECORD_BYTES
        && let Ok(wrapped) = find_table(only.value, name, deeper(depth)?)
    {
        return Ok(wrapped);
    }
    from_rows(&children, name)
}

/// A member of an object that is itself an array or an object.
struct Part<'a> {
    key: &'a str,
    value: &'a RawValue,
    items: Vec<Child<'a>>,
}

impl Part<'_> {
    /// Whether it could be a column, since nothing in it is nested.
    fn is_flat(&self) -> bool {
        !self
            .items
            .iter()
            .any(|item| is_array(item.value) || is_object(item.value))
    }
}

fn from_object(members: &[Child], name: &str, depth: usize) -> Result<MemoryTable> {
    if are_indexed_rows(members)? {
        return from_rows(members, name);
    }
    let mut parts = Vec::new();
    for Child { key, value } in members {
        if let Some(items) = children(value)? {
            parts.push(Part { key, value, items });
        }
    }
    let part = |key: &str| parts.iter().find(|part| part.key == key);
    if let Some(columns) = part("columns")
        && let Some(data) = part("data")
    {
        return from_split(columns, data, part("index"));
    }
    let Some(largest) = parts.iter().max_by_key(|part| part.value.get().len()) else {
        return from_rows(members, name);
    };
    if largest.is_flat() {
        return from_columns(&parts, largest);
    }
    refuse_several_tables(&parts)?;
    find_table(largest.value, largest.key, deeper(depth)?)
}

/// Whether an object's members are rows under an index, and not columns: they are many and short.
fn are_indexed_rows(members: &[Child]) -> Result<bool> {
    if members.len() < SHORTEST_SERIES {
        return Ok(false);
    }
    let first = children(members[0].value)?.unwrap_or_default();
    Ok(first.len() < SHORTEST_SERIES)
}

fn refuse_several_tables(parts: &[Part]) -> Result<()> {
    let mut keys = Vec::new();
    for part in parts {
        if part.items.len() >= SHORTEST_SERIES {
            keys.push(quoted(part.key));
        }
    }
    if keys.len() > 1 {
        let keys = keys.join(", ");
        return Err(Error::data(format!(
            "the JSON holds several tables, {keys}; write one to a file"
        )));
    }
    Ok(())
}

/// `{"a": [1, 2], "b": [3, 4]}`, or with an index: `{"a": {"0": 1, "1": 2}}`.
fn from_columns(parts: &[Part], largest: &Part) -> Result<MemoryTable> {
    let mut table = MemoryTable::new(Format::Json, "record");
    if is_object(largest.value) {
        table.push_text(String::new(), keys(&largest.items))?;
    }
    let longest = parts.iter().map(|part| part.items.len()).max().unwrap_or(0);
    for part in parts {
        // A much shorter part holds facts about the table.
        if part.items.len() * 2 > longest && part.is_flat() {
            table.push_text(part.key.to_owned(), scalars(&part.items))?;
        }
    }
    Ok(table)
}

/// pandas' split form: `{"columns": ["a", "b"], "index": [0, 1], "data": [[1, 3], [2, 4]]}`.
fn from_split(columns: &Part, data: &Part, index: Option<&Part>) -> Result<MemoryTable> {
    let (mut layout, rows) = lay_out(&data.items)?;
    if columns.items.len() == layout.names.len() {
        layout.names = scalars(&columns.items).map(Cow::into_owned).collect();
    }
    let mut table = indexed_table(&layout, &rows, &data.items)?;
    if let Some(index) = index {
        table.push_text("index".into(), scalars(&index.items))?;
    }
    Ok(table)
}

/// `[1, 2]`, `[{"a": 1}, {"a": 2}]` or `[[1, 3], [2, 4]]`, or the first two under the keys of an
/// index. Bare values become a column called `name`.
fn from_rows(records: &[Child], name: &str) -> Result<MemoryTable> {
    let (mut layout, rows) = lay_out(records)?;
    if records[0].key.is_empty() && is_array(records[0].value) {
        return from_grid(rows);
    }
    if let [only] = &mut layout.names[..]
        && only.is_empty()
    {
        name.clone_into(only);
    }
    indexed_table(&layout, &rows, records)
}

/// An array of arrays is read as a sheet is: it may have a header, or lie on its side.
fn from_grid(rows: Vec<Row>) -> Result<MemoryTable> {
    let mut grid = Vec::with_capacity(rows.len());
    for (place, row) in (1..).zip(rows) {
        let cells = row.into_iter().map(Cow::into_owned).collect();
        grid.push(HeadRow::new(place, cells));
    }
    MemoryTable::from_grid(grid, Format::Json, "record")
}

fn lay_out<'a>(records: &[Child<'a>]) -> Result<(Layout, Vec<Row<'a>>)> {
    let mut layout = Layout::default();
    let mut rows = Vec::with_capacity(records.len());
    for record in records {
        rows.push(layout.row(record.value, NewKeys::Add)?);
    }
    Ok((layout, rows))
}

/// All columns of `rows`, and the keys of their `records` if those have any.
fn indexed_table(layout: &Layout, rows: &[Row], records: &[Child]) -> Result<MemoryTable> {
    let all: Vec<usize> = (0..layout.names.len()).collect();
    let mut table = layout.table(rows, &all, Format::Json)?;
    if keys(records).any(|key| !key.is_empty()) {
        table.push_text("index".into(), keys(records))?;
    }
    Ok(table)
}

fn keys<'a>(children: &'a [Child]) -> impl Iterator<Item = &'a str> {
    children.iter().map(|child| &*child.key)
}

fn scalars<'a>(children: &'a [Child]) -> impl Iterator<Item = Cow<'a, str>> {
    children.iter().map(|child| scalar(child.value))
}
