//! Limits that keep a damaged file from taking the machine. `docs/inputs.md` lists them.

pub(crate) const BINS: usize = 100_000_000;
/// Long enough for three million values in one row.
pub(crate) const LINE_BYTES: usize = 64 << 20;
pub(crate) const RECORD_BYTES: usize = 16 << 20;
pub(crate) const COLUMNS: usize = 100_000;
pub(crate) const NESTING: usize = 32;
pub(crate) const INTERFACES: usize = 65_536;
/// A JSON document or a sheet is held in memory; every other format is streamed.
pub(crate) const DOCUMENT_BYTES: usize = 1 << 30;
pub(crate) const DOCUMENT_CELLS: usize = 100_000_000;

pub(crate) fn check_columns(count: usize) -> crate::Result<()> {
    if count <= COLUMNS {
        return Ok(());
    }
    Err(crate::Error::data(
        "the table has more than 100,000 columns, which is the limit; write one row for each value",
    ))
}
