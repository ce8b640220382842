//! A table as a polars dataframe, and through that as Parquet or Arrow IPC.
//!
//! This is the only part of `report` that needs the feature `polars`.

use std::io::{self, Write};

use polars::io::{ipc, parquet};
use polars::prelude::{
    CompatLevel, DataFrame, DataType, Float64Chunked, IntoSeries, IpcWriter, NamedFrom,
    ParquetWriter, PolarsResult, SchemaExt, SerWriter, Series,
};
use polars_arrow::io::ipc::write::default_ipc_fields;

use super::{Column, Table};
use crate::trace::formats::columnar::tick;
use crate::trace::text::date;
use crate::trace::{DateOrder, Format};
use crate::units::{SECOND, decimal_to_nanos};

type Sink = Box<dyn Write + Send>;

impl Table {
    pub(crate) fn to_frame(&self) -> PolarsResult<DataFrame> {
        let mut columns = Vec::new();
        for (name, column) in self.columns() {
            let mut series = to_series(name, column);
            if let Some((_, wanted)) = self.types.iter().find(|(known, _)| known == name) {
                series = restore(&series, wanted)?;
            }
            columns.push(series.into());
        }
        DataFrame::new_infer_height(columns)
    }
}

fn to_series(name: &str, column: &Column) -> Series {
    let name = name.into();
    match column {
        Column::Floats(cells) if cells.iter().any(|cell| cell.is_nan()) => {
            let nullable: Vec<Option<f64>> = cells.iter().copied().map(nan_as_null).collect();
            Series::new(name, nullable)
        }
        Column::Floats(cells) => Float64Chunked::from_vec(name, cells.clone()).into_series(),
        Column::Integers(cells) => Series::new(name, cells),
        Column::Text(cells) => Series::new(name, cells),
    }
}

fn nan_as_null(cell: f64) -> Option<f64> {
    (!cell.is_nan()).then_some(cell)
}

/// Undoes the reader's conversion of a key column.
fn restore(series: &Series, wanted: &DataType) -> PolarsResult<Series> {
    let name = series.name().clone();
    match wanted {
        DataType::Boolean => {
            let cells = series.str()?.iter();
            let truths: Vec<Option<bool>> = cells.map(|cell| Some(cell? == "true")).collect();
            Ok(Series::new(name, truths))
        }
        DataType::Datetime(..) | DataType::Date | DataType::Time | DataType::Duration(_) => {
            let cells = series.str()?.iter();
            let ticks: Vec<Option<i64>> = cells.map(|cell| in_ticks(cell?, wanted)).collect();
            let physical = Series::new(name, ticks).cast(&wanted.to_physical())?;
            physical.cast(wanted)
        }
        _ => series.cast(wanted),
    }
}

/// The text of a time or a duration, as the whole number that a column of that type stores.
fn in_ticks(text: &str, temporal: &DataType) -> Option<i64> {
    let nanos = match temporal {
        DataType::Duration(_) => decimal_to_nanos(text.as_bytes(), SECOND)?,
        _ => date::parse(text.as_bytes())?.nanos(DateOrder::DayFirst)?,
    };
    Some(nanos / tick(temporal))
}

/// Writes a piece of a table. The first piece shows the columns, so it starts `writer`, which
/// takes over `sink`.
pub(super) fn write(
    writer: &mut Option<Writer>,
    sink: &mut Sink,
    format: Format,
    table: &Table,
) -> PolarsResult<()> {
    let frame = table.to_frame()?;
    let writer = match writer {
        Some(writer) => writer,
        None => {
            let sink = std::mem::replace(sink, Box::new(io::sink()));
            writer.insert(Writer::new(sink, format, &frame)?)
        }
    };
    match writer {
        Writer::Parquet(writer) => writer.write_batch(&frame),
        Writer::Arrow(writer) => writer.write_batch(&frame),
    }
}

/// A columnar file that has been started.
pub(super) enum Writer {
    Parquet(Box<parquet::write::BatchedWriter<Sink>>),
    Arrow(Box<ipc::BatchedWriter<Sink>>),
}

impl Writer {
    fn new(sink: Sink, format: Format, first: &DataFrame) -> PolarsResult<Self> {
        let schema = first.schema();
        if format == Format::Parquet {
            let writer = ParquetWriter::new(sink).batched(schema)?;
            return Ok(Self::Parquet(Box::new(writer)));
        }
        // The oldest level has no string views, which many readers of Arrow lack.
        let level = CompatLevel::oldest();
        let fields = default_ipc_fields(schema.to_arrow(level).iter_values());
        let writer = IpcWriter::new(sink).with_compat_level(level);
        Ok(Self::Arrow(Box::new(writer.batched(schema, fields)?)))
    }

    pub fn finish(self) -> io::Result<()> {
        let finished = match self {
            Self::Parquet(writer) => writer.finish().map(drop),
            Self::Arrow(mut writer) => writer.finish(),
        };
        finished.map_err(io::Error::other)
    }
}
