//! What a user may say about a batch.

use std::str::FromStr;
use std::time::Duration;

use crate::trace::{Kind, ReadOptions};
use crate::{Error, Method, Options, Result, parse_duration};

/// A length along a series. Parses from a whole number of bins, or from a duration with its unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Span {
    /// This many bins.
    Bins(usize),
    /// The nearest whole number of bins to this.
    Duration(Duration),
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse() {
            Ok(bins) => Ok(Self::Bins(bins)),
            Err(_) if text.trim().ends_with(char::is_alphabetic) => {
                parse_duration(text).map(Self::Duration)
            }
            Err(_) => Err(Error::usage(format!(
                "{text:?} is neither a whole number of bins nor a duration such as 1h"
            ))),
        }
    }
}

impl Span {
    pub(super) fn bins(self, bin_s: Option<f64>) -> Result<usize> {
        match (self, bin_s) {
            (Self::Bins(bins), _) => Ok(bins),
            (Self::Duration(span), Some(bin)) => {
                Ok(((span.as_secs_f64() / bin).round() as usize).max(1))
            }
            (Self::Duration(_), None) => Err(Error::data(
                "this series has no times; give its step with `--bin`, or `--window` and `--step` in bins",
            )),
        }
    }
}

/// How to cut the input into series, and how to estimate each.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BatchOptions {
    /// The methods; `auto` by default.
    pub methods: Vec<Method>,
    /// Their settings.
    pub estimate: Options,
    /// How to read the input. Its `progress` follows the whole batch.
    pub read: ReadOptions,
    /// The key columns, whose values tell the groups apart.
    pub by: Vec<String>,
    /// The columns of values; if empty, every numeric column that is neither key, time nor row number.
    pub columns: Vec<String>,
    /// The length of a rolling window.
    pub window: Option<Span>,
    /// From the start of one window to the next; a whole window if unset.
    pub step: Option<Span>,
    /// The threads to work on; all cores if unset. The results do not depend on it.
    pub threads: Option<usize>,
    /// Not for users: it lets the parts of a Dask frame share one guess.
    #[doc(hidden)]
    pub guessed_kind: Option<Kind>,
}

impl Default for BatchOptions {
    fn default() -> Self {
        let (methods, estimate, read) =
            (vec![Method::Auto], Options::new(), ReadOptions::default());
        Self {
            methods,
            estimate,
            read,
            by: Vec::new(),
            columns: Vec::new(),
            window: None,
            step: None,
            threads: None,
            guessed_kind: None,
        }
    }
}

impl BatchOptions {
    pub(super) fn check(&self) -> Result<()> {
        let is_nothing =
            |span| matches!(span, Some(Span::Bins(0) | Span::Duration(Duration::ZERO)));
        let repeats = |names: &[String]| {
            names
                .iter()
                .enumerate()
                .any(|(at, name)| names[..at].contains(name))
        };
        Error::unless([
            (
                !self.methods.is_empty(),
                "give `--method` at least one method",
            ),
            (
                !is_nothing(self.window) && !is_nothing(self.step),
                "give `--window` and `--step` at least one bin",
            ),
            (
                self.step.is_none() || self.window.is_some(),
                "`--step` moves a window; give `--window` too",
            ),
            (
                self.threads
                    .is_none_or(|threads| (1..=1024).contains(&threads)),
                "give `--threads` from 1 to 1024",
            ),
            (
                !repeats(&self.by),
                "`--by` names a column twice; name each once",
            ),
        ])?;
        self.read.check()
    }
}
