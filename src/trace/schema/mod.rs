//! The third stage: which column of a table is the time, a value or a key, and what the rows are.

mod plan;
pub(crate) mod profile;
mod time_column;

pub(crate) use plan::{Plan, Request};
pub(crate) use time_column::Clock;
