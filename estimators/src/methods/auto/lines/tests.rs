//! The expected frequencies are those planted, in seeded noise or in a periodogram written by hand.

use std::f64::consts::{LN_2, TAU};

use super::harmonics::order;
use super::*;
use crate::fourier::Spectrum;
use crate::planted::{add, autoregressive, white};

const LENGTH: usize = 4096;

fn add_cycle(values: &mut [f64], frequency: f64, amplitude: f64) {
    let step = TAU * frequency / values.len() as f64;
    add(values, |time| amplitude * (step * time + 1.0).sin());
}

fn lines_of(values: &[f64]) -> Vec<Line> {
    find(&tapered(&Spectrum::of(values)))
}

/// A periodogram with no noise, whose medians give a floor of `floor(j)`.
fn smooth(floor: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..LENGTH / 2).map(|j| LN_2 * floor(j as f64)).collect()
}

/// The fundamentals of lines at these frequencies and powers.
fn cycles(peaks: &[(f64, f64)]) -> Vec<f64> {
    let mut lines = Vec::new();
    for &(frequency, power) in peaks {
        lines.push(Line {
            frequency,
            power,
            mask: 0..0,
        });
    }
    fundamentals(&lines)
}

#[test]
fn the_taper_is_hanns_in_time() {
    let mut values = white(101, 1);
    let power = tapered(&Spectrum::of(&values));
    for (time, value) in values.iter_mut().enumerate() {
        *value *= (1.0 - (TAU * time as f64 / 101.0).cos()) / 1.5_f64.sqrt();
    }
    let twin = Spectrum::of(&values);
    assert_eq!(power.len(), 50);
    for j in 1..50 {
        assert!((power[j] - twin.power(j)).abs() < 1e-10);
    }
}

#[test]
fn the_floor_follows_a_power_law_under_lines() {
    let mut power = smooth(|j| j.powf(-0.8));
    power[300] = 1e6;
    let floor = Floor::of(&power);
    for (window, frequencies) in floor.windows().enumerate() {
        for j in frequencies {
            let ratio = floor.level(window, j).power / (j as f64).powf(-0.8);
            // The last window is level from its middle on.
            let tolerance = if j < 1500 { 0.06 } else { 0.15 };
            assert!((ratio - 1.0).abs() < tolerance, "{j}: {ratio}");
        }
    }
}

#[test]
fn the_low_floor_is_neither_rising_nor_steeper_than_a_walk() {
    for (exponent, slope) in [(1, 0), (-4, -2)] {
        let floor = Floor::of(&smooth(|j| j.powi(exponent)));
        let octave = floor.level(0, 8).power / floor.level(0, 4).power;
        assert!((octave - 2_f64.powi(slope)).abs() < 1e-9);
    }
}

/// The logarithm of the mean of w exponential variables has a variance of about 1/w.
#[test]
fn a_floor_is_as_sure_as_it_claims() {
    // The middles of a window of 126 neighbours, and of one of 512 with every fourth in its sample.
    let middles = [(6, 314), (10, 1531)];
    let mut variances = [0.0; 2];
    for seed in 0..300 {
        let floor = Floor::of(&tapered(&Spectrum::of(&white(2 * LENGTH, seed))));
        for (variance, (window, j)) in variances.iter_mut().zip(middles) {
            let level = floor.level(window, j);
            *variance += level.power.ln().powi(2) * level.worth / 300.0;
        }
    }
    for variance in variances {
        assert!((variance - 1.0).abs() < 0.25, "{variance}");
    }
}

#[test]
fn a_line_at_the_top_is_not_left_to_be_its_own_floor() {
    // A window would end at frequency 50.
    let mut power = [1.0; 51];
    power[50] = 1e3;
    assert_eq!(find(&power).len(), 1);
}

#[test]
fn the_shortcut_passes_over_no_line() {
    let floor = Floor::of(&smooth(|j| j.powi(3)));
    for (window, frequencies) in floor.windows().enumerate() {
        for j in frequencies {
            assert!(floor.least_line(window) < 10.0 * floor.level(window, j).power);
        }
    }
}

#[test]
fn noise_seldom_has_a_line() {
    let mut alarms = 0;
    for seed in 0..300 {
        let length = [32, 300, 2048][seed as usize % 3];
        let pole = [0.0, 0.5, -0.5, 0.8][seed as usize % 4];
        alarms += usize::from(!lines_of(&autoregressive(length, pole, seed)).is_empty());
    }
    // At a chance of 0.005, there are more than 6 once in a thousand such runs.
    assert!(alarms <= 6, "{alarms}");
}

#[test]
fn a_cycle_is_found_at_its_frequency() {
    for (length, frequency) in [(64, 12.3), (LENGTH, 7.4), (LENGTH, 100.0), (LENGTH, 1500.7)] {
        let mut values = white(length, 2);
        add_cycle(&mut values, frequency, 10.0);
        let lines = lines_of(&values);
        assert_eq!(lines.len(), 1, "{frequency}");
        assert!((lines[0].frequency - frequency).abs() < 0.05);
    }
}

#[test]
fn a_cycle_of_two_bins_is_found_at_the_top() {
    let mut values = white(LENGTH, 3);
    add_cycle(&mut values, 2048.0, 2.0);
    let lines = lines_of(&values);
    assert_eq!(lines.len(), 1);
    assert_eq!(lines[0].frequency, 2047.0);
}

#[test]
fn neither_rounding_nor_an_empty_floor_hides_or_makes_a_line() {
    let mut power = vec![0.0; LENGTH / 2];
    power[100] = 1.0;
    power[700] = 1e-26;
    let lines = find(&power);
    assert_eq!(lines.len(), 1);
    // Leakage from 1 sinks to 10⁻³⁰ within 10⁵ frequencies.
    assert!(lines[0].mask.end < 101_000);
}

#[test]
fn a_ripple_on_the_flank_of_a_trend_is_no_line() {
    let mut power = smooth(|_| 1.0);
    power[1..8].copy_from_slice(&[9e4, 2e4, 5e3, 2e3, 9e2, 1e3, 1e2]);
    assert!(find(&power).is_empty());
    power[4] = 10.0;
    assert_eq!(find(&power).len(), 1);
}

#[test]
fn a_mask_covers_all_the_leakage_of_a_strong_cycle() {
    let mut values = vec![0.0; LENGTH];
    add_cycle(&mut values, 60.5, 1000.0);
    let leakage = tapered(&Spectrum::of(&values));
    let mask = line_at(&leakage, 60, 1.0).mask;
    assert!(leakage[mask.start - 1] < 1.0 && leakage[mask.end] < 1.0);
    assert!(mask.len() < 70, "{mask:?}");
}

#[test]
fn the_mask_of_a_weak_line_covers_its_main_lobe() {
    assert_eq!(line_at(&[2.0; 100], 50, 1.0).mask, 48..53);
}

#[test]
fn a_mask_covers_a_skirt_but_not_a_shelf() {
    let mut power = smooth(|_| 1.0);
    power[380..1000].fill(10.0);
    power[400] = 50.0;
    // Frequency 379 has a raised neighbour, and 500 is a quarter above the line.
    assert_eq!(line_at(&power, 400, 1.0).mask, 379..500);
}

#[test]
fn a_line_lies_within_a_half_of_its_peak() {
    assert_eq!(offset(0.0, 1.0, 1.0), 0.5);
}

#[test]
fn harmonics_and_side_lines_belong_to_their_cycle() {
    assert!(cycles(&[]).is_empty());
    // The second harmonic is the strongest.
    assert_eq!(cycles(&[(50.2, 0.5), (100.0, 1.0), (150.4, 0.2)]), [50.0]);
    assert_eq!(cycles(&[(60.0, 0.1), (70.0, 1.0), (80.0, 0.1)]), [70.0]);
    // A side line has a harmonic of its own, or seems to be the harmonic of a lower line.
    assert_eq!(cycles(&[(70.0, 1.0), (80.0, 0.1), (160.0, 0.2)]), [70.0]);
    assert_eq!(cycles(&[(40.0, 0.02), (70.0, 1.0), (80.0, 0.05)]), [70.0]);
}

#[test]
fn a_weak_line_below_a_cycle_does_not_set_its_period() {
    assert_eq!(cycles(&[(35.0, 0.1), (70.0, 1.0)]), [70.0, 35.0]);
    assert_eq!(cycles(&[(35.0, 0.02), (70.0, 1.0), (210.0, 0.05)]), [70.0]);
}

#[test]
fn two_cycles_are_no_timer_at_their_difference() {
    assert_eq!(cycles(&[(60.0, 1.0), (90.0, 0.9)]), [60.0, 90.0]);
}

#[test]
fn a_timer_is_known_by_its_spacing_when_its_first_lines_are_lost() {
    let peaks = [90.0, 120.0, 150.0, 180.0, 210.0].map(|frequency| (frequency, 1.0));
    assert_eq!(cycles(&peaks), [30.0]);
}

#[test]
fn the_tolerance_of_a_harmonic_grows_with_its_order_within_bounds() {
    assert_eq!(order(200.9, 100.0), Some(2.0));
    assert_eq!(order(201.5, 100.0), None);
    assert_eq!(order(1001.5, 100.0), Some(10.0));
    assert_eq!(order(1004.0, 10.0), None);
}

#[test]
fn only_a_few_strong_cycles_are_named() {
    let peaks = [(31.0, 0.4), (47.0, 0.6), (73.0, 1.0), (113.0, 0.8)];
    assert_eq!(cycles(&peaks), [73.0, 113.0, 47.0]);
    assert_eq!(cycles(&[(31.0, 0.02), (73.0, 1.0)]), [73.0]);
    let mut timer: Vec<_> = (1..100).map(|k| (20.0 * f64::from(k), 1.0)).collect();
    timer.push((2010.0, 0.1));
    assert_eq!(cycles(&timer), [20.0]);
}

#[test]
fn without_its_leakage_a_cycle_leaves_the_noise() {
    let noise = Spectrum::of(&white(LENGTH, 4));
    let mut values = white(LENGTH, 4);
    add_cycle(&mut values, 30.4, 20.0);
    let spectrum = Spectrum::of(&values);
    let low = without_leakage(&spectrum, &lines_of(&values), 64);
    for (j, left) in low.iter().enumerate().take(20).skip(1) {
        let clean = noise.coefficients()[j];
        let leaked = (spectrum.coefficients()[j] - clean).norm();
        assert!((left - clean).norm() < 0.05 * leaked, "{j}");
    }
}

#[test]
fn lines_at_a_whole_frequency_or_at_the_top_leave_finite_coefficients() {
    let spectrum = Spectrum::of(&white(128, 5));
    let lines = [10.0, 63.5].map(|frequency| Line {
        frequency,
        power: 1.0,
        mask: 0..0,
    });
    let low = without_leakage(&spectrum, &lines, 64);
    assert!(low.iter().all(|coefficient| coefficient.is_finite()));
}
