//! What a series is, in a word.

use std::fmt;

use serde::{Serialize, Serializer};

/// What a series is, in a word. It displays as its name in JSON, such as `long-memory`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// H is clearly above 0.5.
    LongMemory,
    /// H is 0.5, as nearly as can be told.
    ShortMemory,
    /// H is clearly below 0.5.
    AntiPersistent,
    /// The series wanders as a level or a running total does, so H does not describe it.
    NonStationary,
    /// The data allow more than one of these.
    Inconclusive,
}

impl Verdict {
    /// The name in JSON and tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::LongMemory => "long-memory",
            Self::ShortMemory => "short-memory",
            Self::AntiPersistent => "anti-persistent",
            Self::NonStationary => "non-stationary",
            Self::Inconclusive => "inconclusive",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
