//! Stretches in which the value never changes: an idle link, or a stuck counter.
//!
//! [`find`] tells them from the idle periods of ordinary traffic. [`kept`] says what is left once
//! those that cannot be bridged are cut out, and [`bridge`] fills in the others.

mod bridge;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;

pub(super) use bridge::bridge;

/// An outage is this many times longer than any ordinary run. Of runs with a Pareto tail of index
/// α, the k-th longest is that far above the next with the chance 6^(−kα): 7% for the longest at
/// α = 1.5. A choice between such idle periods bridged and true outages left in.
const OUTSTANDING: usize = 6;
/// Shorter runs than this are not listed, which lets the search skip most of a series.
const LISTED: usize = 4;
/// The length that those are taken to have, that of a single tie. So no outage is under 12 bins.
const UNLISTED: usize = 2;
/// More long runs than these are the traffic's own pattern. A choice: it allows for a month of
/// nightly outages, and bounds the work of every later stage that asks whether a bin is in one.
const MOST: usize = 40;
/// A stretch is a stub if both the outage beside it and the whole of the traffic are this many
/// times longer. A choice: a stub is at most 5% of the values, given up to spare a bridge that
/// rests on few.
const STUB_PARTS: usize = 20;
/// An outage is cut out if it is longer than this part of all the traffic, so that no bridge makes
/// up over a third of a series. A choice: a cut breaks the phase of cycles, and a bridge has no
/// noise.
const BRIDGE_PARTS: usize = 2;

/// The runs of equal values that stand apart from all others by their length, in order of time.
///
/// Idle periods of every length, with no such gap among them, are how heavy-tailed traffic gets its
/// memory. They are not outages.
pub(super) fn find(values: &[f64]) -> Vec<Range<usize>> {
    let mut runs = longest(listed_runs(values), MOST + 1);
    let mut count = 0;
    for (rank, run) in runs.iter().enumerate().take(MOST) {
        let next = runs.get(rank + 1).map_or(UNLISTED, Range::len);
        if run.len() >= OUTSTANDING * next {
            count = rank + 1;
        }
    }
    runs.truncate(count);
    runs.sort_by_key(|run| run.start);
    runs
}

fn listed_runs(values: &[f64]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut at = 0;
    while at + 1 < values.len() {
        if values[at] != values[at + 1] {
            // A listed run has this many pairs of equal neighbours in a row, so one will be met.
            at += LISTED - 1;
            continue;
        }
        let run = run_around(values, at);
        at = run.end;
        if run.len() >= LISTED {
            runs.push(run);
        }
    }
    runs
}

fn run_around(values: &[f64], at: usize) -> Range<usize> {
    let is_same = |value: &&f64| **value == values[at];
    let before = values[..at].iter().rev().take_while(is_same).count();
    let onward = values[at..].iter().take_while(is_same).count();
    at - before..at + onward
}

/// The `count` longest, longest first.
fn longest(mut runs: Vec<Range<usize>>, count: usize) -> Vec<Range<usize>> {
    let by_length = |run: &Range<usize>| Reverse(run.len());
    // Sparse counts have a run every few bins, which are too many to sort.
    if runs.len() > count {
        runs.select_nth_unstable_by_key(count, by_length);
        runs.truncate(count);
    }
    runs.sort_by_key(by_length);
    runs
}

/// The stretches between the outages that cannot be bridged: those at an end, and those half as
/// long as all the traffic. A stub of a few values that lies beyond such a one is left out too.
pub(super) fn kept(length: usize, outages: &[Range<usize>]) -> Vec<Range<usize>> {
    let live = length - outages.iter().map(Range::len).sum::<usize>();
    let mut kept = Vec::new();
    let mut start = 0;
    // The longest stretch that is a stub beside the last outage that was cut.
    let mut stub_after_cut = 0;
    for outage in outages {
        let stub = live.min(outage.len()) / STUB_PARTS;
        let is_at_an_end = outage.start <= stub || length - outage.end <= stub;
        if is_at_an_end || BRIDGE_PARTS * outage.len() > live {
            if outage.start - start > stub {
                kept.push(start..outage.start);
            }
            start = outage.end;
            stub_after_cut = stub;
        }
    }
    if length - start > stub_after_cut {
        kept.push(start..length);
    }
    kept
}
