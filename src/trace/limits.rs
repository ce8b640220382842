//! Limits that keep a damaged file from taking the machine. `docs/inputs.md` lists them.

use crate::{Error, Result};

/// The values in one series, which take 800 MB.
pub(crate) const BINS: usize = 100_000_000;
/// Long enough for three million values in one row.
pub(crate) const LINE_BYTES: usize = 64 << 20;
/// One record of a capture. Real packets are far shorter, so a longer one is damage.
pub(crate) const RECORD_BYTES: usize = 16 << 20;
/// Each column has a name and a sample in memory.
pub(crate) const COLUMNS: usize = 100_000;
/// The depth of JSON, which is read by recursion.
pub(crate) const NESTING: usize = 32;
/// The interfaces in one section of a pcapng capture.
pub(crate) const INTERFACES: usize = 65_536;
/// A JSON document or a sheet is held in memory; every other format is streamed.
pub(crate) const DOCUMENT_BYTES: usize = 1 << 30;
/// The cells of such a document, the empty ones included.
pub(crate) const DOCUMENT_CELLS: usize = 100_000_000;

pub(crate) fn check_columns(count: usize) -> Result<()> {
    if count > COLUMNS {
        return Err(too_many_columns());
    }
    Ok(())
}

pub(crate) fn too_many_columns() -> Error {
    Error::data(
        "the table has more than 100,000 columns, which is the limit; \
         write one row for each value",
    )
}
