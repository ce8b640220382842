//! Any encoding in, UTF-8 out. The encoding is told from a byte order mark, or else guessed.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{ByteBuffer, Pass, Source, Stream, unreadable};
use crate::{Error, Result};

/// The guess of the encoding sees this much, and the text is decoded in pieces of this size.
const SAMPLE_BYTES: usize = 1 << 16;
/// Binary data shows itself within this many characters.
const SNIFFED_CHARS: usize = 1024;
/// Text has at most one control character among this many. Random bytes have one in ten.
const CHARS_PER_CONTROL: usize = 50;

/// A source of text whose encoding is known.
pub(crate) struct TextSource {
    pub source: Source,
    encoding: &'static Encoding,
    /// The length of the byte order mark.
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
        if is_binary(&text) {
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

    /// An empty buffer at the start of the text, which it gives as UTF-8.
    pub fn buffer(&self, pass: Pass) -> Result<ByteBuffer> {
        let mut stream = self.source.stream(pass)?;
        let mut mark = vec![0; self.mark_bytes];
        stream.read_exact(&mut mark).map_err(unreadable)?;
        if self.encoding != UTF_8 || self.bare_returns {
            stream = Box::new(Decoded {
                stream,
                decoder: Some(self.encoding.new_decoder_without_bom_handling()),
                bare_returns: self.bare_returns,
                text: Cursor::default(),
            });
        }
        Ok(ByteBuffer::new(stream, &self.source.progress))
    }
}

fn is_binary(text: &str) -> bool {
    let mut chars = 0;
    let mut controls = 0;
    for c in text.chars().take(SNIFFED_CHARS) {
        chars += 1;
        // Text may hold blanks, the end-of-file mark of DOS, and a terminal's escapes.
        if c < ' ' && !matches!(c, '\t'..='\r' | '\x1a' | '\x1b') {
            controls += 1;
        }
    }
    controls * CHARS_PER_CONTROL > chars
}

/// UTF-16 with no mark shows in its digits, of which every second byte is zero.
fn guess_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let mut zeros = [0_usize; 2];
    for at in memchr::memchr_iter(0, start) {
        zeros[at % 2] += 1;
    }
    let [even, odd] = zeros;
    let many_on_one_side = even.max(odd) * 4 > start.len();
    let few_on_the_other = even.min(odd) * 20 < start.len();
    let encoding = if odd > even { UTF_16LE } else { UTF_16BE };
    (many_on_one_side && few_on_the_other).then_some(encoding)
}

fn is_utf8(start: &[u8]) -> bool {
    match str::from_utf8(start) {
        Ok(_) => true,
        // An error with no length is a character that the end of the sample has cut.
        Err(error) => error.error_len().is_none(),
    }
}

fn guess(start: &[u8]) -> &'static Encoding {
    if let Some(utf16) = guess_utf16(start) {
        return utf16;
    }
    if is_utf8(start) {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(start, start.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

/// A stream turned into UTF-8, with line feeds at the ends of its lines.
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
            // A byte becomes at most three, and the decoder may hold some from before.
            let mut text = String::with_capacity(3 * count + 16);
            let _ = decoder.decode_to_string(&raw[..count], &mut text, count == 0);
            if self.bare_returns {
                text = text.replace('\r', "\n");
            }
            self.text = Cursor::new(text.into_bytes());
            if count == 0 {
                self.decoder = None;
            }
        }
        self.text.read(buffer)
    }
}
