//! Packet captures: a time and a wire length for each packet, and nothing of its content.

mod pcap;
mod pcapng;

use super::Format;
use super::limits::RECORD_BYTES;
use super::rows::{Feed, Flow, GO_ON, HeldRows, Rows};
use super::source::{Pass, Source};
use super::window::Window;
use crate::units::counted;
use crate::{Error, Result, Warning};

/// Packets go to the sink in runs of this many, which fit the first-level cache.
const RUN: usize = 1024;

pub(crate) struct Capture {
    pub source: Source,
    pub format: Format,
}

/// Collects packets into runs for a sink.
struct Packets<'a> {
    run: HeldRows,
    count: u64,
    stopped: bool,
    sink: &'a mut dyn FnMut(Rows) -> Flow,
}

impl Packets<'_> {
    #[inline]
    fn push(&mut self, time: i64, wire_length: u32) -> Result<()> {
        self.count += 1;
        self.run.push(self.count, time, Some(f64::from(wire_length)));
        if self.run.times.len() == RUN { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        self.stopped = if self.stopped { GO_ON } else { (self.sink)(self.run.rows()) }?.is_break() || self.stopped;
        self.run.clear();
        Ok(())
    }

    /// A record that cannot be read, at the window's place.
    fn damaged(&self, window: &Window, cause: &str) -> Error {
        let whole = counted(self.count, "packet");
        let message = format!("{cause}; the capture is damaged after {whole}, so get a fresh copy or cut it there");
        Error::data(message).at(format!("byte {}", window.offset))
    }

    fn check_length(&self, window: &Window, length: usize) -> Result<()> {
        if length <= RECORD_BYTES {
            return Ok(());
        }
        Err(self.damaged(window, &format!("a record claims {length} bytes, and the limit is 16 MiB")))
    }
}

impl Feed for Capture {
    fn scan(&mut self, pass: Pass, sink: &mut dyn FnMut(Rows) -> Flow) -> Result<Vec<Warning>> {
        let mut window = self.source.window(pass)?;
        let mut packets = Packets { run: HeldRows::default(), count: 0, stopped: false, sink };
        match self.format {
            Format::Pcap => pcap::read(&mut window, &mut packets)?,
            _ => pcapng::read(&mut window, &mut packets)?,
        }
        packets.flush()?;
        let truncated = !packets.stopped && (window.cut_off || !window.bytes().is_empty());
        let message = format!(
            "the capture is cut off at byte {}, in mid-record; its {} before that are kept",
            window.offset,
            counted(packets.count, "whole packet")
        );
        Ok(Vec::from_iter(truncated.then(|| Warning::new("truncated", message))))
    }

    fn is_pipe(&self) -> bool {
        self.source.is_pipe()
    }
}

fn word(bytes: &[u8], at: usize, big_endian: bool) -> u32 {
    let word = [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
    if big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) }
}
