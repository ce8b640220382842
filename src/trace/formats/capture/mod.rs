//! Packet captures: a time and a wire length for each packet, and nothing of its content.

mod pcap;
mod pcapng;

use super::{Cells, Chunk, Heading, Table};
use crate::trace::Format;
use crate::trace::Temporal;
use crate::trace::io::{ByteBuffer, Control, Pass, Source, relay};
use crate::trace::limits::RECORD_BYTES;
use crate::units::counted;
use crate::{Error, Result, Warning};

/// Packets go to the sink in runs of this many, which fit the cache.
const RUN: usize = 1 << 13;

/// The column of times. A packet that has no time stamp has a null there.
pub(crate) const CAPTURE_TIME: usize = 0;
/// The column of wire lengths, as floats.
pub(crate) const CAPTURE_SIZE: usize = 1;

/// A capture as a table with a row for each packet.
pub(super) struct Capture {
    source: Source,
    heading: Heading,
}

/// Collects packets into runs for a sink.
struct Packets<'a> {
    /// Room for a run, of which `held` places are filled.
    times: Vec<i64>,
    sizes: Vec<u32>,
    held: usize,
    count: u64,
    stopped: bool,
    sink: &'a mut dyn FnMut(Run) -> Control,
}

/// The number of its first packet, the times and the sizes.
type Run = (u64, Vec<i64>, Vec<u32>);

/// The free places of a run.
struct Slots<'a> {
    times: &'a mut [i64],
    sizes: &'a mut [u32],
}

impl Packets<'_> {
    #[inline]
    fn push(&mut self, time: i64, wire_length: u32) -> Result<()> {
        self.push_run(|slots| {
            (slots.times[0], slots.sizes[0]) = (time, wire_length);
            (1, ())
        })
    }

    /// `fill` returns how many places it has filled, beside its own result.
    #[inline]
    fn push_run<T>(&mut self, fill: impl FnOnce(Slots) -> (usize, T)) -> Result<T> {
        let (count, result) = fill(Slots {
            times: &mut self.times[self.held..],
            sizes: &mut self.sizes[self.held..],
        });
        (self.held, self.count) = (self.held + count, self.count + count as u64);
        if self.held == RUN {
            self.flush()?;
        }
        Ok(result)
    }

    fn flush(&mut self) -> Result<()> {
        let held = std::mem::take(&mut self.held);
        let run = (
            self.count + 1 - held as u64,
            self.times[..held].to_vec(),
            self.sizes[..held].to_vec(),
        );
        self.stopped = self.stopped || (self.sink)(run)?.is_break();
        Ok(())
    }

    /// A record that cannot be read, at the window's place.
    fn damaged(&self, window: &ByteBuffer, cause: &str) -> Error {
        let whole = counted(self.count, "packet");
        let message = format!(
            "{cause}; the capture is damaged after {whole}, so get a fresh copy or cut it there"
        );
        Error::data(message).at(format!("byte {}", window.offset))
    }

    fn check_length(&self, window: &ByteBuffer, length: usize) -> Result<()> {
        if length <= RECORD_BYTES {
            return Ok(());
        }
        Err(self.damaged(
            window,
            &format!("a record claims {length} bytes, and the limit is 16 MiB"),
        ))
    }
}

impl Capture {
    pub fn new(source: Source, format: Format) -> Self {
        let names = vec!["time".to_owned(), "size".to_owned()];
        let heading = Heading::new(format, names, "packet");
        Self { source, heading }
    }

    fn read(&self, pass: Pass, sink: &mut dyn FnMut(Run) -> Control) -> Result<Vec<Warning>> {
        let mut window = self.source.window(pass)?;
        let mut packets = Packets {
            times: vec![0; RUN],
            sizes: vec![0; RUN],
            held: 0,
            count: 0,
            stopped: false,
            sink,
        };
        match self.heading.format {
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
        Ok(Vec::from_iter(
            truncated.then(|| Warning::new("truncated", message)),
        ))
    }
}

impl Table for Capture {
    fn heading(&self) -> &Heading {
        &self.heading
    }

    fn scan(
        &mut self,
        wanted: &[usize],
        pass: Pass,
        sink: &mut dyn FnMut(&Chunk) -> Control,
    ) -> Result<Vec<Warning>> {
        let mut places = Vec::new();
        let mut take = |(first, times, sizes): Run| {
            places.clear();
            places.extend(first..first + times.len() as u64);
            let sizes = sizes.into_iter().map(f64::from).collect();
            let columns = [Cells::Times(times, Temporal::Utc), Cells::Floats(sizes)];
            sink(&Chunk {
                text: &[],
                places: &places,
                columns: wanted.iter().map(|&column| &columns[column]).collect(),
                doubled_quotes: false,
                is_open_ended: false,
            })
        };
        let is_ahead = self.source.reads_ahead(pass);
        relay(is_ahead, |give| self.read(pass, give), &mut take)
    }

    fn is_pipe(&self) -> bool {
        self.source.is_pipe()
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize, big_endian: bool) -> u32 {
    let word = [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
    if big_endian {
        u32::from_be_bytes(word)
    } else {
        u32::from_le_bytes(word)
    }
}
