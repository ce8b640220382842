//! pcapng: sections of blocks, each section with its own byte order and interfaces.

use pcap_parser::{
    Block, InterfaceDescriptionBlock, OptionCode, parse_block_be, parse_block_le,
    parse_sectionheaderblock,
};

use super::{Packets, word};
use crate::Result;
use crate::trace::formats::NULL;
use crate::trace::io::ByteBuffer;
use crate::trace::limits::INTERFACES;
use crate::units::SECOND;

const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER_MARK: u32 = 0x1a2b_3c4d;
/// The type, and the length at each end.
const FRAME_BYTES: usize = 12;

/// How an interface counts time.
struct Interface {
    ticks_per_second: u128,
    /// Nanoseconds in a tick, where that is a whole number.
    tick: Option<u64>,
    offset_s: i64,
}

impl Interface {
    /// Reads the options itself: the parser takes a big-endian offset for a little-endian one.
    fn new(block: &InterfaceDescriptionBlock, big_endian: bool) -> Option<Self> {
        let option = |code| {
            block
                .options
                .iter()
                .find(|option| option.code == code)
                .map(|option| &option.value[..])
        };
        let resolution = option(OptionCode::IfTsresol)
            .and_then(<[u8]>::first)
            .map_or(6, |&byte| u32::from(byte));
        let ticks_per_second = if resolution < 128 {
            10_u128.checked_pow(resolution)?
        } else {
            1 << (resolution - 128)
        };
        let offset = option(OptionCode::IfTsoffset)
            .and_then(<[u8]>::first_chunk)
            .copied()
            .unwrap_or([0; 8]);
        let offset_s = if big_endian {
            i64::from_be_bytes(offset)
        } else {
            i64::from_le_bytes(offset)
        };
        let tick = (SECOND as u128)
            .is_multiple_of(ticks_per_second)
            .then(|| (SECOND as u128 / ticks_per_second) as u64);
        Some(Self {
            ticks_per_second,
            tick,
            offset_s,
        })
    }

    fn time(&self, high: u32, low: u32) -> Option<i64> {
        let ticks = u128::from(high) << 32 | u128::from(low);
        let nanos = self.tick.map_or_else(
            || ticks * SECOND as u128 / self.ticks_per_second,
            |tick| ticks * u128::from(tick),
        );
        i64::try_from(nanos as i128 + i128::from(self.offset_s) * i128::from(SECOND)).ok()
    }
}

pub(super) fn read(window: &mut ByteBuffer, packets: &mut Packets) -> Result<()> {
    let (mut big_endian, mut interfaces) = (false, Vec::new());
    while !packets.stopped && window.fill(FRAME_BYTES)? {
        let kind = word(window.bytes(), 0, big_endian);
        if kind == SECTION {
            big_endian = word(window.bytes(), 8, true) == BYTE_ORDER_MARK;
        }
        let length = word(window.bytes(), 4, big_endian) as usize;
        packets.check_length(window, length)?;
        if length < FRAME_BYTES || !length.is_multiple_of(4) {
            return Err(packets.damaged(
                window,
                &format!("a block claims the impossible length {length}"),
            ));
        }
        if !window.fill(length)? {
            break;
        }
        let packet = read_block(&window.bytes()[..length], kind, big_endian, &mut interfaces);
        if let Some((time, wire_length)) = packet.map_err(|cause| packets.damaged(window, cause))? {
            packets.push(time, wire_length)?;
        }
        window.consume(length);
    }
    Ok(())
}

/// The time and wire length of a packet block. Other blocks update `interfaces`, or are passed over.
fn read_block(
    block: &[u8],
    kind: u32,
    big_endian: bool,
    interfaces: &mut Vec<Interface>,
) -> Result<Option<(i64, u32)>, &'static str> {
    let field = |at| word(block, at, big_endian);
    if field(block.len() - 4) as usize != block.len() {
        return Err("a block's two lengths differ");
    }
    match kind {
        SECTION => {
            let (_, section) =
                parse_sectionheaderblock(block).map_err(|_| "a section header is malformed")?;
            if section.major_version != 1 {
                return Err("a section is not of pcapng version 1");
            }
            interfaces.clear();
        }
        INTERFACE if interfaces.len() == INTERFACES => {
            return Err("a section has more than 65,536 interfaces");
        }
        INTERFACE => match if big_endian {
            parse_block_be(block)
        } else {
            parse_block_le(block)
        } {
            Ok((_, Block::InterfaceDescription(description))) => {
                interfaces.push(
                    Interface::new(&description, big_endian)
                        .ok_or("a time resolution is impossible")?,
                );
            }
            _ => return Err("an interface description is malformed"),
        },
        SIMPLE_PACKET if block.len() >= 16 => return Ok(Some((NULL, field(8)))),
        // Both have the same fixed fields. The parser lacks the one, and allocates for the options of the other.
        ENHANCED_PACKET | OBSOLETE_PACKET
            if block.len() >= 32 && field(20) as usize <= block.len() - 32 =>
        {
            let number = match (kind, big_endian) {
                (ENHANCED_PACKET, _) => field(8),
                (_, true) => field(8) >> 16,
                (_, false) => field(8) & 0xffff,
            };
            let interface = interfaces
                .get(number as usize)
                .ok_or("a packet names an interface that is not described")?;
            let time = interface
                .time(field(12), field(16))
                .ok_or("a time stamp lies beyond the year 2262")?;
            return Ok(Some((time, field(24))));
        }
        SIMPLE_PACKET | ENHANCED_PACKET | OBSOLETE_PACKET => {
            return Err("a packet block is shorter than its content");
        }
        _ => {}
    }
    Ok(None)
}
