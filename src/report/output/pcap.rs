//! Generated packets as a capture: Ethernet headers, with the wire length of the whole packet.

use crate::synth::Packet;

const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const ETHERNET: u32 = 1;
/// Two locally administered addresses, and the EtherType set aside for experiments.
const FRAME: [u8; 14] = [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0x88, 0xb5];

pub(super) fn encode(packets: &[Packet], with_header: bool) -> Vec<u8> {
    let mut out = Vec::with_capacity(24 + 30 * packets.len());
    if with_header {
        let version_2_4 = 2 | 4 << 16;
        out.extend(
            [
                NANOSECOND_MAGIC,
                version_2_4,
                0,
                0,
                FRAME.len() as u32,
                ETHERNET,
            ]
            .map(u32::to_le_bytes)
            .as_flattened(),
        );
    }
    for packet in packets {
        let nanos = packet.time as u64 * 1_000_000_000 + (packet.time.fract() * 1e9).round() as u64;
        let captured = packet.size.min(FRAME.len() as u32);
        let record = [
            (nanos / 1_000_000_000) as u32,
            (nanos % 1_000_000_000) as u32,
            captured,
            packet.size,
        ];
        out.extend(record.map(u32::to_le_bytes).as_flattened());
        out.extend(&FRAME[..captured as usize]);
    }
    out
}
