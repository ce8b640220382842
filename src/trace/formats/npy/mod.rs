//! NumPy's `.npy` files: a series, a matrix whose longer axis is time, or records.
//!
//! `header` says where the values lie, and `scalar` decodes them, a piece at a time.

mod header;
mod scalar;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::{Chunk, Format, Heading, MemoryTable, SAMPLE_ROWS, Table};
use crate::trace::io::{Control, Pass, Source, unreadable};
use crate::trace::limits;
use crate::{Error, Progress, Result, Warning};
use header::{Field, Header, Item};

/// A piece of very wide rows has fewer of them, so as to stay within this.
const PIECE_BYTES: u64 = 32 << 20;

pub(super) struct Array {
    file: File,
    /// The place of the first value in the file.
    start: u64,
    layout: Layout,
    /// The rows that are whole, which in a cut-off file are fewer than the layout's.
    whole_rows: u64,
    heading: Heading,
    progress: Progress,
}

/// Where the array's values lie, as the columns of a table.
struct Layout {
    columns: Vec<Field>,
    rows: u64,
    row_bytes: u64,
    /// The bytes from a value to the next in its column. That is a row's, unless the columns lie
    /// one after another.
    stride: u64,
    warning: Option<Warning>,
}

impl Layout {
    fn new(header: Header) -> Result<Self> {
        let mut axes = header.shape.clone();
        axes.retain(|&length| length != 1);
        let is_plain = matches!(&header.item.fields[..], [only] if only.name.is_empty());
        match axes[..] {
            _ if axes.contains(&0) => Err(Error::data(
                "the NumPy array has no values; check the step that wrote it",
            )),
            [] => Ok(Self::of_items(header.item, 1)),
            [rows] => Ok(Self::of_items(header.item, rows)),
            [height, width] if is_plain => Self::of_matrix(&header, height, width),
            _ => Err(Error::data(format!(
                "the NumPy array has the shape {:?}, which is no table; \
                 save one series, or a column for each",
                header.shape
            ))),
        }
    }

    fn of_items(item: Item, rows: u64) -> Self {
        Self {
            columns: item.fields,
            rows,
            row_bytes: item.bytes,
            stride: item.bytes,
            warning: None,
        }
    }

    fn of_matrix(header: &Header, height: u64, width: u64) -> Result<Self> {
        let rows = height.max(width);
        let count = height.min(width);
        limits::check_columns(usize::try_from(count).unwrap_or(usize::MAX))?;
        let value_bytes = header.item.bytes;
        let row_bytes = count * value_bytes;
        rows.checked_mul(row_bytes).ok_or_else(header::damaged)?;

        let is_on_its_side = width > height;
        let has_columns_apart = header.is_fortran != is_on_its_side;
        let (stride, column_step) = if has_columns_apart {
            (value_bytes, rows * value_bytes)
        } else {
            (row_bytes, value_bytes)
        };
        let mut columns = Vec::new();
        for column in 0..count {
            columns.push(Field {
                offset: column * column_step,
                ..header.item.fields[0].clone()
            });
        }
        let turned = format!(
            "the array has {height} rows of {width} values, so each row is read as a column"
        );
        Ok(Self {
            columns,
            rows,
            row_bytes,
            stride,
            warning: is_on_its_side.then(|| Warning::new("guess", turned)),
        })
    }

    /// How many rows have all their values within the first `bytes` of the array.
    fn whole_rows(&self, bytes: u64) -> Result<u64> {
        let expected = self.rows.checked_mul(self.row_bytes);
        let Some(lost) = expected.ok_or_else(header::damaged)?.checked_sub(bytes) else {
            return Err(Error::data(
                "more bytes follow the NumPy array, as when several are saved to one file; \
                 join them, or give each a file",
            ));
        };
        match self.rows.saturating_sub(lost.div_ceil(self.stride)) {
            0 => Err(Error::data(
                "the NumPy array is cut off, and none of its rows is whole; get a fresh copy",
            )),
            rows => Ok(rows),
        }
    }
}

impl Array {
    pub fn open(source: &Source) -> Result<Self> {
        let mut file = source.seekable_up_to_cut()?;
        let file_bytes = file.metadata().map_err(unreadable)?.len();
        let header = Header::read(&mut file)?;
        let start = header.start;
        let mut layout = Layout::new(header)?;
        let whole_rows = layout.whole_rows(file_bytes.saturating_sub(start))?;
        layout.columns.retain(|field| !field.scalar.is_padding());
        if layout.columns.is_empty() {
            return Err(Error::data(
                "the NumPy array holds only raw bytes; save it with a type of numbers",
            ));
        }
        let names = layout.columns.iter().map(|field| field.name.clone());
        let mut heading = Heading::new(Format::Npy, names.collect(), "row");
        heading.warnings.extend(layout.warning.take());
        Ok(Self {
            file,
            start,
            layout,
            whole_rows,
            heading,
            progress: source.progress.clone(),
        })
    }

    /// Reads `rows` strides, from the byte `offset` of the array.
    fn read_strides(&self, offset: u64, rows: u64, bytes: &mut Vec<u8>) -> Result<()> {
        let mut file = &self.file;
        let place = SeekFrom::Start(self.start + offset);
        file.seek(place).map_err(unreadable)?;
        bytes.resize((rows * self.layout.stride) as usize, 0);
        file.read_exact(bytes).map_err(unreadable)
    }

    fn read_piece(&self, wanted: &[usize], first: u64, rows: u64) -> Result<MemoryTable> {
        let stride = self.layout.stride;
        let has_columns_apart = stride < self.layout.row_bytes;
        let mut bytes = Vec::new();
        if !has_columns_apart {
            self.read_strides(first * stride, rows, &mut bytes)?;
        }
        let mut piece = MemoryTable::new(Format::Npy, "row");
        for &column in wanted {
            let Field { offset, scalar, .. } = self.layout.columns[column];
            let values = if has_columns_apart {
                self.read_strides(offset + first * stride, rows, &mut bytes)?;
                &bytes[..]
            } else {
                &bytes[offset as usize..]
            };
            scalar.push_column(values, stride as usize, &mut piece)?;
        }
        piece.renumber(first + 1);
        Ok(piece)
    }
}

impl Table for Array {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        _: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let piece_rows = (PIECE_BYTES / self.layout.row_bytes).clamp(1, SAMPLE_ROWS as u64);
        self.progress.start(self.whole_rows);
        for first in (0..self.whole_rows).step_by(piece_rows as usize) {
            let rows = piece_rows.min(self.whole_rows - first);
            let piece = self.read_piece(wanted, first, rows)?;
            self.progress.advance(rows)?;
            if piece.feed_all(sink)?.is_break() {
                return Ok(Vec::new());
            }
        }
        if self.whole_rows == self.layout.rows {
            return Ok(Vec::new());
        }
        let message = format!(
            "the array is cut off; the first {} of its {} rows are whole, and are kept",
            self.whole_rows, self.layout.rows
        );
        Ok(vec![Warning::new("truncated", message)])
    }
}
