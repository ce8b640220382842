//! A table that its format made of a list of series. However their times fit together, two of them
//! are never measured as one.

use std::collections::HashSet;

use crate::error::quoted;
use crate::trace::Condition;
use crate::trace::formats::Table;
use crate::trace::io::{GO_ON, Pass};
use crate::trace::keys::{GroupIndex, Key, MOST_LISTED, listed};
use crate::{Error, Result, Setting, message};

/// Fails if the rows hold series that the columns `by` do not tell apart.
pub(super) fn refuse_several(table: &mut dyn Table, by: &[usize]) -> Result<()> {
    let heading = table.heading().clone();
    if heading.series_labels.is_empty() {
        return Ok(());
    }
    let mut columns = by.to_vec();
    columns.extend(&heading.series_labels);
    let mut index = GroupIndex::default();
    table.scan(&columns, Pass::Whole, &mut |chunk| {
        index.split(chunk, columns.len(), |_, _| {});
        GO_ON
    })?;

    let series = &index.keys;
    let mut named: Vec<usize> = (0..by.len()).collect();
    let mut groups = count_distinct(series, &named);
    // Each label that parts more series is needed, until every one stands alone.
    for label in by.len()..columns.len() {
        named.push(label);
        let finer = count_distinct(series, &named);
        if finer == groups {
            named.pop();
        }
        groups = finer;
    }
    let Some(&first_needed) = named.get(by.len()) else {
        return Ok(());
    };

    let names: Vec<String> = named.iter().map(|&at| heading.label(columns[at])).collect();
    let mut needed = Vec::new();
    for (name, &at) in names.iter().zip(&named).skip(by.len()) {
        needed.push(format!("{} ({})", quoted(name), some_values(series, at)));
    }
    let example = Condition::one_of(&names[by.len()], [series[0][first_needed].to_text()]);
    let mut each = Setting::By.of_command("batch");
    each.value = Some(names.join(","));
    Err(Error::data(message!(
        "the rows hold several series, told apart by {}; pick one with {}, or measure each with {}",
        needed.join(" and "),
        Setting::Where.to(example),
        each
    )))
}

/// The number of groups that the keys at these `positions` make.
fn count_distinct(series: &[Vec<Key>], positions: &[usize]) -> usize {
    let mut distinct = HashSet::new();
    for keys in series {
        let texts: Vec<String> = positions.iter().map(|&at| keys[at].to_text()).collect();
        distinct.insert(texts);
    }
    distinct.len()
}

fn some_values(series: &[Vec<Key>], position: usize) -> String {
    let mut values = Vec::new();
    for keys in series {
        if values.len() <= MOST_LISTED && !values.contains(&&keys[position]) {
            values.push(&keys[position]);
        }
    }
    listed(&values)
}
