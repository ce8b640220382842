//! How far a fitted law lies from the sample: Kolmogorov and Smirnov's distance, and Pearson's χ².

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::candidates::Model;
use super::sample::Sample;

const MOST_CELLS: f64 = 100.0;
/// Cochran's rule.
const FEWEST_EXPECTED: f64 = 5.0;

/// The largest gap between the two CDFs. Both rise, so most stretches can be ruled out from their ends.
pub(super) fn kolmogorov(model: &Model, sample: &Sample) -> f64 {
    let share = |step: Option<usize>| {
        step.map_or(0.0, |step| {
            sample.steps[step].1 as f64 / sample.summary.count as f64
        })
    };
    let mut largest = 0.0_f64;
    let mut stretches = std::collections::VecDeque::from([(0..sample.steps.len(), 0.0, 1.0)]);
    while let Some((steps, low, high)) = stretches.pop_front() {
        if steps.is_empty()
            || (share(Some(steps.end - 1)) - low).max(high - share(steps.start.checked_sub(1)))
                <= largest
        {
            continue;
        }
        let middle = steps.start.midpoint(steps.end);
        let [below, up_to] = model
            .around(sample, sample.steps[middle].0)
            .map(|tails| tails.lower);
        largest = largest
            .max((below - share(middle.checked_sub(1))).abs())
            .max((up_to - share(Some(middle))).abs());
        stretches.extend([
            (steps.start..middle, low, below),
            (middle + 1..steps.end, up_to, high),
        ]);
    }
    largest
}

/// Kolmogorov's limit law, with the correction of Stephens (1970).
pub(super) fn kolmogorov_p(distance: f64, count: usize) -> f64 {
    let root = (count as f64).sqrt();
    let scaled = distance * (root + 0.12 + 0.11 / root);
    let term =
        |k: i32| 2.0 * (-1.0_f64).powi(k - 1) * (-2.0 * (f64::from(k) * scaled).powi(2)).exp();
    if scaled < 0.15 {
        1.0
    } else {
        (1..=60).map(term).sum::<f64>().clamp(0.0, 1.0)
    }
}

/// Σ (observed − expected)²/expected over cells of about equal counts, its degrees of freedom and its p-value.
pub(super) fn pearson(model: &Model, sample: &Sample) -> Option<(f64, usize, f64)> {
    let count = sample.summary.count as f64;
    let wanted = (2.0 * count.powf(0.4)).min(MOST_CELLS) as usize;
    let (mut cells, mut seen, mut expected) = (Vec::new(), 0.0, 0.0);
    for (value, up_to) in
        (1..wanted).map(|cell| sample.steps[sample.step_at(cell as f64 / wanted as f64)])
    {
        let reached = count * model.around(sample, value)[1].lower;
        if reached - expected >= FEWEST_EXPECTED && count - reached >= FEWEST_EXPECTED {
            cells.push((up_to as f64 - seen, reached - expected));
            (seen, expected) = (up_to as f64, reached);
        }
    }
    cells.push((count - seen, count - expected));
    let statistic = cells
        .iter()
        .map(|(seen, expected)| (seen - expected).powi(2) / expected)
        .sum();
    let dof = cells.len().checked_sub(1 + model.parameters().len())?;
    Some((
        statistic,
        dof,
        ChiSquared::new(dof as f64).ok()?.sf(statistic),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The critical values of Smirnov's table.
    #[test]
    fn kolmogorovs_law() {
        for (scaled, p) in [(1.3581, 0.05), (1.6276, 0.01), (0.8276, 0.5)] {
            assert!((kolmogorov_p(scaled / 1e4, 100_000_000) - p).abs() < 1e-4);
        }
    }
}
