//! The kinds of compression: how each is recognised, and how it is undone.

use std::io::{self, BufReader, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};

use flate2::bufread::MultiGzDecoder;

use super::relay::PIECES_AHEAD;
use super::{BLOCK, Stream};

/// Compressed text is about a quarter of its size, so this much of it fills a block.
const PACKED_BLOCK: usize = BLOCK / 4;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// How many of the first bytes [`Self::of`] needs.
    pub const MAGIC_BYTES: usize = 4;

    /// The compression of a file that starts so.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            // A skippable frame, which parallel compressors write first.
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    pub fn unpack(self, packed: Stream) -> io::Result<Stream> {
        Ok(match self {
            Self::Gzip => {
                let buffered = BufReader::with_capacity(PACKED_BLOCK, packed);
                Box::new(MultiGzDecoder::new(buffered))
            }
            Self::Zstd => Box::new(zstd::Decoder::new(packed)?),
        })
    }
}

/// Reads on a thread of its own, so that decompression runs beside parsing.
pub(super) struct ReadAhead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

impl ReadAhead {
    pub fn new(mut stream: Stream) -> Self {
        let (sender, blocks) = sync_channel(PIECES_AHEAD);
        std::thread::spawn(move || {
            loop {
                let block = read_block(&mut stream);
                let more_may_follow = block.as_ref().is_ok_and(|bytes| !bytes.is_empty());
                if sender.send(block).is_err() || !more_may_follow {
                    return;
                }
            }
        });
        Self {
            blocks,
            block: Cursor::default(),
        }
    }
}

fn read_block(stream: &mut Stream) -> io::Result<Vec<u8>> {
    let mut block = vec![0; BLOCK];
    let count = stream.read(&mut block)?;
    block.truncate(count);
    Ok(block)
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64 {
            // The thread hangs up at the end of the stream.
            let Ok(block) = self.blocks.recv() else {
                return Ok(0);
            };
            self.block = Cursor::new(block?);
        }
        self.block.read(buffer)
    }
}
