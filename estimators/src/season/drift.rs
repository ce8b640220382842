//! A poller that runs slow or fast, so that a day has fewer or more values than its step says.
//!
//! One that sleeps five minutes between polls of five seconds loses five values a day. After a
//! month its noon has moved to midnight, and an exact day would fit nothing.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::known_mean;

/// A cycle further than this share from the day is some other cycle.
const WIDEST: f64 = 0.04;
/// A slip of less than this share of a day, over the whole series, is not worth a second fit.
const LEAST_SLIP: f64 = 0.005;
/// A slip from day to day needs this many days to be told from chance.
const FEWEST_DAYS: usize = 4;

/// The length of the day that `cells` suggest, as a multiple of `per_day`, if that is not 1.
/// Only days a multiple of `period` days apart are compared, since a weekend may rise late.
pub(super) fn suggested(cells: &[f64], per_day: usize, period: usize) -> Option<f64> {
    let phasors = phasors(cells, per_day);
    if phasors.len() < FEWEST_DAYS.max(period + 1) {
        return None;
    }
    // In cycles a day. Each lag is more exact than the last, which tells its whole turns.
    let mut slip = 0.0;
    let mut lag = period;
    while lag == period || 3 * lag <= 2 * phasors.len() {
        let pairs = phasors.iter().zip(&phasors[lag..]);
        let turn: Complex64 = pairs.map(|(early, late)| late * early.conj()).sum();
        let expected = Complex64::cis(TAU * slip * lag as f64);
        slip += (turn * expected.conj()).arg() / TAU / lag as f64;
        lag *= 2;
    }
    let matters = slip.abs() * phasors.len() as f64 >= LEAST_SLIP;
    (matters && slip.abs() <= WIDEST).then_some((1.0 + slip).recip())
}

/// The first harmonic of each whole day; 0 for one with an outage.
fn phasors(cells: &[f64], per_day: usize) -> Vec<Complex64> {
    let angle = |slot: usize| -TAU * slot as f64 / per_day as f64;
    let wave: Vec<Complex64> = (0..per_day).map(angle).map(Complex64::cis).collect();
    let mut phasors = Vec::new();
    for day in cells.chunks_exact(per_day) {
        let mean = known_mean(day);
        let terms = day.iter().zip(&wave);
        let phasor: Complex64 = terms.map(|(cell, wave)| wave * (cell - mean)).sum();
        if phasor.is_nan() {
            phasors.push(Complex64::ZERO);
        } else {
            phasors.push(phasor);
        }
    }
    phasors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::season::fixtures::*;

    #[test]
    fn the_day_of_a_slow_poller_is_measured() {
        let slow = cells(30, |time| wave(time / 0.98));
        assert!((suggested(&slow, DAY, 7).unwrap() - 0.98).abs() < 2e-4);
        assert_eq!(suggested(&cells(30, wave), DAY, 7), None);
        assert_eq!(suggested(&cells(30, |time| wave(time / 0.9)), DAY, 1), None);
    }
}
