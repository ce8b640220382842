//! Chunks of cells in, times and values out.

use crate::error::quoted;
use crate::trace::formats::{Cells, Chunk, Heading, NULL, Table};
use crate::trace::io::{Control, Pass};
use crate::trace::rows::times::{Midnight, TimeColumn};
use crate::trace::rows::{RowSource, Rows};
use crate::trace::schema::Plan;
use crate::trace::text::number::Survey;
use crate::trace::text::{digits, number};
use crate::trace::{Decimal, Kind, ReadOptions};
use crate::units::SECOND;
use crate::{Error, Result, Warning};

/// A cell that cannot be read.
pub(crate) struct Fault {
    /// Within its chunk.
    pub row: usize,
    /// Among the columns of values; `None` for the time.
    pub value: Option<usize>,
    pub error: Error,
}

/// The decimal mark of one column. It is settled at the first chunk that holds a point or a comma.
#[derive(Clone, Copy)]
struct Mark(Option<Decimal>);

pub(crate) struct Converter {
    heading: Heading,
    time: Option<TimeColumn>,
    /// The columns to ask the table for: times, then values, then keys.
    pub wanted: Vec<usize>,
    first_value: usize,
    marks: Vec<Mark>,
    /// The mark that other columns of the table use.
    table_mark: Option<Decimal>,
    /// For a counter too large for a float, the first value; the rest are read as differences from it.
    bases: Option<Vec<Option<u64>>>,
    wrapped: bool,
    are_intervals: bool,
    midnight: Midnight,
    /// The last time of the chunk before, and the furthest that the time has gone back so far.
    last_time: i64,
    longest_fall: i64,
    pub times: Vec<i64>,
    pub values: Vec<Vec<f64>>,
    pub faults: Vec<Fault>,
}

impl Converter {
    pub fn new(heading: &Heading, plan: &Plan, values: &[usize], options: &ReadOptions) -> Self {
        let mut wanted: Vec<usize> = plan
            .time
            .iter()
            .flat_map(|time| [Some(time.column), time.clock_column])
            .flatten()
            .collect();
        let first_value = wanted.len();
        wanted.extend(values.iter().chain(&plan.keys));
        Self {
            heading: heading.clone(),
            time: plan.time.clone(),
            first_value,
            marks: vec![Mark(options.decimal); wanted.len()],
            wanted,
            table_mark: plan.mark,
            bases: (plan.kind == Some(Kind::Cumulative)).then(|| vec![None; values.len()]),
            wrapped: false,
            are_intervals: plan.kind == Some(Kind::Intervals),
            midnight: Midnight::default(),
            last_time: NULL,
            longest_fall: 0,
            times: Vec::new(),
            values: vec![Vec::new(); values.len()],
            faults: Vec::new(),
        }
    }

    fn error(&self, chunk: &Chunk, row: usize, at: usize, message: String) -> Error {
        let place = format!("{} {}", self.heading.row_noun, chunk.places[row]);
        let label = quoted(&self.heading.label(self.wanted[at]));
        Error::data(message).at(if self.heading.names.len() > 1 {
            format!("{place}, column {label}")
        } else {
            place
        })
    }

    fn mark(&mut self, chunk: &Chunk, at: usize) -> Result<Decimal> {
        if let (Mark(None), Cells::Text(spans)) = (self.marks[at], chunk.columns[at]) {
            if spans.iter().all(|&span| {
                digits::whole(chunk.text, span).is_some()
                    || chunk.cell(span).iter().all(u8::is_ascii_digit)
            }) {
                return Ok(Decimal::Point);
            }
            self.marks[at].0 = match number::survey(spans.iter().map(|&span| chunk.cell(span))) {
                Survey::Silent => None,
                Survey::Settled(mark) => Some(mark),
                _ if self.table_mark.is_some() => self.table_mark,
                Survey::UnitOnly(mark) => self.heading.likely_mark.or(Some(mark)),
                Survey::Ambiguous(_, mark) if Some(mark) == self.heading.likely_mark => Some(mark),
                Survey::Ambiguous(row, _) => {
                    let message = format!(
                        "{} may have a fraction or thousands; give `--decimal point` or `--decimal comma`",
                        quoted(&chunk.string(spans[row]))
                    );
                    return Err(self.error(chunk, row, at, message));
                }
            };
        }
        Ok(self.marks[at].0.unwrap_or(Decimal::Point))
    }

    /// A time that has lost its last digits reads as a far earlier one.
    fn is_cut_short(&mut self, chunk: &Chunk) -> bool {
        let Some((&last, rest)) = self
            .times
            .split_last()
            .filter(|_| chunk.doubled_quotes && !self.are_intervals)
        else {
            return false;
        };
        let mut before = std::mem::replace(&mut self.last_time, last);
        let fall = |from: i64, to: i64| {
            if from == NULL || to == NULL {
                0
            } else {
                from.saturating_sub(to)
            }
        };
        for &time in rest {
            (self.longest_fall, before) = (self.longest_fall.max(fall(before, time)), time);
        }
        let is_cut = chunk.is_open_ended
            && chunk.places[rest.len()] > 100
            && fall(before, last) / 4 > self.longest_fall.max(SECOND);
        self.longest_fall = self.longest_fall.max(fall(before, last));
        is_cut
    }

    /// Fills `times`, `values` and `faults` from a chunk of the `wanted` columns.
    pub fn convert(&mut self, chunk: &Chunk) -> Result<()> {
        let mut complaints = Vec::new();
        if self.time.is_some() {
            let mark = if self.time.as_ref().is_some_and(TimeColumn::is_numeric) {
                self.mark(chunk, 0)?
            } else {
                Decimal::Point
            };
            let fault = &mut |row, message| complaints.push((row, None, message));
            self.time.iter().for_each(|time| {
                time.read(chunk, mark, &mut self.midnight, &mut self.times, fault)
            });
            if self.is_cut_short(chunk) {
                let message = "the file ends in this line, and its time goes back as no other does, so it looks cut off; remove the line, or end it";
                complaints.push((self.times.len() - 1, None, message.to_owned()));
            }
        }
        for value in 0..self.values.len() {
            let at = self.first_value + value;
            if !read_counts(chunk, chunk.columns[at], &mut self.values[value]) {
                let mark = self.mark(chunk, at)?;
                let fault = &mut |row, message| complaints.push((row, Some(value), message));
                read_values(
                    chunk,
                    chunk.columns[at],
                    mark,
                    &mut self.values[value],
                    fault,
                );
            }
            if let Some(bases) = &mut self.bases {
                self.wrapped |= rebase(
                    chunk,
                    chunk.columns[at],
                    &mut bases[value],
                    &mut self.values[value],
                );
            }
        }
        let fault = |(row, value, message): (usize, Option<usize>, String)| Fault {
            row,
            value,
            error: self.error(
                chunk,
                row,
                value.map_or(0, |value| self.first_value + value),
                message,
            ),
        };
        self.faults = complaints.into_iter().map(fault).collect();
        self.faults.sort_by_key(|fault| fault.row);
        Ok(())
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let midnight =
            "the times have no date and cross midnight; each time that they do, a day is added";
        let wrap = "the counter passes 2^64 and starts again; the increments are kept across that";
        let midnight = (self.midnight.days > 0).then(|| Warning::new("midnight", midnight));
        midnight
            .into_iter()
            .chain(self.wrapped.then(|| Warning::new("counter-wrap", wrap)))
    }
}

/// Text that is all whole numbers, as sizes and counts are, needs no decimal mark. False for any other.
fn read_counts(chunk: &Chunk, cells: &Cells, values: &mut Vec<f64>) -> bool {
    let Cells::Text(spans) = cells else {
        return false;
    };
    values.resize(spans.len(), 0.0);
    for (value, &span) in values.iter_mut().zip(spans) {
        let Some(count) =
            digits::whole(chunk.text, span).or_else(|| number::whole(chunk.cell(span)))
        else {
            return false;
        };
        *value = count as f64;
    }
    true
}

fn read_values(
    chunk: &Chunk,
    cells: &Cells,
    mark: Decimal,
    values: &mut Vec<f64>,
    fault: &mut dyn FnMut(usize, String),
) {
    values.clear();
    let whole = |value: i64, unit: f64| {
        if value == NULL {
            f64::NAN
        } else {
            value as f64 / unit
        }
    };
    match cells {
        Cells::Floats(floats) => values.extend_from_slice(floats),
        Cells::Integers(integers) => values.extend(integers.iter().map(|&value| whole(value, 1.0))),
        Cells::Times(times, _) => values.extend(times.iter().map(|&value| whole(value, 1e9))),
        Cells::Text(spans) => values.extend(spans.iter().enumerate().map(|(row, &span)| {
            let cell = chunk.cell(span);
            number::whole(cell).map(|value| value as f64).or_else(|| number::parse(cell, mark)).unwrap_or_else(|| {
                if number::is_number(cell) {
                    let text = quoted(&chunk.string(span));
                    fault(
                        row,
                        format!(
                            "{text} does not have a decimal {mark}, as the others do; mend it, or give `--decimal`"
                        ),
                    );
                } else if !number::is_missing(cell) {
                    let text = quoted(&chunk.string(span));
                    fault(
                        row,
                        format!("{text} is not a number; mend or remove it, or name the right column with `--column`"),
                    );
                }
                f64::NAN
            })
        })),
    }
    if values
        .iter()
        .fold(false, |any, value| any | value.is_infinite())
    {
        for (row, value) in values
            .iter_mut()
            .enumerate()
            .filter(|(_, value)| value.is_infinite())
        {
            fault(
                row,
                "the value is infinite; mend it, or leave it empty and give `--missing`".to_owned(),
            );
            *value = f64::NAN;
        }
    }
}

/// Keeps the last digits of a counter above 2^53, which a float would round off. True if it wraps.
fn rebase(chunk: &Chunk, cells: &Cells, base: &mut Option<u64>, values: &mut [f64]) -> bool {
    const EXACT_UP_TO: u64 = 1 << 53;
    let exact = |row: usize| match cells {
        Cells::Text(spans) => str::from_utf8(chunk.cell(spans[row]))
            .ok()?
            .parse::<u64>()
            .ok(),
        Cells::Integers(integers) => u64::try_from(integers[row]).ok(),
        _ => None,
    };
    let Some(first) = values.iter().position(|value| !value.is_nan()) else {
        return false;
    };
    let base = *base.get_or_insert(
        exact(first)
            .filter(|&first| first > EXACT_UP_TO)
            .unwrap_or(0),
    );
    let mut wrapped = false;
    for (row, value) in values.iter_mut().enumerate().filter(|_| base > 0) {
        match exact(row) {
            Some(count) if count.wrapping_sub(base) < EXACT_UP_TO => {
                wrapped |= count < base;
                *value = count.wrapping_sub(base) as f64;
            }
            _ => {}
        }
    }
    wrapped
}

/// One series of a table.
pub(crate) struct TableRows {
    pub table: Box<dyn Table>,
    pub plan: Plan,
    pub value: Option<usize>,
    pub options: ReadOptions,
}

impl RowSource for TableRows {
    fn scan(&mut self, pass: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Vec<Warning>> {
        let mut converter = Converter::new(
            self.table.heading(),
            &self.plan,
            self.value.as_slice(),
            &self.options,
        );
        let mut warnings = self
            .table
            .scan(&converter.wanted.clone(), pass, &mut |chunk| {
                // A capture's cells need no conversion and no check, which saves a copy of each.
                if let (true, [Cells::Times(times, _), Cells::Floats(values)]) =
                    (converter.heading.format.is_capture(), &chunk.columns[..])
                {
                    return sink(Rows {
                        places: chunk.places,
                        times,
                        values,
                    });
                }
                converter.convert(chunk)?;
                if let Some(fault) = converter.faults.first() {
                    return Err(fault.error.clone());
                }
                sink(Rows {
                    places: chunk.places,
                    times: &converter.times,
                    values: converter.values.first().map_or(&[], Vec::as_slice),
                })
            })?;
        warnings.extend(converter.warnings());
        Ok(warnings)
    }

    fn is_pipe(&self) -> bool {
        self.table.is_pipe()
    }
}
