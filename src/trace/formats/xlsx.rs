//! Excel workbooks, through calamine.

use std::io::BufReader;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};

use crate::error::quoted;
use crate::trace::formats::delimited::record::is_comment;
use crate::trace::formats::header::HeadRow;
use crate::trace::formats::{MemoryTable, header};
use crate::trace::io::Source;
use crate::trace::limits::DOCUMENT_CELLS;
use crate::trace::{Format, ReadOptions, limits};
use crate::{Error, Result, Warning};

type Workbook = Xlsx<BufReader<std::fs::File>>;

fn damaged(cause: XlsxError) -> Error {
    Error::data(format!(
        "this zip archive is no readable xlsx workbook ({cause}); unpack it, or save the sheet as CSV"
    ))
}

/// The sheet that was asked for, or else the one with the most rows of data.
pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<MemoryTable> {
    let mut workbook = Workbook::new(BufReader::new(source.seekable()?)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let list = names
        .iter()
        .map(|name| quoted(name))
        .collect::<Vec<_>>()
        .join(", ");
    if let Some(wanted) = &options.sheet {
        let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let name = names
            .iter()
            .find(|name| name.eq_ignore_ascii_case(wanted))
            .or_else(by_position);
        let name = name.ok_or_else(|| {
            Error::data(format!(
                "there is no sheet {}; give `--sheet` one of {list}",
                quoted(wanted)
            ))
        })?;
        return table(rows(&mut workbook, name)?);
    }
    let mut sheets = Vec::new();
    for name in &names {
        sheets.push((name, rows(&mut workbook, name)?));
    }
    let holds_series = |rows: &[HeadRow]| rows.len() >= 32 || header::lies_on_its_side(rows);
    if sheets.iter().filter(|(_, rows)| holds_series(rows)).count() > 1 {
        return Err(Error::data(format!(
            "several sheets hold data; give `--sheet` one of {list}"
        )));
    }
    let fullest = sheets
        .into_iter()
        .rev()
        .max_by_key(|(_, rows)| (holds_series(rows), rows.len()));
    let (name, rows) = fullest
        .ok_or_else(|| Error::data("the workbook has no sheet; check the step that wrote it"))?;
    let mut table = table(rows)?;
    if names.len() > 1 {
        let message = format!(
            "of the sheets {list}, {} is read; `--sheet` takes another",
            quoted(name)
        );
        table.heading.warnings.push(Warning::new("guess", message));
    }
    Ok(table)
}

fn table(rows: Vec<HeadRow>) -> Result<MemoryTable> {
    if header::lies_on_its_side(&rows) {
        return MemoryTable::from_rows(header::stand_up(rows), Format::Xlsx, "value");
    }
    MemoryTable::from_rows(rows, Format::Xlsx, "row")
}

/// Cell by cell, since a range would allocate for every empty cell up to a stray one.
fn rows(workbook: &mut Workbook, sheet: &str) -> Result<Vec<HeadRow>> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(damaged)?,
    };
    let (mut rows, mut held): (Vec<HeadRow>, usize) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (text, (row, column)) = (text_of(cell.get_value()), cell.get_position());
        if text.is_empty() {
            continue;
        }
        let (place, column) = (u64::from(row) + 1, column as usize);
        limits::check_columns(column)?;
        if rows.last().is_none_or(|last| last.place != place) {
            rows.push(HeadRow {
                place,
                cells: Vec::new(),
                is_comment: text.starts_with("# ") && is_comment(text.as_bytes()),
            });
        }
        let last = rows.len() - 1;
        let cells = &mut rows[last].cells;
        held += (column + 1).saturating_sub(cells.len());
        if held > DOCUMENT_CELLS {
            return Err(Error::data(
                "the sheet has more than the limit of 100 million cells; save it as CSV",
            ));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
    // A table need not start in column A, and a row ends at its last filled cell.
    let margin = rows
        .iter()
        .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0);
    let width = rows
        .iter()
        .take(100)
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(0);
    for row in rows.iter_mut().take(2000) {
        row.cells.resize(row.cells.len().max(width), String::new());
    }
    rows.iter_mut()
        .for_each(|row| drop(row.cells.drain(..margin)));
    Ok(rows)
}

fn text_of(cell: &DataRef) -> String {
    match cell {
        DataRef::Int(value) => value.to_string(),
        // An exponent leaves no doubt that 1.234 is not a thousand and more.
        DataRef::Float(value) if value.fract() != 0.0 => format!("{value}e0"),
        DataRef::Float(value) => value.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.trim().to_owned()
        }
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(moment) => moment_text(moment),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || !(0.0..2_958_466.0).contains(&days) {
        return format!("{:.3}", days * 86_400.0);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    if days < 1.0 {
        clock
    } else {
        format!("{year:04}-{month:02}-{day:02}T{clock}")
    }
}
