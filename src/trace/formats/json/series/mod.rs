//! A list of series, each with its labels and its points, as monitoring systems answer a query.
//!
//! `search` finds the series wherever they lie, by one rule, and `described` knows the two forms
//! that keep their names apart from their data. Here they become one long table: the columns of
//! the `points`, and a column of text for each label.

mod described;
mod points;
mod response;
mod search;

use std::borrow::Cow;
use std::collections::HashSet;

use super::layout::Layout;
use super::shapes::several_tables;
use super::value::Children;
use crate::trace::Format;
use crate::trace::formats::MemoryTable;
use crate::units::counted;
use crate::{Error, Result, Warning};
use points::Points;
use search::Search;

/// The label that tells series apart where their own labels do not.
const SERIES: &str = "series";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Label<'a> {
    name: Cow<'a, str>,
    text: Cow<'a, str>,
}

impl<'a> Label<'a> {
    fn new(name: impl Into<Cow<'a, str>>, text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }
}

struct Series<'a> {
    labels: Vec<Label<'a>>,
    points: Points<'a>,
    /// The keys that lead to it.
    path: Vec<Cow<'a, str>>,
    /// It is an item of a list, or lies in one.
    is_listed: bool,
}

/// What a document holds.
pub(super) struct Found<'a> {
    series: Vec<Series<'a>>,
    pub warnings: Vec<Warning>,
}

/// The series in the values of a text. An answer that says why it holds none is an error.
pub(super) fn find(roots: Children) -> Result<Found> {
    let search = Search::through(roots.clone())?;
    let has_points = search.series.iter().any(|series| !series.points.is_empty());
    let mut warnings = response::check(roots, has_points)?;
    if search.left_out > 0 {
        warnings.push(left_out(search.left_out));
    }
    Ok(Found {
        series: search.series,
        warnings,
    })
}

/// Whether some lines hold whole series, and not records.
pub(super) fn are_among(lines: Children) -> bool {
    Search::through(lines).is_ok_and(|search| !search.series.is_empty())
}

fn left_out(count: usize) -> Warning {
    let entries = counted(count, "item");
    let message = format!("the list of series has {entries} with no points to read, left out");
    Warning::new("missing", message)
}

impl Found<'_> {
    /// Whether there is more to it than one plain table.
    pub fn is_list(&self) -> bool {
        match &self.series[..] {
            [] => false,
            [only] => only.is_listed || only.points.needs_description(),
            _ => true,
        }
    }

    /// One series after the other, in the order of the document.
    pub fn long_table(&self) -> Result<MemoryTable> {
        let mut layout = Layout::default();
        let mut first_rows = Vec::new();
        let mut first_width = None;
        for series in &self.series {
            let first_row = layout.height();
            first_rows.push(first_row);
            series.points.add_to(&mut layout)?;
            let width = layout.names().len();
            if layout.height() > first_row && *first_width.get_or_insert(width) != width {
                self.refuse_unlisted()?;
            }
        }
        let height = layout.height();
        if height == 0 {
            return Err(Error::data(
                "no series in the JSON has any points; check the query and its range of time",
            ));
        }
        first_rows.push(height);

        let point_names = layout.names().to_vec();
        let mut empty = 0;
        for (labels, rows) in self.distinct_labels().iter().zip(first_rows.windows(2)) {
            empty += usize::from(rows[0] == rows[1]);
            for label in labels {
                let column = layout.column(&free_name(&label.name, &point_names))?;
                layout.put_repeated(column, rows[0]..rows[1], &label.text)?;
            }
        }
        let mut table = layout.take_table(Format::Json)?;
        table.heading.lists_series = true;
        table.heading.keys = (point_names.len()..table.heading.names.len()).collect();
        if empty > 0 {
            table.heading.warnings.push(left_out(empty));
        }
        Ok(table)
    }

    /// Tables with other columns that merely lie side by side are not series of one kind.
    fn refuse_unlisted(&self) -> Result<()> {
        if self.series.iter().all(|series| series.is_listed) {
            return Ok(());
        }
        let mut keys = Vec::new();
        for series in &self.series {
            keys.push(series.path.last().map_or("", Cow::as_ref));
        }
        keys.dedup();
        Err(several_tables(&keys))
    }

    /// The labels of each series. Where two have the same, all get one more: the keys that lead to
    /// them if those differ, and else their numbers.
    fn distinct_labels(&self) -> Vec<Vec<Label<'_>>> {
        let own: Vec<Vec<Label>> = self.series.iter().map(|one| one.labels.clone()).collect();
        if are_distinct(&own) {
            return own;
        }
        let taken: Vec<String> = own.iter().flatten().map(|l| l.name.to_string()).collect();
        let name = free_name(SERIES, &taken);
        let mut by_path = own.clone();
        for (labels, path) in by_path.iter_mut().zip(self.own_paths()) {
            labels.push(Label::new(name.clone(), path));
        }
        if are_distinct(&by_path) {
            return by_path;
        }
        let mut by_number = own;
        for (number, labels) in (1_usize..).zip(&mut by_number) {
            labels.push(Label::new(name.clone(), number.to_string()));
        }
        by_number
    }

    /// The path of each series, less the keys that all have.
    fn own_paths(&self) -> Vec<String> {
        let mut shared = self.series[0].path.clone();
        for series in &self.series {
            shared.retain(|key| series.path.contains(key));
        }
        let mut paths = Vec::new();
        for series in &self.series {
            let mut path = series.path.clone();
            path.retain(|key| !shared.contains(key));
            paths.push(path.join("."));
        }
        paths
    }
}

fn are_distinct(labels_of_each: &[Vec<Label>]) -> bool {
    let mut seen = HashSet::new();
    for labels in labels_of_each {
        let mut sorted: Vec<&Label> = labels.iter().collect();
        sorted.sort();
        if !seen.insert(sorted) {
            return false;
        }
    }
    true
}

/// A label's name, with `label_` before it if it is `taken`.
fn free_name(name: &str, taken: &[String]) -> String {
    let mut name = name.to_owned();
    while name.is_empty() || taken.contains(&name) {
        name.insert_str(0, "label_");
    }
    name
}
