//! A table as CSV, TSV or JSON Lines.

use super::{Column, Table};
use crate::trace::Format;

pub(super) fn encode(table: &Table, format: Format, with_header: bool) -> Vec<u8> {
    let (is_json, delimiter) = (
        format == Format::JsonLines,
        if format == Format::Tsv { b'\t' } else { b',' },
    );
    let text = |out: &mut Vec<u8>, text: &str| {
        if is_json {
            json(out, text)
        } else {
            delimited(out, text, delimiter)
        }
    };
    let mut out = Vec::new();
    if with_header && !is_json {
        for (name, _) in table.columns() {
            text(&mut out, name);
            out.push(delimiter);
        }
        out.pop();
        out.push(b'\n');
    }
    for row in 0..table.height() {
        for (at, (name, column)) in table.columns().enumerate() {
            if is_json {
                out.push(if at == 0 { b'{' } else { b',' });
                json(&mut out, name);
                out.push(b':');
            } else if at > 0 {
                out.push(delimiter);
            }
            match column {
                Column::Floats(cells) if cells[row].is_finite() => json(&mut out, &cells[row]),
                Column::Floats(cells) if cells[row].is_infinite() => {
                    text(&mut out, &cells[row].to_string())
                }
                Column::Integers(cells) if let Some(cell) = cells[row] => {
                    out.extend(itoa::Buffer::new().format(cell).bytes())
                }
                Column::Text(cells) if let Some(cell) = &cells[row] => text(&mut out, cell),
                _ if is_json => out.extend(b"null"),
                _ => {}
            }
        }
        out.extend(if is_json { &b"}\n"[..] } else { b"\n" });
    }
    out
}

fn json(out: &mut Vec<u8>, value: &(impl serde::Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("a vector takes any text or finite number");
}

/// Text that a spreadsheet would run as a formula gets an apostrophe before it. A number does not.
fn delimited(out: &mut Vec<u8>, text: &str, delimiter: u8) {
    let is_formula = (text.trim_start().starts_with(['=', '+', '-', '@'])
        || text.starts_with(['\t', '\r']))
        && text.parse::<f64>().is_err();
    // A semicolon is the delimiter in many spreadsheets, so a formula could also start after one.
    let needs_quotes = text.is_empty()
        || text
            .bytes()
            .any(|byte| matches!(byte, b'"' | b'\n' | b'\r' | b';' | b'\t') || byte == delimiter);
    let quote = if needs_quotes { "\"" } else { "" };
    out.extend(
        [
            quote,
            if is_formula { "'" } else { "" },
            &text.replace('"', "\"\""),
            quote,
        ]
        .iter()
        .flat_map(|part| part.bytes()),
    );
}
