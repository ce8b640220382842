//! Sorts the rows of a table into groups, each in the order of the file.

use std::collections::HashMap;
use std::ops::Range;

use super::Key;
use crate::trace::ReadOptions;
use crate::trace::formats::{Cells, Chunk, Table};
use crate::trace::io::{GO_ON, Pass};
use crate::trace::rows::{Converter, Rows};
use crate::trace::schema::Plan;
use crate::{Error, Result, Warning};

const RUN: u64 = 1 << 63;

pub(super) struct Group {
    pub keys: Vec<Key>,
    /// A place with `RUN` set stands for so many more that follow the one before it.
    places: Vec<u64>,
    times: Vec<i64>,
    values: Vec<Vec<f64>>,
    /// The first cell that cannot be read in each column; `None` stands for the times.
    faults: Vec<(Option<usize>, Error)>,
}

impl Group {
    pub fn places(&self) -> Vec<u64> {
        let mut places = Vec::with_capacity(self.values.first().map_or(self.times.len(), Vec::len));
        for &place in &self.places {
            match places.last() {
                Some(&last) if place >= RUN => places.extend(last + 1..last + 1 + place - RUN),
                _ => places.push(place),
            }
        }
        places
    }

    /// With the values of one of the columns that were read, or with none.
    pub fn rows<'a>(&'a self, places: &'a [u64], value: Option<usize>) -> Result<Rows<'a>> {
        match self
            .faults
            .iter()
            .find(|(column, _)| column.is_none() || *column == value)
        {
            Some((_, error)) => Err(error.clone()),
            None => Ok(Rows {
                places,
                times: &self.times,
                values: value.map_or(&[], |value| &self.values[value]),
            }),
        }
    }

    fn extend(&mut self, chunk: &Chunk, converted: &Converter, rows: Range<usize>) {
        match &chunk.places[rows.clone()] {
            places @ [first, _, _, ..]
                if places
                    .iter()
                    .zip(&places[1..])
                    .fold(true, |all, (a, b)| all & (a + 1 == *b)) =>
            {
                self.places.extend([*first, RUN + places.len() as u64 - 1]);
            }
            places => self.places.extend_from_slice(places),
        }
        self.times
            .extend_from_slice(converted.times.get(rows.clone()).unwrap_or_default());
        for (values, new) in self.values.iter_mut().zip(&converted.values) {
            values.extend_from_slice(&new[rows.clone()]);
        }
        let first = converted
            .faults
            .partition_point(|fault| fault.row < rows.start);
        for fault in converted.faults[first..]
            .iter()
            .take_while(|fault| fault.row < rows.end)
        {
            if self.faults.iter().all(|(column, _)| *column != fault.value) {
                self.faults.push((fault.value, fault.error.clone()));
            }
        }
    }
}

/// Where the rows from `start` on stop having its keys. It may stop early, but never late.
fn end_of_run(chunk: &Chunk, keys: &[&Cells], start: usize) -> usize {
    fn run<T>(cells: &[T], same: impl Fn(&T, &T) -> bool) -> usize {
        1 + cells[1..]
            .iter()
            .take_while(|cell| same(cell, &cells[0]))
            .count()
    }
    // A bound keeps the cost in proportion where one key runs on and another changes at every row.
    let bound = if keys.len() > 1 {
        start + 32
    } else {
        usize::MAX
    };
    keys.iter()
        .fold(chunk.places.len().min(bound), |end, cells| {
            start
                + match cells {
                    Cells::Text(spans) => run(&spans[start..end], |a, b| {
                        a.0 < a.1 && chunk.text[a.0..a.1] == chunk.text[b.0..b.1]
                    }),
                    Cells::Floats(values) => run(&values[start..end], |a, b| a == b),
                    Cells::Integers(values) | Cells::Times(values, _) => {
                        run(&values[start..end], |a, b| a == b)
                    }
                }
        })
}

/// The groups in the order of their first rows, with the columns `values`.
pub(super) fn load(
    table: &mut dyn Table,
    plan: &Plan,
    values: &[usize],
    options: &ReadOptions,
) -> Result<(Vec<Group>, Vec<Warning>)> {
    let mut converter = Converter::new(table.heading(), plan, values, options);
    let (mut groups, mut index, mut identity) = (
        Vec::<Group>::new(),
        HashMap::<Vec<u8>, usize>::new(),
        Vec::new(),
    );
    let mut warnings = table.scan(&converter.wanted.clone(), Pass::Last, &mut |chunk| {
        converter.convert(chunk)?;
        let (keys, mut start) = (&chunk.columns[chunk.columns.len() - plan.keys.len()..], 0);
        while start < chunk.places.len() {
            identity.clear();
            keys.iter()
                .for_each(|cells| Key::identify(chunk, cells, start, &mut identity));
            let at = index.get(&identity).copied().unwrap_or(groups.len());
            if at == groups.len() {
                index.insert(identity.clone(), at);
                let keys = keys
                    .iter()
                    .map(|cells| Key::new(chunk, cells, start))
                    .collect();
                groups.push(Group {
                    keys,
                    places: Vec::new(),
                    times: Vec::new(),
                    values: vec![Vec::new(); values.len()],
                    faults: Vec::new(),
                });
            }
            let end = end_of_run(chunk, keys, start);
            groups[at].extend(chunk, &converter, start..end);
            start = end;
        }
        GO_ON
    })?;
    warnings.extend(converter.warnings());
    Ok((groups, warnings))
}
