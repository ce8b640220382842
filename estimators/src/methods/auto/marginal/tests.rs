//! The series are known functions of normal noise, so their scores and moments are known too.

use std::slice::from_ref;

use super::*;
use crate::planted::{add, autoregressive, white};

const LENGTH: usize = 16_384;

fn noise_through(function: fn(f64) -> f64) -> Vec<f64> {
    white(LENGTH, 1).into_iter().map(function).collect()
}

fn is_far(values: &[f64]) -> bool {
    Texture::new(values, &[]).is_far_from_normal
}

#[test]
fn normal_noise_is_normal_and_even_however_smooth() {
    for (pole, seed) in [0.0, 0.0, 0.5, 0.9, 1.0].into_iter().zip(1..) {
        for length in [256, 4100] {
            let texture = Texture::new(&autoregressive(length, pole, seed), &[]);
            assert!(!texture.is_far_from_normal, "{pole} {length}");
            assert!(texture.unevenness < 1.2, "{pole} {length}");
        }
    }
}

#[test]
fn skew_and_heavy_tails_are_each_far_from_normal() {
    // One value in five is 1: the steps have a kurtosis of 3.1, so only the skewness shows.
    assert!(is_far(&noise_through(|z| f64::from(z > 0.84))));
    assert!(is_far(&noise_through(|z| z * z.abs())));
}

#[test]
fn a_change_of_variance_is_uneven_but_not_heavy() {
    let mut values = white(LENGTH, 2);
    for value in &mut values[LENGTH / 2..] {
        *value *= 3.0;
    }
    let texture = Texture::new(&values, &[]);
    assert!(!texture.is_far_from_normal);
    // The variances are 1 and 9, whose mean is 5 and whose mean square is 41.
    assert!((texture.unevenness - 41.0 / 25.0).abs() < 0.06);
    assert!((texture.loudness(LENGTH * 3 / 4) - 9.0 / 5.0).abs() < 0.35);
    assert_eq!(texture.loudness(LENGTH / 2), 1.0);
}

#[test]
fn idle_and_bridged_stretches_do_not_hide_heavy_tails() {
    let mut values = noise_through(|z| z * z.abs());
    let outage = 0..LENGTH * 3 / 4;
    values[outage.clone()].fill(0.0);
    assert!(is_far(&values));
    add(&mut values[outage.clone()], |time| time / 1e4);
    assert!(Texture::new(&values, &[outage]).is_far_from_normal);
}

#[test]
fn scores_undo_a_rising_function() {
    let mut values = noise_through(f64::exp);
    assert!(normalise(&mut values, &[]));
    for (score, normal) in values.iter().zip(white(LENGTH, 1)) {
        assert!(normal.abs() > 2.0 || (score - normal).abs() < 0.08);
    }
}

#[test]
fn scores_of_normal_values_are_straight_whatever_an_outage_holds() {
    let mut values = white(LENGTH, 3);
    let outage = 1000..5000;
    values[outage.clone()].fill(-50.0);
    assert!(!normalise(&mut values, &[outage]));
    assert!(values.iter().all(|score| score.abs() < 4.0));
}

#[test]
fn equal_values_share_their_middle_rank() {
    let mut values = [0.0, 7.0].repeat(100);
    normalise(&mut values, &[]);
    // The quartiles of the normal law.
    assert!((values[0] + 0.6745).abs() < 1e-4);
    assert!((values[1] - 0.6745).abs() < 1e-4);
}

#[test]
fn counts_and_few_levels_are_discrete() {
    let is_so = |function| is_discrete(&noise_through(function), &[]);
    assert!(is_so(|z| (60.0 * z).round() * 1.5));
    assert!(is_so(|z| z.round().exp()));
    assert!(!is_so(|z| z));
    assert!(!is_so(|z| z.max(0.0)));
    assert!(!is_so(|z| (2000.0 * z).round()));
}

#[test]
fn neither_a_cycle_nor_an_outage_passes_for_few_levels() {
    let mut values = white(LENGTH, 4);
    for value in values.iter_mut().step_by(LENGTH / SAMPLE_FOR_TIES) {
        *value = 0.0;
    }
    assert!(!is_discrete(&values, &[]));
    let outage = 0..LENGTH * 3 / 4;
    values[outage.clone()].fill(0.0);
    assert!(!is_discrete(&values, from_ref(&outage)));
}
