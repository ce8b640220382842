//! Why H could not be estimated.

use crate::Method;

/// Why H could not be estimated. Each message gives the cause and a remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The series has too few values.
    #[error(
        "the series is too short: it has {length} value{}, and at least {needed} are needed; \
         use a longer trace or narrower bins",
        if *length == 1 { "" } else { "s" }
    )]
    #[non_exhaustive]
    TooShort {
        /// Values in the series.
        length: usize,
        /// The fewest that the method takes.
        needed: usize,
    },
    /// All values are equal.
    #[error(
        "the series is constant: all {length} values are {value}, and H measures variation; \
         check that this is the right column"
    )]
    #[non_exhaustive]
    Constant {
        /// Values in the series.
        length: usize,
        /// The one value.
        value: f64,
    },
    /// A value is NaN or infinite.
    #[error(
        "the series is not finite: the value at index {index} is {value}; drop it or fill it in"
    )]
    #[non_exhaustive]
    NotFinite {
        /// The first such place, counted from 0.
        index: usize,
        /// The value there.
        value: f64,
    },
    /// The values are so large that their sum overflows.
    #[error(
        "the values are too large to add up; divide them by a constant, which leaves H as it is"
    )]
    Overflow,
    /// The scales are malformed, whatever the series.
    #[error("{0}; give scales as a list, `--scales 8,16,32`, or as a range, `--scales 8..4096`")]
    BadScales(String),
    /// The scales asked for do not suit this method on this series.
    #[error(
        "{method} takes scales from {smallest} to {largest} on these {length} values; \
         give `--scales` at least two in that range, and list none outside it"
    )]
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
    #[error(
        "the scales of wavelet are 2, 4, 8 and so on, here up to {largest}; give `--scales` at least two of them"
    )]
    #[non_exhaustive]
    ScalesNotOctaves {
        /// Its largest scale on this series.
        largest: usize,
    },
    /// The statistic is zero at nearly every scale, as for an exactly periodic series.
    #[error(
        "{method} finds no variation at most of its scales, so there is no slope to fit; \
         the series is exactly periodic or almost constant, and has no H"
    )]
    #[non_exhaustive]
    NoVariation {
        /// The method.
        method: Method,
    },
    /// No method has this name.
    #[error("unknown method {name:?}; choose from {}", Method::names())]
    #[non_exhaustive]
    UnknownMethod {
        /// The name given.
        name: String,
    },
}
