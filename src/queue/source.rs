//! Where a queue's arrivals come from, once any trace is read. It decides which methods apply.

use crate::trace::{PacketLog, Trace};

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// A law of intervals, an H, or both.
    Model,
    /// Counts per bin, which give only an H.
    Series(&'a Trace),
    /// Packets, which can be replayed too.
    Packets(&'a PacketLog),
}

impl<'a> Source<'a> {
    /// The series to measure H of.
    pub fn trace(self) -> Option<&'a Trace> {
        match self {
            Self::Model => None,
            Self::Series(trace) => Some(trace),
            Self::Packets(log) => Some(&log.trace),
        }
    }

    /// The packets to replay.
    pub fn log(self) -> Option<&'a PacketLog> {
        match self {
            Self::Packets(log) => Some(log),
            Self::Model | Self::Series(_) => None,
        }
    }
}
