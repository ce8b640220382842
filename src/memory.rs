//! Large allocations, asked for so that a refusal is an error and does not end the process.
//!
//! A buffer that grows with the input goes through [`reserve`]. Work that allocates in many places
//! states its budget to [`check`] before it starts, or keeps a [`Tally`] as it goes.

use hurstkit_estimators::memory::{LEAST_ASKED, has_room, has_room_after, shortage};

pub(crate) use hurstkit_estimators::memory::for_estimates;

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

/// What a collection of many buffers holds, any of which may double at any time.
#[derive(Default)]
pub(crate) struct Tally {
    bytes: usize,
}

impl Tally {
    /// Counts `bytes` more, and now and then makes sure that the whole could double.
    pub fn add(&mut self, bytes: usize) -> Result<(), Shortage> {
        let before = self.bytes;
        self.bytes = before.saturating_add(bytes);
        if self.bytes / LEAST_ASKED == before / LEAST_ASKED {
            return Ok(());
        }
        check(self.bytes)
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
    let least = added.max(length / SMALL_GROWTH);
    for more in [added.max(length), least] {
        if items.try_reserve_exact(more).is_ok() && has_room_after(more * size_of::<T>()) {
            return Ok(());
        }
        items.shrink_to_fit();
    }
    Err(Shortage {
        bytes: least.saturating_mul(size_of::<T>()),
    })
}
