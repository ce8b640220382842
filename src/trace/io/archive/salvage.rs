//! The entries of a zip archive that has lost its end, and with that its index.
//!
//! Each entry also has a header before its bytes, and those are walked from the start.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};

use flate2::bufread::DeflateDecoder;

use super::{DEFLATE, Entry};

pub(super) const ENTRY_MARK: &[u8] = b"PK\x03\x04";
const HEADER_BYTES: usize = 30;
// The bits of a header's flags.
const ENCRYPTED: u16 = 1;
const LENGTH_FOLLOWS: u16 = 1 << 3;
/// A length that follows its entry takes at most this, with the mark of the next entry.
const TRAILER_BYTES: u64 = 28;
/// The kind and the size of the extra field that holds two lengths of 64 bits.
const LONG_LENGTHS: [u8; 4] = [1, 0, 16, 0];

pub(super) fn entries(archive: &mut BufReader<File>) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let archive_bytes = archive.get_ref().metadata()?.len();
    let mut place = 0;
    while place < archive_bytes {
        archive.seek(SeekFrom::Start(place))?;
        let entry = match read_entry(archive) {
            Ok(Some(entry)) => entry,
            Ok(None) => break,
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => break,
            Err(cause) => return Err(cause),
        };
        let end = entry.start.saturating_add(entry.packed_bytes);
        entries.push(entry);
        place = next_header(archive, end.min(archive_bytes))?.unwrap_or(archive_bytes);
    }
    Ok(entries)
}

/// The entry whose header is next, unless there is none or nothing shows where it ends.
fn read_entry(archive: &mut BufReader<File>) -> io::Result<Option<Entry>> {
    let header = read_bytes(archive, HEADER_BYTES)?;
    if !header.starts_with(ENTRY_MARK) {
        return Ok(None);
    }
    let short = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let flags = short(6);
    let method = short(8);
    let length = u32::from(short(18)) | u32::from(short(20)) << 16;
    let name = read_bytes(archive, short(26).into())?;
    let extra = read_bytes(archive, short(28).into())?;
    let start = archive.stream_position()?;
    let is_encrypted = flags & ENCRYPTED != 0;

    // A writer that is interrupted leaves the length at zero.
    let stated = match length {
        u32::MAX => long_length(&extra),
        length => length.into(),
    };
    let packed_bytes = if stated > 0 {
        stated
    } else if method == DEFLATE && !is_encrypted {
        deflated_length(archive)?
    } else if flags & LENGTH_FOLLOWS == 0 || name.ends_with(b"/") {
        0
    } else {
        return Ok(None);
    };
    Ok(Some(Entry {
        name: String::from_utf8_lossy(&name).into_owned(),
        method,
        is_encrypted,
        start,
        packed_bytes,
        crc: None,
    }))
}

fn read_bytes(archive: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; count];
    archive.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The packed length among the extra fields, where it follows the unpacked one; else zero.
fn long_length(extra: &[u8]) -> u64 {
    let Some(field) = memchr::memmem::find(extra, &LONG_LENGTHS) else {
        return 0;
    };
    let at = field + LONG_LENGTHS.len() + size_of::<u64>();
    match extra.get(at..).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => 0,
    }
}

/// Deflated bytes show their own end, unless they run to the cut.
fn deflated_length(archive: &mut BufReader<File>) -> io::Result<u64> {
    let mut decoder = DeflateDecoder::new(archive);
    match io::copy(&mut decoder, &mut io::sink()) {
        Err(cause) if cause.kind() != ErrorKind::UnexpectedEof => Err(cause),
        _ => Ok(decoder.total_in()),
    }
}

/// The place of the header that follows an entry which ends at `end`.
fn next_header(archive: &mut BufReader<File>, end: u64) -> io::Result<Option<u64>> {
    archive.seek(SeekFrom::Start(end))?;
    let mut trailer = Vec::new();
    archive.take(TRAILER_BYTES).read_to_end(&mut trailer)?;
    let found = memchr::memmem::find(&trailer, ENTRY_MARK);
    Ok(found.map(|at| end + at as u64))
}
