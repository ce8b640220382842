//! The forms in which a series gives its points, and how each becomes rows.

use std::borrow::Cow;

use crate::trace::Decimal;
use crate::trace::formats::MemoryTable;
use crate::trace::formats::json::layout::Layout;
use crate::trace::formats::json::value::{Child, Value};
use crate::trace::text::{date, number};
use crate::{Error, Result};

pub(super) const TIME: &str = "time";
pub(super) const VALUE: &str = "value";
/// The first points show which of their cells is the time.
const JUDGED_POINTS: usize = 64;

pub(super) enum Points<'a> {
    /// `[[1700000000, 5], …]`, with a name for each cell.
    Rows(Value<'a>, Vec<Cow<'a, str>>),
    /// `[{"time": 1700000000, "value": 5}, …]`
    Records(Value<'a>),
    /// `{"1700000000": 5, …}`
    ByTime(Value<'a>),
    /// `"times": [1700000000, …], "values": [5, …]`
    Columns(Vec<Child<'a>>),
    /// One of the columns of an archive.
    Stepped(Stepped<'a>),
}

/// The cell at one `position` of rows that follow one another at a stated step.
pub(super) struct Stepped<'a> {
    pub rows: Value<'a>,
    pub position: usize,
    /// Each row starts with its own time, which then counts.
    pub shows_time: bool,
    pub start: i64,
    pub step: i64,
}

impl<'a> Points<'a> {
    /// Rows whose cells have no names. `usual_time` is where their writer puts the time.
    pub fn unnamed_rows(rows: Value<'a>, usual_time: usize) -> Self {
        let width = rows.first().map_or(0, |row| row.children().count());
        let mut clocks = Vec::new();
        for position in 0..width.min(2) {
            if runs_one_way(rows, position) {
                clocks.push(position);
            }
        }
        let time = match clocks[..] {
            _ if width < 2 => None,
            [] => None,
            [only] => Some(only),
            _ => Some(usual_time),
        };
        let values = width - usize::from(time.is_some());
        let mut names: Vec<Cow<str>> = match values {
            1 => vec![VALUE.into()],
            _ => (1..=values)
                .map(|n| format!("{VALUE}_{n}").into())
                .collect(),
        };
        if let Some(time) = time {
            names.insert(time, TIME.into());
        }
        Self::Rows(rows, names)
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Self::Rows(points, _) | Self::Records(points) | Self::ByTime(points) => {
                points.first().is_none()
            }
            Self::Columns(columns) => columns.iter().all(|one| one.value.first().is_none()),
            Self::Stepped(stepped) => stepped.rows.first().is_none(),
        }
    }

    /// Whether the points would be misread without what the document says about them.
    pub fn needs_description(&self) -> bool {
        matches!(self, Self::Stepped(_))
    }

    pub fn add_to(&self, layout: &mut Layout) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        match self {
            Self::Rows(rows, names) => add_rows(*rows, names, layout),
            Self::Records(records) => records.items().try_for_each(|one| layout.add_record(one)),
            Self::ByTime(points) => add_by_time(*points, layout),
            Self::Columns(columns) => add_columns(columns, layout),
            Self::Stepped(stepped) => stepped.add_to(layout),
        }
    }
}

/// Whether the cells at `position` of the first rows are dates, or numbers that only rise or only
/// fall. One row alone shows nothing against it.
fn runs_one_way(rows: Value, position: usize) -> bool {
    let mut numbers = Vec::new();
    for row in rows.items().take(JUDGED_POINTS) {
        let cell = row.items().nth(position).map(Value::text);
        let cell = cell.unwrap_or_default();
        match number::parse(cell.as_bytes(), Decimal::Point) {
            Some(number) => numbers.push(number),
            None => return date::parse(cell.as_bytes()).is_some(),
        }
    }
    let stands_still = numbers.len() > 1 && numbers.first() == numbers.last();
    !stands_still && (numbers.is_sorted() || numbers.iter().rev().is_sorted())
}

fn add_rows(rows: Value, names: &[Cow<str>], layout: &mut Layout) -> Result<()> {
    // The time comes first in the table, wherever the points have it.
    if names.contains(&TIME.into()) {
        layout.column(TIME)?;
    }
    let mut columns = Vec::new();
    for name in names {
        columns.push(layout.column(name)?);
    }
    for (point, row) in (1_usize..).zip(rows.items()) {
        let mut width = 0;
        for cell in row.items() {
            if let Some(&column) = columns.get(width) {
                layout.put(column, &cell.text())?;
            }
            width += 1;
        }
        if width != columns.len() {
            return Err(Error::data(format!(
                "point {point} of a series has {width} cells, where {} are expected; \
                 check the step that wrote it",
                columns.len()
            )));
        }
        layout.end_row();
    }
    Ok(())
}

fn add_by_time(points: Value, layout: &mut Layout) -> Result<()> {
    let time = layout.column(TIME)?;
    let value = layout.column(VALUE)?;
    for point in points.children() {
        layout.put(time, &point.key)?;
        layout.put(value, &point.value.text())?;
        layout.end_row();
    }
    Ok(())
}

fn add_columns(columns: &[Child], layout: &mut Layout) -> Result<()> {
    let first = columns[0].value;
    let height = first.children().count();
    let index = if first.is_object() {
        Some(layout.column(TIME)?)
    } else {
        None
    };
    let mut cursors = Vec::new();
    for Child { key, value } in columns {
        let length = value.children().count();
        if length != height {
            return Err(MemoryTable::uneven_column(key, length, height));
        }
        cursors.push((layout.column(key)?, value.items()));
    }
    for point in first.children() {
        if let Some(index) = index {
            layout.put(index, &point.key)?;
        }
        for (column, cells) in &mut cursors {
            let cell = cells.next().map(Value::text);
            layout.put(*column, &cell.unwrap_or_default())?;
        }
        layout.end_row();
    }
    Ok(())
}

impl Stepped<'_> {
    fn add_to(&self, layout: &mut Layout) -> Result<()> {
        let time = layout.column(TIME)?;
        let value = layout.column(VALUE)?;
        let position = self.position + usize::from(self.shows_time);
        let mut counted_time = self.start;
        for row in self.rows.items() {
            match row.first() {
                Some(shown) if self.shows_time => layout.put(time, &shown.text())?,
                _ => layout.put(time, &counted_time.to_string())?,
            }
            let cell = row.items().nth(position).map(Value::text);
            layout.put(value, &cell.unwrap_or_default())?;
            layout.end_row();
            counted_time = counted_time.saturating_add(self.step);
        }
        Ok(())
    }
}
