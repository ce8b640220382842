//! How steadily some rows come: the evidence on whether they are polls or packets.

use super::steps::{quantile, spans, untied, usual_step, whole_multiple};

/// So many steps of the least size show that it is the step, and no mere tick of the clock.
const ENOUGH_LEAST_STEPS: usize = 20;
/// Packets on a coarse clock repeat a stamp half as often as they take the least step, or more.
/// A grid does so less than once in this many.
const LEAST_STEPS_PER_REPEAT: usize = 10;
/// Nine steps in ten make a pattern, which leaves room for the odd rows that any real file has.
const NEARLY_ALL: f64 = 0.9;
/// Times that were rounded from a grid miss it by no more than this share of a step.
const ROUNDING: f64 = 0.001;
/// Fewer rows than this show no dispersion that could be trusted.
const FEWEST_ROWS: usize = 32;
/// The pace is judged over this many stamps, so that their rounding matters little.
const STAMPS_PER_SPAN: usize = 4;
/// The dispersion is 1 for Poisson arrivals, more for bursts, and the squared coefficient of
/// variation of the steps for a script that works and then sleeps. One that works for a random time
/// as long as it sleeps has 0.25.
const MOST_STEADY_DISPERSION: f64 = 0.3;
/// Poisson arrivals hardly ever show less than this in some hundred rows.
const LEAST_UNSTEADY_DISPERSION: f64 = 0.6;

/// How steadily some rows come. Each holds the step in nanoseconds, or a first guess at it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    /// Every step is a whole number of this one.
    Grid(i64),
    /// Nearly every step is near such a number, as under cron. `is_rounded` if it is as near as
    /// the digits allow.
    NearGrid { step: i64, is_rounded: bool },
    /// Far steadier than chance, on no grid or on a clock too coarse to show one.
    Steady(i64),
    /// Steadier than chance, but no more than shaped traffic may be.
    Doubtful(i64),
    /// As packets come.
    Unsteady,
    /// There are too few rows to say, and they lie on no grid.
    Unknown,
}

impl Pace {
    /// Of times that are in order.
    pub fn of(times: &[i64]) -> Self {
        let steps = spans(times, 1);
        if let Some(step) = exact_step(&steps) {
            return Self::Grid(step);
        }
        let Some(usual) = usual_step(times) else {
            return Self::Unknown;
        };
        if let Some(near) = Self::near_grid(&steps, usual) {
            return near;
        }
        if times.len() < FEWEST_ROWS {
            return Self::Unknown;
        }
        Self::by_dispersion(times, &steps, usual)
    }

    /// Whether the rows come as polls do.
    pub fn is_steady(self) -> bool {
        matches!(
            self,
            Self::Grid(_) | Self::NearGrid { .. } | Self::Steady(_)
        )
    }

    /// The step, if the rows keep one.
    pub fn step(self) -> Option<i64> {
        match self {
            Self::Grid(step)
            | Self::NearGrid { step, .. }
            | Self::Steady(step)
            | Self::Doubtful(step) => Some(step),
            Self::Unsteady | Self::Unknown => None,
        }
    }

    fn near_grid(steps: &[i64], usual: i64) -> Option<Self> {
        let mut near = 0.0;
        let mut rounded = 0.0;
        for &step in steps {
            if let Some(multiple @ 1..) = whole_multiple(step, usual) {
                near += 1.0;
                let miss = step as f64 / usual as f64 - multiple as f64;
                rounded += f64::from(miss.abs() <= ROUNDING);
            }
        }
        let enough = NEARLY_ALL * steps.len() as f64;
        (near >= enough).then_some(Self::NearGrid {
            step: usual,
            is_rounded: rounded >= enough,
        })
    }

    /// From the spread of the time that a few rows take.
    fn by_dispersion(times: &[i64], steps: &[i64], usual: i64) -> Self {
        let stamps = 1 + steps.iter().filter(|&&step| step > 0).count();
        let rows = STAMPS_PER_SPAN * times.len() / stamps;
        if 2 * rows > times.len() {
            return Self::Unknown;
        }
        let mut spans = spans(&untied(times, usual), rows);
        let median = quantile(&mut spans, 0.5).unwrap_or(0);
        let step = (median / rows as i64).max(1);
        // Quantiles are blind to a few outages. `deviations` is their distance for a normal law.
        let mut dispersion = |tail: f64, deviations: f64| {
            let low = quantile(&mut spans, tail).unwrap_or(0);
            let high = quantile(&mut spans, 1.0 - tail).unwrap_or(0);
            ((high - low) as f64 / deviations / step as f64).powi(2) / rows as f64
        };
        let of_most = dispersion(0.1, 2.563);
        let of_the_middle = dispersion(0.25, 1.349);
        if of_most <= MOST_STEADY_DISPERSION {
            Self::Steady(step)
        } else if of_most < LEAST_UNSTEADY_DISPERSION || of_the_middle <= MOST_STEADY_DISPERSION {
            Self::Doubtful(step)
        } else {
            Self::Unsteady
        }
    }
}

/// The least step, if all are whole numbers of it and it is no mere tick.
fn exact_step(steps: &[i64]) -> Option<i64> {
    let least = steps.iter().copied().filter(|&step| step > 0).min()?;
    let mut least_steps = 0;
    let mut repeats = 0;
    for &step in steps {
        if step == least {
            least_steps += 1;
        } else if step == 0 {
            repeats += 1;
        } else if step % least != 0 {
            return None;
        }
    }
    let is_usual = least_steps >= steps.len().div_ceil(2).min(ENOUGH_LEAST_STEPS);
    let is_grid = is_usual && repeats * LEAST_STEPS_PER_REPEAT <= least_steps;
    (is_grid && !is_outvoted(steps, least_steps)).then_some(least)
}

/// Whether nearly all steps have one other length. The least then only makes up for late polls.
fn is_outvoted(steps: &[i64], least_steps: usize) -> bool {
    let enough = NEARLY_ALL * steps.len() as f64;
    if ((steps.len() - least_steps) as f64) < enough {
        return false;
    }
    let median = quantile(&mut steps.to_vec(), 0.5);
    let usual_steps = steps.iter().filter(|&&step| Some(step) == median).count();
    usual_steps as f64 >= enough
}
