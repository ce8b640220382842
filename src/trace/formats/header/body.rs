//! What the rows further down say about a table, by which the rows at its top are judged.

use super::{HeadRow, Shape, starts_as_number};
use crate::trace::text::{date, is_plain_value, is_value, name, number};

/// Enough rows to outvote a few spoilt ones.
const JUDGED_ROWS: usize = 200;

pub(super) struct Body {
    /// The median number of cells in a row.
    pub width: usize,
    /// The columns that hold numbers or dates.
    value_columns: Vec<usize>,
    /// Those whose numbers have no units, so that `10G` or `5min` above them is a name.
    plain_columns: Vec<usize>,
    /// The last column is real, and not made by a delimiter at the end of each line.
    pub last_is_filled: bool,
}

impl Body {
    /// Judges from the middle of `content` on, which is below any titles.
    pub fn new(content: &[&HeadRow]) -> Self {
        let lower_half = &content[content.len() / 2..];
        let rows = &lower_half[..lower_half.len().min(JUDGED_ROWS)];
        let width = median_width(rows);
        Self {
            width,
            value_columns: (0..width)
                .filter(|&column| holds_values(rows, column))
                .collect(),
            plain_columns: (0..width)
                .filter(|&column| is_plain(rows, column))
                .collect(),
            last_is_filled: width > 0 && rows.iter().any(|row| !row.cell(width - 1).is_empty()),
        }
    }

    /// What later rows must be like. `row` is a sound one.
    pub fn shape(&self, row: &HeadRow, names: &[String]) -> Shape {
        let columns = || self.value_columns.iter().copied();
        let is_time = |&column: &usize| {
            date::parse(row.cell(column)).is_some() || name::is_time(&names[column])
        };
        Shape {
            value_columns: self.value_columns.clone(),
            time: columns().find(is_time),
            probe: columns().rfind(|&column| starts_as_number(row.cell(column))),
            starts_with_text: self.value_columns.first() != Some(&0),
        }
    }

    /// How many cells of `row` pass the `test`, in the columns of values.
    fn count(&self, row: &HeadRow, test: fn(&[u8]) -> bool) -> usize {
        self.value_columns
            .iter()
            .filter(|&&column| test(row.cell(column)) && !self.is_name(row, column))
            .count()
    }

    /// Whether a cell has a unit, in a column where no other has.
    fn is_name(&self, row: &HeadRow, column: usize) -> bool {
        let cell = row.cell(column);
        has_unit(cell) && self.plain_columns.binary_search(&column).is_ok()
    }

    pub fn is_data(&self, row: &HeadRow) -> bool {
        let expected = self.value_columns.len();
        let values = self.count(row, is_value);
        let missing = self.count(row, number::is_missing);
        let is_whole = row.cells.len() >= self.width || values == expected;
        values > 0 && values + missing == expected && is_whole
    }

    /// Whether `row` could name the columns. One name may be lacking, as over an index.
    pub fn is_names(&self, row: &HeadRow) -> bool {
        let needed = self.value_columns.len();
        let is_wide_enough = row.filled() + 1 >= needed && row.cells.len() + 1 >= self.width;
        let is_all_missing = row
            .cells
            .iter()
            .all(|cell| number::is_missing(cell.as_bytes()));
        if !is_wide_enough || is_all_missing || row.is_rule() {
            return false;
        }
        // Names may be numbers, such as ports, after a first that is not.
        if let Some(&first) = self.value_columns.first()
            && name::is_time(row.text(first))
        {
            return true;
        }
        // sar starts its names with the time, and they hold a rate or a share.
        let is_measure = |cell: &[u8]| cell.ends_with(b"/s") || cell.starts_with(b"%");
        let values = self.count(row, is_value);
        values * 2 < needed || (values == 1 && self.count(row, is_measure) + 1 == needed)
    }

    /// Whether `row` is a short line of words above a table with no names.
    pub fn is_title(&self, row: &HeadRow) -> bool {
        self.width > 1
            && row.filled() == 1
            && !number::is_missing(row.cell(0))
            && self.count(row, is_value) == 0
    }
}

fn has_unit(cell: &[u8]) -> bool {
    !is_plain_value(cell) && is_value(cell)
}

/// Whether the column holds bare numbers, and no other values.
fn is_plain(rows: &[&HeadRow], column: usize) -> bool {
    let mut cells = rows.iter().map(|row| row.cell(column));
    cells.all(|cell| number::is_number(cell) || !is_value(cell))
}

fn median_width(rows: &[&HeadRow]) -> usize {
    if rows.is_empty() {
        return 0;
    }
    let mut widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    widths[(widths.len() - 1) / 2]
}

/// Whether at least half of the cells that are not missing are numbers or dates.
fn holds_values(rows: &[&HeadRow], column: usize) -> bool {
    let mut present = 0;
    let mut values = 0;
    for row in rows {
        let cell = row.cell(column);
        if !number::is_missing(cell) {
            present += 1;
            values += usize::from(is_value(cell));
        }
    }
    values > 0 && values * 2 >= present
}
