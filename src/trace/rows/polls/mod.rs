//! The times of polls: values that were read at a steady pace, by a clock that is less steady.
//!
//! A poller's stamps drift, are rounded, repeat and skip. Each row is still one step of the series,
//! so the times serve only to order the rows, to measure the step, and to find the polls that were
//! missed. [`Timeline`] does the first, and [`Pace`] the other two.

mod missed;
mod pace;
mod repeats;
mod steps;
mod stretches;
mod timeline;

pub(super) use missed::{Gap, Schedule};
pub(super) use pace::Pace;
pub(super) use repeats::settle_repeats;
pub(super) use stretches::change_of_step;
pub(super) use timeline::{Timeline, is_in_order};
