//! Large allocations, asked for so that a refusal is an error and does not end the process.
//!
//! A buffer that grows with the input goes through [`reserve`]. Work that allocates in many places
//! states its budget to [`check`] before it starts.

use hurstkit_estimators::memory::{has_headroom_after, has_room, shortage};

use crate::{Error, Message, message};

/// Where a buffer cannot double, it grows by one part in this many.
const SMALL_GROWTH: usize = 8;

/// Memory that the system would not grant.
pub(crate) struct Shortage {
    bytes: usize,
}

impl Shortage {
    /// `work` is the subject of the message, as in "holding the series".
    pub fn error(self, work: &str, remedy: impl Into<Message>) -> Error {
        Error::data(self.message(work, remedy))
    }

    pub fn message(self, work: &str, remedy: impl Into<Message>) -> Message {
        let cause = shortage(work, self.bytes);
        message!("{cause}; {}, or allow more memory", remedy.into())
    }
}

/// Fails unless `bytes` more can be had now.
pub(crate) fn check(bytes: usize) -> Result<(), Shortage> {
    if has_room(bytes) {
        Ok(())
    } else {
        Err(Shortage { bytes })
    }
}

/// Makes room for `added` more items.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, added: usize) -> Result<(), Shortage> {
    if items.capacity() - items.len() >= added {
        return Ok(());
    }
    grow(items, added)
}

#[cold]
fn grow<T>(items: &mut Vec<T>, added: usize) -> Result<(), Shortage> {
    let length = items.len();
    let bytes_with = |more: usize| length.saturating_add(more).saturating_mul(size_of::<T>());
    for more in [added.max(length), added.max(length / SMALL_GROWTH)] {
        if items.try_reserve_exact(more).is_ok() && has_headroom_after(bytes_with(more)) {
            return Ok(());
        }
        items.shrink_to_fit();
    }
    Err(Shortage {
        bytes: bytes_with(added),
    })
}
