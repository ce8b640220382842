//! Finds the one table of a JSON document, in the shapes that pandas, polars and R write.
//!
//! [`find_table`] and [`from_object`] tell the shapes apart, and each shape has a function.

use std::borrow::Cow;

use super::layout::Layout;
use super::value::{Child, Children, Value, deeper};
use super::{orientation, too_large};
use crate::error::quoted;
use crate::trace::formats::MemoryTable;
use crate::trace::formats::header::{self, HEAD_ROWS, HeadRow, SHORTEST_SERIES};
use crate::trace::{Format, limits};
use crate::{Error, Result, memory};

/// The only item of an array is one record up to this length. A longer one may be a table.
const RECORD_BYTES: usize = 256;
/// A row may be a whole series. This many of its cells are enough to show that.
const JUDGED_CELLS: usize = 4 * SHORTEST_SERIES;
/// What a cell takes while a table on its side is stood up, with its share of a row.
const SIDEWAYS_CELL_BYTES: usize = 160;

/// Where in the document a value lies, and what is sought there.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// The key that it stands under.
    key: &'a str,
    depth: usize,
    /// The column that the user asks for.
    column: Option<&'a str>,
}

impl<'a> Place<'a> {
    fn under(self, key: &'a str) -> Result<Self> {
        let depth = deeper(self.depth)?;
        Ok(Self { key, depth, ..self })
    }
}

/// The table in a text of one value. Several values in a row are records.
pub(super) fn table_among(roots: Children, column: Option<&str>) -> Result<MemoryTable> {
    let top = Place {
        key: "",
        depth: 0,
        column,
    };
    let mut values = roots.clone();
    match (values.next(), values.next()) {
        (Some(only), None) => find_table(only.value, top),
        _ => from_rows(roots, ""),
    }
}

/// The table in `value`. It may lie deeper, beside other facts.
fn find_table(value: Value, place: Place) -> Result<MemoryTable> {
    let Some(first) = value.first() else {
        return Err(Error::data(
            "the JSON holds no values; check the step that wrote it",
        ));
    };
    if value.is_object() {
        return from_object(value, first, place);
    }
    if first.bytes() > RECORD_BYTES
        && !value.has_at_least(2)
        && let Ok(wrapped) = find_table(first, place.under(place.key)?)
    {
        return Ok(wrapped);
    }
    if first.is_array() {
        return from_grid(value);
    }
    from_rows(value.children(), place.key)
}

/// A member of an object that is itself an array or an object.
struct Part<'a> {
    key: Cow<'a, str>,
    value: Value<'a>,
    length: usize,
    /// It could be a column, since nothing in it is nested.
    is_flat: bool,
}

fn from_object(object: Value, first: Value, place: Place) -> Result<MemoryTable> {
    if !object.items().all(Value::is_object) {
        if are_short_rows(object) {
            return from_rows(object.children(), place.key);
        }
        return from_parts(object, place);
    }
    let orientation = orientation::of(object, first, place.column)?;
    let mut table = if orientation.by_rows {
        from_rows(object.children(), place.key)?
    } else {
        from_parts(object, place)?
    };
    table.heading.warnings.extend(orientation.warning);
    Ok(table)
}

/// Whether an object's members are rows under an index: they are many, and none is long.
fn are_short_rows(object: Value) -> bool {
    let is_long = |member: Value| member.has_at_least(SHORTEST_SERIES);
    object.has_at_least(SHORTEST_SERIES) && !object.items().any(is_long)
}

fn from_parts(object: Value, place: Place) -> Result<MemoryTable> {
    let parts = parts_of(object)?;
    let part = |key: &str| parts.iter().find(|part| part.key == key);
    if let Some(data) = part("data") {
        if let Some(columns) = part("columns").or(part("labels"))
            && !data.is_flat
        {
            return from_split(columns, data, part("index"));
        }
        // The schema of a wide and short table may be the larger part.
        if part("schema").is_some() {
            return find_table(data.value, place.under("data")?);
        }
    }
    let Some(largest) = parts.iter().max_by_key(|part| part.value.bytes()) else {
        return from_rows(object.children(), place.key);
    };
    if largest.is_flat {
        return from_columns(&parts, largest);
    }
    refuse_several_tables(&parts)?;
    find_table(largest.value, place.under(&largest.key)?)
}

fn parts_of(object: Value) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for Child { key, value } in object.children() {
        if value.is_nested() {
            limits::check_columns(parts.len() + 1)?;
            parts.push(Part {
                key,
                value,
                length: value.children().count(),
                is_flat: !value.items().any(Value::is_nested),
            });
        }
    }
    Ok(parts)
}

fn refuse_several_tables(parts: &[Part]) -> Result<()> {
    let mut keys = Vec::new();
    for part in parts {
        if part.length >= SHORTEST_SERIES {
            keys.push(part.key.as_ref());
        }
    }
    if keys.len() > 1 {
        return Err(several_tables(&keys));
    }
    Ok(())
}

pub(super) fn several_tables(keys: &[&str]) -> Error {
    let keys: Vec<String> = keys.iter().map(|key| quoted(key)).collect();
    let keys = keys.join(", ");
    Error::data(format!(
        "the JSON holds several tables, {keys}; write one to a file"
    ))
}

/// `{"a": [1, 2], "b": [3, 4]}`, or with an index: `{"a": {"0": 1, "1": 2}}`.
fn from_columns(parts: &[Part], largest: &Part) -> Result<MemoryTable> {
    let mut layout = Layout::default();
    if largest.value.is_object() {
        layout.put_column("", keys(largest.value.children()))?;
    }
    let longest = parts.iter().map(|part| part.length).max().unwrap_or(0);
    for part in parts {
        // A much shorter part holds facts about the table.
        if part.length * 2 > longest && part.is_flat {
            layout.put_column(&part.key, cells(part.value))?;
        }
    }
    layout.take_table(Format::Json)
}

/// pandas' split form: `{"columns": ["a", "b"], "index": [0, 1], "data": [[1, 3], [2, 4]]}`.
fn from_split(columns: &Part, data: &Part, index: Option<&Part>) -> Result<MemoryTable> {
    let mut layout = lay_out(data.value.children())?;
    if columns.length == layout.names().len() {
        for (column, name) in cells(columns.value).enumerate() {
            layout.rename(column, &name);
        }
    }
    if let Some(index) = index {
        layout.put_column("index", cells(index.value))?;
    } else if data.value.is_object() {
        layout.put_column("index", keys(data.value.children()))?;
    }
    layout.take_table(Format::Json)
}

/// `[1, 2]` or `[{"a": 1}, {"a": 2}]`, or either under the keys of an index. Bare values become a
/// column called `name`.
fn from_rows(records: Children, name: &str) -> Result<MemoryTable> {
    let mut layout = lay_out(records.clone())?;
    let is_indexed = records.are_members;
    if layout.names() == [""] {
        // Beside a named index, a column with no name would pass for the row numbers.
        let needs_name = is_indexed && name.is_empty();
        layout.rename(0, if needs_name { "value" } else { name });
    }
    if is_indexed {
        layout.put_column("index", keys(records))?;
    }
    layout.take_table(Format::Json)
}

/// An array of arrays is read as a sheet is: it may have a header, or lie on its side.
fn from_grid(grid: Value) -> Result<MemoryTable> {
    if header::lies_on_its_side(&head_rows(grid, HEAD_ROWS, JUDGED_CELLS)?) {
        let rows = head_rows(grid, usize::MAX, usize::MAX)?;
        return MemoryTable::from_grid(rows, Format::Json, "record");
    }
    let header = header::find(&head_rows(grid, HEAD_ROWS, usize::MAX)?, "record")?;
    let mut layout = Layout::fixed(&vec![String::new(); header.names.len()])?;
    for row in grid.items().skip(header.first) {
        layout.add_record(row)?;
    }
    for (column, name) in header.names.iter().enumerate() {
        layout.rename(column, name);
    }
    let mut table = layout.take_table(Format::Json)?;
    table.renumber(header.first as u64 + 1);
    table.heading.warnings.extend(header.warning);
    Ok(table)
}

/// The first `height` rows of a grid, each with its first `width` cells.
fn head_rows(grid: Value, height: usize, width: usize) -> Result<Vec<HeadRow>> {
    let mut count = 0;
    for row in grid.items().take(height) {
        count += row.children().take(width).count().max(1);
    }
    memory::check(count * SIDEWAYS_CELL_BYTES).map_err(too_large)?;
    let mut rows = Vec::new();
    for (place, row) in (1..).zip(grid.items().take(height)) {
        let mut texts = Vec::new();
        for cell in row.items().take(width) {
            texts.push(innermost(cell)?.text().into_owned());
        }
        rows.push(HeadRow::new(place, texts));
    }
    Ok(rows)
}

/// The first plain value in a cell, however it is wrapped.
fn innermost(mut cell: Value) -> Result<Value> {
    let mut depth = 0;
    while let Some(first) = cell.first() {
        depth = deeper(depth)?;
        cell = first;
    }
    Ok(cell)
}

fn lay_out(records: Children) -> Result<Layout> {
    let mut layout = Layout::default();
    for record in records {
        layout.add_record(record.value)?;
    }
    Ok(layout)
}

fn keys(members: Children<'_>) -> impl Iterator<Item = Cow<'_, str>> {
    members.map(|member| member.key)
}

fn cells(column: Value<'_>) -> impl Iterator<Item = Cow<'_, str>> {
    column.items().map(Value::text)
}
