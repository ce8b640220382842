//! The signs that values are a running total, and not the increments that the methods want.
//!
//! A load whose level wanders has an H above 1 as well, and differencing it would measure the
//! wrong thing. So only these signs lead to that advice, from a method or from a reader of files.

use std::fmt;

/// The signs show in the first values, so a long series costs no more than this many.
const MOST_JUDGED: usize = 16_384;
/// Fewer values than this may rise by chance.
const FEWEST_TO_JUDGE: usize = 32;
/// A counter rises at least this many times as often as it wraps. Traffic falls about as often as
/// it rises.
const RISES_PER_FALL: usize = 4;
/// And it rises at one step in this many, even on a quiet link. A level that is set a few times
/// does not.
const STEPS_PER_RISE: usize = 5;
/// A counter that wraps at nearly every poll takes all its values, and comes this near to both 0
/// and its limit.
const NEAR_THE_ENDS: f64 = 0.02;
/// The mean square of a walk's steps is below this share of its variance. The share is about 6/n
/// for a random walk of n steps, and 2 for white noise.
const SMALL_STEPS: f64 = 0.1;

/// Not for users. Why values look like a running total. It displays as a clause about them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    /// They hardly ever fall.
    Rising,
    /// They fill the range of a counter of 32 bits.
    FullCounter,
    /// They move in small steps and go below zero, which no load does.
    Walk,
}

impl Sign {
    /// The sign of a counter, which is enough by itself.
    pub fn of_counter(values: &[f64]) -> Option<Self> {
        let sample = sample(values)?;
        if hardly_falls(sample) {
            Some(Self::Rising)
        } else if fills_a_counter(sample) {
            Some(Self::FullCounter)
        } else {
            None
        }
    }

    /// Any sign, in values whose H has reached 1.
    pub(crate) fn of_wandering(values: &[f64]) -> Option<Self> {
        if let Some(sign) = Self::of_counter(values) {
            return Some(sign);
        }
        is_signed_walk(sample(values)?).then_some(Self::Walk)
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rising => "it hardly ever falls",
            Self::FullCounter => "it fills the range of a counter of 32 bits",
            Self::Walk => "it moves in small steps and goes below zero",
        })
    }
}

fn sample(values: &[f64]) -> Option<&[f64]> {
    let sample = &values[..values.len().min(MOST_JUDGED)];
    (sample.len() >= FEWEST_TO_JUDGE).then_some(sample)
}

fn hardly_falls(values: &[f64]) -> bool {
    let mut rises = 0;
    let mut falls = 0;
    for [before, after] in values.array_windows() {
        rises += usize::from(after > before);
        falls += usize::from(after < before);
    }
    rises >= RISES_PER_FALL * falls && rises * STEPS_PER_RISE >= values.len()
}

fn fills_a_counter(values: &[f64]) -> bool {
    let limit = 2_f64.powi(32);
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min) / limit;
    let highest = values.iter().copied().fold(0.0, f64::max) / limit;
    (0.0..NEAR_THE_ENDS).contains(&lowest) && (1.0 - NEAR_THE_ENDS..1.0).contains(&highest)
}

fn is_signed_walk(values: &[f64]) -> bool {
    if values.iter().all(|&value| value >= 0.0) {
        return false;
    }
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let mut squared_steps = 0.0;
    let mut squared_deviations = 0.0;
    for [before, after] in values.array_windows() {
        squared_steps += (after - before).powi(2);
        squared_deviations += (after - mean).powi(2);
    }
    squared_steps < SMALL_STEPS * squared_deviations
}
