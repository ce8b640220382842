//! How far a fitted law lies from the sample: Kolmogorov and Smirnov's distance, and Pearson's χ².

use std::collections::VecDeque;
use std::ops::Range;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::Model;
use super::sample::Sample;

/// More cells would only spread the test thinner.
const MOST_CELLS: f64 = 100.0;
/// Cochran's rule.
const FEWEST_EXPECTED: f64 = 5.0;
/// Below this scaled distance Kolmogorov's series converges slowly, and its sum is 1 to rounding.
const LEAST_SCALED_DISTANCE: f64 = 0.15;
/// Above that, later terms are lost in rounding.
const SERIES_TERMS: i32 = 60;

/// Some neighbouring steps of the sample, over which the model's CDF lies from `low` to `high`.
struct Unexamined {
    steps: Range<usize>,
    low: f64,
    high: f64,
}

/// The largest gap between the two CDFs. Both rise, so most steps are ruled out by their
/// neighbours.
pub(super) fn kolmogorov(model: &Model, sample: &Sample) -> f64 {
    let mut largest = 0.0_f64;
    let mut pending = VecDeque::from([Unexamined {
        steps: 0..sample.steps.len(),
        low: 0.0,
        high: 1.0,
    }]);
    while let Some(Unexamined { steps, low, high }) = pending.pop_front() {
        let most_above = sample.share_before(steps.end) - low;
        let most_below = high - sample.share_before(steps.start);
        if steps.is_empty() || most_above.max(most_below) <= largest {
            continue;
        }
        let middle = steps.start.midpoint(steps.end);
        let (value, _) = sample.steps[middle];
        let [below, up_to] = model.around(sample, value);
        largest = largest.max((below.lower - sample.share_before(middle)).abs());
        largest = largest.max((up_to.lower - sample.share_before(middle + 1)).abs());
        pending.push_back(Unexamined {
            steps: steps.start..middle,
            low,
            high: below.lower,
        });
        pending.push_back(Unexamined {
            steps: middle + 1..steps.end,
            low: up_to.lower,
            high,
        });
    }
    largest
}

/// Kolmogorov's limit law, with the correction of Stephens (1970).
pub(super) fn kolmogorov_p(distance: f64, count: usize) -> f64 {
    let root = (count as f64).sqrt();
    let scaled = distance * (root + 0.12 + 0.11 / root);
    if scaled < LEAST_SCALED_DISTANCE {
        return 1.0;
    }
    let mut p = 0.0_f64;
    let mut sign = 1.0;
    for k in 1..=SERIES_TERMS {
        p += 2.0 * sign * (-2.0 * (f64::from(k) * scaled).powi(2)).exp();
        sign = -sign;
    }
    p.clamp(0.0, 1.0)
}

pub(super) struct Pearson {
    /// Σ (observed − expected)²/expected.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub dof: usize,
    pub p: f64,
}

/// Over cells of about equal counts. `None` if they are too few for the model's parameters.
pub(super) fn pearson(model: &Model, sample: &Sample) -> Option<Pearson> {
    let count = sample.summary.count as f64;
    // The rule of Moore (1986).
    let wanted = (2.0 * count.powf(0.4)).min(MOST_CELLS) as usize;
    let mut terms = Vec::new();
    // The values in all the cells so far.
    let mut observed_before = 0.0;
    let mut expected_before = 0.0;
    for cell in 1..wanted {
        let step = sample.step_at(cell as f64 / wanted as f64);
        let (value, observed) = sample.steps[step];
        let observed = observed as f64;
        let [_, up_to] = model.around(sample, value);
        let expected = count * up_to.lower;
        if expected - expected_before >= FEWEST_EXPECTED && count - expected >= FEWEST_EXPECTED {
            terms.push(pearson_term(
                observed - observed_before,
                expected - expected_before,
            ));
            observed_before = observed;
            expected_before = expected;
        }
    }
    terms.push(pearson_term(
        count - observed_before,
        count - expected_before,
    ));
    let statistic = terms.iter().sum();
    let dof = terms.len().checked_sub(1 + model.parameters().len())?;
    let p = ChiSquared::new(dof as f64).ok()?.sf(statistic);
    Some(Pearson { statistic, dof, p })
}

fn pearson_term(observed: f64, expected: f64) -> f64 {
    (observed - expected).powi(2) / expected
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
