//! Any encoding in, UTF-8 out.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::source::Stream;
use crate::trace::io::{ByteBuffer, Pass, Source};
use crate::{Error, Result};

const SAMPLE_BYTES: usize = 1 << 16;

/// A source of text whose encoding is known.
pub(crate) struct TextSource {
    pub source: Source,
    encoding: &'static Encoding,
    mark_bytes: usize,
    /// Lines end in a carriage return alone, as on old Macs.
    bare_returns: bool,
}

impl TextSource {
    pub fn new(source: Source) -> Result<Self> {
        let start = source.start(SAMPLE_BYTES)?;
        if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::data(
                "the text is in UTF-32, which is not read here; save it as UTF-8",
            ));
        }
        let (encoding, mark_bytes) =
            Encoding::for_bom(&start).unwrap_or_else(|| (guess(&start), 0));
        let (text, _) = encoding.decode_without_bom_handling(&start[mark_bytes..]);
        let is_control = |c: char| c < ' ' && !matches!(c, '\t'..='\r' | '\x1a' | '\x1b');
        if text.chars().take(1024).filter(|&c| is_control(c)).count() * 50
            > text.chars().take(1024).count()
        {
            return Err(Error::data(
                "byte 0: this is binary data of no known format; give a pcap or pcapng capture, \
                 or a table as CSV, text, JSON, xlsx, Parquet or Arrow",
            ));
        }
        let bare_returns = text.matches('\r').count() > 2 * text.matches('\n').count() + 1;
        Ok(Self {
            source,
            encoding,
            mark_bytes,
            bare_returns,
        })
    }

    pub fn window(&self, pass: Pass) -> Result<ByteBuffer> {
        let mut stream = self.source.stream(pass)?;
        stream
            .read_exact(&mut [0; 3][..self.mark_bytes])
            .map_err(|cause| Error::io("read it", &cause))?;
        if self.encoding != UTF_8 || self.bare_returns {
            let decoder = self.encoding.new_decoder_without_bom_handling();
            let bare_returns = self.bare_returns;
            stream = Box::new(Decoded {
                stream,
                decoder: Some(decoder),
                bare_returns,
                text: Cursor::default(),
            });
        }
        Ok(ByteBuffer::new(stream, &self.source.progress))
    }
}

fn guess(start: &[u8]) -> &'static Encoding {
    let zeros = |parity| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 4 > start.len() && even.min(odd) * 20 < start.len() {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // An error with no length is a character that the end of the sample has cut.
    if str::from_utf8(start)
        .err()
        .is_none_or(|error| error.error_len().is_none())
    {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(start, start.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

struct Decoded {
    stream: Stream,
    /// `None` once the stream has ended.
    decoder: Option<Decoder>,
    bare_returns: bool,
    text: Cursor<Vec<u8>>,
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.position() == self.text.get_ref().len() as u64
            && let Some(decoder) = &mut self.decoder
        {
            let mut raw = vec![0; SAMPLE_BYTES];
            let count = self.stream.read(&mut raw)?;
            let mut text = String::with_capacity(3 * count + 16);
            let _ = decoder.decode_to_string(&raw[..count], &mut text, count == 0);
            self.text = Cursor::new(
                if self.bare_returns {
                    text.replace('\r', "\n")
                } else {
                    text
                }
                .into_bytes(),
            );
            if count == 0 {
                self.decoder = None;
            }
        }
        self.text.read(buffer)
    }
}
