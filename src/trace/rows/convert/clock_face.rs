//! What the run of a written clock shows, and no single cell: a leap second, which is undone, and
//! a clock of 12 hours or of one hour, which is refused.

use chrono::{DateTime, Datelike};
use memchr::memmem;

use super::Complaint;
use super::rollover::Direction;
use crate::error::quoted;
use crate::trace::formats::Chunk;
use crate::trace::rows::NO_TIME;
use crate::trace::text::{Span, number};
use crate::units::{DAY, HOUR, MINUTE, SECOND};
use crate::{Setting, message};

/// A clock that starts again goes on from where it was, within this much or two of its steps.
const NEARLY_AT_ONCE: i64 = 10 * MINUTE;

/// Notices a clock that goes from 12:59 to 01:00.
#[derive(Default)]
pub(super) struct TwelveHours {
    /// An hour has come that no 12-hour clock shows.
    is_ruled_out: bool,
    previous: Option<i64>,
    last_step: i64,
}

impl TwelveHours {
    /// The row at which the clock starts again, if it does.
    pub fn find(&mut self, times: &[i64], direction: &Direction) -> Option<usize> {
        let hour = |time: i64| time.rem_euclid(DAY) / HOUR;
        let is_beyond = |&time: &i64| time != NO_TIME && !(1..=12).contains(&hour(time));
        self.is_ruled_out = self.is_ruled_out || times.iter().any(is_beyond);
        if self.is_ruled_out {
            return None;
        }
        for (row, &time) in times.iter().enumerate() {
            if time == NO_TIME {
                continue;
            }
            let Some(previous) = self.previous.replace(time) else {
                continue;
            };
            let step = direction.sign() * (time - previous);
            let reach = NEARLY_AT_ONCE.max(self.last_step.saturating_mul(2));
            let leaves_twelve = hour(previous.max(time)) == 12;
            if leaves_twelve && step < -6 * HOUR && (0..=reach).contains(&(step + 12 * HOUR)) {
                return Some(row);
            }
            self.last_step = step;
        }
        None
    }
}

pub(super) fn twelve_hours(chunk: &Chunk, spans: &[Span], row: usize) -> Complaint {
    let message = format!(
        "at {} the clock starts again, so it has 12 hours, and no AM or PM that can be read; \
         write the times with 24 hours",
        quoted(&chunk.string(spans[row]))
    );
    Complaint::new(row, message)
}

/// Notices a clock that goes from 59:59 to 00:00, as Excel saves a time with a fraction.
#[derive(Default)]
pub(super) struct OneHour {
    previous_minute: Option<i64>,
}

impl OneHour {
    pub fn check(&mut self, chunk: &Chunk, spans: &[Span]) -> Result<(), Complaint> {
        for (row, &span) in spans.iter().enumerate() {
            let Some(minute) = first_of_two_fields(chunk.cell(span)) else {
                continue;
            };
            let previous = self.previous_minute.replace(minute).unwrap_or(minute);
            // Hours of the day never move by so many.
            if previous.max(minute) < 60 && (previous - minute).abs() > 45 {
                let message = message!(
                    "at {} the clock starts again, so it shows only minutes and seconds; write \
                     the times with their hours, or name another column with {}",
                    quoted(&chunk.string(span)),
                    Setting::Time
                );
                return Err(Complaint::new(row, message));
            }
        }
        Ok(())
    }
}

fn first_of_two_fields(cell: &[u8]) -> Option<i64> {
    match cell {
        [_, _, b':', _, _] | [_, _, b':', _, _, b'.', ..] => number::whole(&cell[..2]),
        [_, b':', _, _] | [_, b':', _, _, b'.', ..] => number::whole(&cell[..1]),
        _ => None,
    }
}

/// Makes room for 23:59:60, which is read as the same second as the 00:00:00 after it.
#[derive(Default)]
pub(super) struct LeapSeconds {
    /// The last row, if it lay in the first second of an hour: that second, and whether it was
    /// written as the 60th of the minute before.
    previous: Option<(i64, bool)>,
    shift: i64,
}

impl LeapSeconds {
    /// `spans` are the cells that hold the clock.
    pub fn make_room(&mut self, chunk: &Chunk, spans: &[Span], times: &mut [i64]) {
        for (time, &span) in times.iter_mut().zip(spans) {
            if *time == NO_TIME {
                continue;
            }
            let past_hour = time.rem_euclid(HOUR);
            if past_hour < SECOND {
                self.follow(*time - past_hour, chunk.cell(span));
            } else {
                self.previous = None;
            }
            *time = time.saturating_add(self.shift);
        }
    }

    fn follow(&mut self, second: i64, cell: &[u8]) {
        let is_leap = memmem::find(cell, b"59:60").is_some() && may_leap(second, cell);
        if let Some((previous, was_leap)) = self.previous.replace((second, is_leap))
            && previous == second
        {
            self.shift += (i64::from(was_leap) - i64::from(is_leap)) * SECOND;
        }
    }
}

/// Leap seconds end June or December. At any other time, 60 is a writer's rounding of 59.9996.
fn may_leap(second: i64, cell: &[u8]) -> bool {
    let date = DateTime::from_timestamp_nanos(second);
    let ends_half_year = matches!((date.month(), date.day()), (12, 31) | (6, 30) | (1 | 7, 1));
    ends_half_year || cell.starts_with(b"23:59:60")
}
