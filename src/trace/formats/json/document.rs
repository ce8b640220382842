//! One JSON document, held whole: a list of series if it has one, and else its one table.

use super::value::{Children, quote_non_finite};
use super::{series, shapes, too_large};
use crate::trace::ReadOptions;
use crate::trace::formats::MemoryTable;
use crate::trace::io::{BLOCK, Pass, TextSource};
use crate::trace::limits::DOCUMENT_BYTES;
use crate::{Error, Result, memory};

pub(super) fn read(text: &TextSource, options: &ReadOptions) -> Result<MemoryTable> {
    let whole = whole_text(text)?;
    let mended = quote_non_finite(&whole)?;
    let roots = Children::parse(&mended)?;
    let found = series::find(roots.clone())?;
    let mut table = if found.is_list() {
        found.long_table()?
    } else {
        shapes::table_among(roots, options.column.as_deref())?
    };
    table.heading.warnings.extend(found.warnings);
    Ok(table)
}

fn whole_text(text: &TextSource) -> Result<Vec<u8>> {
    let mut buffer = text.buffer(Pass::Last)?;
    let mut whole = Vec::new();
    loop {
        let has_more = buffer.fill(BLOCK)?;
        let block = buffer.bytes();
        if whole.len() + block.len() > DOCUMENT_BYTES {
            return Err(Error::data(
                "the JSON document is larger than the limit of 1 GiB; write it as JSON Lines",
            ));
        }
        memory::reserve(&mut whole, block.len()).map_err(too_large)?;
        whole.extend_from_slice(block);
        if !has_more {
            whole.shrink_to_fit();
            return Ok(whole);
        }
        buffer.consume(block.len());
    }
}
