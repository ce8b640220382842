//! A stream that is read on a thread of its own, so that decompression runs beside parsing.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};

use super::relay::PIECES_AHEAD;
use super::{BLOCK, Stream};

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
