//! Measured values, with the resolution at which they were measured.

use ndarray::ArrayView1;
use ndarray_stats::SummaryStatisticsExt;
use serde::Serialize;

use crate::law::{GAUSS, Law, Tails};

/// Values closer than this share of their size are one to the likelihood, which moves it by about its square.
const POOLED: f64 = 0.002;
/// From this many ticks on, a value counts as exact.
const FINE: f64 = 48.0;

/// The measured values, in brief.
#[derive(Debug, Clone, Serialize)]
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
    /// It is the difference of two times on a clock with this tick, so it may be off by up to a tick.
    Clock(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Sample {
    /// Each distinct value, ascending, with the number of values up to and including it.
    pub steps: Vec<(f64, usize)>,
    /// Values with their counts, close ones pooled.
    cells: Vec<(f64, f64)>,
    pub rounding: Rounding,
    pub summary: Summary,
}

impl Sample {
    /// `sorted` holds a positive value and no negative one.
    pub fn new(sorted: &[f64], rounding: Rounding) -> Self {
        let (mut steps, mut cells, mut seen) = (Vec::new(), Vec::<(f64, f64)>::new(), 0);
        let (mut opened, tick, last) = (
            -1.0,
            rounding.tick().unwrap_or(0.0),
            sorted[sorted.len() - 1],
        );
        // A narrow sample needs narrow cells.
        let widest = (sorted[sorted.len() * 3 / 4] - sorted[sorted.len() / 4]) * 10.0 * POOLED;
        for run in sorted.chunk_by(|a, b| a == b) {
            let (value, count) = (run[0], run.len() as f64);
            seen += run.len();
            steps.push((value, seen));
            // A bounded law may have a pole at the largest value.
            let width = (POOLED * opened)
                .min(widest.max(POOLED * (opened - sorted[sorted.len() / 2]).abs()))
                .min(0.02 * (last - value));
            match cells
                .last_mut()
                .filter(|_| opened > FINE * tick && value - opened < width)
            {
                Some(cell) => {
                    *cell = (
                        cell.0 + (value - cell.0) * count / (cell.1 + count),
                        cell.1 + count,
                    )
                }
                None => {
                    cells.push((value, count));
                    opened = value;
                }
            }
        }
        let (view, varies) = (ArrayView1::from(sorted), steps.len() > 1);
        let mean = if varies {
            view.sum() / sorted.len() as f64
        } else {
            last
        };
        let summary = Summary {
            count: sorted.len(),
            mean,
            cv: if varies { view.std(0.0) / mean } else { 0.0 },
            skewness: view.skewness().ok().filter(|_| varies),
            kurtosis: view
                .kurtosis()
                .ok()
                .filter(|_| varies)
                .map(|kurtosis| kurtosis - 3.0),
            zeros: sorted.partition_point(|&value| value == 0.0),
            resolution: rounding.tick().filter(|_| varies),
        };
        Self {
            steps,
            cells,
            rounding,
            summary,
        }
    }

    pub fn smallest(&self) -> f64 {
        self.steps[0].0
    }

    pub fn largest(&self) -> f64 {
        self.steps[self.steps.len() - 1].0
    }

    /// The step that holds this share of the values.
    pub fn step_at(&self, share: f64) -> usize {
        self.steps
            .partition_point(|step| (step.1 as f64) < share * self.summary.count as f64)
            .min(self.steps.len() - 1)
    }

    pub fn half_tick(&self) -> f64 {
        self.summary.resolution.map_or(0.0, |tick| tick / 2.0)
    }

    /// The mean of `term` over the values, with a zero taken as a quarter of the resolution.
    pub fn mean_of(&self, term: impl Fn(f64) -> f64) -> f64 {
        let (Rounding::Floor(least) | Rounding::Nearest(least) | Rounding::Clock(least)) =
            self.rounding;
        self.cells
            .iter()
            .map(|&(value, count)| count * term(value.max(least / 4.0)))
            .sum::<f64>()
            / self.summary.count as f64
    }

    /// The chance that `law` is measured as at most `value`.
    pub fn up_to(&self, law: &Law, value: f64) -> Tails {
        match self.rounding {
            _ if value < 0.0 => Tails::from_lower(0.0),
            Rounding::Floor(floor) => law.tails(value.max(floor / 2.0)),
            // The mean of the CDF over the next tick; squaring the nodes crowds them at a pole.
            Rounding::Clock(tick) if value < FINE * tick && law.name() != "det" => {
                GAUSS.iter().fold(
                    Tails {
                        lower: 0.0,
                        upper: 0.0,
                    },
                    |sum, (node, weight)| {
                        let (tails, weight) =
                            (law.tails(value + tick * node * node), 2.0 * node * weight);
                        Tails {
                            lower: sum.lower + weight * tails.lower,
                            upper: sum.upper + weight * tails.upper,
                        }
                    },
                )
            }
            Rounding::Clock(tick) | Rounding::Nearest(tick) => law.tails(value + tick / 2.0),
        }
    }

    /// The chance that it is measured as less than `value`.
    pub fn below(&self, law: &Law, value: f64) -> Tails {
        match self.rounding.tick() {
            _ if value == 0.0 => Tails::from_lower(0.0),
            Some(tick) => self.up_to(law, (value - tick).max(0.0)),
            None => law.tails(value.next_down()),
        }
    }

    /// The mean logarithm of the chance of each value; of its density, for exact values.
    pub fn ln_likelihood(&self, law: &Law) -> f64 {
        let (tick, last) = (self.rounding.tick(), self.largest());
        let ln = |value: f64| match tick {
            Some(tick) if value > FINE * tick && value < last && law.name() != "det" => {
                law.ln_density(value) + tick.ln()
            }
            None if value > 0.0 && law.name() != "det" => law.ln_density(value),
            _ => self
                .up_to(law, value)
                .since(self.below(law, value))
                .max(0.0)
                .ln(),
        };
        self.cells
            .iter()
            .map(|&(value, count)| count * ln(value))
            .sum::<f64>()
            / self.summary.count as f64
    }
}

impl Rounding {
    pub fn tick(self) -> Option<f64> {
        match self {
            Self::Floor(_) => None,
            Self::Nearest(tick) | Self::Clock(tick) => Some(tick),
        }
    }

    /// Whole numbers are counts or bytes.
    pub fn of(sorted: &[f64]) -> Self {
        if sorted
            .iter()
            .all(|value| value.fract() == 0.0 && *value < 1e15)
        {
            return Self::Nearest(common_divisor(sorted.iter().map(|&value| value as u64)) as f64);
        }
        Self::Floor(sorted[sorted.partition_point(|&value| value == 0.0)])
    }
}

pub(super) fn common_divisor(values: impl Iterator<Item = u64>) -> u64 {
    fn gcd(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    values.fold(
        0,
        |divisor, value| if divisor == 1 { 1 } else { gcd(value, divisor) },
    )
}
