//! CSV, TSV and text padded with spaces, streamed.
//!
//! Opening looks at a sample: `dialect` finds its delimiter, and `head` cuts it into the rows in
//! which the header is sought. `scan` then reads the data in blocks. It takes the usual rows from
//! `plain`, which is fast, and all others from `record`, which knows the whole syntax.
//!
//! The `csv` crate is not used, because it copies each field. On a log of times and sizes in memory
//! it takes 32 ns to split a row, and this module 9 ns; with every field quoted they take 37 and
//! 33 ns. It also has no form for columns padded with spaces, and it lets a stray quote swallow the
//! rows after it with no error.

mod dialect;
mod head;
mod plain;
mod record;
mod scan;

use super::{Chunk, Heading, MemoryTable, Table, header, lines};
use crate::trace::io::{Control, Pass, TextSource, relay};
use crate::trace::{Decimal, Format, Missing, ReadOptions, limits};
use crate::{Result, Warning};
use head::Head;
use record::BLANKS;
use scan::{Block, RowRules, Scanner};

struct Delimited {
    text: TextSource,
    heading: Heading,
    rules: RowRules,
    /// The byte and the line at which the data starts.
    first_byte: usize,
    first_line: u64,
    sample_bytes: usize,
}

pub(super) fn open(text: TextSource, options: &ReadOptions) -> Result<Box<dyn Table>> {
    let mut buffer = text.buffer(Pass::Peek)?;
    let sample_bytes = lines::sample(&mut buffer)?;
    let sample = &buffer.bytes()[..sample_bytes];
    let delimiter = dialect::delimiter(sample, options.decimal);
    let format = match delimiter {
        b'\t' => Format::Tsv,
        BLANKS => Format::Text,
        _ => Format::Csv,
    };
    // Semicolons are what spreadsheets use where the comma is the decimal mark.
    let likely_mark = (delimiter != b';').then_some(Decimal::Point);

    let mut head = Head::read(sample, delimiter, buffer.ended)?;
    if head.is_whole_file && header::lies_on_its_side(&head.rows) {
        let mut table = MemoryTable::from_sideways(head.rows, format)?;
        table.heading.likely_mark = likely_mark;
        return Ok(Box::new(table));
    }
    if delimiter == BLANKS {
        head.join_spaced_names(sample);
    }
    let header = header::find(&head.rows, "line")?;
    limits::check_columns(header.names.len())?;

    let fills_missing = matches!(options.missing, Missing::Zero | Missing::Interpolate);
    let rules = RowRules {
        delimiter,
        starts_with_text: header.starts_with_text,
        fills_blanks: fills_missing && header.names.len() == 1,
    };
    let mut heading = Heading::new(format, header.names, "line");
    heading.likely_mark = likely_mark;
    heading.warnings.extend(header.warning);
    Ok(Box::new(Delimited {
        text,
        heading,
        rules,
        first_byte: head
            .starts
            .get(header.first)
            .copied()
            .unwrap_or(sample_bytes),
        first_line: head.rows.get(header.first).map_or(0, |row| row.place),
        sample_bytes,
    }))
}

impl Delimited {
    /// Gives the data in blocks, and returns what it noticed on the way.
    fn read_blocks(
        &self,
        wanted: &[usize],
        pass: Pass,
        give: &mut dyn FnMut(Block) -> Control,
    ) -> Result<Vec<Warning>> {
        let mut buffer = self.text.buffer(pass)?;
        buffer.fill(self.sample_bytes)?;
        buffer.consume(self.first_byte.min(buffer.bytes().len()));
        let mut scanner = Scanner::new(self.rules, &self.heading.names, wanted, self.first_line);
        loop {
            let is_last = buffer.is_complete();
            let used = scanner.split(buffer.bytes(), is_last)?;
            if let Some(block) = scanner.take_block(buffer.bytes(), is_last)
                && give(block)?.is_break()
            {
                break;
            }
            if buffer.ended {
                break;
            }
            lines::advance(&mut buffer, used, scanner.line())?;
        }
        let mut warnings = Vec::new();
        warnings.extend(scanner.blank_lines_warning());
        if buffer.cut_off {
            warnings.push(lines::cut_off(scanner.line()));
        }
        Ok(warnings)
    }
}

impl Table for Delimited {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let is_ahead = self.text.source.reads_ahead(pass);
        let mut take = |block: Block| sink(&block.chunk());
        relay(
            is_ahead,
            |give| self.read_blocks(wanted, pass, give),
            &mut take,
        )
    }

    fn is_pipe(&self) -> bool {
        self.text.source.is_pipe()
    }
}
