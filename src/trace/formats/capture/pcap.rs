//! The classic format of libpcap.

use pcap_parser::{
    parse_pcap_frame, parse_pcap_frame_be, parse_pcap_frame_modified, parse_pcap_header,
};

use super::{Packets, Slots, word};
use crate::trace::io::ByteBuffer;
use crate::units::SECOND;
use crate::{Error, Result};

const HEADER_BYTES: usize = 24;

pub(super) fn read(window: &mut ByteBuffer, packets: &mut Packets) -> Result<()> {
    window.fill(HEADER_BYTES)?;
    let Ok((_, header)) = parse_pcap_header(window.bytes()) else {
        return Err(Error::data(
            "the capture ends inside its 24-byte header, so it holds no packet; capture again",
        ));
    };
    window.consume(HEADER_BYTES);
    let big_endian = header.is_bigendian();
    let tick = if header.is_nanosecond_precision() {
        1
    } else {
        1000
    };
    let record_header = if header.is_modified_format() { 24 } else { 16 };
    let parse = match (record_header, big_endian) {
        (24, _) => parse_pcap_frame_modified,
        (_, true) => parse_pcap_frame_be,
        (_, false) => parse_pcap_frame,
    };
    while !packets.stopped && window.fill(record_header)? {
        if record_header == 16 && !big_endian {
            window.consume(packets.push_run(|slots| usual_records(window.bytes(), tick, slots))?);
            if !window.fill(record_header)? {
                break;
            }
        }
        let length = record_header + word(window.bytes(), 8, big_endian) as usize;
        packets.check_length(window, length)?;
        if !window.fill(length)? {
            break;
        }
        let Ok((_, frame)) = parse(window.bytes()) else {
            return Err(packets.damaged(window, "a record is malformed"));
        };
        let fraction = i64::from(frame.ts_usec) * tick;
        // Some writers round up to a whole second; more than that means we are reading payload.
        if fraction > SECOND {
            return Err(
                packets.damaged(window, "a time stamp has a fraction of more than a second")
            );
        }
        packets.push(i64::from(frame.ts_sec) * SECOND + fraction, frame.origlen)?;
        window.consume(length);
    }
    Ok(())
}

/// Little-endian records that are whole and sound, at a third of the parser's cost. Returns their number and their bytes.
fn usual_records(bytes: &[u8], tick: i64, slots: Slots) -> (usize, usize) {
    let (mut rest, mut count) = (bytes, 0);
    for (time, size) in slots.times.iter_mut().zip(slots.sizes) {
        let Some(header) = rest.first_chunk::<16>() else {
            break;
        };
        let field = |at: usize| word(header, at, false);
        let (seconds, fraction, captured) = (i64::from(field(0)), i64::from(field(4)), field(8));
        let is_sound = fraction * tick <= SECOND && captured < 1 << 20;
        let Some(next) = rest.get(16 + captured as usize..).filter(|_| is_sound) else {
            break;
        };
        (*time, *size, rest, count) = (
            seconds * SECOND + fraction * tick,
            field(12),
            next,
            count + 1,
        );
    }
    (count, bytes.len() - rest.len())
}
