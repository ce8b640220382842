//! Times that leave out their day or their year, which is counted here from the order of the rows.

use crate::trace::rows::NO_TIME;
use crate::units::{DAY, HOUR};
use crate::{Setting, Warning, message};

/// A time of day that goes back further than this is nearer as a time of the next day.
const NEXT_DAY_FALL: i64 = 12 * HOUR;
/// One that leaps further than this is a late row from before the midnight that was just crossed.
const DAY_BEFORE_LEAP: i64 = 23 * HOUR;
/// Some clocks call the first hour 24. One that gets this far counts on, and has no midnight.
const PAST_ANY_DAY: i64 = 25 * HOUR;
/// So many more steps one way than the other show the order of the rows.
const DECISIVE_LEAD: i64 = 16;

/// Whether the rows come oldest or newest first.
#[derive(Default)]
pub(super) struct Direction {
    /// The steps forwards, less those backwards.
    lead: i64,
}

impl Direction {
    pub fn observe(&mut self, times: &[i64]) {
        if self.lead.abs() >= DECISIVE_LEAD {
            return;
        }
        for &[before, after] in times.array_windows() {
            // A longer step may be a clock that starts again.
            if before != NO_TIME && after != NO_TIME && before.abs_diff(after) < 6 * HOUR as u64 {
                self.lead += (after - before).signum();
            }
        }
    }

    /// 1 for oldest first, and -1 for newest first.
    pub fn sign(&self) -> i64 {
        if self.lead < 0 { -1 } else { 1 }
    }
}

/// Counts the days of a clock that shows no date.
#[derive(Default)]
pub(super) struct Midnights {
    previous: Option<i64>,
    /// Negative if the rows come newest first.
    crossed: i64,
}

impl Midnights {
    pub fn add_days(&mut self, times: &mut [i64], direction: &Direction) {
        let sign = direction.sign();
        for time in times {
            if *time == NO_TIME {
                continue;
            }
            if let Some(previous) = self.previous.replace(*time)
                && previous.max(*time) < PAST_ANY_DAY
            {
                let onward = sign * (*time - previous);
                if onward < -NEXT_DAY_FALL {
                    self.crossed += sign;
                } else if onward > DAY_BEFORE_LEAP && self.crossed != 0 {
                    self.crossed -= sign;
                }
            }
            *time = time.saturating_add(self.crossed.saturating_mul(DAY));
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        if self.crossed == 0 {
            return None;
        }
        Some(Warning::new(
            "midnight",
            "the times have no date and cross midnight; each time that they do, a day is added",
        ))
    }
}

/// `text::date` puts a date with no year in 1971, and 29 February in 1972.
const START_OF_1971: i64 = 365 * DAY;
const PLAIN_YEAR: i64 = 365 * DAY;
const LEAP_YEAR: i64 = 366 * DAY;
/// From New Year to the day after 28 February.
const TO_LEAP_DAY: i64 = 59 * DAY;

/// Counts the years of a system log. A year is a leap year if a row is dated 29 February.
#[derive(Default)]
pub(super) struct Years {
    previous: Option<Dated>,
    /// Counted from that of the first row, as is `leap_year`.
    year: i64,
    leap_year: Option<i64>,
}

#[derive(Clone, Copy)]
struct Dated {
    /// From the first New Year, in a calendar of leap years only.
    position: i64,
    time: i64,
}

impl Years {
    /// Puts each time as near to the one before as its date allows.
    pub fn add_years(&mut self, times: &mut [i64]) {
        for time in times {
            if *time == NO_TIME {
                continue;
            }
            let position = self.position_of(*time);
            if let Some(previous) = self.previous {
                let step = position - previous.position;
                let unused = self.unused_leap_day(previous.position, position);
                *time = previous.time.saturating_add(step - step.signum() * unused);
            }
            self.previous = Some(Dated {
                position,
                time: *time,
            });
        }
    }

    fn position_of(&mut self, time: i64) -> i64 {
        /// No log spans this many years, and so many still fit in nanoseconds.
        const MOST_YEARS: i64 = 100;
        let since_new_year = time - START_OF_1971;
        let is_leap_day = since_new_year > PLAIN_YEAR + DAY;
        let within_year = match since_new_year {
            _ if is_leap_day => (since_new_year - PLAIN_YEAR).min(LEAP_YEAR),
            ..TO_LEAP_DAY => since_new_year.max(-DAY),
            _ => since_new_year + DAY,
        };
        if let Some(previous) = self.previous {
            let step = self.year * LEAP_YEAR + within_year - previous.position;
            if step.abs() > LEAP_YEAR / 2 {
                self.year = (self.year - step.signum()).clamp(-MOST_YEARS, MOST_YEARS);
            }
        }
        if is_leap_day {
            self.leap_year = Some(self.year);
        }
        self.year * LEAP_YEAR + within_year
    }

    /// A day, if the end of February lies between two positions in a year that is no leap year.
    fn unused_leap_day(&self, from: i64, to: i64) -> i64 {
        let last_march = |position: i64| (position - TO_LEAP_DAY - DAY).div_euclid(LEAP_YEAR);
        let year = last_march(from.max(to));
        let is_crossed = year != last_march(from.min(to));
        if is_crossed && self.leap_year != Some(year) {
            DAY
        } else {
            0
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        if self.year == 0 && self.leap_year.is_none() {
            return None;
        }
        let message = message!(
            "the dates have no year, and pass New Year or 29 February; the rows keep their \
             spacing, but the calendar is made up, so give any {} and {} as durations",
            Setting::From,
            Setting::To
        );
        Some(Warning::saying("guess", message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::{MINUTE, SECOND};

    #[test]
    fn a_late_row_from_before_midnight_keeps_its_day() {
        let mut times = [DAY - MINUTE, MINUTE, NO_TIME, DAY - SECOND, HOUR];
        Midnights::default().add_days(&mut times, &Direction::default());
        let expected = [
            DAY - MINUTE,
            DAY + MINUTE,
            NO_TIME,
            DAY - SECOND,
            DAY + HOUR,
        ];
        assert_eq!(times, expected);
    }
}
