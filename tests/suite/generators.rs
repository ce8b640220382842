//! Each generator against its own definition.

use hurstkit::law::Law;
use hurstkit::synth::{self, OnOff, Renewal};
use hurstkit::{Method, Options, estimate};
use statrs::function::gamma::gamma;

use crate::support::*;

/// The mean product at `lag` over many series of mean 0.
fn covariance(series: &[Vec<f64>], lag: usize) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for values in series {
        for (earlier, later) in values.iter().zip(&values[lag..]) {
            sum += earlier * later;
            count += 1.0;
        }
    }
    sum / count
}

#[test]
fn fgn_has_its_autocovariance_at_any_length() {
    for (length, hurst) in [(1024, 0.8), (1009, 0.8), (1009, 0.3), (97, 0.5)] {
        let series: Vec<Vec<f64>> = (0..1500)
            .map(|seed| synth::fgn(length, hurst, seed).unwrap())
            .collect();
        for lag in [0, 1, 10, 50] {
            let power = |offset: f64| (lag as f64 + offset).abs().powf(2.0 * hurst);
            assert_near(
                covariance(&series, lag),
                (power(1.0) - 2.0 * power(0.0) + power(-1.0)) / 2.0,
                0.012,
            );
        }
    }
}

/// Hosking (1981) gives the autocorrelation.
#[test]
fn farima_has_its_autocovariance_and_its_h() {
    let series: Vec<Vec<f64>> = (0..1500)
        .map(|seed| synth::farima(1009, 0.8, seed).unwrap())
        .collect();
    for lag in [0.0, 1.0, 10.0] {
        assert_near(
            covariance(&series, lag as usize),
            gamma(0.7) * gamma(lag + 0.3) / gamma(0.3) / gamma(lag + 0.7),
            0.012,
        );
    }
    assert_near(auto(&synth::farima(65_536, 0.8, 0).unwrap()), 0.8, 0.02);
}

fn auto(values: &[f64]) -> f64 {
    estimate(values, Method::Auto, &Options::new()).unwrap().h
}

fn intervals(law: &str, hurst: Option<f64>) -> Vec<f64> {
    let model = Renewal::new(law.parse().unwrap()).hurst(hurst);
    let times: Vec<f64> = model
        .packets(20_001, 1)
        .unwrap()
        .map(|packet| packet.time)
        .collect();
    times
        .windows(2)
        .map(|pair| 1000.0 * (pair[1] - pair[0]))
        .collect()
}

/// The distributions are written out here, each with a mean of 1 ms.
#[test]
fn renewal_intervals_follow_their_law() {
    assert_follows(intervals("exp", None), |ms| 1.0 - (-ms).exp(), 1.0);
    assert_follows(
        intervals("pareto:shape=1.5", None),
        |ms| 1.0 - (3.0 * ms).powf(-1.5),
        1.0,
    );
    assert_follows(
        intervals("lomax:shape=1.5", None),
        |ms| 1.0 - (1.0 + 2.0 * ms).powf(-1.5),
        1.0,
    );
    assert_follows(
        intervals("lomax:shape=1.5", Some(0.7)),
        |ms| 1.0 - (1.0 + 2.0 * ms).powf(-1.5),
        4.0,
    );
    assert_near(auto(&intervals("lomax:shape=1.5", Some(0.7))), 0.7, 0.03);
}

/// Exponential periods of mean 2 make a Markov source, whose correlation falls as e^−t.
#[test]
fn onoff_has_its_autocovariance() {
    let model = OnOff::new(Law::exp(), Law::exp(), 4)
        .mean_on(2.0)
        .mean_off(2.0);
    let centred = [model
        .values(400_000, 0)
        .unwrap()
        .map(|value| value - 2.0)
        .collect()];
    let decay = (-1.0_f64).exp();
    assert_near(covariance(&centred, 0), 2.0 * decay, 0.01);
    assert_near(covariance(&centred, 2), decay * (1.0 - decay).powi(2), 0.01);
}

/// The mean is that of the steady state from the first bin, and H is (3 − a)/2 (Taqqu, Willinger
/// and Sherman 1997).
#[test]
fn onoff_is_stationary_and_has_its_h() {
    let model = OnOff::new(Law::pareto(1.4).unwrap(), Law::exp(), 40_000)
        .mean_on(300.0)
        .mean_off(900.0);
    for value in model.values(2000, 0).unwrap().step_by(100) {
        assert_near(value, 10_000.0, 350.0);
    }
    let model = OnOff::from_periods(Some(1.4), None, None)
        .unwrap()
        .sources(50);
    let mut sum = 0.0;
    for seed in 0..6 {
        let trace: Vec<f64> = model.values(65_536, seed).unwrap().collect();
        sum += auto(&trace);
    }
    assert_near(sum / 6.0, 0.8, 0.05);
}

#[test]
fn a_shape_stands_in_for_the_periods_that_are_left_out() {
    let model = OnOff::from_periods(Some(1.4), None, Some(Law::exp())).unwrap();
    assert_eq!(model.on.to_string(), "pareto:shape=1.4");
    assert_eq!(model.off.to_string(), "exp");
    assert!(OnOff::from_periods(None, Some(Law::exp()), None).is_err());
}

#[test]
fn a_seed_fixes_the_output() {
    let folder = Folder::new();
    let run = |seed: &str| folder.ok(&format!("generate renewal --law exp --length 50 {seed}"));
    assert_eq!(run(""), run(""));
    assert_ne!(run(""), run("--seed 1"));
    folder.ok("generate renewal --law exp --length 5000 -o a.pcap");
    folder.ok("generate renewal --law exp --length 5000 -o a.csv");
    assert_eq!(
        folder.ok("bin a.pcap --bin 10ms"),
        folder.ok("bin a.csv --bin 10ms")
    );
}
