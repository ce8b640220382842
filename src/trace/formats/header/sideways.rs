//! Tables that lie on their side, with a series in each row.

use super::HeadRow;
use crate::trace::text::is_value;

/// Fewer values than this are no series, but a record or a few facts.
pub(in crate::trace::formats) const SHORTEST_SERIES: usize = 32;
/// More rows of values than this are an upright table, however wide.
const MOST_SERIES: usize = 4;
/// A lone row is a series from this length, since nothing else could be meant.
const SHORTEST_LONE_ROW: usize = 3;
/// Enough rows to get past any titles.
const JUDGED_ROWS: usize = 40;

/// Whether the rows are so few and so long that each must be a column.
pub(in crate::trace::formats) fn lies_on_its_side(rows: &[HeadRow]) -> bool {
    let mut rows_of_values = 0;
    let mut longest = 0;
    for row in rows.iter().filter(|row| !row.is_comment).take(JUDGED_ROWS) {
        let values = row.values();
        rows_of_values += usize::from(values > 0);
        longest = longest.max(values);
    }
    let is_lone_row = rows.len() == 1 && longest >= SHORTEST_LONE_ROW;
    is_lone_row || (rows_of_values <= MOST_SERIES && longest >= SHORTEST_SERIES)
}

/// The columns of such a table, as rows. Titles are left out, and so are rows with no value.
pub(in crate::trace::formats) fn stand_up(rows: Vec<HeadRow>) -> Vec<HeadRow> {
    let longest = rows.iter().map(HeadRow::filled).max().unwrap_or(0);
    let mut columns = Vec::new();
    let mut height = 0;
    for row in rows {
        let is_title = row.is_comment || row.filled() * 2 <= longest;
        if !is_title && row.cells.iter().any(|cell| is_value(cell.as_bytes())) {
            height = height.max(row.cells.len());
            columns.push(row.cells.into_iter());
        }
    }
    let mut upright = Vec::with_capacity(height);
    for place in 1..=height as u64 {
        let cells = columns
            .iter_mut()
            .map(|column| column.next().unwrap_or_default());
        upright.push(HeadRow::new(place, cells.collect()));
    }
    upright
}
