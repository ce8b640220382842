//! Parquet, Arrow IPC and dataframes, through polars, a row group or a few at a time.

use std::fs::File;
use std::io::{Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use polars::prelude::*;
use polars_arrow::io::ipc::read::{
    FileReader, StreamReader, StreamState, read_file_metadata, read_stream_metadata,
};

use crate::trace::formats::{Cells, Chunk, Heading, MemoryTable, NULL, SAMPLE_ROWS, Table};
use crate::trace::io::{Control, GO_ON, Pass, STOP, Source, relay};
use crate::trace::{Format, Temporal, limits};
use crate::units::DAY;
use crate::{Error, Progress, Result, Warning};

/// Short row groups are decoded together up to this size, which lets polars use its threads.
const CELLS_AT_ONCE: usize = 1 << 20;

enum Store {
    Parquet(File, FileMetadataRef),
    ArrowFile(File),
    ArrowStream(File),
    Frame(DataFrame),
}

pub(crate) struct Columnar {
    store: Store,
    heading: Heading,
    schema: Schema,
    progress: Progress,
}

/// polars panics on some damaged files, and a library must not.
fn guarded<T>(work: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(cause)) => cause.to_string(),
        Err(_) => "its content contradicts itself".to_owned(),
    };
    Err(Error::data(format!(
        "the table cannot be decoded ({cause}); if it is cut off or damaged, write it again"
    )))
}

pub(super) fn open(source: &Source, format: Format) -> Result<Box<dyn Table>> {
    let mut file = source.seekable()?;
    let (store, schema) = guarded(|| {
        let mut first = [0];
        file.read_exact(&mut first)?;
        file.rewind()?;
        Ok(match (format, first) {
            (Format::Parquet, _) => {
                let mut reader = ParquetReader::new(file.try_clone()?);
                let schema = Schema::from_arrow_schema(&*reader.schema()?);
                (Store::Parquet(file, reader.get_metadata()?.clone()), schema)
            }
            (_, [b'A']) => {
                let schema = Schema::from_arrow_schema(&read_file_metadata(&mut file)?.schema);
                (Store::ArrowFile(file), schema)
            }
            _ => {
                let schema = Schema::from_arrow_schema(&read_stream_metadata(&mut file)?.schema);
                (Store::ArrowStream(file), schema)
            }
        })
    })?;
    limits::check_columns(schema.len())?;
    Ok(Box::new(Columnar::new(
        store,
        schema,
        format,
        &source.progress,
    )))
}

impl Columnar {
    fn new(store: Store, schema: Schema, format: Format, progress: &Progress) -> Self {
        let heading = Heading::new(
            format,
            schema.iter_names().map(ToString::to_string).collect(),
            "row",
        );
        Self {
            store,
            heading,
            schema,
            progress: progress.clone(),
        }
    }

    pub fn from_frame(frame: &DataFrame, progress: &Progress) -> Self {
        Self::new(
            Store::Frame(frame.clone()),
            (**frame.schema()).clone(),
            Format::Memory,
            progress,
        )
    }

    /// Gives `each` the row groups in turn. They hold at least the columns in `projection`.
    fn groups(
        &mut self,
        projection: Vec<usize>,
        (pass, is_threaded): (Pass, bool),
        each: &mut dyn FnMut(DataFrame) -> Control,
    ) -> Result<()> {
        let mut next: Box<dyn FnMut() -> PolarsResult<Option<DataFrame>>> = match &mut self.store {
            Store::Frame(frame) => return each(frame.clone()).map(drop),
            Store::Parquet(file, metadata) => {
                self.progress.start(metadata.num_rows as u64);
                let (mut offset, mut sizes) = (
                    0,
                    metadata
                        .row_groups
                        .iter()
                        .map(|group| group.num_rows())
                        .peekable(),
                );
                let strategy = if is_threaded {
                    ParallelStrategy::RowGroups
                } else {
                    ParallelStrategy::None
                };
                let (file, metadata) = (&*file, &*metadata);
                Box::new(move || {
                    let Some(mut rows) = sizes.next() else {
                        return Ok(None);
                    };
                    while let Some(more) =
                        sizes.next_if(|more| (rows + more) * projection.len() <= CELLS_AT_ONCE)
                    {
                        rows += more;
                    }
                    let mut reader = ParquetReader::new(file.try_clone()?).read_parallel(strategy);
                    reader.set_metadata(metadata.clone());
                    let slice = (
                        offset,
                        if pass == Pass::Peek {
                            SAMPLE_ROWS
                        } else {
                            rows
                        },
                    );
                    offset += slice.1;
                    reader
                        .with_slice(Some(slice))
                        .with_projection(Some(projection.clone()))
                        .finish()
                        .map(Some)
                })
            }
            Store::ArrowFile(file) => {
                let metadata = guarded(|| read_file_metadata(file))?;
                let mut reader = FileReader::new(file, metadata, Some(projection), None);
                Box::new(move || Ok(reader.next().transpose()?.map(DataFrame::from)))
            }
            Store::ArrowStream(file) => {
                let metadata = guarded(|| {
                    file.rewind()
                        .map_err(Into::into)
                        .and_then(|()| read_stream_metadata(file))
                })?;
                let mut reader = StreamReader::new(file, metadata, Some(projection));
                Box::new(move || match reader.next().transpose()? {
                    Some(StreamState::Some(batch)) => Ok(Some(DataFrame::from(batch))),
                    _ => Ok(None),
                })
            }
        };
        let mut sample: Option<DataFrame> = None;
        while let Some(mut group) = guarded(&mut next)? {
            // A sample may need several short groups.
            if let Some(before) = sample.take() {
                group = guarded(|| before.vstack(&group))?;
            }
            if pass == Pass::Peek && group.height() < SAMPLE_ROWS {
                sample = Some(group);
            } else if each(group)?.is_break() {
                break;
            }
        }
        sample.map_or(Ok(()), |sample| each(sample).map(drop))
    }

    fn pieces(
        &mut self,
        wanted: &[usize],
        how: (Pass, bool),
        give: &mut dyn FnMut(MemoryTable) -> Control,
    ) -> Result<()> {
        let names: Vec<String> = wanted
            .iter()
            .map(|&column| self.heading.names[column].clone())
            .collect();
        let mut projection = wanted.to_vec();
        projection.sort_unstable();
        projection.dedup();
        let (mut first, progress) = (1, self.progress.clone());
        // A long row group is converted in pieces, which stay in the cache.
        self.groups(projection, how, &mut |group| {
            for start in (0..group.height()).step_by(SAMPLE_ROWS) {
                let (piece, mut table) = (
                    group.slice(start as i64, SAMPLE_ROWS),
                    MemoryTable::new(Format::Memory, "row"),
                );
                for name in &names {
                    match guarded(|| convert(piece.column(name)?.as_materialized_series()))? {
                        Converted::Cells(cells) => table.push(String::new(), cells)?,
                        Converted::Text(text) => table.push_nullable(String::new(), text.iter())?,
                    }
                }
                table.renumber(first);
                first += piece.height() as u64;
                progress.advance(piece.height() as u64)?;
                if give(table)?.is_break() {
                    return STOP;
                }
            }
            GO_ON
        })
    }
}

impl Table for Columnar {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn data_type(&self, column: usize) -> Option<DataType> {
        self.schema
            .get_at_index(column)
            .map(|(_, data_type)| data_type.clone())
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let all = Vec::from_iter(0..wanted.len());
        let mut take = |piece: MemoryTable| piece.feed(&all, sink);
        let is_ahead = pass != Pass::Peek && rayon::current_num_threads() > 1;
        relay(
            is_ahead,
            |give| self.pieces(wanted, (pass, is_ahead), give),
            &mut take,
        )
        .map(|()| Vec::new())
    }
}

enum Converted {
    Cells(Cells),
    Text(StringChunked),
}

/// Reads the arrays itself: polars' casts are built without optimisation.
fn values<T: PolarsNumericType, U: Copy>(
    column: &ChunkedArray<T>,
    null: U,
    convert: impl Fn(T::Native) -> U,
) -> Vec<U> {
    let mut values = Vec::with_capacity(column.len());
    for array in column.downcast_iter() {
        match array.validity() {
            None => values.extend(array.values().iter().map(|&value| convert(value))),
            Some(_) => values.extend(
                array
                    .iter()
                    .map(|value| value.map_or(null, |&value| convert(value))),
            ),
        }
    }
    values
}

/// Nanoseconds in one step of a temporal type.
pub(crate) fn tick(temporal: &DataType) -> i64 {
    match temporal {
        DataType::Date => DAY,
        DataType::Datetime(TimeUnit::Milliseconds, _)
        | DataType::Duration(TimeUnit::Milliseconds) => 1_000_000,
        DataType::Datetime(TimeUnit::Microseconds, _)
        | DataType::Duration(TimeUnit::Microseconds) => 1000,
        _ => 1,
    }
}

fn convert(column: &Series) -> PolarsResult<Converted> {
    let times = |temporal| -> PolarsResult<Cells> {
        let (ticks, tick) = (
            column.to_physical_repr().cast(&DataType::Int64)?,
            tick(column.dtype()),
        );
        Ok(Cells::Times(
            values(ticks.i64()?, NULL, |ticks| {
                ticks.checked_mul(tick).unwrap_or(NULL)
            }),
            temporal,
        ))
    };
    Ok(Converted::Cells(match column.dtype() {
        DataType::Float64 => Cells::Floats(values(column.f64()?, f64::NAN, |value| value)),
        DataType::Float32 => Cells::Floats(values(column.f32()?, f64::NAN, f64::from)),
        DataType::Int64 => Cells::Integers(values(column.i64()?, NULL, |value| value)),
        DataType::Int32 => Cells::Integers(values(column.i32()?, NULL, i64::from)),
        DataType::UInt32 => Cells::Integers(values(column.u32()?, NULL, i64::from)),
        DataType::UInt64
            if column
                .u64()?
                .iter()
                .flatten()
                .all(|value| i64::try_from(value).is_ok()) =>
        {
            Cells::Integers(values(column.u64()?, NULL, |value| value as i64))
        }
        DataType::Int8 | DataType::Int16 | DataType::UInt8 | DataType::UInt16 => {
            return convert(&column.cast(&DataType::Int64)?);
        }
        DataType::Float16 => return convert(&column.cast(&DataType::Float64)?),
        DataType::Datetime(_, zone) => times(if zone.is_some() {
            Temporal::Utc
        } else {
            Temporal::Local
        })?,
        DataType::Duration(_) => times(Temporal::Duration)?,
        DataType::Date => times(Temporal::Date)?,
        DataType::Time => times(Temporal::TimeOfDay)?,
        // Decimals keep all their digits as text. What has no text form is a column of no use here.
        other => {
            let text = (!other.is_nested())
                .then(|| column.cast(&DataType::String).ok())
                .flatten();
            let blank = || StringChunked::full(PlSmallStr::EMPTY, "(nested)", column.len());
            return Ok(Converted::Text(
                text.map_or_else(|| Ok(blank()), |text| text.str().cloned())?,
            ));
        }
    }))
}
