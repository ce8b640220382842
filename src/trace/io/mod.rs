//! The first stage: bytes as they arrive, from a file or a pipe, decompressed and decoded.
//!
//! It knows nothing of what the bytes mean. The parsers of `formats` borrow them from a
//! [`ByteBuffer`].

mod buffer;
mod encoding;
mod relay;
mod source;

pub(crate) use buffer::{BLOCK, ByteBuffer};
pub(crate) use encoding::TextSource;
pub(crate) use relay::{Control, GO_ON, STOP, relay};
pub(crate) use source::{Pass, Source};
