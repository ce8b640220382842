//! Parquet, Arrow IPC and dataframes, through polars.
//!
//! `store` decodes row groups, and `convert` turns their columns into cells.

mod convert;
mod store;

pub(crate) use convert::tick;
use polars::prelude::*;

use super::{Chunk, Heading, MemoryTable, SAMPLE_ROWS, Table};
use crate::trace::io::{Control, Pass, Source, relay};
use crate::trace::{Format, limits};
use crate::{Progress, Result, Warning};
use convert::{Converted, convert};
use store::{NextGroup, Reading, Store, guarded};

pub(crate) struct Columnar {
    store: Store,
    heading: Heading,
    schema: Schema,
    progress: Progress,
}

pub(super) fn open(source: &Source, format: Format) -> Result<Box<dyn Table>> {
    let file = source.seekable()?;
    let (store, schema) = guarded(|| Store::open(file, format))?;
    limits::check_columns(schema.len())?;
    let table = Columnar::new(store, schema, format, &source.progress);
    Ok(Box::new(table))
}

impl Columnar {
    fn new(store: Store, schema: Schema, format: Format, progress: &Progress) -> Self {
        let names = schema.iter_names().map(ToString::to_string).collect();
        Self {
            store,
            heading: Heading::new(format, names, "row"),
            schema,
            progress: progress.clone(),
        }
    }

    pub fn from_frame(frame: &DataFrame, progress: &Progress) -> Self {
        let schema = Schema::clone(frame.schema());
        Self::new(
            Store::Frame(frame.clone()),
            schema,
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
        let names: Vec<&String> = wanted
            .iter()
            .map(|&column| &self.heading.names[column])
            .collect();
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
                let mut table = to_table(&piece, &names)?;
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

fn to_table(frame: &DataFrame, names: &[&String]) -> Result<MemoryTable> {
    let mut table = MemoryTable::new(Format::Memory, "row");
    for name in names {
        match guarded(|| convert(frame.column(name)?.as_materialized_series()))? {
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
        let (_, data_type) = self.schema.get_at_index(column)?;
        Some(data_type.clone())
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let mut projection = wanted.to_vec();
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
