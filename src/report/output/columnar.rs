//! A table as a polars dataframe, and through that as Parquet or Arrow IPC.

use std::io::{self, Write};

use polars::io::{ipc, parquet};
use polars::prelude::{
    self as pl, CompatLevel, DataFrame, DataType, IpcWriter, NamedFrom, ParquetWriter,
    PolarsResult, SchemaExt, SerWriter, Series,
};

use super::{Column, Table};
use crate::trace::Format;

type Sink = Box<dyn Write + Send>;

pub(super) enum Writer {
    Parquet(Box<parquet::write::BatchedWriter<Sink>>),
    Arrow(Box<ipc::BatchedWriter<Sink>>),
}

impl Table {
    pub(crate) fn to_frame(&self) -> PolarsResult<DataFrame> {
        let convert = |(name, column): (&str, &Column)| {
            let series = match column {
                Column::Floats(cells) if cells.iter().any(|cell| cell.is_nan()) => Series::new(
                    name.into(),
                    Vec::from_iter(cells.iter().map(|&cell| (!cell.is_nan()).then_some(cell))),
                ),
                Column::Floats(cells) => pl::IntoSeries::into_series(pl::Float64Chunked::from_vec(
                    name.into(),
                    cells.clone(),
                )),
                Column::Integers(cells) => Series::new(name.into(), cells),
                Column::Text(cells) => Series::new(name.into(), cells),
            };
            match self.types.iter().find(|(known, _)| known == name) {
                Some((_, wanted)) => restore(&series, wanted),
                None => Ok(series),
            }
            .map(pl::Column::from)
        };
        DataFrame::new_infer_height(self.columns().map(convert).collect::<PolarsResult<_>>()?)
    }
}

/// Undoes the reader's conversion of a key column.
fn restore(series: &Series, wanted: &DataType) -> PolarsResult<Series> {
    let is_temporal = matches!(
        wanted,
        DataType::Datetime(..) | DataType::Date | DataType::Time | DataType::Duration(_)
    );
    match wanted {
        DataType::Boolean => Ok(Series::new(
            series.name().clone(),
            Vec::from_iter(
                series
                    .str()?
                    .iter()
                    .map(|cell| cell.map(|cell| cell == "true")),
            ),
        )),
        _ if is_temporal => {
            let tick = crate::trace::formats::columnar::tick(wanted);
            let nanos = |text: &str| match wanted {
                DataType::Duration(_) => {
                    crate::units::decimal_to_nanos(text.as_bytes(), crate::units::SECOND)
                }
                _ => crate::trace::text::date::parse(text.as_bytes())?
                    .nanos(crate::trace::DateOrder::DayFirst),
            };
            let ticks = Vec::from_iter(series.str()?.iter().map(|cell| Some(nanos(cell?)? / tick)));
            Series::new(series.name().clone(), ticks)
                .cast(&wanted.to_physical())?
                .cast(wanted)
        }
        _ => series.cast(wanted),
    }
}

/// Starts `writer` at the first piece, which shows the columns.
pub(super) fn write(
    writer: &mut Option<Writer>,
    sink: &mut Sink,
    format: Format,
    table: &Table,
) -> io::Result<()> {
    let mut write = || {
        let frame = table.to_frame()?;
        let writer = match writer {
            Some(writer) => writer,
            None => writer.insert(Writer::new(
                std::mem::replace(sink, Box::new(io::sink())),
                format,
                &frame,
            )?),
        };
        match writer {
            Writer::Parquet(writer) => writer.write_batch(&frame),
            Writer::Arrow(writer) => writer.write_batch(&frame),
        }
    };
    write().map_err(io::Error::other)
}

impl Writer {
    fn new(sink: Sink, format: Format, first: &DataFrame) -> PolarsResult<Self> {
        if format == Format::Parquet {
            return Ok(Self::Parquet(Box::new(
                ParquetWriter::new(sink).batched(first.schema())?,
            )));
        }
        // The oldest level has no string views, which many readers of Arrow lack.
        let level = CompatLevel::oldest();
        let fields = polars_arrow::io::ipc::write::default_ipc_fields(
            first.schema().to_arrow(level).iter_values(),
        );
        Ok(Self::Arrow(Box::new(
            IpcWriter::new(sink)
                .with_compat_level(level)
                .batched(first.schema(), fields)?,
        )))
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Parquet(writer) => writer.finish().map(drop),
            Self::Arrow(mut writer) => writer.finish(),
        }
        .map_err(io::Error::other)
    }
}
