//! A folded pattern as harmonics, each beside the background: the test for a calendar, and the
//! part of the pattern that is calendar.
//!
//! A fold holds the calendar, and also all the noise at its frequencies: with two weeks, half of
//! the noise. To subtract it whole would notch the spectrum. So each harmonic is only cut down to
//! the background's power, and one that does not stand out is left alone.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use statrs::function::beta::beta_reg;

use super::background::Background;

/// The tests pool the harmonics up to this many cycles a day: for a smooth day, for office hours
/// and for a short job. Faster timers alone are no calendar.
const TESTED_PER_DAY: [usize; 4] = [1, 2, 6, 20];
/// Noise is this many times its mean power once in a thousand harmonics.
const OUTSTANDING: f64 = 7.0;
/// Weaker harmonics are judged with their neighbours, within this share of their frequency.
const REACH: f64 = 0.25;
/// And with at least this many of their kind to each side.
const LEAST_REACH: usize = 3;
/// Their mean power must pass the background's by this many standard errors.
const POOLED_ERRORS: f64 = 2.5;
/// A smooth day has no strong harmonic beyond this many cycles a day.
const SMOOTH_PER_DAY: usize = 6;
/// Its multiples keep time with no period.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The harmonics of a week are of two kinds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Those that all days share.
    Daily,
    /// Those that tell the days apart.
    Weekly,
}

pub(super) struct Harmonics {
    /// The days in the period.
    days: usize,
    /// The whole transform.
    coefficients: Vec<Complex64>,
    /// From harmonic 0 to the highest: its power over the background's.
    ratios: Vec<f64>,
    /// And minus the logarithm of the chance that noise is as strong.
    surprises: Vec<f64>,
}

/// The part of a pattern that is calendar.
pub(super) struct Shrunk {
    /// For each slot. Its mean is 0.
    pub profile: Vec<f64>,
    /// For each harmonic from 0, the share of the background's own value that goes with it.
    pub lost: Vec<f64>,
}

impl Harmonics {
    /// Of a `pattern` over some `days`, whose slots have this `variance` if a cell has 1.
    pub fn new(pattern: &[f64], days: usize, variance: f64, background: &Background) -> Self {
        let period = pattern.len();
        let mut coefficients: Vec<Complex64> = pattern.iter().map(Complex64::from).collect();
        let transform = FftPlanner::new().plan_fft_forward(period);
        transform.process(&mut coefficients);
        let mut ratios = vec![0.0];
        let mut surprises = vec![0.0];
        for (harmonic, coefficient) in coefficients.iter().enumerate().skip(1).take(period / 2) {
            let level = background.at(harmonic, period);
            let own = coefficient.norm_sqr() / (variance * period as f64);
            let over = |power: f64| (own / power.max(f64::MIN_POSITIVE)).min(f64::MAX);
            ratios.push(over(level.power));
            // A test must not lean on a power law that may be wrong.
            let ratio = over(level.power.max(level.local_power));
            // The ratio has Fisher's law, with 2 and 2 × `count` degrees of freedom.
            surprises.push(level.count * (ratio / level.count).ln_1p());
        }
        Self {
            days,
            coefficients,
            ratios,
            surprises,
        }
    }

    /// The harmonics of this kind, in order.
    fn of_kind(&self, kind: Kind) -> Vec<usize> {
        let is_of_kind = |k: &usize| k.is_multiple_of(self.days) == (kind == Kind::Daily);
        (1..self.ratios.len()).filter(is_of_kind).collect()
    }

    /// The least chance, over a few tests, that the `background` alone gives slow harmonics of this
    /// kind that are as strong.
    pub fn chance(&self, kind: Kind, background: &Background) -> f64 {
        let harmonics = self.of_kind(kind);
        let mut least = 1.0_f64;
        for per_day in TESTED_PER_DAY {
            let tested = &harmonics[..harmonics.partition_point(|&k| k <= per_day * self.days)];
            let total: f64 = tested.iter().map(|&k| self.surprises[k]).sum();
            let chance = match *tested {
                [_] => (-total).exp(),
                // Fisher's (1932) sum would have a gamma law if each harmonic had a background of
                // its own. They share one, whose error makes that an F law.
                [_, .., last] if total >= 0.0 => {
                    let shared = background.count_up_to(last, self.coefficients.len());
                    beta_reg(shared, tested.len() as f64, shared / (shared + total))
                }
                _ => 1.0,
            };
            least = least.min(chance);
        }
        least
    }

    /// The pattern less what the background keeps.
    pub fn shrunk(mut self) -> Shrunk {
        let mut excess = vec![1.0; self.ratios.len()];
        for kind in [Kind::Daily, Kind::Weekly] {
            let harmonics = self.of_kind(kind);
            let ratios: Vec<f64> = harmonics.iter().map(|&k| self.ratios[k]).collect();
            for (k, ratio) in harmonics.into_iter().zip(expected_ratios(&ratios)) {
                excess[k] = ratio;
            }
        }
        let period = self.coefficients.len();
        for (k, coefficient) in self.coefficients.iter_mut().enumerate() {
            let harmonic = k.min(period - k);
            let kept = excess[harmonic].sqrt().recip();
            let is_of_edge =
                harmonic > SMOOTH_PER_DAY * self.days && excess[harmonic] > OUTSTANDING;
            let turn = if is_of_edge {
                scramble(k, period)
            } else {
                Complex64::ONE
            };
            *coefficient *= (1.0 - kept * turn) / period as f64;
        }
        let transform = FftPlanner::new().plan_fft_inverse(period);
        transform.process(&mut self.coefficients);
        Shrunk {
            profile: self.coefficients.iter().map(|value| value.re).collect(),
            lost: excess.iter().map(|ratio| 1.0 - ratio.recip()).collect(),
        }
    }
}

/// A turn for what is kept of harmonic `k` of a `period`. In the pattern's own phases, the kept
/// parts would add up to a spike at each sharp edge. Quadratic phases spread them evenly (Schroeder
/// 1970).
fn scramble(k: usize, period: usize) -> Complex64 {
    let angle = |k: usize| TAU * (GOLDEN_RATIO * (k * k) as f64).fract();
    match (2 * k).cmp(&period) {
        Ordering::Less => Complex64::cis(angle(k)),
        Ordering::Equal => Complex64::ONE,
        Ordering::Greater => Complex64::cis(-angle(period - k)),
    }
}

/// What each of these ratios of power is but for chance: its own value if it stands out, the mean
/// of its neighbours if they do together, and else 1.
fn expected_ratios(ratios: &[f64]) -> Vec<f64> {
    let mut totals = vec![0.0];
    for (at, ratio) in ratios.iter().enumerate() {
        totals.push(totals[at] + ratio.min(OUTSTANDING));
    }
    let mut expected = Vec::with_capacity(ratios.len());
    for (at, &ratio) in ratios.iter().enumerate() {
        let reach = ((REACH * at as f64) as usize).max(LEAST_REACH);
        let first = at.saturating_sub(reach);
        let end = (at + reach + 1).min(ratios.len());
        let count = (end - first) as f64;
        let mean = (totals[end] - totals[first]) / count;
        if ratio > OUTSTANDING {
            expected.push(ratio);
        } else if mean > 1.0 + POOLED_ERRORS / count.sqrt() {
            expected.push(mean.min(ratio.max(1.0)));
        } else {
            expected.push(1.0);
        }
    }
    expected
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;
    use crate::season::fold::{Fit, Slots};

    fn harmonics(cells: &[f64]) -> (Harmonics, Background) {
        let fit = Fit::new(cells, &Slots::steady(cells.len(), DAY, 7));
        let background = Background::new(&fit.residuals, WEEK, DAY);
        let variance = fit.fold.variance();
        (
            Harmonics::new(&fit.fold.means, 7, variance, &background),
            background,
        )
    }

    #[test]
    fn a_day_is_no_week() {
        let (harmonics, background) = harmonics(&cells(21, wave));
        assert!(harmonics.chance(Kind::Daily, &background) < 1e-10);
        assert!(harmonics.chance(Kind::Weekly, &background) > 0.01);
    }

    /// The pattern is noise too, and has every harmonic. To subtract the fold of two weeks would
    /// leave half of the variance of 0.0025.
    #[test]
    fn the_noise_keeps_its_variance() {
        let pattern = noise(WEEK, 1.0, 4);
        let cells = cells(14, |time| {
            pattern[(time * DAY as f64).round() as usize % WEEK]
        });
        let profile = harmonics(&cells).0.shrunk().profile;
        let centre = crate::lanes::mean(&cells);
        let left = |at: usize| cells[at] - centre - profile[at % WEEK];
        let left: Vec<f64> = (0..cells.len()).map(left).collect();
        assert!((mean_square(&left) / 0.0025 - 1.0).abs() < 0.2);
    }
}
