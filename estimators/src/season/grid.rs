//! Cells that divide the day evenly, whatever the bins do, and the way to them and back.
//!
//! Where a day is a modest whole number of bins, the cells are the bins. A cell that tells nothing
//! of the calendar holds NaN.

use std::ops::Range;

/// Cells of a minute are fine enough for any job that a calendar starts.
const MOST_PER_DAY: usize = 1440;
/// Going to cells and back blurs a little. Each round of sharpening squares the share that is lost.
const SHARPENINGS: usize = 3;

/// Whether two periods differ only by rounding.
pub(super) fn is_same(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * other
}

/// A period as a whole number, if only rounding keeps it from being one.
pub(super) fn tidy(period: f64) -> f64 {
    if is_same(period.round(), period) {
        period.round()
    } else {
        period
    }
}

pub(super) struct Grid {
    /// The cells in a day.
    pub per_day: usize,
    /// The bins in a cell.
    width: f64,
    /// The bins in the series.
    length: usize,
}

impl Grid {
    /// For a `day` of this many bins.
    pub fn new(day: f64, length: usize) -> Self {
        let day = tidy(day);
        let per_day = (day as usize).min(MOST_PER_DAY);
        Self {
            per_day,
            width: day / per_day as f64,
            length,
        }
    }

    /// The mean of `values` in each whole cell, or NaN where it touches an outage.
    pub fn cells(&self, values: &[f64], outages: &[Range<usize>]) -> Vec<f64> {
        let count = (self.length as f64 / self.width) as usize;
        let mut cells = Vec::with_capacity(count);
        for cell in 0..count {
            let from = cell as f64 * self.width;
            let to = from + self.width;
            let first = from as usize;
            let end = (to.ceil() as usize).min(self.length);
            let whole: f64 = values[first..end].iter().sum();
            let before = values[first] * (from - first as f64);
            let after = values[end - 1] * (end as f64 - to);
            cells.push((whole - before - after) / self.width);
        }
        for outage in outages {
            let first = (outage.start as f64 / self.width) as usize;
            let end = (outage.end as f64 / self.width).ceil() as usize;
            cells[first.min(count)..end.min(count)].fill(f64::NAN);
        }
        cells
    }

    /// A value for each bin, such that their means in the cells are `cells` again.
    pub fn bins(&self, cells: &[f64]) -> Vec<f64> {
        if self.width == 1.0 {
            return cells.to_vec();
        }
        let mut knots = cells.to_vec();
        for _ in 0..SHARPENINGS {
            let blurred = self.cells(&self.line_through(&knots), &[]);
            for (at, knot) in knots.iter_mut().enumerate() {
                *knot += cells[at] - blurred[at];
            }
        }
        self.line_through(&knots)
    }

    /// At each bin, the broken line that has these values at the middles of the cells.
    fn line_through(&self, knots: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.length);
        for bin in 0..self.length {
            let place = (bin as f64 + 0.5) / self.width - 0.5;
            let left = (place as usize).min(knots.len() - 2);
            values.push(knots[left] + (place - left as f64) * (knots[left + 1] - knots[left]));
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    /// The twin is the wave itself, at the middle of each bin.
    #[test]
    fn a_wave_comes_back_from_cells_that_are_not_bins() {
        for day in [28.8, 205.714, 8640.0] {
            let length = (3.3 * day) as usize;
            let exact = |at: usize| wave((at as f64 + 0.5) / day);
            let values: Vec<f64> = (0..length).map(exact).collect();
            let grid = Grid::new(day, length);
            let back = grid.bins(&grid.cells(&values, &[]));
            // The last few bins lie beyond the last whole cell.
            for at in 2..length - 2 {
                assert!((back[at] - values[at]).abs() < 0.02, "{day}: {at}");
            }
        }
    }
}
