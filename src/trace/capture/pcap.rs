//! The classic format of libpcap.

use pcap_parser::{parse_pcap_frame, parse_pcap_frame_be, parse_pcap_frame_modified, parse_pcap_header};

use super::{Packets, word};
use crate::trace::window::Window;
use crate::units::SECOND;
use crate::{Error, Result};

const HEADER_BYTES: usize = 24;

pub(super) fn read(window: &mut Window, packets: &mut Packets) -> Result<()> {
    window.fill(HEADER_BYTES)?;
    let Ok((_, header)) = parse_pcap_header(window.bytes()) else {
        return Err(Error::data("the capture ends inside its 24-byte header, so it holds no packet; capture again"));
    };
    window.consume(HEADER_BYTES);
    let big_endian = header.is_bigendian();
    let tick = if header.is_nanosecond_precision() { 1 } else { 1000 };
    let record_header = if header.is_modified_format() { 24 } else { 16 };
    while !packets.stopped && window.fill(record_header)? {
        let length = record_header + word(window.bytes(), 8, big_endian) as usize;
        packets.check_length(window, length)?;
        if !window.fill(length)? {
            break;
        }
        let parsed = match (record_header, big_endian) {
            (24, _) => parse_pcap_frame_modified(window.bytes()),
            (_, true) => parse_pcap_frame_be(window.bytes()),
            (_, false) => parse_pcap_frame(window.bytes()),
        };
        let Ok((_, frame)) = parsed else { return Err(packets.damaged(window, "a record is malformed")) };
        let fraction = i64::from(frame.ts_usec) * tick;
        // Some writers round up to a whole second; more than that means we are reading payload.
        if fraction > SECOND {
            return Err(packets.damaged(window, "a time stamp has a fraction of more than a second"));
        }
        packets.push(i64::from(frame.ts_sec) * SECOND + fraction, frame.origlen)?;
        window.consume(length);
    }
    Ok(())
}
