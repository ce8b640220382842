//! How a calendar acts, and so the scale on which it adds and the noise is even.
//!
//! Noise that grows as the level to the power p is even on the scale of the power 1 − p (Bartlett
//! 1947). Three powers cover traffic: 0 for a cycle that adds, ½ for counts of independent
//! arrivals, and 1 for a load that the calendar multiplies whole.

use std::ops::Range;

use super::fold::Fold;
use super::grid::Grid;
use super::{Plan, quantile};
use crate::lanes;

/// Halfway from a cycle that adds to counts.
const POWER_OF_COUNTS: f64 = 0.25;
/// A little short of halfway from counts to a load, as the noise of the levels lowers the power.
const POWER_OF_LOADS: f64 = 0.7;
/// This share of the values may be zeros or dips that a logarithm would blow up.
const DIPS: f64 = 0.01;
/// The largest steps are spikes and edges, and this share of them is left out of a spread.
const TRIMMED: f64 = 0.05;
/// A sample of this size places the lowest percent well enough.
const SAMPLE: usize = 8192;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// The values, in multiples of `unit`.
    Plain { unit: f64 },
    /// Their square roots, likewise.
    Root { unit: f64 },
    /// Their logarithms, which go on as a straight line below `floor`.
    Log { floor: f64 },
}

impl Scale {
    /// The scale that suits `values`.
    pub fn of(values: &[f64], outages: &[Range<usize>], plan: Plan) -> Self {
        let mut sample = live_sample(values, outages);
        let lowest = quantile(&mut sample, DIPS);
        let highest = quantile(&mut sample, 1.0);
        let unit = highest.max(-lowest).max(f64::MIN_POSITIVE);
        let plain = Self::Plain { unit };
        if lowest < 0.0 {
            return plain;
        }
        let grid = Grid::new(plan.day, values.len());
        let cells = grid.cells(&plain.apply(values), outages);
        let power = power_of_noise(&cells, grid.per_day, plan.days);
        if power >= POWER_OF_LOADS && lowest > 0.0 {
            Self::Log {
                floor: lowest / 2.0,
            }
        } else if power >= POWER_OF_COUNTS {
            Self::Root { unit }
        } else {
            plain
        }
    }

    pub fn multiplies(self) -> bool {
        !matches!(self, Self::Plain { .. })
    }

    pub fn apply(self, values: &[f64]) -> Vec<f64> {
        let scaled = |&value: &f64| match self {
            Self::Plain { unit } => value / unit,
            Self::Root { unit } => (value / unit).abs().sqrt().copysign(value),
            Self::Log { floor } if value < floor => value / floor - 1.0,
            Self::Log { floor } => (value / floor).ln(),
        };
        values.iter().map(scaled).collect()
    }

    /// The value that is `scaled` on this scale.
    pub fn invert(self, scaled: f64) -> f64 {
        match self {
            Self::Plain { unit } => scaled * unit,
            Self::Root { unit } => scaled * scaled.abs() * unit,
            Self::Log { floor } if scaled < 0.0 => (scaled + 1.0) * floor,
            Self::Log { floor } => scaled.exp() * floor,
        }
    }

    /// Turns `scaled` into the `values` less `removed`, in their own units.
    pub fn take_out(self, values: &[f64], removed: &[f64], scaled: &mut [f64]) {
        let centre = lanes::mean(scaled);
        for (at, out) in scaled.iter_mut().enumerate() {
            *out = match self {
                Self::Plain { unit } => values[at] - removed[at] * unit,
                // The tangent at the centre. Squaring would bring back a cycle in sparse counts,
                // whose roots are not quite even.
                Self::Root { unit } => centre * (2.0 * (*out - removed[at]) - centre) * unit,
                Self::Log { .. } => values[at] * (-removed[at]).exp(),
            };
        }
    }
}

/// Values from all along the series, but from no outage.
fn live_sample(values: &[f64], outages: &[Range<usize>]) -> Vec<f64> {
    let mut sample = Vec::new();
    for at in (0..values.len()).step_by(values.len().div_ceil(SAMPLE)) {
        let next = outages.partition_point(|outage| outage.end <= at);
        if outages.get(next).is_none_or(|outage| at < outage.start) {
            sample.push(values[at]);
        }
    }
    sample
}

/// The power of the level by which the noise grows from the quiet third of the day to the busy.
/// It is NaN if that cannot be told.
fn power_of_noise(cells: &[f64], per_day: usize, days: usize) -> f64 {
    let daily = Fold::plain(cells, per_day, 1).means;
    let usual = Fold::plain(cells, per_day, days).means;
    let mut levels = daily.clone();
    let quiet_below = quantile(&mut levels, 1.0 / 3.0);
    let busy_above = quantile(&mut levels, 2.0 / 3.0);
    let mut quiet = Hours::default();
    let mut busy = Hours::default();
    let residual = |at: usize| cells[at] - usual[at % usual.len()];
    for at in 1..cells.len() {
        let step = residual(at) - residual(at - 1);
        let level = daily[at % per_day];
        if level <= quiet_below {
            quiet.add(level, step);
        } else if level >= busy_above {
            busy.add(level, step);
        }
    }
    (busy.spread() / quiet.spread()).ln() / (busy.level() / quiet.level()).ln()
}

/// The cells of some part of the day.
#[derive(Default)]
struct Hours {
    total_level: f64,
    steps: Vec<f64>,
}

impl Hours {
    fn add(&mut self, level: f64, step: f64) {
        if !step.is_nan() {
            self.total_level += level;
            self.steps.push(step.abs());
        }
    }

    fn level(&self) -> f64 {
        self.total_level / self.steps.len() as f64
    }

    fn spread(&mut self) -> f64 {
        let most = quantile(&mut self.steps, 1.0 - TRIMMED);
        let total: f64 = self.steps.iter().map(|step| step.min(most)).sum();
        total / self.steps.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    /// The noise is made to grow as the level to the powers 0, ½ and 1.
    #[test]
    fn the_scale_follows_the_noise() {
        let scale = |power: f64, offset: f64| {
            let mut values = noise(4 * WEEK, 0.05, 2);
            for (at, value) in values.iter_mut().enumerate() {
                let level = 1.0 + 2.0 * wave(at as f64 / DAY as f64);
                *value = offset + level + *value * level.powf(power);
            }
            Scale::of(&values, &[], plan(values.len()))
        };
        assert!(matches!(scale(0.0, 0.0), Scale::Plain { .. }));
        assert!(matches!(scale(0.5, 0.0), Scale::Root { .. }));
        assert!(matches!(scale(1.0, 0.0), Scale::Log { .. }));
        assert!(matches!(scale(1.0, -2.0), Scale::Plain { .. }));
    }

    #[test]
    fn each_scale_has_its_inverse() {
        let values = [-1.0, 0.0, 0.2, 7.0];
        for scale in [
            Scale::Plain { unit: 3.0 },
            Scale::Root { unit: 3.0 },
            Scale::Log { floor: 0.5 },
        ] {
            for (scaled, value) in scale.apply(&values).into_iter().zip(values) {
                assert!((scale.invert(scaled) - value).abs() < 1e-12, "{scale:?}");
            }
        }
    }
}
