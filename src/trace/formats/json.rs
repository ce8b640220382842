//! JSON Lines, streamed, and JSON documents in the shapes that pandas, polars and R write.
//!
//! Numbers stay text until they are converted, so that an epoch time keeps its nanoseconds.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::quoted;
use crate::trace::formats::delimited::{cut_off, line_too_long, sample};
use crate::trace::formats::header::HeadRow;
use crate::trace::formats::{Chunk, Heading, MemoryTable, Table, header};
use crate::trace::io::{BLOCK, Control, Pass, TextSource};
use crate::trace::limits::{DOCUMENT_BYTES, DOCUMENT_CELLS, LINE_BYTES, NESTING};
use crate::trace::{Format, limits};
use crate::{Error, Result, Warning};

/// A value and its name: a key, with those above it; or nothing, in an array.
type Field<'a> = (Cow<'a, str>, &'a RawValue);
/// A value as text, and its name.
type Cell<'a> = (Cow<'a, str>, Cow<'a, str>);

/// An object's members in their order.
struct Members<'a>(Vec<Field<'a>>);

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}

fn malformed(cause: serde_json::Error) -> Error {
    Error::data(format!("the JSON is malformed: {cause}; mend it there"))
}

/// What an object or an array holds; `None` for any other value.
fn children(value: &RawValue) -> Result<Option<Vec<Field<'_>>>> {
    let unnamed = |items: Vec<_>| {
        items
            .into_iter()
            .map(|item| (Cow::Borrowed(""), item))
            .collect()
    };
    match value.get().as_bytes()[0] {
        b'{' => serde_json::from_str(value.get()).map(|Members(members)| Some(members)),
        b'[' => serde_json::from_str(value.get()).map(|items| Some(unnamed(items))),
        _ => Ok(None),
    }
    .map_err(malformed)
}

fn deeper(depth: usize) -> Result<usize> {
    if depth < NESTING {
        Ok(depth + 1)
    } else {
        Err(Error::data(
            "the JSON is nested deeper than the limit of 32; flatten it",
        ))
    }
}

fn scalar(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        text if text.starts_with('"') => {
            serde_json::from_str(text).map_or(text.into(), |Text(text)| text)
        }
        text => text.into(),
    }
}

/// The cells of one record. Nested keys are joined by dots, and an array inside gives its first item,
/// which is how tshark wraps each field.
fn flatten<'a>(
    name: Cow<'a, str>,
    value: &'a RawValue,
    depth: usize,
    cells: &mut Vec<Cell<'a>>,
) -> Result<()> {
    let Some(mut fields) = children(value)? else {
        cells.push((name, scalar(value)));
        return Ok(());
    };
    if depth > 0 && value.get().starts_with('[') {
        fields.truncate(1);
    }
    for (key, value) in fields {
        let name = match (&*name, &*key) {
            ("", _) => key,
            (_, "") => name.clone(),
            _ => format!("{name}.{key}").into(),
        };
        flatten(name, value, deeper(depth)?, cells)?;
    }
    Ok(())
}

/// Lays records with any order of keys out as columns.
#[derive(Default, Clone)]
struct Layout {
    names: Vec<String>,
    columns: HashMap<String, usize>,
}

impl Layout {
    /// The cells of `record` by column. New keys get a column if `grow`, and are passed over if not.
    fn row<'a>(&mut self, record: &'a RawValue, grow: bool) -> Result<Vec<Cow<'a, str>>> {
        let mut cells = Vec::new();
        flatten("".into(), record, 0, &mut cells)?;
        let mut row = vec![Cow::Borrowed(""); self.names.len()];
        for (at, (name, text)) in cells.into_iter().enumerate() {
            let known = if self.names.get(at).is_some_and(|known| *known == name) {
                Some(at)
            } else {
                self.columns.get(&*name).copied()
            };
            if let Some(column) = known {
                row[column] = text;
            } else if grow {
                limits::check_columns(self.names.len() + 1)?;
                if !name.is_empty() {
                    self.columns.insert(name.to_string(), self.names.len());
                }
                self.names.push(name.into_owned());
                row.push(text);
            }
        }
        Ok(row)
    }

    fn table(
        &self,
        rows: &[Vec<Cow<str>>],
        wanted: &[usize],
        format: Format,
    ) -> Result<MemoryTable> {
        if rows.len().saturating_mul(wanted.len()) > DOCUMENT_CELLS {
            return Err(Error::data(
                "the records have more than the limit of 100 million cells; give each the same keys",
            ));
        }
        let mut table = MemoryTable::new(format, "record");
        for &column in wanted {
            table.push_text(
                self.names[column].clone(),
                rows.iter()
                    .map(|row| row.get(column).map_or("", |cell| cell)),
            )?;
        }
        Ok(table)
    }
}

/// Whether the text starts as JSON does, and not as a title such as `[Data]`.
pub(super) fn starts(text: &TextSource) -> Result<bool> {
    let mut window = text.window(Pass::Peek)?;
    window.fill(4096)?;
    let head = window.bytes().trim_ascii_start();
    let rest = head.get(1..).unwrap_or_default().trim_ascii_start();
    let is_log_date = || {
        memchr::memchr(b']', head)
            .is_some_and(|end| crate::trace::text::date::parse(&head[..=end]).is_some())
    };
    Ok(match (head.first(), rest.first()) {
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'"' | b'{' | b'[' | b']' | b'-')) => {
            true
        }
        (Some(b'['), Some(b'0'..=b'9')) => !is_log_date(),
        (Some(b'['), _) => rest.starts_with(b"null") || rest.starts_with(b"NaN"),
        _ => false,
    })
}

/// Python writes NaN and Infinity bare, which is no JSON. This puts them in quotes.
fn quote_non_finite(text: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memmem::find(text, b"NaN").is_none()
        && memchr::memmem::find(text, b"Infinity").is_none()
    {
        return text.into();
    }
    let (mut mended, mut at, mut in_string) = (Vec::new(), 0, false);
    while at < text.len() {
        let bare = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| !in_string && text[at..].starts_with(word.as_bytes()));
        let length = bare.map_or(
            if text[at] == b'\\' {
                2.min(text.len() - at)
            } else {
                1
            },
            str::len,
        );
        in_string ^= text[at] == b'"';
        let quote = bare.map(|_| b'"');
        mended.extend(quote.iter().chain(&text[at..at + length]).chain(&quote));
        at += length;
    }
    mended.into()
}

pub(super) fn open(text: TextSource) -> Result<Box<dyn Table>> {
    let mut window = text.window(Pass::Peek)?;
    // A first line that is too long for JSON Lines may still be a document.
    let sample_bytes = sample(&mut window).unwrap_or(0);
    let head = quote_non_finite(&window.bytes()[..sample_bytes]);
    let mut lines = head
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.trim_ascii().is_empty());
    if lines
        .next()
        .is_some_and(|line| serde_json::from_slice::<&RawValue>(line).is_ok())
        && lines.next().is_some()
    {
        let mut layout = Layout::default();
        records(&head, 1, &mut layout, true)?;
        let heading = Heading::new(Format::JsonLines, layout.names.clone(), "line");
        return Ok(Box::new(JsonLines {
            text,
            heading,
            layout,
            sample_bytes,
        }));
    }
    let mut window = text.window(Pass::Last)?;
    if window.fill(DOCUMENT_BYTES + 1)? {
        return Err(Error::data(
            "the JSON document is larger than the limit of 1 GiB; write it as JSON Lines",
        ));
    }
    let whole = quote_non_finite(window.bytes());
    let root = serde_json::from_slice(&whole).map_err(malformed)?;
    Ok(Box::new(document(root, "", 0)?))
}

/// The table in a document, which may lie under some keys beside other facts.
fn document(value: &RawValue, name: &str, depth: usize) -> Result<MemoryTable> {
    let fields = children(value)?.unwrap_or_default();
    if fields.is_empty() {
        return Err(Error::data(
            "the JSON holds no values; check the step that wrote it",
        ));
    }
    let is_array = value.get().starts_with('[');
    if is_array
        && fields.len() == 1
        && fields[0].1.get().len() > 256
        && let Ok(inner) = document(fields[0].1, name, deeper(depth)?)
    {
        return Ok(inner);
    }
    if is_array || fields.len() >= 32 && is_by_row(&fields)? {
        return rows_table(&fields, name, None);
    }
    let mut parts = Vec::new();
    for (key, value) in &fields {
        parts.extend(children(value)?.map(|items| (&**key, *value, items)));
    }
    let part = |key: &str| parts.iter().find(|part| part.0 == key).map(|part| &part.2);
    // pandas' "split" form.
    if let (Some(columns), Some(data)) = (part("columns"), part("data")) {
        let mut table = rows_table(
            data,
            "",
            Some(
                columns
                    .iter()
                    .map(|(_, name)| scalar(name).into_owned())
                    .collect(),
            ),
        )?;
        if let Some(index) = part("index") {
            table.push_text("index".into(), index.iter().map(|(_, value)| scalar(value)))?;
        }
        return Ok(table);
    }
    let longest = parts.iter().map(|part| part.2.len()).max().unwrap_or(0);
    let is_flat = |items: &[Field]| {
        items
            .iter()
            .all(|(_, value)| !value.get().starts_with(['{', '[']))
    };
    let columns: Vec<_> = parts
        .iter()
        .filter(|part| part.2.len() * 2 > longest && is_flat(&part.2))
        .collect();
    match parts.iter().max_by_key(|part| part.1.get().len()) {
        None => rows_table(&fields, name, None),
        Some(largest) if !is_flat(&largest.2) => {
            let rivals: Vec<_> = parts
                .iter()
                .filter(|part| part.2.len() >= 32)
                .map(|part| quoted(part.0))
                .collect();
            if rivals.len() > 1 {
                return Err(Error::data(format!(
                    "the JSON holds several tables, {}; write one to a file",
                    rivals.join(", ")
                )));
            }
            document(largest.1, largest.0, deeper(depth)?)
        }
        Some(largest) => {
            let mut table = MemoryTable::new(Format::Json, "record");
            if largest.1.get().starts_with('{') {
                table.push_text(String::new(), largest.2.iter().map(|(key, _)| key))?;
            }
            for (key, _, items) in columns {
                table.push_text(
                    (*key).to_owned(),
                    items.iter().map(|(_, value)| scalar(value)),
                )?;
            }
            Ok(table)
        }
    }
}

/// Whether an object's members are rows under an index, and not columns.
fn is_by_row(fields: &[Field]) -> Result<bool> {
    Ok(children(fields[0].1)?.is_none_or(|items| items.len() < 32))
}

fn rows_table(fields: &[Field], name: &str, names: Option<Vec<String>>) -> Result<MemoryTable> {
    let mut layout = Layout::default();
    let rows = fields
        .iter()
        .map(|(_, record)| layout.row(record, true))
        .collect::<Result<Vec<_>>>()?;
    if names.is_none() && fields[0].0.is_empty() && fields[0].1.get().starts_with('[') {
        let row = |(cells, place): (Vec<Cow<str>>, u64)| HeadRow {
            place,
            cells: cells.into_iter().map(Cow::into_owned).collect(),
            is_comment: false,
        };
        let rows: Vec<HeadRow> = rows.into_iter().zip(1..).map(row).collect();
        let (rows, noun) = if header::lies_on_its_side(&rows) {
            (header::stand_up(rows), "value")
        } else {
            (rows, "record")
        };
        return MemoryTable::from_rows(rows, Format::Json, noun);
    }
    match (names, &mut layout.names[..]) {
        (Some(names), known) if names.len() == known.len() => layout.names = names,
        (_, [only]) if only.is_empty() => name.clone_into(only),
        _ => {}
    }
    let mut table = layout.table(&rows, &Vec::from_iter(0..layout.names.len()), Format::Json)?;
    if fields.iter().any(|(key, _)| !key.is_empty()) {
        table.push_text("index".into(), fields.iter().map(|(key, _)| key))?;
    }
    Ok(table)
}

type Records<'a> = (Vec<Vec<Cow<'a, str>>>, Vec<u64>);

/// The rows in some whole lines, and the number of each line.
fn records<'a>(
    text: &'a [u8],
    first_line: u64,
    layout: &mut Layout,
    grow: bool,
) -> Result<Records<'a>> {
    let (mut rows, mut places) = (Vec::new(), Vec::new());
    for (line, place) in text
        .split(|&byte| byte == b'\n')
        .zip(first_line..)
        .filter(|(line, _)| !line.trim_ascii().is_empty())
    {
        let malformed = |cause: serde_json::Error| {
            Error::data(format!(
                "the JSON is malformed at column {}; write one whole value to a line",
                cause.column()
            ))
        };
        let row = serde_json::from_slice(line)
            .map_err(malformed)
            .and_then(|record| layout.row(record, grow));
        rows.push(row.map_err(|error| error.at(format!("line {place}")))?);
        places.push(place);
    }
    Ok((rows, places))
}

struct JsonLines {
    text: TextSource,
    heading: Heading,
    layout: Layout,
    sample_bytes: usize,
}

impl Table for JsonLines {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let (mut window, mut line) = (self.text.window(pass)?, 1);
        window.fill(self.sample_bytes)?;
        loop {
            let whole_lines = memchr::memrchr(b'\n', window.bytes()).map_or(0, |last| last + 1);
            let used = if window.ended && !window.cut_off {
                window.bytes().len()
            } else {
                whole_lines
            };
            let text = quote_non_finite(&window.bytes()[..used]);
            let (rows, places) = records(&text, line, &mut self.layout, false)?;
            line += memchr::memchr_iter(b'\n', &text).count() as u64;
            let mut table = self.layout.table(&rows, wanted, Format::JsonLines)?;
            table.set_places(places);
            if (!rows.is_empty()
                && table
                    .feed(&Vec::from_iter(0..wanted.len()), sink)?
                    .is_break())
                || window.ended
            {
                return Ok(Vec::from_iter(window.cut_off.then(|| cut_off(line))));
            }
            window.consume(used);
            if window.bytes().len() > LINE_BYTES {
                return Err(line_too_long(line));
            }
            window.fill((2 * window.bytes().len()).clamp(BLOCK, LINE_BYTES + 1))?;
        }
    }

    fn is_pipe(&self) -> bool {
        self.text.source.is_pipe()
    }
}
