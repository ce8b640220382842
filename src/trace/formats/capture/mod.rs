//! Packet captures: a time and a wire length for each packet, and nothing of its content.
//!
//! `pcap` and `pcapng` parse the two formats, and `packets` gathers what they find into runs.

mod packets;
mod pcap;
mod pcapng;

use super::{Cells, Chunk, Heading, Table};
use crate::trace::io::{Control, Pass, Source, relay};
use crate::trace::{Format, Temporal};
use crate::{Result, Warning};
use packets::{Packets, Run};

/// The column of times. A packet that has no time stamp has a null there.
pub(crate) const CAPTURE_TIME: usize = 0;
/// The column of wire lengths, as floats.
pub(crate) const CAPTURE_SIZE: usize = 1;

/// A capture as a table with a row for each packet.
pub(super) struct Capture {
    source: Source,
    heading: Heading,
}

impl Capture {
    pub fn new(source: Source, format: Format) -> Self {
        let names = vec!["time".to_owned(), "size".to_owned()];
        let heading = Heading::new(format, names, "packet");
        Self { source, heading }
    }

    fn read(&self, pass: Pass, sink: &mut dyn FnMut(Run) -> Control) -> Result<Vec<Warning>> {
        let mut buffer = self.source.buffer(pass)?;
        let mut packets = Packets::new(sink);
        match self.heading.format {
            Format::Pcap => pcap::read(&mut buffer, &mut packets)?,
            _ => pcapng::read(&mut buffer, &mut packets)?,
        }
        packets.flush()?;
        let ends_in_mid_record = buffer.cut_off || !buffer.bytes().is_empty();
        if ends_in_mid_record && !packets.stopped {
            return Ok(vec![packets.cut_off(&buffer)]);
        }
        Ok(Vec::new())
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
        let mut take = |Run {
                            first,
                            times,
                            sizes,
                        }| {
            places.clear();
            places.extend(first..first + times.len() as u64);
            let sizes = sizes.into_iter().map(f64::from).collect();
            let columns = [Cells::Times(times, Temporal::Utc), Cells::Floats(sizes)];
            sink(&Chunk {
                text: &[],
                places: &places,
                columns: wanted.iter().map(|&column| &columns[column]).collect(),
                is_delimited: false,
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

/// The four bytes at `at`, as a number.
#[inline(always)]
fn word(bytes: &[u8], at: usize, big_endian: bool) -> u32 {
    let word = [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
    if big_endian {
        u32::from_be_bytes(word)
    } else {
        u32::from_le_bytes(word)
    }
}
