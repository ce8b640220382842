//! The mean of the cells at each slot of a period, and the fit of that beside a changing level.

use super::known_mean;

/// A line that rises this many standard deviations of the noise, from the middle to the end, is
/// growth. Long memory alone seldom gives as much, and keeps its slowest swings.
const STRONG_GROWTH: f64 = 2.5;
/// The level and the gain are fitted in turn. They are nearly orthogonal, so few turns are needed.
const MOST_TURNS: usize = 4;
/// A turn that moves the gain by less than this leaves about a tenth as much.
const SETTLED: f64 = 0.01;
/// The pattern's height stays within this factor of its mean, whatever the level does.
const WIDEST_GAIN: f64 = 4.0;

/// The slot of each cell in a period of some days.
#[derive(Clone)]
pub(super) struct Slots {
    pub per_day: usize,
    pub days: usize,
    /// For each cell.
    pub of: Vec<usize>,
}

impl Slots {
    /// By a clock that never changes.
    pub fn steady(cells: usize, per_day: usize, days: usize) -> Self {
        let of = (0..per_day * days).cycle().take(cells).collect();
        Self { per_day, days, of }
    }

    pub fn period(&self) -> usize {
        self.per_day * self.days
    }

    /// The same clock, with all days alike.
    pub fn daily(&self) -> Self {
        Self {
            per_day: self.per_day,
            days: 1,
            of: self.of.iter().map(|slot| slot % self.per_day).collect(),
        }
    }
}

pub(super) struct Fold {
    /// For each slot.
    pub means: Vec<f64>,
    /// The cells behind each mean.
    pub counts: Vec<f64>,
}

impl Fold {
    pub fn plain(cells: &[f64], per_day: usize, days: usize) -> Self {
        Self::new(cells, &Slots::steady(cells.len(), per_day, days))
    }

    /// A slot with no cell takes the mean of that time on the other days, or else that of all.
    pub fn new(cells: &[f64], slots: &Slots) -> Self {
        let mut means = vec![0.0; slots.period()];
        let mut counts = vec![0.0; slots.period()];
        for (&cell, &slot) in cells.iter().zip(&slots.of) {
            if !cell.is_nan() {
                means[slot] += cell;
                counts[slot] += 1.0;
            }
        }
        for (mean, count) in means.iter_mut().zip(&counts) {
            *mean /= count;
        }
        if counts.contains(&0.0) {
            let others = match slots.days {
                1 => vec![known_mean(&means); slots.per_day],
                _ => Self::new(cells, &slots.daily()).means,
            };
            for (slot, mean) in means.iter_mut().enumerate() {
                if mean.is_nan() {
                    *mean = others[slot % slots.per_day];
                }
            }
        }
        Self { means, counts }
    }

    /// `cells`, each less the mean of its slot.
    pub fn residuals(&self, cells: &[f64], slots: &Slots) -> Vec<f64> {
        let residual = |(cell, &slot): (&f64, &usize)| cell - self.means[slot];
        cells.iter().zip(&slots.of).map(residual).collect()
    }

    /// The variance of a mean, on average over the slots, if that of a cell is 1.
    pub fn variance(&self) -> f64 {
        let total: f64 = self.counts.iter().map(|count| count.max(1.0).recip()).sum();
        total / self.counts.len() as f64
    }
}

/// Cells as a level, plus a pattern times its gain, plus residuals.
///
/// Left in the cells, growth would fold into a saw tooth. It may also make the pattern taller.
pub(super) struct Fit {
    /// The pattern, about 0.
    pub fold: Fold,
    /// For each cell.
    pub level: Vec<f64>,
    /// For each cell.
    pub gain: Vec<f64>,
    /// For each cell; NaN where the cell is.
    pub residuals: Vec<f64>,
}

impl Fit {
    pub fn new(cells: &[f64], slots: &Slots) -> Self {
        let mut fit = Self::of_one_height(cells, slots);
        for _ in 0..MOST_TURNS {
            let gain = fit.better_gain(slots);
            let changes = gain
                .iter()
                .zip(&fit.gain)
                .map(|(new, old)| (new - old).abs());
            let change = changes.fold(0.0, f64::max);
            let mut even = cells.to_vec();
            for (at, &slot) in slots.of.iter().enumerate() {
                even[at] -= (gain[at] - 1.0) * fit.fold.means[slot];
            }
            fit = Self::of_one_height(&even, slots);
            fit.gain = gain;
            if change < SETTLED {
                break;
            }
        }
        fit
    }

    fn of_one_height(cells: &[f64], slots: &Slots) -> Self {
        let mut level = growth(cells, slots);
        let mut steady = cells.to_vec();
        add_scaled(&mut steady, -1.0, &level);
        let mut fold = Fold::new(&steady, slots);
        let residuals = fold.residuals(&steady, slots);
        let centre = known_mean(&fold.means);
        for mean in &mut fold.means {
            *mean -= centre;
        }
        for level in &mut level {
            *level += centre;
        }
        Self {
            fold,
            level,
            gain: vec![1.0; cells.len()],
            residuals,
        }
    }

    /// The gain, moved with the level as far as the residuals ask for.
    fn better_gain(&self, slots: &Slots) -> Vec<f64> {
        let centre = known_mean(&self.level);
        let mut swell = Vec::with_capacity(self.level.len());
        for (level, &slot) in self.level.iter().zip(&slots.of) {
            swell.push((level - centre) * self.fold.means[slot]);
        }
        let rate = slope(&self.residuals, &swell, slots);
        let mut gain = self.gain.clone();
        for (gain, level) in gain.iter_mut().zip(&self.level) {
            *gain = (*gain + rate * (level - centre)).clamp(WIDEST_GAIN.recip(), WIDEST_GAIN);
        }
        gain
    }
}

/// What is left of `cells` by their growth and a pattern of one height.
pub(super) fn detrended(cells: &[f64], slots: &Slots) -> Vec<f64> {
    Fit::of_one_height(cells, slots).residuals
}

/// The straight line in `cells`, about 0. If it dwarfs the noise, so may its bend, and it is a
/// cubic.
fn growth(cells: &[f64], slots: &Slots) -> Vec<f64> {
    let middle = cells.len() as f64 / 2.0;
    let times: Vec<f64> = (0..cells.len())
        .map(|at| at as f64 / middle - 1.0)
        .collect();
    let mut level = vec![0.0; cells.len()];
    let rate = slope(cells, &times, slots);
    add_scaled(&mut level, rate, &times);
    let mut steady = cells.to_vec();
    add_scaled(&mut steady, -1.0, &level);
    let residuals = Fold::new(&steady, slots).residuals(&steady, slots);
    let squares: Vec<f64> = residuals
        .iter()
        .map(|residual| residual * residual)
        .collect();
    if rate.abs() < STRONG_GROWTH * known_mean(&squares).sqrt() {
        return level;
    }

    // Each power is made orthogonal to the lower ones, so that their slopes can be taken in turn.
    let mut terms = vec![times.clone()];
    for power in [2, 3] {
        let mut term: Vec<f64> = times.iter().map(|time| time.powi(power)).collect();
        let known = where_known(&term, cells);
        for lower in &terms {
            add_scaled(&mut term, -slope(&known, lower, slots), lower);
        }
        add_scaled(&mut level, slope(cells, &term, slots), &term);
        terms.push(term);
    }
    let mean = known_mean(&level);
    level.iter().map(|level| level - mean).collect()
}

fn add_scaled(totals: &mut [f64], factor: f64, values: &[f64]) {
    for (total, value) in totals.iter_mut().zip(values) {
        *total += factor * value;
    }
}

/// `values`, with NaN wherever `cells` has one.
fn where_known(values: &[f64], cells: &[f64]) -> Vec<f64> {
    let known = |(&value, &cell): (&f64, &f64)| if cell.is_nan() { cell } else { value };
    values.iter().zip(cells).map(known).collect()
}

/// The least-squares slope of `cells` on `cause`, when each slot has a mean of its own.
fn slope(cells: &[f64], cause: &[f64], slots: &Slots) -> f64 {
    let known = where_known(cause, cells);
    let mut products = 0.0;
    let mut squares = 0.0;
    let free = Fold::new(&known, slots).residuals(&known, slots);
    for (cause, cell) in free.iter().zip(cells) {
        if !cell.is_nan() {
            products += cause * cell;
            squares += cause * cause;
        }
    }
    if squares > 0.0 {
        products / squares
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    #[test]
    fn growth_stays_out_of_the_pattern() {
        let cells = cells(10, |time| (1.0 + time / 10.0) * (1.0 + wave(time)));
        let fit = Fit::new(&cells, &Slots::steady(cells.len(), DAY, 1));
        // The pattern's height goes from 1 to 2, and the noise has a variance of 0.0025.
        assert!((fit.gain[cells.len() - 1] / fit.gain[0] - 2.0).abs() < 0.1);
        assert!(mean_square(&fit.residuals) < 0.003);
    }

    #[test]
    fn an_empty_slot_takes_the_other_days() {
        let cells = [1.0, 5.0, 3.0, f64::NAN, 1.0, 7.0];
        assert_eq!(Fold::plain(&cells, 2, 2).means, [1.0, 6.0, 3.0, 6.0]);
    }
}
