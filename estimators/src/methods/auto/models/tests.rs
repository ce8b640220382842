//! The search alone, on bands that lie one standard error above and below a known spectrum in turn.
//! Each spectrum is written here in its textbook form.

use std::f64::consts::TAU;

use super::{Goal, Mixture, Search};
use crate::bands;
use crate::methods::auto::bursts::Bursts;
use crate::methods::auto::pooled::Band;

const LENGTH: usize = 32_768;

/// `spectrum` takes λ in radians per bin.
fn mixture_of(spectrum: impl Fn(f64) -> f64) -> Mixture {
    let mut pooled = Vec::new();
    for frequencies in bands::cut(1..LENGTH / 2, 3.0, 3) {
        let count = frequencies.len() as f64;
        let powers = frequencies
            .clone()
            .map(|j| spectrum(TAU * j as f64 / LENGTH as f64));
        let power = powers.sum::<f64>() / count;
        let variance = bands::log_mean_law(count).1;
        let sign = if pooled.len() % 2 == 0 { 1.0 } else { -1.0 };
        pooled.push(Band {
            middle: bands::middle(&frequencies),
            nodes: bands::nodes(&frequencies, LENGTH),
            frequencies,
            power,
            log: power.ln() + sign * variance.sqrt(),
            variance,
        });
    }
    let search = Search {
        goal: Goal::Headline,
        bands: &pooled,
        bursts: &Bursts::default(),
        length: LENGTH,
        is_discrete: false,
        may_retreat: true,
    };
    search.run().unwrap()
}

/// Of continuous traffic that is summed over bins.
fn binned(lambda: f64, spectrum: impl Fn(f64) -> f64) -> f64 {
    let mut sum = 0.0;
    for alias in -30..=30 {
        let omega = (lambda + TAU * f64::from(alias)).abs();
        sum += spectrum(omega) / (omega * omega);
    }
    sum * (2.0 - 2.0 * lambda.cos())
}

fn fgn(lambda: f64, h: f64) -> f64 {
    binned(lambda, |omega| omega.powf(1.0 - 2.0 * h))
}

fn autoregressive(lambda: f64, pole: f64) -> f64 {
    (1.0 - pole * pole) / (1.0 + pole * pole - 2.0 * pole * lambda.cos())
}

#[track_caller]
fn assert_is(mixture: &Mixture, name: &str, h: f64) {
    let shares = mixture.shares();
    assert_eq!(shares[0].name, name, "{shares:?}");
    assert!((mixture.h() - h).abs() < 0.03, "{shares:?}");
    assert!(mixture.quantile(0.025, 0.0) < h && h < mixture.quantile(0.975, 0.0));
    assert!((shares.iter().map(|share| share.weight).sum::<f64>() - 1.0).abs() < 1e-9);
}

#[test]
fn each_term_is_chosen_for_its_own_spectrum() {
    let gain = |lambda: f64| 2.0 - 2.0 * lambda.cos();
    let farima = |lambda| gain(lambda).powf(-0.3);
    let long = |lambda| fgn(lambda, 0.8);
    assert_is(&mixture_of(long), "fgn", 0.8);
    assert_is(&mixture_of(farima), "farima", 0.8);
    assert_is(&mixture_of(|at| long(at) + 2.0), "fgn+noise", 0.8);
    assert_is(&mixture_of(|at| long(at) + gain(at)), "fgn+pacing", 0.8);
    assert_is(
        &mixture_of(|at| long(at) + 0.03 / gain(at)),
        "fgn+drift",
        0.8,
    );
    assert_is(
        &mixture_of(|at| long(at) * autoregressive(at, 0.7)),
        "fgn*ar",
        0.8,
    );
    assert_is(
        &mixture_of(|at| farima(at) * autoregressive(at, 0.7)),
        "farima*ar",
        0.8,
    );
}

#[test]
fn short_memories_are_not_taken_for_a_long_one() {
    let two = mixture_of(|at| autoregressive(at, 0.6) + 0.25 * autoregressive(at, 0.97));
    assert_eq!(two.h(), 0.5);
    let slowest = two
        .best_of(|model| model.is_rival())
        .unwrap()
        .slowest_memory();
    assert!((slowest * -0.97_f64.ln() - 1.0).abs() < 0.2, "{slowest}");

    let three = |at| {
        [0.3, 0.9, 0.985]
            .map(|pole| autoregressive(at, pole))
            .iter()
            .sum()
    };
    assert_is(&mixture_of(three), "three-short-memories", 0.5);
}

/// Its corner lies at ten cycles over the series.
#[test]
fn a_memory_that_ends_too_late_to_be_seen_leaves_the_interval_open() {
    let slow = mixture_of(|at| autoregressive(at, 0.6) + 10.0 * autoregressive(at, 0.998));
    assert!(slow.chance(|model| model.is_rival()) > 0.5);
    assert!(slow.quantile(0.025, 0.0) < 0.5 && slow.quantile(0.975, 0.0) > 0.8);
}

/// For flows of Pareto's law with shape 1.5 and least length 1, Re(1 − φ)/ω² is this series.
#[test]
fn flows_give_the_h_of_their_tail_and_not_of_the_scales_in_reach() {
    let flows = |omega: f64| {
        if omega > 20.0 {
            return omega.powi(-2);
        }
        let mut sum = TAU.sqrt() * omega.powf(1.5);
        let mut term = 1.0;
        for k in (2..80).step_by(2).map(f64::from) {
            term *= -omega * omega / (k * (k - 1.0));
            sum += 1.5 * term / (k - 1.5);
        }
        sum / (omega * omega)
    };
    assert_is(&mixture_of(|at| binned(at, flows)), "pareto-flows", 0.75);
}

/// No model has so sharp a knee. The power law below it may be that of flows, which read high.
#[test]
fn below_a_knee_the_interval_allows_for_a_slow_approach() {
    let mixture = mixture_of(|at| fgn(at, 0.85) / (1.0 + (at / 0.6).powi(6)));
    assert!(mixture.best().has_retreated);
    assert!(mixture.quantile(0.025, 0.0) < 0.75 && mixture.quantile(0.975, 0.0) > 0.85);
}

#[test]
fn a_hump_that_no_model_has_is_left_above_the_cut_off() {
    let hump = |lambda: f64| 10.0 * (-((lambda - 1.5) / 0.2).powi(2)).exp();
    let mixture = mixture_of(|at| fgn(at, 0.7) + hump(at));
    assert_is(&mixture, "fgn", 0.7);
    assert!(mixture.best().has_retreated);
}
