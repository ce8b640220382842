//! Measured values, with the resolution at which they were measured.
//!
//! A [`Sample`] gives the likelihood of a law with that rounding allowed for, so that zeros and a
//! coarse clock do not bias the fit.

use ndarray::ArrayView1;
use ndarray_stats::SummaryStatisticsExt;
use serde::{Deserialize, Serialize};

use crate::law::{GAUSS, Law, Tails};

/// Values closer than this share of their size are one to the likelihood, which moves it by about
/// its square.
const POOLED: f64 = 0.002;
/// From this many ticks on, a value counts as exact.
const FINE: f64 = 48.0;
/// A cell spans at most this share of its distance from the largest value, where a bounded law may
/// have a pole.
const POOLED_NEAR_END: f64 = 0.02;
/// From about here on every float is a whole number, so that being one says nothing.
const LARGEST_WHOLE: f64 = 1e15;

/// The measured values, in brief.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// Their number.
    pub count: usize,
    /// Their mean: in seconds for intervals, in bytes for sizes.
    pub mean: f64,
    /// Their standard deviation over their mean.
    pub cv: f64,
    /// Their skewness, unless they are all equal.
    pub skewness: Option<f64>,
    /// Their excess kurtosis, which is 0 for a normal law.
    pub kurtosis: Option<f64>,
    /// How many are 0.
    pub zeros: usize,
    /// The step of which all are multiples, if there is one.
    pub resolution: Option<f64>,
}

/// How a true value became a measured one.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Rounding {
    /// It is exact, but for those below this, which became 0.
    Floor(f64),
    /// To the nearest multiple of this.
    Nearest(f64),
    /// It is the difference of two times on a clock with this tick, so it may be off by up to a
    /// tick.
    Clock(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Sample {
    /// Each distinct value, ascending, with the number of values up to and including it.
    pub steps: Vec<(f64, usize)>,
    /// The same with close values pooled, which makes the likelihood quick.
    cells: Vec<Cell>,
    pub rounding: Rounding,
    pub summary: Summary,
}

/// Some values that count as one.
#[derive(Debug, Clone)]
struct Cell {
    mean: f64,
    count: f64,
}

impl Summary {
    fn new(sorted: &[f64], rounding: Rounding) -> Self {
        let mut summary = Self {
            count: sorted.len(),
            mean: sorted[0],
            cv: 0.0,
            skewness: None,
            kurtosis: None,
            zeros: count_zeros(sorted),
            resolution: None,
        };
        // Equal values keep these exact figures, which sums would blur.
        if sorted.first() == sorted.last() {
            return summary;
        }
        let view = ArrayView1::from(sorted);
        summary.mean = view.sum() / sorted.len() as f64;
        summary.cv = view.std(0.0) / summary.mean;
        summary.skewness = view.skewness().ok();
        summary.kurtosis = view.kurtosis().ok().map(|kurtosis| kurtosis - 3.0);
        summary.resolution = rounding.tick();
        summary
    }
}

fn count_zeros(sorted: &[f64]) -> usize {
    sorted.partition_point(|&value| value == 0.0)
}

fn steps(sorted: &[f64]) -> Vec<(f64, usize)> {
    let mut steps = Vec::new();
    let mut seen = 0;
    for equal in sorted.chunk_by(f64::eq) {
        seen += equal.len();
        steps.push((equal[0], seen));
    }
    steps
}

/// Pools close values, but for those within a few ticks of 0, whose rounding matters.
fn cells(sorted: &[f64], tick: f64) -> Vec<Cell> {
    let largest = sorted[sorted.len() - 1];
    let median = sorted[sorted.len() / 2];
    let quartile_range = sorted[sorted.len() * 3 / 4] - sorted[sorted.len() / 4];
    let central_width = quartile_range * 10.0 * POOLED;
    let mut cells: Vec<Cell> = Vec::new();
    // The least value in the last cell.
    let mut start = 0.0;
    for equal in sorted.chunk_by(f64::eq) {
        let value = equal[0];
        let count = equal.len() as f64;
        // A narrow sample needs narrow cells.
        let by_spread = central_width.max(POOLED * (start - median).abs());
        let by_end = POOLED_NEAR_END * (largest - value);
        let width = (POOLED * start).min(by_spread).min(by_end);
        let is_close = start > FINE * tick && value - start < width;
        if is_close && let Some(cell) = cells.last_mut() {
            cell.count += count;
            cell.mean += (value - cell.mean) * count / cell.count;
        } else {
            cells.push(Cell { mean: value, count });
            start = value;
        }
    }
    cells
}

impl Sample {
    /// `sorted` holds a positive value and no negative one.
    pub fn new(sorted: &[f64], rounding: Rounding) -> Self {
        Self {
            steps: steps(sorted),
            cells: cells(sorted, rounding.tick().unwrap_or(0.0)),
            rounding,
            summary: Summary::new(sorted, rounding),
        }
    }

    /// Whether the values are not all equal.
    pub fn varies(&self) -> bool {
        self.steps.len() > 1
    }

    pub fn smallest(&self) -> f64 {
        self.steps[0].0
    }

    pub fn largest(&self) -> f64 {
        self.steps[self.steps.len() - 1].0
    }

    /// The step that holds this share of the values.
    pub fn step_at(&self, share: f64) -> usize {
        let wanted = share * self.summary.count as f64;
        let step = self
            .steps
            .partition_point(|&(_, seen)| (seen as f64) < wanted);
        step.min(self.steps.len() - 1)
    }

    /// The share of the values that lie in the steps before this one.
    pub fn share_before(&self, step: usize) -> f64 {
        match self.steps[..step].last() {
            Some(&(_, seen)) => seen as f64 / self.summary.count as f64,
            None => 0.0,
        }
    }

    pub fn half_tick(&self) -> f64 {
        self.summary.resolution.unwrap_or(0.0) / 2.0
    }

    /// The mean of `term` over the values, with a zero taken as a quarter of the resolution.
    pub fn mean_of(&self, term: impl Fn(f64) -> f64) -> f64 {
        let least = self.rounding.least_positive() / 4.0;
        self.mean_over_cells(|value| term(value.max(least)))
    }

    fn mean_over_cells(&self, term: impl Fn(f64) -> f64) -> f64 {
        let mut sum = 0.0;
        for cell in &self.cells {
            sum += cell.count * term(cell.mean);
        }
        sum / self.summary.count as f64
    }

    /// The chance that `law` is measured as at most `value`.
    pub fn up_to(&self, law: &Law, value: f64) -> Tails {
        if value < 0.0 {
            return Tails::from_lower(0.0);
        }
        match self.rounding {
            Rounding::Floor(floor) => law.tails(value.max(floor / 2.0)),
            Rounding::Clock(tick) if value < FINE * tick && has_density(law) => {
                mean_tails(law, value, tick)
            }
            Rounding::Clock(tick) | Rounding::Nearest(tick) => law.tails(value + tick / 2.0),
        }
    }

    /// The chance that it is measured as less than `value`.
    pub fn below(&self, law: &Law, value: f64) -> Tails {
        if value == 0.0 {
            return Tails::from_lower(0.0);
        }
        match self.rounding.tick() {
            Some(tick) => self.up_to(law, (value - tick).max(0.0)),
            None => law.tails(value.next_down()),
        }
    }

    /// The mean logarithm of the chance of each value; of its density, for exact values.
    pub fn ln_likelihood(&self, law: &Law) -> f64 {
        self.mean_over_cells(|value| self.ln_chance(law, value))
    }

    fn ln_chance(&self, law: &Law, value: f64) -> f64 {
        if has_density(law) {
            match self.rounding.tick() {
                // A bounded law may end within the tick of the largest value.
                Some(tick) if value > FINE * tick && value < self.largest() => {
                    return law.ln_density(value) + tick.ln();
                }
                None if value > 0.0 => return law.ln_density(value),
                _ => {}
            }
        }
        let chance = self.up_to(law, value).since(self.below(law, value));
        chance.max(0.0).ln()
    }
}

/// Of the laws that are fitted, only the constant has none.
fn has_density(law: &Law) -> bool {
    law.name() != "det"
}

/// The mean of the law's tails over the tick after `value`.
fn mean_tails(law: &Law, value: f64, tick: f64) -> Tails {
    let mut mean = Tails {
        lower: 0.0,
        upper: 0.0,
    };
    for (node, weight) in GAUSS.iter() {
        // Squaring the nodes crowds them at the start, where the density may have a pole.
        let tails = law.tails(value + tick * node * node);
        let weight = 2.0 * node * weight;
        mean.lower += weight * tails.lower;
        mean.upper += weight * tails.upper;
    }
    mean
}

impl Rounding {
    /// As the values themselves show it. Whole numbers are counts or bytes.
    pub fn of(sorted: &[f64]) -> Self {
        if sorted
            .iter()
            .all(|&value| value.fract() == 0.0 && value < LARGEST_WHOLE)
        {
            let step = common_divisor(sorted.iter().map(|&value| value as u64));
            return Self::Nearest(step as f64);
        }
        Self::Floor(sorted[count_zeros(sorted)])
    }

    /// The step of which all values are multiples, if there is one.
    pub fn tick(self) -> Option<f64> {
        match self {
            Self::Floor(_) => None,
            Self::Nearest(tick) | Self::Clock(tick) => Some(tick),
        }
    }

    /// The least value above 0 that can be measured.
    fn least_positive(self) -> f64 {
        match self {
            Self::Floor(least) | Self::Nearest(least) | Self::Clock(least) => least,
        }
    }
}

/// The greatest common divisor, which is 0 if all the values are.
pub(super) fn common_divisor(values: impl Iterator<Item = u64>) -> u64 {
    let mut divisor = 0;
    for value in values {
        divisor = gcd(value, divisor);
        if divisor == 1 {
            break;
        }
    }
    divisor
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
