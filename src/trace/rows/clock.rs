//! Wall clocks that change with the seasons, and the stretch of a trace to keep.

use chrono::{DateTime, Datelike, Timelike, Weekday};

use crate::trace::ReadOptions;
use crate::trace::options::{Anchor, Moment};
use crate::trace::rows::{Clock, RowContext, Tally};
use crate::units::{HOUR, MINUTE};
use crate::{Error, Result, Warning};

/// Takes the jumps out of local times, which must come in the order of the file.
#[derive(Default)]
pub(crate) struct ClockChanges {
    /// The time from one row to the next; 0 for packets.
    step: i64,
    previous: Option<i64>,
    shift: i64,
    seen: Tally,
}

impl ClockChanges {
    pub fn new(step: i64) -> Self {
        Self {
            step,
            ..Self::default()
        }
    }

    pub fn undo(&mut self, time: i64, place: u64) -> i64 {
        if let Some(previous) = self.previous.replace(time) {
            let jump = (time - previous).saturating_sub(self.step);
            let slack = if self.step == 0 {
                5 * MINUTE
            } else {
                (self.step / 2).min(5 * MINUTE)
            };
            if self.step <= HOUR
                && (jump.saturating_abs() - HOUR).abs() <= slack
                && clocks_may_change(previous + self.step.max(slack))
            {
                self.shift -= jump.signum() * HOUR;
                self.seen.add(place);
            }
        }
        time.saturating_add(self.shift)
    }

    pub fn warning(&self, context: &RowContext) -> Option<Warning> {
        self.seen.warn("clock-change", context, "jump", |jumps| {
            format!(
                "the local time has {jumps}, of one hour on a night when clocks change; it is taken for daylight saving, \
                 and undone. Times with a zone leave no doubt"
            )
        })
    }
}

/// Just after a full hour in the night to a Sunday, in spring or autumn.
fn clocks_may_change(time: i64) -> bool {
    let time = DateTime::from_timestamp_nanos(time);
    time.weekday() == Weekday::Sun
        && [3, 4, 9, 10, 11].contains(&time.month())
        && time.hour() <= 4
        && time.minute() <= 5
}

/// The times to keep: `from` and up to, but not, `to`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TimeRange {
    from: i64,
    to: i64,
}

impl TimeRange {
    pub const ALL: Self = Self {
        from: i64::MIN,
        to: i64::MAX,
    };

    pub fn new(options: &ReadOptions, start: i64, context: &RowContext) -> Self {
        let zone = if let Clock::Utc { zone } = context.clock {
            zone
        } else {
            0
        };
        let time = |moment: Moment| match moment.0 {
            Anchor::SinceStart(nanos) => start.saturating_add(nanos),
            Anchor::Utc(nanos) => nanos,
            Anchor::Local(nanos) => nanos.saturating_sub(zone),
        };
        Self {
            from: options.from.map_or(i64::MIN, time),
            to: options.to.map_or(i64::MAX, time),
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
        let (length, first, last) = (
            crate::units::rough_duration((last - first) as f64 / 1e9),
            context.time(first),
            context.time(last),
        );
        Err(Error::data(format!(
            "`--from` and `--to` keep nothing: the trace runs for {length}, from {first} to {last}; give a stretch within that"
        )))
    }
}
