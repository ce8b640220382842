//! The two forms whose data is bare, and is explained elsewhere in the document: a data frame of
//! Grafana, and an export of rrdtool.

use super::Label;
use super::points::{Points, Stepped, TIME, VALUE};
use crate::trace::formats::json::value::{Child, Value};

type Labelled<'a> = (Vec<Label<'a>>, Points<'a>);

/// The series of an object with these members, if it has one of the forms.
pub(super) fn series_in<'a>(members: &[Child<'a>]) -> Option<Vec<Labelled<'a>>> {
    let member = |key: &str| Some(members.iter().find(|member| member.key == key)?.value);
    let data = member("data")?;
    match member("schema") {
        Some(schema) => of_frame(schema, data),
        None => of_archive(member("meta")?, data),
    }
}

/// `{"schema": {"fields": [{"name": …, "type": …, "labels": …}]}, "data": {"values": [[…], […]]}}`.
/// Each field of numbers is a series, beside the first of times and any of text.
fn of_frame<'a>(schema: Value<'a>, data: Value<'a>) -> Option<Vec<Labelled<'a>>> {
    let fields = schema.member("fields")?.items();
    let mut shared = Vec::new();
    let mut numeric = Vec::new();
    let mut has_time = false;
    for (field, value) in fields.zip(data.member("values")?.items()) {
        let mut key = field.member("name")?.text();
        match &*field.member("type")?.text() {
            "number" => {
                numeric.push((field, value));
                continue;
            }
            "time" if !has_time => {
                has_time = true;
                key = TIME.into();
            }
            _ => {}
        }
        shared.push(Child { key, value });
    }

    let mut series = Vec::new();
    for (field, value) in numeric {
        let mut labels = Vec::new();
        for key in ["refId", "name"] {
            labels.extend(schema.member(key).map(|text| Label::new(key, text.text())));
        }
        labels.push(Label::new("field", field.member("name")?.text()));
        for tag in field.member("labels").into_iter().flat_map(Value::children) {
            labels.retain(|label| label.name != tag.key);
            labels.push(Label::new(tag.key, tag.value.text()));
        }
        let mut columns = shared.clone();
        let key = VALUE.into();
        columns.push(Child { key, value });
        series.push((labels, Points::Columns(columns)));
    }
    (!series.is_empty()).then_some(series)
}

/// `{"meta": {"start": …, "step": …, "legend": ["in", "out"]}, "data": [[5, 7], …]}`.
fn of_archive<'a>(meta: Value<'a>, rows: Value<'a>) -> Option<Vec<Labelled<'a>>> {
    let start = meta.member("start")?.text().parse().ok()?;
    let step = meta.member("step")?.text().parse().ok()?;
    let legend = meta.member("legend")?;
    let count = legend.children().count();
    let width = rows.first()?.children().count();
    let shows_time = width == count + 1;
    if width != count && !shows_time {
        return None;
    }
    let mut series = Vec::new();
    for (position, name) in legend.items().enumerate() {
        let points = Points::Stepped(Stepped {
            rows,
            position,
            shows_time,
            start,
            step,
        });
        series.push((vec![Label::new("legend", name.text())], points));
    }
    Some(series)
}
