//! JSON Lines: a record on each line, streamed. The sample settles the columns.

use serde_json::value::RawValue;

use super::layout::{Layout, NewKeys, Row};
use super::value::quote_non_finite;
use crate::trace::Format;
use crate::trace::formats::{Chunk, Heading, Table, lines};
use crate::trace::io::{Control, Pass, TextSource};
use crate::{Error, Result, Warning};

pub(super) struct JsonLines {
    text: TextSource,
    heading: Heading,
    layout: Layout,
    sample_bytes: usize,
}

impl JsonLines {
    /// Whether the first line of `sample` is a whole value, and another line follows.
    pub fn recognises(sample: &[u8]) -> bool {
        let sample = quote_non_finite(sample);
        let mut lines = filled_lines(&sample, 1);
        let Some((_, first)) = lines.next() else {
            return false;
        };
        serde_json::from_slice::<&RawValue>(first).is_ok() && lines.next().is_some()
    }

    pub fn new(text: TextSource, sample: &[u8]) -> Result<Self> {
        let mut layout = Layout::default();
        Records::read(&quote_non_finite(sample), 1, &mut layout, NewKeys::Add)?;
        Ok(Self {
            text,
            heading: Heading::new(Format::JsonLines, layout.names.clone(), "line"),
            layout,
            sample_bytes: sample.len(),
        })
    }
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
        let mut buffer = self.text.buffer(pass)?;
        buffer.fill(self.sample_bytes)?;
        let mut line = 1;
        loop {
            let used = lines::whole_length(&buffer).unwrap_or(0);
            let text = quote_non_finite(&buffer.bytes()[..used]);
            let Records { rows, places } =
                Records::read(&text, line, &mut self.layout, NewKeys::Skip)?;
            line += lines::count(&text) as u64;
            let mut table = self.layout.table(&rows, wanted, Format::JsonLines)?;
            table.set_places(places);
            let is_stopped = !rows.is_empty() && table.feed_all(sink)?.is_break();
            if is_stopped || buffer.ended {
                break;
            }
            lines::advance(&mut buffer, used, line)?;
        }
        if buffer.cut_off {
            return Ok(vec![lines::cut_off(line)]);
        }
        Ok(Vec::new())
    }

    fn is_pipe(&self) -> bool {
        self.text.source.is_pipe()
    }
}

/// The rows in some whole lines.
#[derive(Default)]
struct Records<'a> {
    rows: Vec<Row<'a>>,
    /// The line of each row.
    places: Vec<u64>,
}

impl<'a> Records<'a> {
    fn read(
        text: &'a [u8],
        first_line: u64,
        layout: &mut Layout,
        new_keys: NewKeys,
    ) -> Result<Self> {
        let mut records = Self::default();
        for (place, line) in filled_lines(text, first_line) {
            let locate = |error: Error| error.at(format!("line {place}"));
            let record = parse_line(line).map_err(locate)?;
            let row = layout.row(record, new_keys).map_err(locate)?;
            records.rows.push(row);
            records.places.push(place);
        }
        Ok(records)
    }
}

/// The lines that are not blank, each after its number.
fn filled_lines(text: &[u8], first_line: u64) -> impl Iterator<Item = (u64, &[u8])> {
    let numbered = (first_line..).zip(text.split(|&byte| byte == b'\n'));
    numbered.filter(|(_, line)| !line.trim_ascii().is_empty())
}

fn parse_line(line: &[u8]) -> Result<&RawValue> {
    serde_json::from_slice(line).map_err(|cause| {
        let column = cause.column();
        Error::data(format!(
            "the JSON is malformed at column {column}; write one whole value to a line"
        ))
    })
}
