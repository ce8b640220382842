//! The times of a table's rows and the numbers of their labels, and the ways in which those split
//! the rows.

use std::collections::HashMap;

use crate::Result;
use crate::trace::ReadOptions;
use crate::trace::formats::{Chunk, SAMPLE_ROWS, Table};
use crate::trace::io::{GO_ON, Pass, STOP};
use crate::trace::keys::{GroupIndex, Key};
use crate::trace::rows::{Converter, NO_TIME};
use crate::trace::schema::Plan;

/// A column with more values than this is free text, and is not worth their memory.
const MOST_VALUES: usize = 1 << 17;

/// One column that may be a key.
pub(super) struct Labels {
    pub column: usize,
    pub name: String,
    pub is_numeric: bool,
    /// The number of each row's value.
    codes: Vec<u32>,
    values: GroupIndex,
}

impl Labels {
    pub fn value_at(&self, row: usize) -> &Key {
        &self.values.keys[self.codes[row] as usize][0]
    }

    fn is_free_text(&self) -> bool {
        self.values.keys.len() > MOST_VALUES
    }
}

pub(super) struct Census {
    /// Empty if the table has none.
    pub times: Vec<i64>,
    /// The rows of each group that the user asks for, in the order of the file. Those that lack
    /// their time are left out.
    pub groups: Vec<Vec<usize>>,
    /// Those that have more than one value.
    pub labels: Vec<Labels>,
}

impl Census {
    /// Of the first rows in a peek, and else of all.
    pub fn take(
        table: &mut dyn Table,
        plan: &Plan,
        options: &ReadOptions,
        pass: Pass,
    ) -> Result<Self> {
        let mut converter = Converter::new(table.heading(), plan, &[], options);
        let mut wanted = converter.wanted.clone();
        let first_label = wanted.len();
        let mut labels = Vec::new();
        for label in &plan.labels {
            wanted.push(label.column);
            labels.push(Labels {
                column: label.column,
                name: table.heading().label(label.column).trim().to_owned(),
                is_numeric: label.is_numeric,
                codes: Vec::new(),
                values: GroupIndex::default(),
            });
        }
        let mut times = Vec::new();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut index = GroupIndex::default();
        let mut height = 0;
        table.scan(&wanted, pass, &mut |whole| {
            let mut chunk = Chunk {
                columns: whole.columns.clone(),
                ..*whole
            };
            converter.convert(&chunk)?;
            if pass == Pass::Peek {
                // A table in memory comes as one chunk, however long it is.
                chunk.places = &whole.places[..whole.places.len().min(SAMPLE_ROWS)];
            }
            times.extend(converter.times.iter().take(chunk.places.len()));
            let keys = &chunk.columns[first_label - plan.keys.len()..first_label];
            index.split_by(&chunk, keys, |group, rows| {
                groups.resize_with(groups.len().max(group + 1), Vec::new);
                let timed = rows.filter(|&row| converter.times.get(row) != Some(&NO_TIME));
                groups[group].extend(timed.map(|row| height + row));
            });
            for (label, cells) in labels.iter_mut().zip(&chunk.columns[first_label..]) {
                if !label.is_free_text() {
                    label.values.split_by(&chunk, &[cells], |code, rows| {
                        label.codes.resize(height + rows.end, code as u32);
                    });
                }
            }
            height += chunk.places.len();
            if pass == Pass::Peek { STOP } else { GO_ON }
        })?;
        labels.retain(|label| label.values.keys.len() > 1 && !label.is_free_text());
        Ok(Self {
            times,
            groups,
            labels,
        })
    }
}

/// Some rows, sorted into parts by the values of one or more labels.
#[derive(Clone)]
pub(super) struct Split<'a> {
    pub by: Vec<&'a Labels>,
    /// The part of each row. Parts are numbered in the order of their first rows.
    pub parts: Vec<u32>,
    pub count: usize,
}

impl<'a> Split<'a> {
    pub fn new(by: &'a Labels, rows: &[usize]) -> Self {
        let codes = rows.iter().map(|&row| u64::from(by.codes[row]));
        Self::numbering(vec![by], codes)
    }

    /// The split by the labels of both.
    pub fn and(&self, other: &Self) -> Self {
        let pairs = self.parts.iter().zip(&other.parts);
        let codes = pairs.map(|(&own, &other)| u64::from(own) << 32 | u64::from(other));
        Self::numbering([&self.by[..], &other.by].concat(), codes)
    }

    fn numbering(by: Vec<&'a Labels>, codes: impl Iterator<Item = u64>) -> Self {
        let mut numbers = HashMap::new();
        let mut parts = Vec::new();
        for code in codes {
            let next = numbers.len() as u32;
            parts.push(*numbers.entry(code).or_insert(next));
        }
        Self {
            by,
            parts,
            count: numbers.len(),
        }
    }

    /// The items of each part, given one item for each row.
    pub fn deal<T: Copy>(&self, items: &[T]) -> Vec<Vec<T>> {
        let mut dealt = vec![Vec::new(); self.count];
        for (&part, &item) in self.parts.iter().zip(items) {
            dealt[part as usize].push(item);
        }
        dealt
    }
}
