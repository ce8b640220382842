//! Excel workbooks, through calamine. One sheet is held whole, as a grid of text.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};

use super::MemoryTable;
use super::header::{self, HEAD_ROWS, HeadRow, SHORTEST_SERIES};
use crate::error::quoted;
use crate::memory::{self, Shortage, Tally};
use crate::trace::io::Source;
use crate::trace::limits::DOCUMENT_CELLS;
use crate::trace::{Format, ReadOptions, limits};
use crate::{Error, Result, Setting, Warning, message};

/// The widest of this many rows, which reach below any titles, gives the table's width.
const MEASURED_ROWS: usize = 100;
/// So many blank columns in a row keep their positions. More are no part of a table, and count as
/// one.
const WIDEST_GAP: usize = 64;
/// What a filled cell takes beside its text, while the sheet is read.
const FILLED_CELL_BYTES: usize = 96;
/// What any cell takes in the grid, and then in the table that is made of it.
const GRID_CELL_BYTES: usize = 64;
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
        let rows = square_up(filled_rows(workbook, name)?)?;
        Ok(Self {
            name: name.to_owned(),
            rows,
        })
    }

    fn holds_series(&self) -> bool {
        self.rows.len() >= SHORTEST_SERIES || header::lies_on_its_side(&self.rows)
    }
}

/// A row with only its filled cells, each after its column.
struct SparseRow {
    place: u64,
    cells: Vec<(usize, String)>,
}

/// Reads cell by cell, since a range would allocate for every empty cell up to a stray one.
fn filled_rows(workbook: &mut Workbook, sheet: &str) -> Result<Vec<SparseRow>> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(damaged)?,
    };
    let mut rows: Vec<SparseRow> = Vec::new();
    let mut held_cells = 0;
    let mut tally = Tally::default();
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let text = text_of(cell.get_value());
        if text.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        let place = u64::from(row) + 1;
        limits::check_columns(column as usize)?;
        held_cells += 1;
        check_cells(held_cells)?;
        tally
            .add(FILLED_CELL_BYTES + text.len())
            .map_err(too_large)?;
        let cell = (column as usize, text);
        match rows.last_mut() {
            Some(last) if last.place == place => last.cells.push(cell),
            _ => rows.push(SparseRow {
                place,
                cells: vec![cell],
            }),
        }
    }
    Ok(rows)
}

fn check_cells(count: usize) -> Result<()> {
    if count > DOCUMENT_CELLS {
        return Err(Error::data(
            "the sheet has more than the limit of 100 million cells; save it as CSV",
        ));
    }
    Ok(())
}

fn too_large(shortage: Shortage) -> Error {
    shortage.error("holding the sheet", "save it as CSV")
}

/// The position in the table of each column of the sheet that is in use. A table need not start
/// in column A, and a stray cell far to its right does not make it wide.
fn positions(rows: &[SparseRow]) -> BTreeMap<usize, usize> {
    let mut positions = BTreeMap::new();
    for row in rows {
        positions.extend(row.cells.iter().map(|&(column, _)| (column, 0)));
    }
    let mut before = None;
    let mut next = 0;
    for (&column, position) in &mut positions {
        let blank = before.map_or(0, |before| column - before - 1);
        *position = next + if blank > WIDEST_GAP { 1 } else { blank };
        next = *position + 1;
        before = Some(column);
    }
    positions
}

/// Makes the rows like those of a CSV file. In a sheet a row ends at its last filled cell.
fn square_up(rows: Vec<SparseRow>) -> Result<Vec<HeadRow>> {
    let positions = positions(&rows);
    let mut widths = Vec::with_capacity(rows.len());
    for row in &rows {
        let ends = row.cells.iter().map(|(column, _)| positions[column] + 1);
        widths.push(ends.max().unwrap_or(0));
    }
    let table_width = widths
        .iter()
        .take(MEASURED_ROWS)
        .copied()
        .max()
        .unwrap_or(0);
    let mut cells = 0_usize;
    for (index, width) in widths.iter_mut().enumerate() {
        cells = cells.saturating_add(table_width.max(*width));
        if index < HEAD_ROWS {
            *width = table_width.max(*width);
        }
    }
    check_cells(cells)?;
    memory::check(cells * GRID_CELL_BYTES).map_err(too_large)?;

    let mut grid = Vec::with_capacity(rows.len());
    for (row, width) in rows.into_iter().zip(widths) {
        let mut full = HeadRow::new(row.place, vec![String::new(); width]);
        full.is_comment = row.cells[0].1.starts_with("# ");
        for (column, text) in row.cells {
            full.cells[positions[&column]] = text;
        }
        grid.push(full);
    }
    Ok(grid)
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
