//! Generated packets as a capture: Ethernet headers, with the wire length of the whole packet.
//!
//! The file is a little-endian pcap with times in nanoseconds.

use crate::Warning;
use crate::synth::Packet;

const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const VERSION_2_4: u32 = 2 | 4 << 16;
const ETHERNET: u32 = 1;
/// Two locally administered addresses, and the EtherType set aside for experiments.
const FRAME: [u8; 14] = [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x88, 0xb5];
const FILE_HEADER_BYTES: usize = 24;
const RECORD_BYTES: usize = 16 + FRAME.len();
const NANOS_PER_SECOND: u64 = 1_000_000_000;
/// Wireshark calls a frame malformed if it is shorter than its header.
const SHORTEST_FRAME: u32 = FRAME.len() as u32;
/// tcpdump calls a longer one invalid.
const LONGEST_FRAME: u32 = 262_144;

/// Not for users: counts the packets whose sizes a capture cannot keep.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct FrameSizes {
    raised: u64,
    lowered: u64,
}

impl FrameSizes {
    /// Takes note of a packet that goes into a capture.
    pub fn count(&mut self, packet: &Packet) {
        self.raised += u64::from(packet.size < SHORTEST_FRAME);
        self.lowered += u64::from(packet.size > LONGEST_FRAME);
    }

    /// Says how many sizes were changed, if any was.
    pub fn warning(&self) -> Option<Warning> {
        let mut changes = Vec::new();
        if self.raised > 0 {
            changes.push(format!("{} raised to {SHORTEST_FRAME} bytes", self.raised));
        }
        if self.lowered > 0 {
            changes.push(format!("{} lowered to {LONGEST_FRAME} bytes", self.lowered));
        }
        if changes.is_empty() {
            return None;
        }
        let message = format!(
            "some sizes fit no Ethernet frame in a capture: {}; a table keeps every size",
            changes.join(" and ")
        );
        Some(Warning::new("frame-size", message))
    }
}

pub(super) fn encode(packets: &[Packet], with_header: bool) -> Vec<u8> {
    let mut out = Vec::with_capacity(FILE_HEADER_BYTES + RECORD_BYTES * packets.len());
    let snap_length = FRAME.len() as u32;
    if with_header {
        // The two zeros are reserved fields.
        let header = [NANOSECOND_MAGIC, VERSION_2_4, 0, 0, snap_length, ETHERNET];
        out.extend(header.map(u32::to_le_bytes).as_flattened());
    }
    for packet in packets {
        // The fraction may round up to a whole second, which has to carry.
        let fraction_ns = (packet.time.fract() * 1e9).round() as u64;
        let time_ns = packet.time as u64 * NANOS_PER_SECOND + fraction_ns;
        let seconds = (time_ns / NANOS_PER_SECOND) as u32;
        let nanos = (time_ns % NANOS_PER_SECOND) as u32;
        let size = packet.size.clamp(SHORTEST_FRAME, LONGEST_FRAME);
        let record = [seconds, nanos, snap_length, size];
        out.extend(record.map(u32::to_le_bytes).as_flattened());
        out.extend(FRAME);
    }
    out
}
