//! The format of a file, told from its content.

use crate::choice::choice;
use crate::{Error, Result};

choice! {
    /// The format of a trace.
    Format, "format" {
        /// A classic capture.
        Pcap = "pcap",
        /// A pcapng capture.
        Pcapng = "pcapng",
        /// One column of text, or columns between commas, semicolons or bars.
        Csv = "csv",
        /// Columns between tabs.
        Tsv = "tsv",
        /// Columns between spaces.
        Text = "text",
        /// A JSON value on each line.
        JsonLines = "jsonl",
        /// One JSON document.
        Json = "json",
        /// An Excel workbook.
        Xlsx = "xlsx",
        /// Apache Parquet.
        Parquet = "parquet",
        /// Apache Arrow IPC, as a file or a stream.
        Arrow = "arrow",
        /// Values or columns that were already in memory.
        Memory = "memory",
    }
}

/// Formats that users bring and we do not read: the first bytes, the name, and the remedy.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"BZh9", "compressed by bzip2", "pipe it in through bzcat"),
    (
        b"\xfd7zXZ\0",
        "compressed by xz",
        "pipe it in through xzcat",
    ),
    (
        b"\x04\x22\x4d\x18",
        "compressed by lz4",
        "pipe it in through lz4cat",
    ),
    (
        b"\x1f\x9d",
        "compressed by Unix compress",
        "pipe it in through zcat",
    ),
    (b"\x1f\x8b", "compressed twice", "pipe it in through zcat"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Excel workbook",
        "save it as xlsx or CSV",
    ),
    (
        b"\x93NUMPY",
        "a NumPy array",
        "load it in Python, or save it as text",
    ),
    (
        b"\x89HDF",
        "an HDF5 file",
        "export the table as CSV or Parquet",
    ),
    (
        b"SQLite format",
        "an SQLite database",
        "export the table as CSV",
    ),
    (
        b"snoop\0",
        "a snoop capture",
        "convert it to pcapng with editcap",
    ),
    (
        b"GMBU",
        "a Network Monitor capture",
        "convert it to pcapng with editcap",
    ),
];

impl Format {
    pub(crate) fn is_capture(self) -> bool {
        matches!(self, Self::Pcap | Self::Pcapng)
    }

    /// The binary format that starts so; `None` for what may be text.
    pub(crate) fn of_binary(start: &[u8]) -> Result<Option<Self>> {
        if let Some((_, what, remedy)) = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic))
        {
            return Err(Error::data(format!(
                "the file is {what}, which is not read here; {remedy}"
            )));
        }
        Ok(match start {
            [] => {
                return Err(Error::data(
                    "the file is empty; check the step that wrote it",
                ));
            }
            [0xd4, 0xc3, 0xb2, 0xa1, ..]
            | [0x4d, 0x3c, 0xb2, 0xa1, ..]
            | [0x34, 0xcd, 0xb2, 0xa1, ..] => Some(Self::Pcap),
            [0xa1, 0xb2, 0xc3, 0xd4, ..] | [0xa1, 0xb2, 0x3c, 0x4d, ..] => Some(Self::Pcap),
            [0x0a, 0x0d, 0x0d, 0x0a, ..] => Some(Self::Pcapng),
            [b'P', b'K', 3, 4, ..] => Some(Self::Xlsx),
            [b'P', b'A', b'R', b'1', ..=0x1f, ..] => Some(Self::Parquet),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
                Some(Self::Arrow)
            }
            _ => None,
        })
    }
}
