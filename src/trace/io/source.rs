//! The bytes of a file or a pipe, decompressed, from the start, as often as they are needed.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};

use crate::trace::io::ByteBuffer;
use crate::{Error, Progress, Result};

pub(crate) type Stream = Box<dyn Read + Send>;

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

#[derive(Clone)]
pub(crate) struct Source {
    origin: Origin,
    pub compression: Option<&'static str>,
    pub progress: Progress,
}

#[derive(Clone)]
enum Origin {
    File(PathBuf, u64),
    Pipe(Arc<Mutex<Pipe>>),
}

struct Pipe {
    live: Stream,
    kept: tempfile::SpooledTempFile,
    kept_bytes: u64,
}

fn unreadable(cause: io::Error) -> Error {
    Error::io("read it", &cause)
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path, progress: &Progress) -> Result<Self> {
        let pipe = |live: Stream| {
            let kept = tempfile::spooled_tempfile(4 << 20);
            Origin::Pipe(Arc::new(Mutex::new(Pipe {
                live,
                kept,
                kept_bytes: 0,
            })))
        };
        let origin = if path == Path::new("-") {
            pipe(Box::new(io::stdin()))
        } else {
            let file = File::open(path).map_err(|cause| Error::io("open it", &cause))?;
            match file.metadata().map_err(unreadable)? {
                about if about.is_file() => Origin::File(path.to_owned(), about.len()),
                _ => pipe(Box::new(file)),
            }
        };
        let mut source = Self {
            origin,
            compression: None,
            progress: progress.clone(),
        };
        source.compression = match source.start(4)?[..] {
            [0x1f, 0x8b, ..] => Some("gzip"),
            // The second form is a skippable frame, which parallel compressors write first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
            _ => None,
        };
        Ok(source)
    }

    pub fn is_pipe(&self) -> bool {
        matches!(self.origin, Origin::Pipe(_))
    }

    /// The first `count` bytes, or all if there are fewer.
    pub fn start(&self, count: usize) -> Result<Vec<u8>> {
        let mut window = self.window(Pass::Peek)?;
        window.fill(count)?;
        Ok(window.bytes()[..count.min(window.bytes().len())].to_vec())
    }

    pub fn window(&self, pass: Pass) -> Result<ByteBuffer> {
        Ok(ByteBuffer::new(self.stream(pass)?, &self.progress))
    }

    pub fn stream(&self, pass: Pass) -> Result<Stream> {
        let (raw, length): (Stream, u64) = match &self.origin {
            Origin::File(path, length) => {
                (Box::new(File::open(path).map_err(unreadable)?), *length)
            }
            Origin::Pipe(pipe) => (
                Box::new(PipeReader {
                    pipe: Arc::clone(pipe),
                    at: 0,
                    keep: pass != Pass::Last,
                }),
                0,
            ),
        };
        self.progress
            .start(if pass == Pass::Peek { 0 } else { length });
        let raw = Counted(raw, self.progress.clone());
        let unpacked: Stream = match self.compression {
            None => return Ok(Box::new(raw)),
            Some("gzip") => Box::new(flate2::bufread::MultiGzDecoder::new(
                BufReader::with_capacity(1 << 16, raw),
            )),
            Some(_) => Box::new(zstd::Decoder::new(raw).map_err(unreadable)?),
        };
        Ok(if self.reads_ahead(pass) {
            Box::new(Ahead::new(unpacked))
        } else {
            unpacked
        })
    }

    /// Whether further threads would repay their start. One that read ahead in a pipe could still be waiting
    /// there when the pass is over.
    pub fn reads_ahead(&self, pass: Pass) -> bool {
        pass != Pass::Peek
            && matches!(self.origin, Origin::File(_, 1_000_000..))
            && rayon::current_num_threads() > 1
    }

    /// The bytes as a file, for the formats that keep their index at the end.
    pub fn seekable(&self) -> Result<File> {
        if let (Origin::File(path, _), None) = (&self.origin, self.compression) {
            return File::open(path).map_err(unreadable);
        }
        let mut copy =
            tempfile::tempfile().map_err(|cause| Error::io("make a temporary file", &cause))?;
        io::copy(&mut self.stream(Pass::Last)?, &mut copy)
            .and_then(|_| copy.rewind())
            .map_err(unreadable)?;
        Ok(copy)
    }
}

struct PipeReader {
    pipe: Arc<Mutex<Pipe>>,
    at: u64,
    keep: bool,
}

impl Read for PipeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let pipe = &mut *self.pipe.lock().unwrap_or_else(PoisonError::into_inner);
        let count = if self.at < pipe.kept_bytes {
            pipe.kept.seek(SeekFrom::Start(self.at))?;
            pipe.kept.read(buffer)?
        } else {
            let count = pipe.live.read(buffer)?;
            if self.keep {
                pipe.kept.seek(SeekFrom::End(0))?;
                pipe.kept.write_all(&buffer[..count])?;
                pipe.kept_bytes += count as u64;
            }
            count
        };
        self.at += count as u64;
        Ok(count)
    }
}

struct Counted(Stream, Progress);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        // The window above this reader reports a cancellation as such.
        let _ = self.1.advance(count as u64);
        Ok(count)
    }
}

/// Reads on a thread of its own, so that decompression runs beside parsing.
struct Ahead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: io::Cursor<Vec<u8>>,
}

impl Ahead {
    fn new(mut stream: Stream) -> Self {
        let (sender, blocks) = sync_channel(4);
        std::thread::spawn(move || {
            loop {
                let mut block = vec![0; 1 << 18];
                let read = stream.read(&mut block);
                let last = !matches!(read, Ok(1..));
                block.truncate(*read.as_ref().unwrap_or(&0));
                if sender.send(read.map(|_| block)).is_err() || last {
                    return;
                }
            }
        });
        Self {
            blocks,
            block: io::Cursor::default(),
        }
    }
}

impl Read for Ahead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64 {
            self.block = io::Cursor::new(self.blocks.recv().unwrap_or(Ok(Vec::new()))?);
        }
        self.block.read(buffer)
    }
}
