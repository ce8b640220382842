//! Generated packets as a capture: Ethernet headers, with the wire length of the whole packet.
//!
//! The file is a little-endian pcap with times in nanoseconds.

use crate::synth::Packet;

const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const VERSION_2_4: u32 = 2 | 4 << 16;
const ETHERNET: u32 = 1;
/// Two locally administered addresses, and the EtherType set aside for experiments.
const FRAME: [u8; 14] = [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x88, 0xb5];
const FILE_HEADER_BYTES: usize = 24;
const RECORD_BYTES: usize = 16 + FRAME.len();
const NANOS_PER_SECOND: u64 = 1_000_000_000;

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
        let captured = packet.size.min(snap_length);
        let record = [seconds, nanos, captured, packet.size];
        out.extend(record.map(u32::to_le_bytes).as_flattened());
        out.extend(&FRAME[..captured as usize]);
    }
    out
}
