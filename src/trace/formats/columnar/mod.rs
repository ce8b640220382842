//! Parquet, Arrow IPC and dataframes, through polars.
//!
//! `types` says what each column holds, `store` decodes row groups, and `convert` turns their
//! columns into cells.

mod convert;
mod store;
mod types;

pub(crate) use convert::tick;
use polars::prelude::*;

use super::{Chunk, Heading, MemoryTable, SAMPLE_ROWS, Table};
use crate::trace::io::{Control, Pass, Source, relay};
use crate::trace::{Format, limits};
use crate::{Progress, Result, Warning};
use convert::{Converted, convert, period_starts};
use store::{NextGroup, Reading, Store, guarded};
use types::{Column, Content};

/// Stands in a sample for each cell of a column that is left unread.
const UNREAD: &str = "(nested)";

pub(crate) struct Columnar {
    store: Store,
    heading: Heading,
    columns: Vec<Column>,
    progress: Progress,
}

pub(super) fn open(source: &Source, format: Format) -> Result<Box<dyn Table>> {
    let file = source.seekable()?;
    let (store, columns) = guarded(|| Store::open(file, format))?;
    limits::check_columns(columns.len())?;
    let table = Columnar::new(store, columns, format, &source.progress);
    Ok(Box::new(table))
}

impl Columnar {
    fn new(store: Store, columns: Vec<Column>, format: Format, progress: &Progress) -> Self {
        let names = columns.iter().map(|column| column.name.clone()).collect();
        let mut heading = Heading::new(format, names, "row");
        heading
            .warnings
            .extend(columns.iter().filter_map(Column::warning));
        heading.unread = (0..columns.len())
            .filter(|&at| !columns[at].is_read())
            .collect();
        Self {
            store,
            heading,
            columns,
            progress: progress.clone(),
        }
    }

    pub fn from_frame(frame: &DataFrame, progress: &Progress) -> Self {
        let columns = frame.fields().iter().map(Column::of_frame).collect();
        Self::new(
            Store::Frame(frame.clone()),
            columns,
            Format::Memory,
            progress,
        )
    }

    /// Gives the `wanted` columns in pieces that stay in the cache, however long a row group is.
    fn read_pieces(
        &mut self,
        wanted: &[usize],
        reading: Reading,
        give: &mut dyn FnMut(MemoryTable) -> Control,
    ) -> Result<()> {
        let columns: Vec<&Column> = wanted.iter().map(|&at| &self.columns[at]).collect();
        // A sample may need several short groups.
        let fewest_rows = if reading.pass == Pass::Peek {
            SAMPLE_ROWS
        } else {
            0
        };
        let mut next_group = self.store.groups(reading, &self.progress)?;
        let mut first_row = 1;
        while let Some(group) = gather(&mut next_group, fewest_rows)? {
            for start in (0..group.height()).step_by(SAMPLE_ROWS) {
                let piece = group.slice(start as i64, SAMPLE_ROWS);
                let mut table = to_table(&piece, &columns)?;
                table.renumber(first_row);
                first_row += piece.height() as u64;
                self.progress.advance(piece.height() as u64)?;
                if give(table)?.is_break() {
                    return Ok(());
                }
            }
            // A short gathering has met the end, past which no reader may be asked.
            if group.height() < fewest_rows {
                break;
            }
        }
        Ok(())
    }
}

/// The next row groups, joined until they have `fewest_rows` or there are no more.
fn gather(next_group: &mut NextGroup, fewest_rows: usize) -> Result<Option<DataFrame>> {
    let Some(mut rows) = guarded(&mut *next_group)? else {
        return Ok(None);
    };
    while rows.height() < fewest_rows
        && let Some(more) = guarded(&mut *next_group)?
    {
        rows = guarded(|| rows.vstack(&more))?;
    }
    Ok(Some(rows))
}

fn to_table(frame: &DataFrame, columns: &[&Column]) -> Result<MemoryTable> {
    let mut table = MemoryTable::new(Format::Memory, "row");
    for column in columns {
        if !column.is_read() {
            table.push_text(String::new(), std::iter::repeat_n(UNREAD, frame.height()))?;
            continue;
        }
        let converted = guarded(|| {
            let series = frame.column(&column.name)?.as_materialized_series();
            match column.content {
                Content::Periods(periods) => period_starts(series, periods),
                _ => convert(series),
            }
        });
        match converted? {
            Converted::Cells(cells) => table.push(String::new(), cells)?,
            Converted::Text(text) => table.push_nullable(String::new(), text.iter())?,
        }
    }
    Ok(table)
}

impl Table for Columnar {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn data_type(&self, column: usize) -> Option<DataType> {
        self.columns.get(column)?.data_type()
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let mut projection = wanted.to_vec();
        projection.retain(|&at| self.columns[at].is_read());
        // A sample takes in every column. Any other reading needs those that it names.
        if pass != Pass::Peek || projection.is_empty() {
            for &at in wanted {
                if let Some(refusal) = self.columns[at].refusal() {
                    return Err(refusal);
                }
            }
        }
        projection.sort_unstable();
        projection.dedup();
        let is_threaded = pass != Pass::Peek && rayon::current_num_threads() > 1;
        let reading = Reading {
            projection,
            pass,
            is_threaded,
        };
        let mut take = |piece: MemoryTable| piece.feed_all(sink);
        relay(
            is_threaded,
            |give| self.read_pieces(wanted, reading, give),
            &mut take,
        )?;
        Ok(Vec::new())
    }
}
