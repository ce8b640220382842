//! What a user may say about a trace.

use std::str::FromStr;
use std::time::Duration;

use crate::choice::choice;
use crate::error::quoted;
use crate::trace::text::date;
use crate::units::{SECOND, nanos_of, parse_duration};
use crate::{Error, Progress, Result};

choice! {
    /// What the rows of a trace are.
    Kind, "kind" {
        /// Values per bin.
        Series = "series",
        /// A running total, such as an interface counter.
        Cumulative = "cumulative",
        /// One row per packet.
        Events = "events",
        /// Gaps between packets.
        Intervals = "intervals",
    }
}

choice! {
    /// What a bin counts.
    Measure, "measure" {
        /// Packets.
        Packets = "packets",
        /// Bytes on the wire.
        Bytes = "bytes",
    }
}

choice! {
    /// What becomes of empty or NaN values, and of absent rows.
    #[derive(Default)]
    Missing, "way to treat missing values" {
        /// The first is an error.
        #[default]
        Error = "error",
        /// They are left out, and the rest close up.
        Drop = "drop",
        /// They are 0.
        Zero = "zero",
        /// They lie on the line between their neighbours.
        Interpolate = "interpolate",
    }
}

choice! {
    /// The unit of numeric times and intervals.
    TimeUnit, "time unit" {
        /// Seconds.
        Seconds = "s",
        /// Milliseconds.
        Milliseconds = "ms",
        /// Microseconds.
        Microseconds = "us",
        /// Nanoseconds.
        Nanoseconds = "ns",
    }
}

choice! {
    /// How to read a date such as 01/02/2024.
    DateOrder, "date order" {
        /// 1 February.
        DayFirst = "dmy",
        /// January 2.
        MonthFirst = "mdy",
    }
}

choice! {
    /// The mark between a number's whole part and its fraction.
    Decimal, "decimal mark" {
        /// 1,234.5
        Point = "point",
        /// 1.234,5
        Comma = "comma",
    }
}

impl TimeUnit {
    pub(crate) fn nanos(self) -> i64 {
        match self {
            Self::Seconds => SECOND,
            Self::Milliseconds => 1_000_000,
            Self::Microseconds => 1000,
            Self::Nanoseconds => 1,
        }
    }
}

/// One end of a stretch of a trace. Parses from a duration since the start, such as `90s`, or from a
/// date and time, such as `2024-03-01T12:00:00Z`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moment(pub(crate) Anchor);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    SinceStart(i64),
    Utc(i64),
    /// In the zone of the trace's first row.
    Local(i64),
}

impl From<Duration> for Moment {
    fn from(since_start: Duration) -> Self {
        Self(Anchor::SinceStart(nanos_of(since_start)))
    }
}

impl FromStr for Moment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let dated = || {
            let stamp = date::parse(text.as_bytes())
                .filter(|stamp| stamp.has_date() && !stamp.needs_order())?;
            let nanos = stamp.nanos(DateOrder::DayFirst)?;
            Some(Self(if stamp.zone.is_some() {
                Anchor::Utc(nanos)
            } else {
                Anchor::Local(nanos)
            }))
        };
        parse_duration(text).ok().map(Self::from).or_else(dated).ok_or_else(|| {
            Error::usage(format!(
                "{} is neither a duration from the start, such as 90s, nor a date, such as 2024-03-01T12:00:00Z",
                quoted(text)
            ))
        })
    }
}

/// How to read a trace. Whatever is left unset is guessed, and [`Input`](super::Input) shows the guess.
///
/// ```
/// use hurstkit::trace::{Measure, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.bin = Some(hurstkit::parse_duration("10ms")?);
/// options.measure = Some(Measure::Bytes);
/// # Ok::<(), hurstkit::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What the rows are.
    pub kind: Option<Kind>,
    /// The column of values, by name or by position from 1.
    pub column: Option<String>,
    /// The column of times.
    pub time: Option<String>,
    /// The column of packet sizes.
    pub size: Option<String>,
    /// The unit of numeric times and intervals.
    pub time_unit: Option<TimeUnit>,
    /// How to read a date such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// How to read a number such as 1,234.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook, by name or by position from 1.
    pub sheet: Option<String>,
    /// The width of a bin. For a series with no times, its step.
    pub bin: Option<Duration>,
    /// The start of the stretch to keep.
    pub from: Option<Moment>,
    /// Its end, which is not kept.
    pub to: Option<Moment>,
    /// What a bin counts; packets when unset.
    pub measure: Option<Measure>,
    /// What becomes of missing values.
    pub missing: Missing,
    /// Follows the reading.
    pub progress: Progress,
    /// Leaves missing values as NaN in place of the error, so that only the windows that hold one fail.
    pub(crate) keeps_gaps: bool,
}

impl ReadOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if self.bin == Some(Duration::ZERO) {
            return Err(Error::usage(
                "a bin is at least 1ns wide; give a width such as `--bin 10ms`",
            ));
        }
        use Anchor::*;
        match (self.from.map(|from| from.0), self.to.map(|to| to.0)) {
            (Some(SinceStart(from)), Some(SinceStart(to)))
            | (Some(Utc(from)), Some(Utc(to)))
            | (Some(Local(from)), Some(Local(to)))
                if from >= to =>
            {
                Err(Error::usage(
                    "`--from` is not before `--to`, so nothing would be kept; swap them",
                ))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn bin_nanos(&self) -> Option<i64> {
        self.bin.map(nanos_of)
    }
}
