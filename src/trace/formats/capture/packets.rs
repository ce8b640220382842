//! Gathers the packets that a parser finds into runs, and words its complaints.

use std::mem::take;

use crate::trace::io::{ByteBuffer, Control};
use crate::trace::limits::RECORD_BYTES;
use crate::units::counted;
use crate::{Error, Result, Warning};

/// Packets go to the sink in runs of this many, which fit the cache.
const RUN_LENGTH: usize = 1 << 13;

/// What is read of a packet.
pub(super) struct Packet {
    /// Nanoseconds since 1970, or a null.
    pub time: i64,
    pub wire_length: u32,
}

/// Consecutive packets, as columns.
pub(super) struct Run {
    /// The number of the first, counted from 1.
    pub first: u64,
    pub times: Vec<i64>,
    pub sizes: Vec<u32>,
}

/// The free places of a run, for a parser that fills many at once.
pub(super) struct Slots<'a> {
    pub times: &'a mut [i64],
    pub sizes: &'a mut [u32],
}

/// Collects packets into runs for a sink.
pub(super) struct Packets<'a> {
    /// Room for a run, of which `held` places are filled.
    times: Vec<i64>,
    sizes: Vec<u32>,
    held: usize,
    /// All packets so far, the held ones included.
    count: u64,
    /// The sink wants no more.
    pub stopped: bool,
    sink: &'a mut dyn FnMut(Run) -> Control,
}

impl<'a> Packets<'a> {
    pub fn new(sink: &'a mut dyn FnMut(Run) -> Control) -> Self {
        Self {
            times: vec![0; RUN_LENGTH],
            sizes: vec![0; RUN_LENGTH],
            held: 0,
            count: 0,
            stopped: false,
            sink,
        }
    }

    #[inline]
    pub fn push(&mut self, packet: Packet) -> Result<()> {
        self.times[self.held] = packet.time;
        self.sizes[self.held] = packet.wire_length;
        self.keep(1)
    }

    /// There is always at least one. [`Self::keep`] must then say how many were filled.
    #[inline]
    pub fn free_slots(&mut self) -> Slots<'_> {
        Slots {
            times: &mut self.times[self.held..],
            sizes: &mut self.sizes[self.held..],
        }
    }

    /// Takes the first `count` free slots for packets.
    #[inline]
    pub fn keep(&mut self, count: usize) -> Result<()> {
        self.held += count;
        self.count += count as u64;
        if self.held == RUN_LENGTH {
            self.flush()?;
        }
        Ok(())
    }

    /// Gives the held packets to the sink.
    pub fn flush(&mut self) -> Result<()> {
        let held = take(&mut self.held);
        if self.stopped {
            return Ok(());
        }
        let run = Run {
            first: self.count + 1 - held as u64,
            times: self.times[..held].to_vec(),
            sizes: self.sizes[..held].to_vec(),
        };
        self.stopped = (self.sink)(run)?.is_break();
        Ok(())
    }

    /// The error for a record that cannot be read, at the start of the buffer.
    pub fn damaged(&self, buffer: &ByteBuffer, cause: &str) -> Error {
        let whole = counted(self.count, "packet");
        let message = format!(
            "{cause}; the capture is damaged after {whole}, so get a fresh copy or cut it there"
        );
        Error::data(message).at(format!("byte {}", buffer.offset))
    }

    pub fn check_length(&self, buffer: &ByteBuffer, length: usize) -> Result<()> {
        if length <= RECORD_BYTES {
            return Ok(());
        }
        let cause = format!("a record claims {length} bytes, and the limit is 16 MiB");
        Err(self.damaged(buffer, &cause))
    }

    /// The warning for a capture that ends in the record at the start of the buffer.
    pub fn cut_off(&self, buffer: &ByteBuffer) -> Warning {
        let offset = buffer.offset;
        let whole = counted(self.count, "whole packet");
        let message = format!(
            "the capture is cut off at byte {offset}, in mid-record; \
             its {whole} before that are kept"
        );
        Warning::new("truncated", message)
    }
}
