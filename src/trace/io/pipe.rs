//! A pipe that can be read more than once, since what has come through it is kept.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use super::Stream;

/// This much stays in memory, which covers a look at the start. More goes to a temporary file.
const MEMORY_BYTES: usize = 4 << 20;

#[derive(Clone)]
pub(super) struct Pipe(Arc<Mutex<Shared>>);

/// What all readers of a pipe have in common.
struct Shared {
    live: Stream,
    kept: SpooledTempFile,
    kept_bytes: u64,
}

impl Pipe {
    pub fn new(live: Stream) -> Self {
        Self(Arc::new(Mutex::new(Shared {
            live,
            kept: tempfile::spooled_tempfile(MEMORY_BYTES),
            kept_bytes: 0,
        })))
    }

    /// The bytes from the start. Unless it `keeps` the new ones, no other stream may follow.
    pub fn stream(&self, keeps: bool) -> Stream {
        Box::new(PipeReader {
            pipe: self.clone(),
            position: 0,
            keeps,
        })
    }
}

struct PipeReader {
    pipe: Pipe,
    position: u64,
    keeps: bool,
}

impl Read for PipeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut pipe = self.pipe.0.lock().unwrap_or_else(PoisonError::into_inner);
        let count = if self.position < pipe.kept_bytes {
            pipe.kept.seek(SeekFrom::Start(self.position))?;
            pipe.kept.read(buffer)?
        } else {
            let count = pipe.live.read(buffer)?;
            if self.keeps {
                pipe.kept.seek(SeekFrom::End(0))?;
                pipe.kept.write_all(&buffer[..count])?;
                pipe.kept_bytes += count as u64;
            }
            count
        };
        self.position += count as u64;
        Ok(count)
    }
}
