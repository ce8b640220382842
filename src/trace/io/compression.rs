//! The kinds of compression: how each is recognised, and how it is undone.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::{BLOCK, Stream};

/// Compressed text is about a quarter of its size, so this much of it fills a block.
const PACKED_BLOCK: usize = BLOCK / 4;
/// The widest window of `zstd --long`, as a power of two. Only what a file asks for is allocated.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };
/// What follows the first four bytes of bzip2: the mark of a block, or of the end.
const BZIP2_MARKS: [&[u8]; 2] = [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"];

type Packed = BufReader<Stream>;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    /// How many of the first bytes [`Self::of`] needs.
    pub const MAGIC_BYTES: usize = 10;

    /// The compression of a file that starts so.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            // A skippable frame, which parallel compressors write first.
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', mark @ ..] if BZIP2_MARKS.contains(&mark) => {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    /// A stream that is cut off gives what it can, and then fails with `UnexpectedEof`.
    pub fn unpack(self, packed: Stream) -> io::Result<Stream> {
        Ok(match self {
            Self::Gzip => Parts::stream(packed, GzDecoder::new, GzDecoder::into_inner),
            Self::Xz => Parts::stream(packed, XzDecoder::new, XzDecoder::into_inner),
            Self::Bzip2 => Parts::stream(packed, BzDecoder::new, BzDecoder::into_inner),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(packed)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

/// Compressed streams one after another, as `cat` and parallel compressors join them. Zeros may
/// follow each, since tapes and `dd` pad a file to whole blocks.
struct Parts<D> {
    /// `None` after the last part.
    decoder: Option<D>,
    start_part: fn(Packed) -> D,
    end_part: fn(D) -> Packed,
}

impl<D: Read + Send + 'static> Parts<D> {
    fn stream(packed: Stream, start_part: fn(Packed) -> D, end_part: fn(D) -> Packed) -> Stream {
        let packed = BufReader::with_capacity(PACKED_BLOCK, packed);
        Box::new(Self {
            decoder: Some(start_part(packed)),
            start_part,
            end_part,
        })
    }
}

impl<D: Read> Read for Parts<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut rest) = self.decoder.take().map(self.end_part)
                && skip_zeros(&mut rest)?
            {
                self.decoder = Some((self.start_part)(rest));
            }
        }
        Ok(0)
    }
}

/// Returns whether anything follows the zeros.
fn skip_zeros(packed: &mut Packed) -> io::Result<bool> {
    loop {
        let bytes = match packed.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        packed.consume(zeros);
    }
}
