//! Where the columns lie, and how each kind of store is decoded, a row group or a few at a time.

use std::fs::File;
use std::io::{Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use polars::prelude::*;
use polars_arrow::io::ipc::read::{
    FileReader, StreamReader, StreamState, read_file_metadata, read_stream_metadata,
};
use polars_parquet::read::schema::{infer_schema, parquet_to_arrow_schema};
use polars_parquet::write::schema_to_metadata_key;

use super::types::Column;
use crate::trace::Format;
use crate::trace::formats::SAMPLE_ROWS;
use crate::trace::io::Pass;
use crate::{Error, Progress, Result};

/// Short row groups are decoded together up to this size, which lets polars use its threads.
const CELLS_AT_ONCE: usize = 1 << 20;

pub(super) enum Store {
    Parquet(File, FileMetadataRef),
    /// The schemas have no extension types, and stand in for those in the files.
    ArrowFile(File, Arc<ArrowSchema>),
    ArrowStream(File, ArrowSchema),
    Frame(DataFrame),
}

/// What one reading of a store asks for.
pub(super) struct Reading {
    /// The columns, in rising order and each once.
    pub projection: Vec<usize>,
    pub pass: Pass,
    pub is_threaded: bool,
}

/// Decodes the next row group, if there is one. It must be called through [`guarded`].
pub(super) type NextGroup<'a> = Box<dyn FnMut() -> PolarsResult<Option<DataFrame>> + 'a>;

/// polars panics on some damaged files, and a library must not.
pub(super) fn guarded<T>(work: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(cause)) => cause.to_string(),
        Err(_) => "its content contradicts itself".to_owned(),
    };
    Err(Error::data(format!(
        "the table cannot be decoded ({cause}); if it is cut off or damaged, write it again"
    )))
}

impl Store {
    pub fn open(mut file: File, format: Format) -> PolarsResult<(Self, Vec<Column>)> {
        if format == Format::Parquet {
            return open_parquet(file);
        }
        // An Arrow file starts with its name, and a stream does not.
        let mut first = [0];
        file.read_exact(&mut first)?;
        file.rewind()?;
        if first == *b"A" {
            let mut schema = read_file_metadata(&mut file)?.schema;
            let columns = Column::of_file(Arc::make_mut(&mut schema));
            Ok((Self::ArrowFile(file, schema), columns))
        } else {
            let mut schema = read_stream_metadata(&mut file)?.schema;
            let columns = Column::of_file(&mut schema);
            Ok((Self::ArrowStream(file, schema), columns))
        }
    }

    /// Starts at the first row. The groups hold at least the columns of the projection.
    pub fn groups(&mut self, reading: Reading, progress: &Progress) -> Result<NextGroup<'_>> {
        match self {
            Self::Frame(frame) => {
                let mut whole = Some(frame.clone());
                Ok(Box::new(move || Ok(whole.take())))
            }
            Self::Parquet(file, metadata) => {
                progress.start(metadata.num_rows as u64);
                let mut groups = ParquetGroups {
                    file,
                    metadata,
                    reading,
                    next_group: 0,
                    next_row: 0,
                };
                Ok(Box::new(move || groups.decode_next()))
            }
            Self::ArrowFile(file, schema) => {
                let mut metadata = guarded(|| read_file_metadata(file))?;
                metadata.schema = schema.clone();
                let mut reader = FileReader::new(file, metadata, Some(reading.projection), None);
                Ok(Box::new(move || {
                    Ok(reader.next().transpose()?.map(DataFrame::from))
                }))
            }
            Self::ArrowStream(file, schema) => {
                let mut metadata = guarded(|| {
                    file.rewind()?;
                    read_stream_metadata(file)
                })?;
                metadata.schema = schema.clone();
                let mut reader = StreamReader::new(file, metadata, Some(reading.projection));
                Ok(Box::new(move || match reader.next().transpose()? {
                    Some(StreamState::Some(batch)) => Ok(Some(DataFrame::from(batch))),
                    _ => Ok(None),
                }))
            }
        }
    }
}

/// polars decodes Parquet by the Arrow schema that its writer left in it, so that is amended.
fn open_parquet(file: File) -> PolarsResult<(Store, Vec<Column>)> {
    let mut metadata = ParquetReader::new(file.try_clone()?)
        .get_metadata()?
        .clone();
    let written = infer_schema(&metadata)?;
    let mut schema = written.clone();
    let columns = Column::of_file(&mut schema);

    // Parquet has no times of day in seconds, so a writer stores them in a finer unit.
    let stored = parquet_to_arrow_schema(metadata.schema().fields());
    for field in schema.iter_values_mut() {
        if let Some(stored) = stored.get(&field.name)
            && matches!(
                stored.dtype,
                ArrowDataType::Time32(_) | ArrowDataType::Time64(_)
            )
        {
            field.dtype = stored.dtype.clone();
        }
    }
    if schema != written {
        for (field, column) in schema.iter_values_mut().zip(&columns) {
            if !column.is_read() {
                *field = ArrowField::new(field.name.clone(), ArrowDataType::Null, true);
            }
        }
        let amended = vec![schema_to_metadata_key(&schema)];
        Arc::make_mut(&mut metadata).key_value_metadata = Some(amended);
    }
    Ok((Store::Parquet(file, metadata), columns))
}

struct ParquetGroups<'a> {
    file: &'a File,
    metadata: &'a FileMetadataRef,
    reading: Reading,
    next_group: usize,
    next_row: usize,
}

impl ParquetGroups<'_> {
    /// Takes the next group and any short ones after it, and returns the number of their rows.
    fn take_groups(&mut self) -> Option<usize> {
        let groups = &self.metadata.row_groups;
        let mut rows = groups.get(self.next_group)?.num_rows();
        self.next_group += 1;
        while let Some(group) = groups.get(self.next_group)
            && (rows + group.num_rows()) * self.reading.projection.len() <= CELLS_AT_ONCE
        {
            rows += group.num_rows();
            self.next_group += 1;
        }
        Some(rows)
    }

    fn decode_next(&mut self) -> PolarsResult<Option<DataFrame>> {
        let Some(mut rows) = self.take_groups() else {
            return Ok(None);
        };
        if self.reading.pass == Pass::Peek {
            rows = SAMPLE_ROWS;
        }
        let strategy = if self.reading.is_threaded {
            ParallelStrategy::RowGroups
        } else {
            ParallelStrategy::None
        };
        let mut reader = ParquetReader::new(self.file.try_clone()?)
            .read_parallel(strategy)
            .with_slice(Some((self.next_row, rows)))
            .with_projection(Some(self.reading.projection.clone()));
        reader.set_metadata(self.metadata.clone());
        self.next_row += rows;
        reader.finish().map(Some)
    }
}
