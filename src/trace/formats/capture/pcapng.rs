//! pcapng: sections of blocks, each section with its own byte order and interfaces.

use pcap_parser::{
    Block, InterfaceDescriptionBlock, OptionCode, parse_block_be, parse_block_le,
    parse_sectionheaderblock,
};

use super::packets::{Packet, Packets};
use super::word;
use crate::Result;
use crate::trace::formats::NULL;
use crate::trace::io::ByteBuffer;
use crate::trace::limits::INTERFACES;
use crate::units::SECOND;

// The types of block that are read.
const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;

// Where the fields of a block lie.
const TYPE_AT: usize = 0;
const LENGTH_AT: usize = 4;
const BYTE_ORDER_AT: usize = 8;
const SIMPLE_WIRE_LENGTH_AT: usize = 8;
const INTERFACE_AT: usize = 8;
const TIME_HIGH_AT: usize = 12;
const TIME_LOW_AT: usize = 16;
const CAPTURED_LENGTH_AT: usize = 20;
const WIRE_LENGTH_AT: usize = 24;

/// The type, and the length at each end.
const FRAME_BYTES: usize = 12;
/// Packet blocks with no content.
const EMPTY_SIMPLE_BYTES: usize = 16;
const EMPTY_TIMED_BYTES: usize = 32;

const BYTE_ORDER_MARK: u32 = 0x1a2b_3c4d;
/// An interface that states no resolution counts microseconds.
const DEFAULT_RESOLUTION: u8 = 6;
/// A resolution is an exponent of two if it has this bit, and else of ten.
const BINARY_RESOLUTION: u8 = 0x80;

/// What is wrong with a block.
type Damage = &'static str;
const TOO_SHORT: Damage = "a packet block is shorter than its content";

/// Reads up to the end, or up to a block that is cut off, which it leaves in the buffer.
pub(super) fn read(buffer: &mut ByteBuffer, packets: &mut Packets) -> Result<()> {
    let mut section = Section::default();
    while !packets.stopped && buffer.fill(FRAME_BYTES)? {
        // The type of a section's header reads the same in both byte orders.
        let kind = section.word(buffer.bytes(), TYPE_AT);
        if kind == SECTION {
            section.big_endian = word(buffer.bytes(), BYTE_ORDER_AT, true) == BYTE_ORDER_MARK;
        }
        let length = section.word(buffer.bytes(), LENGTH_AT) as usize;
        packets.check_length(buffer, length)?;
        if length < FRAME_BYTES || !length.is_multiple_of(4) {
            let cause = format!("a block claims the impossible length {length}");
            return Err(packets.damaged(buffer, &cause));
        }
        if !buffer.fill(length)? {
            break;
        }
        match section.read_block(&buffer.bytes()[..length], kind) {
            Ok(Some(packet)) => packets.push(packet)?,
            Ok(None) => {}
            Err(cause) => return Err(packets.damaged(buffer, cause)),
        }
        buffer.consume(length);
    }
    Ok(())
}

/// What the blocks so far have said about those that follow.
#[derive(Default)]
struct Section {
    big_endian: bool,
    interfaces: Vec<Interface>,
}

impl Section {
    #[inline(always)]
    fn word(&self, block: &[u8], at: usize) -> u32 {
        word(block, at, self.big_endian)
    }

    /// The packet in a block. Other blocks update the section, or are passed over.
    #[inline]
    fn read_block(&mut self, block: &[u8], kind: u32) -> Result<Option<Packet>, Damage> {
        if self.word(block, block.len() - 4) as usize != block.len() {
            return Err("a block's two lengths differ");
        }
        match kind {
            ENHANCED_PACKET | OBSOLETE_PACKET => return self.timed_packet(block, kind).map(Some),
            SIMPLE_PACKET => return self.simple_packet(block).map(Some),
            SECTION => self.restart(block)?,
            INTERFACE => self.add_interface(block)?,
            _ => {}
        }
        Ok(None)
    }

    fn restart(&mut self, block: &[u8]) -> Result<(), Damage> {
        let Ok((_, header)) = parse_sectionheaderblock(block) else {
            return Err("a section header is malformed");
        };
        if header.major_version != 1 {
            return Err("a section is not of pcapng version 1");
        }
        self.interfaces.clear();
        Ok(())
    }

    fn add_interface(&mut self, block: &[u8]) -> Result<(), Damage> {
        if self.interfaces.len() == INTERFACES {
            return Err("a section has more than 65,536 interfaces");
        }
        let parsed = if self.big_endian {
            parse_block_be(block)
        } else {
            parse_block_le(block)
        };
        let Ok((_, Block::InterfaceDescription(description))) = parsed else {
            return Err("an interface description is malformed");
        };
        let interface = Interface::new(&description, self.big_endian)?;
        self.interfaces.push(interface);
        Ok(())
    }

    fn simple_packet(&self, block: &[u8]) -> Result<Packet, Damage> {
        if block.len() < EMPTY_SIMPLE_BYTES {
            return Err(TOO_SHORT);
        }
        Ok(Packet {
            time: NULL,
            wire_length: self.word(block, SIMPLE_WIRE_LENGTH_AT),
        })
    }

    /// An enhanced or an obsolete packet block, whose fixed fields lie alike. The parser lacks
    /// the second, and allocates for the options of the first.
    #[inline]
    fn timed_packet(&self, block: &[u8], kind: u32) -> Result<Packet, Damage> {
        let field = |at| self.word(block, at);
        let room = block
            .len()
            .checked_sub(EMPTY_TIMED_BYTES)
            .ok_or(TOO_SHORT)?;
        if field(CAPTURED_LENGTH_AT) as usize > room {
            return Err(TOO_SHORT);
        }
        // The obsolete block gives the number only the first two bytes of the field.
        let number = match kind {
            ENHANCED_PACKET => field(INTERFACE_AT),
            _ if self.big_endian => field(INTERFACE_AT) >> 16,
            _ => field(INTERFACE_AT) & 0xffff,
        };
        let Some(interface) = self.interfaces.get(number as usize) else {
            return Err("a packet names an interface that is not described");
        };
        let Some(time) = interface.time(field(TIME_HIGH_AT), field(TIME_LOW_AT)) else {
            return Err("a time stamp lies beyond the year 2262");
        };
        Ok(Packet {
            time,
            wire_length: field(WIRE_LENGTH_AT),
        })
    }
}

/// How an interface counts time.
struct Interface {
    ticks_per_second: u128,
    /// Nanoseconds in a tick, where that is a whole number. It saves a division for each packet.
    tick: Option<u64>,
    offset_s: i64,
}

impl Interface {
    /// Reads the options itself: the parser takes a big-endian offset for a little-endian one.
    fn new(block: &InterfaceDescriptionBlock, big_endian: bool) -> Result<Self, Damage> {
        let [resolution] = option(block, OptionCode::IfTsresol).unwrap_or([DEFAULT_RESOLUTION]);
        let base: u128 = if resolution & BINARY_RESOLUTION == 0 {
            10
        } else {
            2
        };
        let exponent = u32::from(resolution & !BINARY_RESOLUTION);
        let Some(ticks_per_second) = base.checked_pow(exponent) else {
            return Err("a time resolution is impossible");
        };
        let tick = SECOND as u128 / ticks_per_second;
        let is_whole = (SECOND as u128).is_multiple_of(ticks_per_second);
        let offset = option(block, OptionCode::IfTsoffset).unwrap_or([0; 8]);
        let offset_s = if big_endian {
            i64::from_be_bytes(offset)
        } else {
            i64::from_le_bytes(offset)
        };
        Ok(Self {
            ticks_per_second,
            tick: is_whole.then_some(tick as u64),
            offset_s,
        })
    }

    /// Nanoseconds since 1970, from the two halves of a count of ticks.
    fn time(&self, high: u32, low: u32) -> Option<i64> {
        let ticks = u128::from(high) << 32 | u128::from(low);
        let nanos = match self.tick {
            Some(tick) => ticks * u128::from(tick),
            None => ticks * SECOND as u128 / self.ticks_per_second,
        };
        let offset = i128::from(self.offset_s) * i128::from(SECOND);
        i64::try_from(nanos as i128 + offset).ok()
    }
}

/// The first `N` bytes of an option, if the block has it.
fn option<const N: usize>(block: &InterfaceDescriptionBlock, code: OptionCode) -> Option<[u8; N]> {
    let option = block.options.iter().find(|option| option.code == code)?;
    option.value.first_chunk().copied()
}
