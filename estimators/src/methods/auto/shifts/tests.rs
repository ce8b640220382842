//! The expected places and sizes are those planted, in noise whose spectrum is known.

use super::*;
use crate::fourier::Spectrum;
use crate::planted::{add, autoregressive, white};

const LENGTH: usize = 4096;

fn find_against(values: &[f64], precision: impl Fn(usize) -> f64) -> Vec<Shift> {
    let spectrum = Spectrum::of(values);
    let low = &spectrum.coefficients()[..256];
    let mut shifts = find(values, low, precision, &Texture::new(values, &[]));
    shifts.sort_by_key(|shift| shift.at);
    shifts
}

fn places_in_white(values: &[f64]) -> Vec<usize> {
    let shifts = find_against(values, |_| 1.0);
    shifts.iter().map(|shift| shift.at).collect()
}

fn plant(values: &mut [f64], at: usize, size: f64) {
    for value in &mut values[at..] {
        *value += size;
    }
}

#[test]
fn steps_are_found_at_their_bins_with_their_sizes() {
    let mut values = white(LENGTH, 1);
    plant(&mut values, 1003, 8.0);
    plant(&mut values, 2901, -6.0);
    let shifts = find_against(&values, |_| 1.0);
    assert_eq!(shifts.len(), 2);
    assert_eq!([shifts[0].at, shifts[1].at], [1003, 2901]);
    assert!((shifts[0].size - 8.0).abs() < 0.3);
    assert!((shifts[1].size + 6.0).abs() < 0.3);
}

#[test]
fn noise_and_a_cubic_trend_have_no_shift() {
    for seed in 0..20 {
        let mut values = white(LENGTH, seed);
        assert!(places_in_white(&values).is_empty());
        add(&mut values, |time| (time / 1000.0 - 1.5).powi(3));
        assert!(places_in_white(&values).is_empty());
    }
}

#[test]
fn swings_that_the_spectrum_explains_are_no_shifts() {
    let walk = autoregressive(LENGTH, 1.0, 2);
    let precision = |j: usize| 2.0 - 2.0 * (TAU * j as f64 / LENGTH as f64).cos();
    assert!(find_against(&walk, precision).is_empty());
}

#[test]
fn only_a_step_far_above_a_crowd_is_a_shift() {
    let mut values = white(LENGTH, 3);
    for turn in 1..20 {
        plant(&mut values, 200 * turn, 4.0 * (-1_f64).powi(turn as i32));
    }
    assert!(places_in_white(&values).is_empty());
    plant(&mut values, 2100, 80.0);
    assert_eq!(places_in_white(&values), [2100]);
}

#[test]
fn a_score_counts_for_less_in_a_loud_stretch() {
    let mut values = white(LENGTH, 4);
    for value in &mut values[..LENGTH / 4] {
        *value *= 10.0;
    }
    let mut scores = [1.0; 512];
    allow_for_loudness(&mut scores, &Texture::new(&values, &[]), LENGTH);
    // The loud quarter has 100 / 25.75 times the variance of the whole, so twice its swings.
    assert!((0.35..0.55).contains(&scores[64]), "{}", scores[64]);
    assert_eq!(scores[300], 1.0);
}

#[test]
fn no_step_is_sought_at_the_very_ends() {
    let mut scores = [0.0; 512];
    scores[2] = 50.0;
    scores[509] = 50.0;
    assert!(strongest_step(&scores, &white(LENGTH, 5)).is_none());
}

#[test]
fn with_every_frequency_left_out_nothing_is_found() {
    let mut values = white(LENGTH, 6);
    plant(&mut values, 2000, 8.0);
    assert!(find_against(&values, |_| 0.0).is_empty());
}

/// Ten sources that switch at random every 200 bins make steps, and none of them lasts.
#[test]
fn the_switches_of_a_source_are_no_shifts() {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    let mut with_shifts = 0;
    for seed in 0..10 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut values = crate::planted::white(16_384, seed);
        let mut are_on = [false; 10];
        for value in &mut values {
            for is_on in &mut are_on {
                *is_on ^= rng.random_bool(0.005);
                *value += 10.0 * f64::from(*is_on);
            }
        }
        let found = crate::estimate(&values, crate::Method::Auto, &crate::Options::new()).unwrap();
        let is_shift =
            |finding: &crate::Finding| matches!(finding, crate::Finding::LevelShift { .. });
        with_shifts += u32::from(found.findings.iter().any(is_shift));
        assert_ne!(found.verdict, Some(crate::Verdict::NonStationary));
    }
    assert!(with_shifts <= 5, "{with_shifts}");
}
