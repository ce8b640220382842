//! The index a of a tail P(X > x) ∝ x^−a, from the peaks over a threshold (Pickands 1975).
//!
//! What exceeds a high threshold follows a Lomax law of the same index, exactly so for Pareto and Lomax
//! values. Hill's estimator would be far off for the latter.

use super::candidates::lomax;
use super::sample::{Rounding, Sample};

const FEWEST_PEAKS: usize = 100;
/// Thresholds must agree within this many standard errors.
const AGREEMENT: f64 = 3.0;
/// A larger index is no power law that a sample could show.
const LARGEST_INDEX: f64 = 20.0;

pub(super) struct Tail {
    pub index: f64,
    pub low: f64,
    /// Infinite if the tail may be exponential.
    pub high: f64,
    /// The values that it rests on.
    pub peaks: usize,
}

/// From the lowest threshold that agrees with all higher ones. `None` if the tail is light, or the sample small.
pub(super) fn index(sorted: &[f64], rounding: Rounding) -> Option<Tail> {
    let half_tick = rounding.tick().map_or(0.0, |tick| tick / 2.0);
    let counts = std::iter::successors(Some(sorted.len() / 2), |count| Some(count / 3))
        .take_while(|&count| count >= FEWEST_PEAKS);
    // The inverse of the index, its standard error (Smith 1987), and the peaks.
    let fit = |count: usize| {
        let threshold = sorted[sorted.len() - count - 1] + half_tick;
        let peaks = Vec::from_iter(
            sorted[sorted.partition_point(|&value| value <= threshold)..]
                .iter()
                .map(|value| value - threshold),
        );
        let sample = (peaks.len() >= FEWEST_PEAKS / 2)
            .then(|| Sample::new(&peaks, Rounding::Floor(peaks[0])))?;
        let inverse = lomax(&sample)
            .ok()
            .and_then(|law| law.shape())
            .map_or(0.0, f64::recip);
        Some((
            inverse,
            (1.0 + inverse) / (peaks.len() as f64).sqrt(),
            peaks.len(),
        ))
    };
    let fits: Vec<(f64, f64, usize)> = counts.filter_map(fit).collect();
    let holds = |&at: &usize| {
        fits[at..].iter().all(|higher| {
            (higher.0 - fits[at].0).abs()
                <= AGREEMENT * (1.0 + fits[at].0) / (higher.2 as f64).sqrt()
        })
    };
    let (inverse, se, peaks) = fits[(0..fits.len()).find(holds)?];
    let (low, high) = (
        (inverse + 1.96 * se).recip(),
        (inverse - 1.96 * se).max(0.0).recip(),
    );
    (inverse > LARGEST_INDEX.recip()).then(|| Tail {
        index: inverse.recip(),
        low,
        high,
        peaks,
    })
}
