//! Things that a user should know about a result.

use serde::Serialize;

/// Something that a user should know about a result.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for programs, such as `trend` or `out-of-order`.
    pub code: &'static str,
    /// What was seen, what it does to the result, and what to try. The wording may change.
    pub message: String,
}

impl Warning {
    /// A warning with this code and message.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}
