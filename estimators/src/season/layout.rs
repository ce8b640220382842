//! A series laid on the cells and the clock that suit its calendar best.

use std::ops::Range;

use super::clock::Clock;
use super::grid::Grid;
use super::{Plan, drift, strays};

/// A fit needs this many periods' worth of cells outside outages, so that most slots have two.
const FEWEST_LIVE_PERIODS: f64 = 1.5;
/// The step is believed unless a drift lowers the errors by this factor. Blurring alone gives 1.15.
const GAIN_OF_DRIFT: f64 = 1.25;

pub(super) struct Layout {
    /// The bins in a day, as the series has it.
    pub day: f64,
    pub grid: Grid,
    /// Without outages and spikes.
    pub cells: Vec<f64>,
    pub clock: Clock,
}

impl Layout {
    /// `None` if outages leave too little of `values`.
    pub fn best(values: &[f64], outages: &[Range<usize>], plan: Plan) -> Option<Self> {
        let exact = Self::new(values, outages, plan)?;
        if !plan.is_civil {
            return Some(exact);
        }
        let slots = &exact.clock.slots;
        let Some(factor) = drift::suggested(&exact.cells, slots.per_day, slots.days) else {
            return Some(exact);
        };
        let drifting = Plan {
            day: factor * plan.day,
            days: slots.days,
            ..plan
        };
        match Self::new(values, outages, drifting) {
            Some(other) if other.clock.slots.days == slots.days => {
                let is_better = other.clock.beats(&exact.clock, GAIN_OF_DRIFT);
                Some(if is_better { other } else { exact })
            }
            _ => Some(exact),
        }
    }

    fn new(values: &[f64], outages: &[Range<usize>], plan: Plan) -> Option<Self> {
        let grid = Grid::new(plan.day, values.len());
        let mut cells = grid.cells(values, outages);
        let live = cells.iter().filter(|cell| !cell.is_nan()).count();
        let live_days = live as f64 / grid.per_day as f64;
        let can_fit = |&days: &usize| live_days >= FEWEST_LIVE_PERIODS * days as f64;
        let days = [plan.days, 1].into_iter().find(can_fit)?;
        strays::flatten_spikes(&mut cells, grid.per_day * days);
        let mut clock = Clock::steady(&cells, grid.per_day, days);
        if plan.is_civil {
            clock = clock.with_changes(&cells);
        }
        Some(Self {
            day: plan.day,
            grid,
            cells,
            clock,
        })
    }
}
