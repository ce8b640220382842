//! The times that the options `from` and `to` keep.

use super::{Clock, RowContext};
use crate::trace::ReadOptions;
use crate::trace::options::{Anchor, Moment};
use crate::units::{rough_duration, seconds_of};
use crate::{Error, Result, Setting, message};

/// From `from` and up to, but not, `to`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TimeRange {
    from: i64,
    to: i64,
}

impl TimeRange {
    pub const ALL: Self = Self {
        from: i64::MIN,
        to: i64::MAX,
    };

    /// For a trace whose earliest row is at `start`.
    pub fn new(options: &ReadOptions, start: i64, context: &RowContext) -> Self {
        let zone = match context.clock {
            Clock::Utc { zone } => zone,
            _ => 0,
        };
        let time_of = |moment: Moment| match moment.0 {
            Anchor::SinceStart(nanos) => start.saturating_add(nanos),
            Anchor::Utc(nanos) => nanos,
            Anchor::Local(nanos) => nanos.saturating_sub(zone),
        };
        Self {
            from: options.from.map_or(i64::MIN, time_of),
            to: options.to.map_or(i64::MAX, time_of),
        }
    }

    #[inline]
    pub fn holds(self, time: i64) -> bool {
        (self.from..self.to).contains(&time)
    }

    /// Fails if nothing is kept of a trace that runs from `first` to `last`.
    pub fn check(self, kept: u64, first: i64, last: i64, context: &RowContext) -> Result<()> {
        if kept > 0 || self == Self::ALL {
            return Ok(());
        }
        let length = rough_duration(seconds_of(last - first));
        let first = context.time(first);
        let last = context.time(last);
        Err(Error::data(message!(
            "{} and {} keep nothing: the trace runs for {length}, from {first} to {last}; \
             give a stretch within that",
            Setting::From,
            Setting::To
        )))
    }
}
