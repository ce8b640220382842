//! Tables and files, written whole or not at all.

#[cfg(feature = "polars")]
mod columnar;
mod file;
mod pcap;
mod rows;
mod table;

use std::io::Write;
use std::path::Path;

pub use file::OutputFile;
pub use table::{Column, Table};

use crate::synth::Packet;
use crate::trace::{Format, Trace};
use crate::{Error, Progress, Result};

/// Long tables are written in pieces of this many rows, which are also Parquet's row groups.
const PIECE_ROWS: usize = 1 << 17;

/// Writes a table piece by piece, in the format of its file's extension.
pub struct TableWriter {
    format: Format,
    sink: Box<dyn Write + Send>,
    file: Option<OutputFile>,
    started: bool,
    #[cfg(feature = "polars")]
    columnar: Option<columnar::Writer>,
}

impl TableWriter {
    /// Writes CSV to `sink`.
    pub fn csv(sink: impl Write + Send + 'static) -> Self {
        Self {
            format: Format::Csv,
            sink: Box::new(sink),
            file: None,
            started: false,
            #[cfg(feature = "polars")]
            columnar: None,
        }
    }

    /// Writes to a `.csv`, `.tsv`, `.jsonl`, `.parquet` or `.arrow` file; packets also to a `.pcap`.
    /// The file appears at [`finish`](Self::finish).
    ///
    /// # Errors
    /// The extension is none of those, or as for [`OutputFile::create`].
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let format = match extension.as_str() {
            "csv" => Format::Csv,
            "tsv" => Format::Tsv,
            "jsonl" | "ndjson" => Format::JsonLines,
            "pcap" => Format::Pcap,
            "parquet" if cfg!(feature = "polars") => Format::Parquet,
            "arrow" | "feather" | "ipc" if cfg!(feature = "polars") => Format::Arrow,
            _ => {
                let columnar = if cfg!(feature = "polars") {
                    ", .parquet, .arrow"
                } else {
                    ""
                };
                let message = format!(
                    "the extension names no table format; end it in .csv, .tsv{columnar} or .jsonl"
                );
                return Err(Error::usage(message).at(path.display()));
            }
        };
        let file = OutputFile::create(path, inputs)?;
        let writer = Self::csv(file.handle()?);
        Ok(Self {
            format,
            file: Some(file),
            ..writer
        })
    }

    /// The format that is written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Adds rows. Every piece must have the same columns.
    ///
    /// # Errors
    /// The sink fails, or the file is a capture.
    pub fn write(&mut self, table: &Table) -> Result<()> {
        let written = match self.format {
            Format::Pcap => {
                return Err(Error::usage(
                    "only packets can be written as a capture; end the name in .csv",
                ));
            }
            #[cfg(feature = "polars")]
            Format::Parquet | Format::Arrow => {
                columnar::write(&mut self.columnar, &mut self.sink, self.format, table)
            }
            format => self
                .sink
                .write_all(&rows::encode(table, format, !self.started)),
        };
        self.started = true;
        written.map_err(|cause| self.failure(&cause))
    }

    /// Completes the table. A writer that is dropped before this leaves no file.
    ///
    /// # Errors
    /// The sink fails.
    pub fn finish(mut self) -> Result<()> {
        #[cfg(feature = "polars")]
        self.columnar
            .take()
            .map_or(Ok(()), columnar::Writer::finish)
            .map_err(|cause| self.failure(&cause))?;
        self.sink.flush().map_err(|cause| self.failure(&cause))?;
        self.file.map_or(Ok(()), |file| file.finish(b""))
    }

    fn failure(&self, cause: &std::io::Error) -> Error {
        self.file
            .iter()
            .fold(Error::io("write the table", cause), |error, file| {
                error.at(file.path.display())
            })
    }
}

/// Writes a series as the column `value`, and finishes.
///
/// # Errors
/// As for [`TableWriter::write`].
pub fn write_values(
    mut values: impl Iterator<Item = f64>,
    mut writer: TableWriter,
    progress: &Progress,
) -> Result<()> {
    progress.start(values.size_hint().0 as u64);
    loop {
        let piece: Vec<f64> = values.by_ref().take(PIECE_ROWS).collect();
        if piece.is_empty() && writer.started {
            return writer.finish();
        }
        progress.advance(piece.len() as u64)?;
        writer.write(&Table::new().with("value", Column::Floats(piece)))?;
    }
}

/// Writes [`Trace::to_table`], and finishes.
///
/// # Errors
/// As for [`TableWriter::write`].
pub fn write_bins(trace: &Trace, mut writer: TableWriter) -> Result<()> {
    let (is_whole, length) = (trace.has_whole_bytes(), trace.values().len());
    for start in (0..length.max(1)).step_by(PIECE_ROWS) {
        writer.write(&trace.rows(start..length.min(start + PIECE_ROWS), is_whole))?;
    }
    writer.finish()
}

/// Writes packets as the columns `time` and `size`, or as a capture, and finishes.
///
/// # Errors
/// As for [`TableWriter::write`], or a time is too large for the format.
pub fn write_packets(
    mut packets: impl Iterator<Item = Packet>,
    mut writer: TableWriter,
    progress: &Progress,
) -> Result<()> {
    progress.start(packets.size_hint().0 as u64);
    loop {
        let piece: Vec<Packet> = packets.by_ref().take(PIECE_ROWS).collect();
        if piece
            .last()
            .is_some_and(|last| last.time >= f64::from(u32::MAX))
        {
            return Err(Error::data(
                "the packets run on for more than 136 years; give a smaller `--mean`, or a lighter tail",
            ));
        }
        if writer.format == Format::Pcap {
            writer
                .sink
                .write_all(&pcap::encode(&piece, !writer.started))
                .map_err(|cause| writer.failure(&cause))?;
            writer.started = true;
        } else if !piece.is_empty() || !writer.started {
            let times = Column::Floats(piece.iter().map(|packet| packet.time).collect());
            let sizes = Column::Integers(
                piece
                    .iter()
                    .map(|packet| Some(packet.size.into()))
                    .collect(),
            );
            writer.write(&Table::new().with("time", times).with("size", sizes))?;
        }
        progress.advance(piece.len() as u64)?;
        if piece.len() < PIECE_ROWS {
            return writer.finish();
        }
    }
}

impl Trace {
    /// The series as a table: `time` in seconds from the start, then `packets` and, where known,
    /// `bytes`; or `value`, if the file held a series. With no known step, `time` counts the values.
    pub fn to_table(&self) -> Table {
        self.rows(0..self.values().len(), self.has_whole_bytes())
    }

    fn has_whole_bytes(&self) -> bool {
        self.bytes().is_none_or(|bytes| {
            bytes
                .iter()
                .all(|bytes| bytes.fract() == 0.0 && *bytes < 9e18)
        })
    }

    fn rows(&self, rows: std::ops::Range<usize>, whole_bytes: bool) -> Table {
        let nanos = (self.input.bin_s.unwrap_or(1.0) * 1e9).round();
        let table = Table::new().with(
            "time",
            Column::Floats(rows.clone().map(|bin| bin as f64 * nanos / 1e9).collect()),
        );
        let column = |values: &[f64], whole: bool| match &values[rows.clone()] {
            values if whole => {
                Column::Integers(values.iter().map(|&count| Some(count as i64)).collect())
            }
            values => Column::Floats(values.to_vec()),
        };
        match (self.packets(), self.bytes()) {
            (None, _) => table.with("value", column(self.values(), false)),
            (Some(packets), None) => table.with("packets", column(packets, true)),
            (Some(packets), Some(bytes)) => table
                .with("packets", column(packets, true))
                .with("bytes", column(bytes, whole_bytes)),
        }
    }
}
