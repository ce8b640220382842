//! The distribution of the values: whether it is far from normal, and the map that makes it so.
//!
//! A rising function of a long-memory series has the same H (Taqqu 1975), but its spectrum gains
//! terms that hide it. Normal scores undo any such function, and tame spikes. [`Texture`] says
//! whether they are needed, [`normalise`] takes them, and [`is_discrete`] tells counts from the rest.

mod scores;
#[cfg(test)]
mod tests;
mod texture;

use std::ops::Range;

pub(super) use scores::normalise;
pub(super) use texture::Texture;

/// Steps of this share of the series cannot keep time with a cycle, as no number is further from
/// all simple fractions.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// The values that are searched for ties. A choice: more would show wider lattices, and cost more.
const SAMPLE_FOR_TIES: usize = 256;
/// With fewer distinct values than this share of the sample, the levels are few, however they are
/// spaced. A choice: a continuous law has a share of 1, and one idle half of the time has 1/2.
const FEW_LEVELS: f64 = 1.0 / 3.0;
/// With more distinct values than this share, a lattice is too fine to matter. A choice, which
/// trades large counts that are missed for rounded measurements that are taken for counts.
const FINE_LATTICE: f64 = 0.9;
/// How far a gap may lie from a whole number of steps. A choice, which leaves room for rounding in
/// print, while a gap off the lattice passes only once in 50.
const LATTICE_TOLERANCE: f64 = 0.01;

/// Whether the values take few levels, or lie on a lattice, as counts do.
pub(super) fn is_discrete(values: &[f64], outages: &[Range<usize>]) -> bool {
    let sample = sorted_sample(values, SAMPLE_FOR_TIES, outages);
    let mut gaps = Vec::new();
    for pair in sample.windows(2) {
        if pair[1] > pair[0] {
            gaps.push(pair[1] - pair[0]);
        }
    }
    let distinct = gaps.len() as f64 / sample.len() as f64;
    distinct < FEW_LEVELS || (distinct < FINE_LATTICE && is_lattice(&gaps))
}

/// Whether every gap is a multiple of the smallest.
fn is_lattice(gaps: &[f64]) -> bool {
    let step = gaps.iter().copied().fold(f64::MAX, f64::min);
    gaps.iter()
        .all(|gap| (gap / step - (gap / step).round()).abs() < LATTICE_TOLERANCE)
}

/// Up to `count` values from outside the outages, in rising order.
fn sorted_sample(values: &[f64], count: usize, outages: &[Range<usize>]) -> Vec<f64> {
    let mut sample = Vec::with_capacity(count.min(values.len()));
    for draw in 0..count.min(values.len()) {
        let place = if values.len() <= count {
            draw
        } else {
            ((draw as f64 * GOLDEN_RATIO).fract() * values.len() as f64) as usize
        };
        if !outages.iter().any(|outage| outage.contains(&place)) {
            sample.push(values[place]);
        }
    }
    sample.sort_unstable_by(f64::total_cmp);
    sample
}
