//! One series of a table, as a source of rows.

use super::Converter;
use crate::trace::ReadOptions;
use crate::trace::formats::{Cells, Chunk, Table};
use crate::trace::io::{Control, Pass};
use crate::trace::rows::{RowSource, Rows};
use crate::trace::schema::Plan;
use crate::{Result, Warning};

/// The times and one column of values of a table. Its first bad cell is an error.
pub(crate) struct TableRows {
    pub table: Box<dyn Table>,
    pub plan: Plan,
    pub value: Option<usize>,
    pub options: ReadOptions,
}

impl RowSource for TableRows {
    fn scan(&mut self, pass: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Vec<Warning>> {
        let heading = self.table.heading();
        let is_capture = heading.format.is_capture();
        let values = self.value.as_slice();
        let mut converter = Converter::new(heading, &self.plan, values, &self.options);
        let wanted = converter.wanted.clone();
        let mut warnings = self.table.scan(&wanted, pass, &mut |chunk| {
            sink(rows_of(chunk, is_capture, &mut converter)?)
        })?;
        warnings.extend(converter.warnings());
        Ok(warnings)
    }

    fn is_pipe(&self) -> bool {
        self.table.is_pipe()
    }
}

fn rows_of<'a>(
    chunk: &'a Chunk,
    is_capture: bool,
    converter: &'a mut Converter,
) -> Result<Rows<'a>> {
    // A capture's cells need no conversion and no check, which saves a copy of each.
    if is_capture && let [Cells::Times(times, _), Cells::Floats(values)] = chunk.columns[..] {
        return Ok(Rows {
            places: chunk.places,
            times,
            values,
        });
    }
    converter.convert(chunk)?;
    if let Some(fault) = converter.faults.first() {
        return Err(fault.error.clone());
    }
    Ok(Rows {
        places: chunk.places,
        times: &converter.times,
        values: converter.values.first().map_or(&[], Vec::as_slice),
    })
}
