//! The expected outages are those planted, and the expected bridges are the values that they hid.
#![expect(clippy::single_range_in_vec_init, reason = "these are lists of ranges")]

use std::f64::consts::TAU;

use super::*;
use crate::planted::white;

fn noise_with(runs: &[Range<usize>]) -> Vec<f64> {
    let mut values = white(4000, 1);
    for run in runs {
        values[run.clone()].fill(0.0);
    }
    values
}

/// `count` runs of one length, a bin apart, from bin 1000 on.
fn runs(count: usize, length: usize) -> Vec<Range<usize>> {
    let starts = (1000..).step_by(length + 1).take(count);
    starts.map(|start| start..start + length).collect()
}

/// The largest error of the bridges over `outages` in `truth`.
fn bridge_error(truth: &[f64], outages: &[Range<usize>], period: Option<f64>) -> f64 {
    let mut values = truth.to_vec();
    for outage in outages {
        values[outage.clone()].fill(-99.0);
    }
    bridge(&mut values, outages, period);
    let errors = values.iter().zip(truth).map(|(a, b)| (a - b).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

#[test]
fn outages_are_found_to_the_bin() {
    for start in 100..103 {
        let planted = [0..20, start..start + 12, 2000..2900, 3970..4000];
        assert_eq!(find(&noise_with(&planted)), planted);
    }
}

#[test]
fn every_listed_run_is_met_wherever_it_lies() {
    for start in 0..=8 {
        let mut values = white(12, 2);
        values[start..start + LISTED].fill(0.0);
        assert_eq!(listed_runs(&values), [start..start + LISTED]);
    }
}

#[test]
fn noise_short_runs_and_sparse_counts_have_no_outage() {
    assert!(find(&noise_with(&[])).is_empty());
    assert!(find(&noise_with(&[100..111])).is_empty());
    let mut counts: Vec<f64> = white(4000, 3).iter().map(|&z| f64::from(z > 1.3)).collect();
    assert!(find(&counts).is_empty());
    counts[1000..1800].fill(5.0);
    assert_eq!(find(&counts), [1000..1800]);
}

#[test]
fn idle_periods_of_every_length_are_no_outages() {
    let idle = [10..15, 20..40, 100..180, 200..520, 1000..2280];
    assert!(find(&noise_with(&idle)).is_empty());
}

#[test]
fn too_many_long_runs_are_a_pattern() {
    assert_eq!(find(&noise_with(&runs(MOST, 30))), runs(MOST, 30));
    assert!(find(&noise_with(&runs(MOST + 1, 30))).is_empty());
}

#[test]
fn outages_at_an_end_or_too_long_to_bridge_are_cut() {
    assert_eq!(kept(1000, &[]), [0..1000]);
    assert_eq!(kept(1000, &[300..600]), [0..1000]);
    assert_eq!(kept(1000, &[300..700]), [0..300, 700..1000]);
    assert_eq!(kept(1000, &[0..20, 500..520, 980..1000]), [20..980]);
}

#[test]
fn a_stub_beyond_an_outage_goes_with_it() {
    assert_eq!(kept(1000, &[5..105, 895..995]), [105..895]);
    assert_eq!(kept(1000, &[6..106]), [0..1000]);
    // However long the outage, a third of the traffic is no stub.
    assert_eq!(kept(10_000, &[100..9800]), [0..100, 9800..10_000]);
}

#[test]
fn a_bridge_joins_the_levels_at_its_ends() {
    let ramp = |at: i32| ((f64::from(at) + 0.5 - 400.0) / 100.0).clamp(0.0, 1.0);
    let truth: Vec<f64> = (0..1000).map(ramp).collect();
    assert!(bridge_error(&truth, &[400..500], None) < 1e-12);
    assert!(bridge_error(&truth, &[400..430, 430..500], None) < 1e-12);
}

#[test]
fn a_pier_stands_on_no_outage() {
    assert!(bridge_error(&[3.0; 1000], &[10..100, 105..200], None) < 1e-12);
}

#[test]
fn a_short_bridge_rests_on_enough_values_to_ignore_a_spike() {
    let mut truth = [0.0; 1000];
    truth[499] = 1.0;
    assert!(bridge_error(&truth, &[500..512], None) < 1.0 / 32.0);
}

#[test]
fn a_long_bridge_ignores_swings_that_are_shorter_than_itself() {
    let mut truth = [0.0; 1000];
    truth[300..350].fill(-1.0);
    truth[350..400].fill(1.0);
    assert!(bridge_error(&truth, &[400..500], None) < 1e-12);
}

#[test]
fn a_cycle_goes_on_across_a_bridge() {
    let wave = |at: i32| (TAU * f64::from(at) / 50.0).sin();
    let truth: Vec<f64> = (0..2000).map(wave).collect();
    assert!(bridge_error(&truth, &[60..190], Some(50.0)) < 1e-9);
    assert!(bridge_error(&truth, &[60..190], None) > 0.9);
    // The middle of this gap is beyond the cycle's reach, and is left level.
    assert!(bridge_error(&truth, &[500..1500], Some(50.0)) < 1.2);
}

#[test]
fn a_bridge_keeps_a_level_that_the_other_periods_lack() {
    let mut truth = [0.0; 1000];
    truth[450..570].fill(1.0);
    assert!(bridge_error(&truth, &[500..520], Some(200.0)) < 1e-12);
}
