//! The third stage: which column of a table is the time, a value or a key, and what the rows are.

mod plan;
pub(crate) mod profile;

pub(crate) use plan::{Plan, Request};
