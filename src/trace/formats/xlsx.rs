//! Excel workbooks, through calamine. One sheet is held whole, as a grid of text.

use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};

use super::MemoryTable;
use super::header::{self, HEAD_ROWS, HeadRow, SHORTEST_SERIES};
use crate::error::quoted;
use crate::trace::io::Source;
use crate::trace::limits::DOCUMENT_CELLS;
use crate::trace::{Format, ReadOptions, limits};
use crate::{Error, Result, Setting, Warning, message};

/// The widest of this many rows, which reach below any titles, gives the table's width.
const MEASURED_ROWS: usize = 100;
/// Excel's number for the day after 31 December 9999, where its calendar ends.
const END_OF_DAYS: f64 = 2_958_466.0;
const SECONDS_IN_DAY: f64 = 86_400.0;

type Workbook = Xlsx<BufReader<File>>;

struct Sheet {
    name: String,
    rows: Vec<HeadRow>,
}

fn damaged(cause: XlsxError) -> Error {
    Error::data(format!(
        "this zip archive is no readable xlsx workbook ({cause}); \
         unpack it, or save the sheet as CSV"
    ))
}

/// The sheet that was asked for, or else the one with the most rows of data.
pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<MemoryTable> {
    let file = BufReader::new(source.seekable()?);
    let mut workbook = Workbook::new(file).map_err(damaged)?;
    let names = workbook.sheet_names();
    let sheet = match &options.sheet {
        Some(wanted) => Sheet::read(&mut workbook, find_name(&names, wanted)?)?,
        None => fullest_sheet(&mut workbook, &names)?,
    };
    let mut table = MemoryTable::from_grid(sheet.rows, Format::Xlsx, "row")?;
    if options.sheet.is_none() && names.len() > 1 {
        let list = listed(&names);
        let name = quoted(&sheet.name);
        let message = message!(
            "of the sheets {list}, {name} is read; {} takes another",
            Setting::Sheet
        );
        table
            .heading
            .warnings
            .push(Warning::saying("guess", message));
    }
    Ok(table)
}

fn listed(names: &[String]) -> String {
    let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
    names.join(", ")
}

/// The sheet that is `wanted` by its name, or else by its position.
fn find_name<'a>(names: &'a [String], wanted: &str) -> Result<&'a str> {
    if let Some(name) = names.iter().find(|name| name.eq_ignore_ascii_case(wanted)) {
        return Ok(name);
    }
    if let Ok(position) = wanted.parse::<usize>()
        && (1..=names.len()).contains(&position)
    {
        return Ok(&names[position - 1]);
    }
    Err(Error::data(message!(
        "there is no sheet {}; give {} one of {}",
        quoted(wanted),
        Setting::Sheet,
        listed(names),
    )))
}

/// The only sheet that holds a series, or else the first of the longest.
fn fullest_sheet(workbook: &mut Workbook, names: &[String]) -> Result<Sheet> {
    let mut sheets = Vec::new();
    for name in names {
        sheets.push(Sheet::read(workbook, name)?);
    }
    if sheets.iter().filter(|sheet| sheet.holds_series()).count() > 1 {
        return Err(Error::data(message!(
            "several sheets hold data; give {} one of {}",
            Setting::Sheet,
            listed(names),
        )));
    }
    sheets
        .into_iter()
        .rev()
        .max_by_key(|sheet| (sheet.holds_series(), sheet.rows.len()))
        .ok_or_else(|| Error::data("the workbook has no sheet; check the step that wrote it"))
}

impl Sheet {
    fn read(workbook: &mut Workbook, name: &str) -> Result<Self> {
        let mut rows = filled_rows(workbook, name)?;
        square_up(&mut rows);
        Ok(Self {
            name: name.to_owned(),
            rows,
        })
    }

    fn holds_series(&self) -> bool {
        self.rows.len() >= SHORTEST_SERIES || header::lies_on_its_side(&self.rows)
    }
}

/// Reads cell by cell, since a range would allocate for every empty cell up to a stray one.
fn filled_rows(workbook: &mut Workbook, sheet: &str) -> Result<Vec<HeadRow>> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(damaged)?,
    };
    let mut rows: Vec<HeadRow> = Vec::new();
    let mut held_cells = 0;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let text = text_of(cell.get_value());
        if text.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        let place = u64::from(row) + 1;
        let column = column as usize;
        limits::check_columns(column)?;
        if rows.last().is_none_or(|last| last.place != place) {
            rows.push(HeadRow {
                place,
                cells: Vec::new(),
                is_comment: text.starts_with("# "),
            });
        }
        let last = rows.len() - 1;
        let cells = &mut rows[last].cells;
        held_cells += (column + 1).saturating_sub(cells.len());
        if held_cells > DOCUMENT_CELLS {
            return Err(Error::data(
                "the sheet has more than the limit of 100 million cells; save it as CSV",
            ));
        }
        widen(cells, column + 1);
        cells[column] = text;
    }
    Ok(rows)
}

fn widen(cells: &mut Vec<String>, width: usize) {
    if cells.len() < width {
        cells.resize(width, String::new());
    }
}

/// Makes the rows like those of a CSV file. In a sheet a row ends at its last filled cell, and a
/// table need not start in column A.
fn square_up(rows: &mut [HeadRow]) {
    let widths = rows.iter().take(MEASURED_ROWS).map(|row| row.cells.len());
    let width = widths.max().unwrap_or(0);
    let margin = rows.iter().filter_map(first_filled).min().unwrap_or(0);
    for row in rows.iter_mut().take(HEAD_ROWS) {
        widen(&mut row.cells, width);
    }
    for row in rows {
        row.cells.drain(..margin);
    }
}

fn first_filled(row: &HeadRow) -> Option<usize> {
    row.cells.iter().position(|cell| !cell.is_empty())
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

/// A duration in seconds, a time of day, or a date in ISO 8601.
fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || !(0.0..END_OF_DAYS).contains(&days) {
        return format!("{:.3}", days * SECONDS_IN_DAY);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    if days < 1.0 {
        clock
    } else {
        format!("{year:04}-{month:02}-{day:02}T{clock}")
    }
}
