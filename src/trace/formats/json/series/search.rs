//! The rule by which series are found in any document.
//!
//! An object that has points among its members is a series. Its plain members and its tags are
//! its labels, and so are those of the items of lists that it lies in.

use std::borrow::Cow;

use super::points::{Points, VALUE};
use super::{Label, Series, described};
use crate::Result;
use crate::memory;
use crate::trace::formats::header::SHORTEST_SERIES;
use crate::trace::formats::json::too_large;
use crate::trace::formats::json::value::{Child, Children, Value};
use crate::trace::limits::{COLUMNS, NESTING};
use crate::trace::text::{is_value, name};

/// The usual keys of points, in lower case. Under these, even a few points are a series.
const POINTS: [&str; 8] = [
    "values",
    "datapoints",
    "dps",
    "points",
    "pointlist",
    "samples",
    "timestamps",
    "data",
];
/// The usual keys of tags, which keep their own names as labels.
const TAGS: [&str; 5] = ["metric", "tags", "labels", "stream", "dimensions"];
/// The keys of what describes a table. However long, it holds no points.
const DESCRIPTIONS: [&str; 4] = ["columns", "schema", "meta", "stats"];
/// A list whose first so many items hold no series is one of records, and is searched no further.
const JUDGED_ITEMS: usize = 64;
/// An object with this many members is data, and no set of tags.
const MOST_TAGS: usize = 256;
/// What a series takes beside its points, with a dozen labels and the copies made of them.
const SERIES_BYTES: usize = 4096;

#[derive(Default)]
pub(super) struct Search<'a> {
    pub series: Vec<Series<'a>>,
    /// The items of lists of series that hold none themselves.
    pub left_out: usize,
}

/// Where in the document the search is.
#[derive(Clone, Default)]
struct Place<'a> {
    path: Vec<Cow<'a, str>>,
    labels: Vec<Label<'a>>,
    /// The length of the longest list that it lies in; 0 if there is none.
    list_length: usize,
    depth: usize,
    /// The search only asks whether there is any series, so it need not find the innermost.
    is_trial: bool,
}

impl<'a> Place<'a> {
    fn under(&self, key: Cow<'a, str>) -> Self {
        let mut place = self.clone();
        place.path.push(key);
        place.depth += 1;
        place
    }
}

impl<'a> Search<'a> {
    /// Searches the values of a text, which are a list if there are several.
    pub fn through(roots: Children<'a>) -> Result<Self> {
        let mut search = Self::default();
        let mut values = roots.clone();
        match (values.next(), values.next()) {
            (Some(only), None) => search.visit(only.value, &Place::default())?,
            _ => search.visit_list(roots, &Place::default())?,
        }
        Ok(search)
    }

    fn visit(&mut self, value: Value<'a>, place: &Place<'a>) -> Result<()> {
        if place.depth >= NESTING {
            Ok(())
        } else if value.is_object() {
            self.visit_object(value, place)
        } else {
            self.visit_list(value.children(), place)
        }
    }

    fn visit_list(&mut self, items: Children<'a>, place: &Place<'a>) -> Result<()> {
        if !items
            .clone()
            .take(JUDGED_ITEMS)
            .any(|item| item.value.is_nested())
        {
            return Ok(());
        }
        let mut place = place.clone();
        place.depth += 1;
        place.list_length = place.list_length.max(items.clone().count());
        let at_start = self.series.len();
        let mut barren = 0;
        for item in items {
            let before = self.series.len();
            self.visit(item.value, &place)?;
            barren += usize::from(self.series.len() == before);
            if barren == JUDGED_ITEMS && self.series.len() == at_start {
                break;
            }
        }
        if self.series.len() > at_start {
            self.left_out += barren;
        }
        Ok(())
    }

    fn visit_object(&mut self, object: Value<'a>, place: &Place<'a>) -> Result<()> {
        let members: Vec<Child> = object.children().take(COLUMNS + 1).collect();
        // So many members are the rows of a table.
        if members.len() > COLUMNS {
            return Ok(());
        }
        if let Some(described) = described::series_in(&members) {
            for (labels, points) in described {
                let mut place = place.clone();
                place.labels.extend(labels);
                place.list_length = place.list_length.max(1);
                self.add(points, place)?;
            }
            return Ok(());
        }

        let mut points = Vec::new();
        let mut others = Vec::new();
        let is_dated = members.iter().any(is_own_time);
        for member in &members {
            if self.are_points(member, place, is_dated) {
                points.push(member.clone());
            } else {
                others.push(member.clone());
            }
        }
        take_short_siblings(&mut points, &mut others);

        let mut place = place.clone();
        if (place.list_length > 0 || !points.is_empty()) && others.len() < MOST_TAGS {
            for member in &others {
                add_labels(member, &mut place.labels);
            }
        }
        let names = others.iter().find(|member| member.key == "columns");
        self.add_points(points, names.map(|names| names.value), &place)?;
        let at_start = self.series.len();
        for (position, Child { key, value }) in others.into_iter().enumerate() {
            if position == MOST_TAGS && self.series.len() == at_start {
                break;
            }
            if value.is_nested() && !DESCRIPTIONS.contains(&&*key) {
                self.visit(value, &place.under(key))?;
            }
        }
        Ok(())
    }

    /// Whether a member holds points. A list of records may have long arrays too, such as
    /// payloads, but those are shorter than the list, and have other names or a time beside them.
    fn are_points(&self, member: &Child, place: &Place, is_dated: bool) -> bool {
        let Child { key, value } = member;
        if !value.is_nested() || DESCRIPTIONS.contains(&&**key) {
            return false;
        }
        let is_usual = POINTS.iter().any(|usual| key.eq_ignore_ascii_case(usual)) && !is_dated;
        let Some(first) = value.children().next() else {
            return is_usual && !self.series.is_empty();
        };
        if value.is_object() && (first.value.is_nested() || !is_value(first.key.as_bytes())) {
            return false;
        }
        let is_timed = value.is_object() || first.value.is_array();
        let fewest = match is_usual {
            true if is_timed && place.list_length > 0 => 1,
            true => SHORTEST_SERIES,
            false => SHORTEST_SERIES.max(place.list_length),
        };
        let could_be = value.has_at_least(fewest) && holds_numbers(*value);
        could_be && (place.is_trial || !holds_series(*value))
    }

    /// Flat arrays side by side are the columns of one series. Any other points are one each.
    fn add_points(
        &mut self,
        members: Vec<Child<'a>>,
        names: Option<Value<'a>>,
        place: &Place<'a>,
    ) -> Result<()> {
        let is_flat = |member: &Child| !member.value.first().is_some_and(Value::is_nested);
        let (mut flat, mut apart): (Vec<_>, Vec<_>) = members.into_iter().partition(is_flat);
        if names.is_some() && !apart.is_empty() {
            // It is the index of pandas' split form.
            flat.retain(|member| member.key != "index");
        }
        let is_lone_map = flat.len() == 1 && flat[0].value.is_object();
        if is_lone_map
            || !flat
                .iter()
                .all(|one| have_same_keys(one.value, flat[0].value))
        {
            apart.append(&mut flat);
        }
        if let [only] = &flat[..] {
            let key = only.key.clone();
            self.add(Points::Columns(flat), place.under(key))?;
        } else if !flat.is_empty() {
            self.add(Points::Columns(flat), place.clone())?;
        }
        for Child { key, value } in apart {
            let points = points_of(&key, value, names);
            self.add(points, place.under(key))?;
        }
        Ok(())
    }

    fn add(&mut self, points: Points<'a>, place: Place<'a>) -> Result<()> {
        if self.series.len().is_power_of_two() {
            memory::check(2 * self.series.len() * SERIES_BYTES).map_err(too_large)?;
        }
        self.series.push(Series {
            labels: place.labels,
            points,
            path: place.path,
            is_listed: place.list_length > 0,
        });
        Ok(())
    }
}

fn points_of<'a>(key: &str, points: Value<'a>, names: Option<Value<'a>>) -> Points<'a> {
    if !points.first().is_some_and(Value::is_nested) {
        return match points.is_object() {
            true => Points::ByTime(points),
            false => Points::Columns(vec![Child {
                key: VALUE.into(),
                value: points,
            }]),
        };
    }
    if points.first().is_some_and(Value::is_object) {
        return Points::Records(points);
    }
    match names {
        Some(names) => Points::Rows(points, names.items().map(Value::text).collect()),
        // Graphite puts the value before the time.
        None => Points::unnamed_rows(points, usize::from(key == "datapoints")),
    }
}

/// Whether a member gives its object a time, as a record has.
fn is_own_time(member: &Child) -> bool {
    !member.value.is_nested() && name::is_time(&member.key)
}

/// Whether the items of a long list are series themselves, and so no points.
fn holds_series(list: Value) -> bool {
    if !list.first().is_some_and(Value::is_object) {
        return false;
    }
    let place = Place {
        list_length: list.children().count(),
        is_trial: true,
        ..Place::default()
    };
    let mut search = Search::default();
    for item in list.items().take(JUDGED_ITEMS) {
        if search.visit(item, &place).is_ok() && !search.series.is_empty() {
            return true;
        }
    }
    false
}

/// Whether the first items are numbers, dates or nulls, or have any at their top.
fn holds_numbers(points: Value) -> bool {
    let is_cell = |cell: Value| !cell.is_nested() && is_value(cell.text().as_bytes());
    for point in points.items().take(JUDGED_ITEMS) {
        let is_null = !point.is_string() && point.text().is_empty();
        let holds_more = point.is_object() && point.items().any(Value::is_nested);
        if is_null || holds_more || is_cell(point) || point.items().any(is_cell) {
            return true;
        }
    }
    false
}

/// Whether two arrays, or two objects, could be columns of one table.
fn have_same_keys(one: Value, other: Value) -> bool {
    let keys = |value| Value::children(value).map(|child| child.key);
    one.is_object() == other.is_object() && keys(one).eq(keys(other))
}

/// Moves to the `points` those `others` that are too short to be known alone, but start alike.
fn take_short_siblings<'a>(points: &mut Vec<Child<'a>>, others: &mut Vec<Child<'a>>) {
    let Some(model) = points.iter().find_map(|member| member.value.first()) else {
        return;
    };
    let is_alike = |other: &mut Child| {
        let first = other.value.first();
        other.value.is_array()
            && !DESCRIPTIONS.contains(&&*other.key)
            && first.is_some_and(|first| first.is_nested() && have_same_keys(first, model))
    };
    if model.is_nested() {
        points.extend(others.extract_if(.., is_alike));
    }
}

/// Adds a plain member as a label, or the plain members of an object.
fn add_labels<'a>(member: &Child<'a>, labels: &mut Vec<Label<'a>>) {
    let Child { key, value } = member;
    if !value.is_nested() {
        labels.retain(|outer| outer.name != *key);
        labels.push(Label::new(key.clone(), value.text()));
    }
    if !value.is_object() || DESCRIPTIONS.contains(&&**key) || value.has_at_least(MOST_TAGS) {
        return;
    }
    for tag in value.children().filter(|tag| !tag.value.is_nested()) {
        let is_taken = labels.iter().any(|label| label.name == tag.key);
        let name = if TAGS.contains(&&**key) && !is_taken {
            tag.key
        } else {
            format!("{key}.{}", tag.key).into()
        };
        labels.push(Label::new(name, tag.value.text()));
    }
}
