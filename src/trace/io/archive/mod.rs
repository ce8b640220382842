//! The one file in a zip archive, which is also what an `.npz` of one array is.
//!
//! The entries are listed from the archive's index, or by `salvage` if that is cut off. The file
//! is then unpacked as a stream, like any compressed file.

mod salvage;

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use zip::ZipArchive;
use zip::result::{ZipError, ZipResult};

use super::compression::Compression;
use super::{Stream, unreadable};
use crate::error::quoted;
use crate::{Error, Result};

// The methods of compression, by their numbers in PKWARE's specification.
const STORED: u16 = 0;
const DEFLATE: u16 = 8;
const BZIP2: u16 = 12;
const ZSTD: u16 = 93;
const XZ: u16 = 95;

/// Files that a desktop leaves in any folder.
const LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];
/// An office document is an archive too, with parts in XML whose names start so.
const DOCUMENT_PARTS: [&str; 5] = ["[Content_Types]", "_rels/", "docProps/", "xl/", "META-INF/"];
/// A message names no more files than this.
const NAMES_SHOWN: usize = 5;

/// A file or a folder in an archive.
#[derive(Clone)]
pub(super) struct Entry {
    name: String,
    method: u16,
    is_encrypted: bool,
    /// The place of its packed bytes in the archive.
    start: u64,
    packed_bytes: u64,
    /// The checksum of its content; `None` in an archive that is cut off.
    crc: Option<u32>,
}

/// Whether a file that starts so is a zip archive, which may be empty.
pub(super) fn starts(start: &[u8]) -> bool {
    start.starts_with(salvage::ENTRY_MARK) || start.starts_with(b"PK\x05\x06")
}

/// The file to read; `None` if the archive is a workbook, which is read as a whole.
pub(super) fn only_file(archive: File) -> Result<Option<Entry>> {
    let mut archive = BufReader::new(archive);
    let mut entries = match indexed_entries(&mut archive) {
        Ok(entries) => entries,
        Err(_) => salvage::entries(&mut archive).map_err(unreadable)?,
    };
    if entries.iter().any(Entry::is_part_of_document) {
        return Ok(None);
    }
    entries.retain(Entry::is_users_file);
    if entries.len() > 1 {
        return Err(several_files(&entries));
    }
    let Some(entry) = entries.pop() else {
        return Err(Error::data(
            "no file can be found in this zip archive or xlsx workbook; \
             if it is cut off or damaged, get a fresh copy",
        ));
    };
    entry.check()?;
    Ok(Some(entry))
}

fn indexed_entries(archive: &mut BufReader<File>) -> ZipResult<Vec<Entry>> {
    let mut archive = ZipArchive::new(archive)?;
    let mut entries = Vec::new();
    for at in 0..archive.len() {
        let file = archive.by_index_raw(at)?;
        #[allow(deprecated, reason = "an entry's own header has only the number")]
        let method = file.compression().to_u16();
        entries.push(Entry {
            name: file.name()?.into_owned(),
            method,
            is_encrypted: file.encrypted(),
            start: file.data_start().ok_or(ZipError::FileNotFound)?,
            packed_bytes: file.compressed_size(),
            crc: Some(file.crc32()),
        });
    }
    Ok(entries)
}

fn several_files(files: &[Entry]) -> Error {
    let mut names = Vec::new();
    for file in files.iter().take(NAMES_SHOWN) {
        names.push(quoted(&file.name));
    }
    if files.len() > NAMES_SHOWN {
        names.push("…".to_owned());
    }
    Error::data(format!(
        "the zip archive holds {} files ({}); unpack it, and name the one to read",
        files.len(),
        names.join(", ")
    ))
}

impl Entry {
    fn is_part_of_document(&self) -> bool {
        let is_xml = self.name.ends_with(".xml") || self.name.ends_with(".rels");
        is_xml
            && DOCUMENT_PARTS
                .iter()
                .any(|part| self.name.starts_with(part))
    }

    /// Whether it is neither a folder nor something that the system added, as macOS does.
    fn is_users_file(&self) -> bool {
        let last = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let is_added =
            self.name.starts_with("__MACOSX/") || last.starts_with("._") || LITTER.contains(&last);
        !last.is_empty() && !is_added
    }

    fn check(&self) -> Result<()> {
        let obstacle = if self.is_encrypted {
            "is encrypted".to_owned()
        } else if ![STORED, DEFLATE, BZIP2, ZSTD, XZ].contains(&self.method) {
            let method = zip::CompressionMethod::name_from_u16(self.method);
            format!("is compressed by a method that is not read here ({method})")
        } else {
            return Ok(());
        };
        let name = quoted(&self.name);
        Err(Error::data(format!(
            "{name} in the zip archive {obstacle}; unpack it"
        )))
    }

    /// Its content, from the bytes of the whole archive.
    pub fn unpack(&self, mut archive: Stream) -> io::Result<Stream> {
        io::copy(&mut archive.by_ref().take(self.start), &mut io::sink())?;
        let packed: Stream = Box::new(archive.take(self.packed_bytes));
        let content: Stream = match self.method {
            DEFLATE => Box::new(DeflateDecoder::new(packed)),
            BZIP2 => Compression::Bzip2.unpack(packed)?,
            ZSTD => Compression::Zstd.unpack(packed)?,
            XZ => Compression::Xz.unpack(packed)?,
            _ => packed,
        };
        Ok(Box::new(Checked {
            content: CrcReader::new(content),
            crc: self.crc,
        }))
    }
}

/// Content that fails at its end unless it has the checksum that the index gives.
struct Checked {
    content: CrcReader<Stream>,
    crc: Option<u32>,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        match self.crc {
            Some(crc) if crc == self.content.crc().sum() => Ok(0),
            Some(_) => Err(io::Error::new(
                ErrorKind::InvalidData,
                "the zip archive's checksum does not match",
            )),
            None => Err(ErrorKind::UnexpectedEof.into()),
        }
    }
}
