//! The table of a queue: a row for each load and method, in the columns that have something to say.

use crate::queue::{Queue, QueueMethod, QueueRow};
use crate::report::text::{Grid, NO_VALUE};
use crate::units::{grouped, rough_duration, short_of_one, significant};

/// Writes a row's cell in one column, if it has one.
type Cell = fn(&QueueRow) -> Option<String>;

/// Each is shown if some row has it.
const COLUMNS: [(&str, Cell); 15] = [
    ("H", |row| Some(format!("{:.3}", row.hurst?))),
    ("in system", |row| Some(significant(row.in_system?, 4))),
    ("in queue", |row| Some(significant(row.in_queue?, 4))),
    ("delay", |row| Some(significant(row.delay?, 4))),
    ("95% interval", delay_interval),
    ("wait", |row| Some(significant(row.wait?, 4))),
    ("CV", |row| Some(format!("{:.2}", row.delay_cv?))),
    ("p99", |row| Some(significant(row.delay_p99?, 3))),
    ("mean time", |row| row.delay_s.map(rough_duration)),
    ("p99 time", |row| row.delay_p99_s.map(rough_duration)),
    ("xi", |row| Some(short_of_one(row.xi?, 6))),
    ("capacity", |row| row.capacity.map(grouped)),
    ("blocking", |row| Some(significant(row.blocking?, 3))),
    ("real load", simulated_load),
    ("vs exact", error_against_exact),
];

/// The width of a terminal has no room for both these and the times in seconds.
const GIVE_WAY_TO_TIMES: [&str; 3] = ["in queue", "wait", "CV"];

fn delay_interval(row: &QueueRow) -> Option<String> {
    let low = significant(row.ci_low?, 4);
    let high = significant(row.ci_high?, 4);
    Some(format!("{low} to {high}"))
}

fn simulated_load(row: &QueueRow) -> Option<String> {
    match row.method {
        QueueMethod::Simulate => Some(format!("{:.3}", row.measured_load?)),
        _ => None,
    }
}

fn error_against_exact(row: &QueueRow) -> Option<String> {
    Some(format!("{:+.1}%", 100.0 * row.exact_error?))
}

/// A row without figures has only its note, which runs on under their columns.
fn has_figures(row: &QueueRow) -> bool {
    row.delay.is_some() || row.capacity.is_some()
}

impl Queue {
    pub(in crate::report) fn grid(&self) -> Grid {
        let rows = &self.results;
        let columns = shown_columns(rows);
        let has_note_column = columns.is_empty()
            || rows
                .iter()
                .any(|row| row.note.is_some() && has_figures(row));

        let mut header = Vec::new();
        if rows.iter().any(|row| row.rate.is_some()) {
            header.push("Mbit/s");
        }
        header.extend(["load", "method"]);
        header.extend(columns.iter().map(|(name, _)| name));
        if has_note_column {
            header.push("note");
        }

        let mut grid = Grid::new(&header);
        for row in rows {
            let mut cells = Vec::new();
            if let Some(rate) = row.rate {
                cells.push(significant(rate / 1e6, 4));
            }
            cells.push(short_of_one(row.load, 4));
            cells.push(row.method.to_string());
            if has_figures(row) {
                for (_, cell) in &columns {
                    cells.push(cell(row).unwrap_or(NO_VALUE.to_owned()));
                }
            }
            if has_note_column || row.note.is_some() {
                cells.push(row.note.clone().unwrap_or_default());
            }
            grid.push(cells);
        }
        grid
    }
}

fn shown_columns(rows: &[QueueRow]) -> Vec<(&'static str, Cell)> {
    let has_times = rows.iter().any(|row| row.delay_s.is_some());
    let mut shown = Vec::new();
    for (name, cell) in COLUMNS {
        let gives_way = has_times && GIVE_WAY_TO_TIMES.contains(&name);
        if !gives_way && rows.iter().find_map(cell).is_some() {
            shown.push((name, cell));
        }
    }
    shown
}
