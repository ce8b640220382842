//! The bytes of a file or a pipe, decompressed, from the start, as often as they are needed.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::compression::{Compression, ReadAhead};
use super::pipe::Pipe;
use super::{ByteBuffer, Stream, unreadable};
use crate::{Error, Progress, Result};

/// A shorter file is read before a second thread has repaid its start.
const THREADED_FROM_BYTES: u64 = 1_000_000;

/// What one reading of a source is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// A look at the start.
    Peek,
    /// All of it, perhaps not for the last time: a pipe is kept in a temporary file.
    Whole,
    /// All of it, keeping nothing more of a pipe.
    Last,
}

/// A file or a pipe that is open for reading.
#[derive(Clone)]
pub(crate) struct Source {
    origin: Origin,
    packing: Option<Compression>,
    /// The name of the compression, for reports.
    pub compression: Option<&'static str>,
    pub progress: Progress,
}

#[derive(Clone)]
enum Origin {
    File { path: PathBuf, length: u64 },
    Pipe(Pipe),
}

impl Origin {
    fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Pipe(Pipe::new(Box::new(io::stdin()))));
        }
        let file = File::open(path).map_err(|cause| Error::io("open it", &cause))?;
        let metadata = file.metadata().map_err(unreadable)?;
        if !metadata.is_file() {
            return Ok(Self::Pipe(Pipe::new(Box::new(file))));
        }
        Ok(Self::File {
            path: path.to_owned(),
            length: metadata.len(),
        })
    }

    /// Zero if it is not known.
    fn length(&self) -> u64 {
        match self {
            Self::File { length, .. } => *length,
            Self::Pipe(_) => 0,
        }
    }

    fn stream(&self, pass: Pass) -> Result<Stream> {
        match self {
            Self::File { path, .. } => Ok(Box::new(File::open(path).map_err(unreadable)?)),
            Self::Pipe(pipe) => Ok(pipe.stream(pass != Pass::Last)),
        }
    }
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path, progress: &Progress) -> Result<Self> {
        let mut source = Self {
            origin: Origin::open(path)?,
            packing: None,
            compression: None,
            progress: progress.clone(),
        };
        source.packing = Compression::of(&source.start(Compression::MAGIC_BYTES)?);
        source.compression = source.packing.map(Compression::name);
        Ok(source)
    }

    pub fn is_pipe(&self) -> bool {
        matches!(self.origin, Origin::Pipe(_))
    }

    /// The first `count` bytes, or all if there are fewer.
    pub fn start(&self, count: usize) -> Result<Vec<u8>> {
        let mut buffer = self.buffer(Pass::Peek)?;
        buffer.fill(count)?;
        let bytes = buffer.bytes();
        Ok(bytes[..count.min(bytes.len())].to_vec())
    }

    /// An empty buffer at the start of the bytes.
    pub fn buffer(&self, pass: Pass) -> Result<ByteBuffer> {
        Ok(ByteBuffer::new(self.stream(pass)?, &self.progress))
    }

    pub(super) fn stream(&self, pass: Pass) -> Result<Stream> {
        let raw = Box::new(Counted {
            stream: self.origin.stream(pass)?,
            progress: self.progress.clone(),
        });
        let expected_bytes = match pass {
            Pass::Peek => 0,
            Pass::Whole | Pass::Last => self.origin.length(),
        };
        self.progress.start(expected_bytes);
        let Some(compression) = self.packing else {
            return Ok(raw);
        };
        let unpacked = compression.unpack(raw).map_err(unreadable)?;
        if self.reads_ahead(pass) {
            return Ok(Box::new(ReadAhead::new(unpacked)));
        }
        Ok(unpacked)
    }

    /// Whether further threads would repay their start. They never read a pipe, where one could
    /// still be waiting when the pass is over.
    pub fn reads_ahead(&self, pass: Pass) -> bool {
        let is_long_file = self.origin.length() >= THREADED_FROM_BYTES;
        pass != Pass::Peek && is_long_file && rayon::current_num_threads() > 1
    }

    /// The bytes as a file, for the formats that keep their index at the end.
    pub fn seekable(&self) -> Result<File> {
        if let Origin::File { path, .. } = &self.origin
            && self.packing.is_none()
        {
            return File::open(path).map_err(unreadable);
        }
        let mut copy =
            tempfile::tempfile().map_err(|cause| Error::io("make a temporary file", &cause))?;
        io::copy(&mut self.stream(Pass::Last)?, &mut copy).map_err(unreadable)?;
        copy.rewind().map_err(unreadable)?;
        Ok(copy)
    }
}

/// A stream that reports its bytes as progress.
struct Counted {
    stream: Stream,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        // The `ByteBuffer` above this reader reports a cancellation as such.
        let _ = self.progress.advance(count as u64);
        Ok(count)
    }
}
