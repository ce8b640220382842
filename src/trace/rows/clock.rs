//! Wall clocks that change with the seasons.
//!
//! A time with no zone jumps by an hour twice a year. Left in, that would be an outage in spring
//! and an hour of double traffic in autumn.

use chrono::{DateTime, Datelike, Timelike, Weekday};

use super::{RowContext, Tally};
use crate::Warning;
use crate::units::{HOUR, MINUTE};

/// A jump is one of an hour if it is this near to that, since no row need fall on the very change.
const SLACK: i64 = 5 * MINUTE;
/// Clocks change in these months, in one hemisphere or the other.
const MONTHS_OF_CHANGE: [u32; 5] = [3, 4, 9, 10, 11];
/// And no later in the night than at this hour.
const LAST_HOUR_OF_CHANGE: u32 = 4;
/// Among packets that are further apart than this on average, a gap of an hour is no rarity.
const LONGEST_MEAN_GAP: i64 = 10 * MINUTE;

/// One jump of a wall clock.
#[derive(Clone, Copy)]
pub(crate) struct ClockChange {
    /// The first time after it, on the clock that never changes.
    pub at: i64,
    /// What it adds to the later times to put them on that clock.
    pub shift: i64,
}

/// Takes the jumps out of local times, which must come in the order of the file.
#[derive(Default)]
pub(super) struct ClockChanges {
    /// The time from one row to the next; 0 for packets.
    step: i64,
    previous: Option<i64>,
    /// The gaps between the rows so far that are no jumps: their count and their sum.
    gaps: i64,
    span: i64,
    /// What is added to the times to undo the jumps so far.
    shift: i64,
    jumps: Tally,
}

impl ClockChanges {
    pub fn new(step: i64) -> Self {
        Self {
            step,
            ..Self::default()
        }
    }

    /// Puts the next time on a clock that never changes. Returns the jump, if one comes before it.
    pub fn undo(&mut self, time: &mut i64, place: u64) -> Option<ClockChange> {
        let previous = self.previous.replace(*time)?;
        let jump = (*time - previous).saturating_sub(self.step);
        let is_change = self.is_change(previous, jump);
        let shift = if is_change { -jump.signum() * HOUR } else { 0 };
        self.shift += shift;
        *time = time.saturating_add(self.shift);
        if !is_change {
            self.gaps += 1;
            self.span = self.span.saturating_add(jump);
            return None;
        }
        self.jumps.add(place);
        Some(ClockChange { at: *time, shift })
    }

    /// What is added to the present times.
    pub fn shift(&self) -> i64 {
        self.shift
    }

    fn is_change(&self, previous: i64, jump: i64) -> bool {
        let slack = match self.step {
            0 => SLACK,
            step => SLACK.min(step / 2),
        };
        let is_an_hour = (jump.saturating_abs() - HOUR).abs() <= slack;
        is_an_hour && self.would_show_a_jump() && clocks_may_change(previous + self.step.max(slack))
    }

    /// Whether the rows are so close together that an hour stands out among their steps.
    fn would_show_a_jump(&self) -> bool {
        match self.step {
            0 => self.gaps > 0 && (self.span / self.gaps).saturating_abs() <= LONGEST_MEAN_GAP,
            step => step <= HOUR,
        }
    }

    pub fn warning(&self, context: &RowContext) -> Option<Warning> {
        let jumps = self.jumps.describe("jump", context)?;
        let message = format!(
            "the local time has {jumps}, of one hour on a night when clocks change; it is taken \
             for daylight saving, and undone. Times with a zone leave no doubt"
        );
        Some(Warning::new("clock-change", message))
    }
}

/// Just after a full hour in the night to a Sunday, in spring or autumn.
fn clocks_may_change(time: i64) -> bool {
    let time = DateTime::from_timestamp_nanos(time);
    time.weekday() == Weekday::Sun
        && MONTHS_OF_CHANGE.contains(&time.month())
        && time.hour() <= LAST_HOUR_OF_CHANGE
        && i64::from(time.minute()) <= SLACK / MINUTE
}
