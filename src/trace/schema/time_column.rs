//! The form in which a column holds its times, and what they count from.

/// What the times of a trace count from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clock {
    /// Any origin; the times are shown as dates if they are large enough to be epoch times.
    Numeric,
    /// 1970 in UTC. `zone` is the offset of the first row, in nanoseconds.
    Utc { zone: i64 },
    /// 1970 on a wall clock, which may change with the seasons.
    Local,
}
