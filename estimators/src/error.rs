//! Why H could not be estimated: the one error type of this crate, and its wording.

use crate::finding::in_bins;
use crate::{Message, Method, Setting, memory, message};

/// Why H could not be estimated. Each message gives the cause and a remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", self.message())]
#[non_exhaustive]
pub enum Error {
    /// The series has too few values.
    #[non_exhaustive]
    TooShort {
        /// Values in the series.
        length: usize,
        /// The fewest that the method takes.
        needed: usize,
    },
    /// All values are equal.
    #[non_exhaustive]
    Constant {
        /// Values in the series.
        length: usize,
        /// The one value.
        value: f64,
    },
    /// A value is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// The first such place, counted from 0.
        index: usize,
        /// The value there.
        value: f64,
    },
    /// The values are so large that their sum overflows.
    Overflow,
    /// The scales are malformed, whatever the series.
    BadScales(String),
    /// The scales asked for do not suit this method on this series.
    #[non_exhaustive]
    ScalesOutOfRange {
        /// The method.
        method: Method,
        /// Its smallest scale.
        smallest: usize,
        /// Its largest scale on this series.
        largest: usize,
        /// Values in the series.
        length: usize,
    },
    /// The scales asked for hold fewer than two of the wavelet's.
    #[non_exhaustive]
    ScalesNotOctaves {
        /// Its largest scale on this series.
        largest: usize,
    },
    /// The statistic is zero at nearly every scale, as for an exactly periodic series.
    #[non_exhaustive]
    NoVariation {
        /// The method.
        method: Method,
    },
    /// The season is a duration, and the width of a bin is not known.
    SeasonWithoutStep,
    /// The season is shorter than two bins, or does not fit the series twice.
    #[non_exhaustive]
    SeasonOutOfRange {
        /// In bins.
        period: f64,
        /// Values in the series.
        length: usize,
    },
    /// Nothing is left of the series once its calendar is taken out.
    #[non_exhaustive]
    OnlySeason {
        /// In bins.
        period: f64,
    },
    /// No method has this name.
    #[non_exhaustive]
    UnknownMethod {
        /// The name given.
        name: String,
    },
    /// The system would not grant the memory that the methods need.
    #[non_exhaustive]
    OutOfMemory {
        /// Values in the series.
        length: usize,
        /// The bytes that were asked for.
        bytes: usize,
    },
}

impl Error {
    /// The message, with its remedies as values that a front end can spell in its own way.
    pub fn message(&self) -> Message {
        match self {
            Self::TooShort { length, needed } => {
                let plural = if *length == 1 { "" } else { "s" };
                message!(
                    "the series is too short: it has {length} value{plural}, and at least \
                     {needed} are needed; use a longer trace or narrower bins"
                )
            }
            Self::Constant { length, value } => message!(
                "the series is constant: all {length} values are {value}, and H measures \
                 variation; check that this is the right column"
            ),
            Self::NotFinite { index, value } => message!(
                "the series is not finite: the value at index {index} is {value}; drop it or \
                 fill it in"
            ),
            Self::Overflow => message!(
                "the values are too large to add up; divide them by a constant, which leaves H \
                 as it is"
            ),
            Self::BadScales(cause) => message!(
                "{cause}; give scales as a list, {}, or as a range, {}",
                Setting::Scales.to("8,16,32"),
                Setting::Scales.to("8..4096"),
            ),
            Self::ScalesOutOfRange {
                method,
                smallest,
                largest,
                length,
            } => message!(
                "{method} takes scales from {smallest} to {largest} on these {length} values; \
                 give {} at least two in that range, and list none outside it",
                Setting::Scales,
            ),
            Self::ScalesNotOctaves { largest } => message!(
                "the scales of wavelet are 2, 4, 8 and so on, here up to {largest}; give {} at \
                 least two of them",
                Setting::Scales,
            ),
            Self::NoVariation { method } => message!(
                "{method} finds no variation at most of its scales, so there is no slope to fit; \
                 the series is exactly periodic or almost constant, and has no H"
            ),
            Self::SeasonWithoutStep => message!(
                "the season is a duration, and this series has no times; give {} in bins, or the \
                 series' step with {}",
                Setting::Season,
                Setting::Bin,
            ),
            Self::SeasonOutOfRange { period, length } => message!(
                "a season must span at least 2 bins and come twice, and this one spans {} of the \
                 {length} values; give another {}, or {}",
                in_bins(*period),
                Setting::Season,
                Setting::Season.to("none"),
            ),
            Self::OnlySeason { period } => message!(
                "the series repeats exactly every {} bins, so it has no noise and no H; check \
                 that this is the right column",
                in_bins(*period),
            ),
            Self::OutOfMemory { length, bytes } => {
                let cause = memory::shortage(&format!("estimating H of {length} values"), *bytes);
                message!("{cause}; use wider bins or a shorter stretch, or allow more memory")
            }
            Self::UnknownMethod { name } => {
                message!("unknown method {name:?}; choose from {}", Method::names())
            }
        }
    }
}
