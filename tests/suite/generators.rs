//! Each generator against its own definition.

use hurstkit::synth::{self, Renewal};

use crate::support::*;

/// The mean product at `lag` over many series of mean 0.
fn covariance(series: &[Vec<f64>], lag: usize) -> f64 {
    let products = || series.iter().flat_map(|values| values.iter().zip(&values[lag..]).map(|(a, b)| a * b));
    products().sum::<f64>() / products().count() as f64
}

#[test]
fn fgn_has_its_autocovariance_at_any_length() {
    for (length, hurst) in [(1024, 0.8), (1009, 0.8), (1009, 0.3), (97, 0.5)] {
        let series: Vec<Vec<f64>> = (0..1500).map(|seed| synth::fgn(length, hurst, seed).unwrap()).collect();
        for lag in [0, 1, 10, 50] {
            let power = |offset: f64| (lag as f64 + offset).abs().powf(2.0 * hurst);
            assert_near(covariance(&series, lag), (power(1.0) - 2.0 * power(0.0) + power(-1.0)) / 2.0, 0.012);
        }
    }
}

/// The distributions are written out here, each with a mean of 1 ms.
#[test]
fn renewal_intervals_follow_their_law() {
    let laws: [(&str, fn(f64) -> f64); 3] = [
        ("exp", |ms| 1.0 - (-ms).exp()),
        ("pareto:shape=1.5", |ms| 1.0 - (3.0 * ms).powf(-1.5)),
        ("lomax:shape=1.5", |ms| 1.0 - (1.0 + 2.0 * ms).powf(-1.5)),
    ];
    for (law, cdf) in laws {
        let times: Vec<f64> =
            Renewal::new(law.parse().unwrap()).packets(20_001, 1).unwrap().map(|packet| packet.time).collect();
        let mut gaps: Vec<f64> = times.windows(2).map(|pair| 1000.0 * (pair[1] - pair[0])).collect();
        gaps.sort_by(f64::total_cmp);
        let distance =
            gaps.iter().enumerate().map(|(rank, &gap)| (cdf(gap) - rank as f64 / 20_000.0).abs()).fold(0.0, f64::max);
        // Kolmogorov's bound at a level of 0.001.
        assert!(distance < 1.95 / 20_000_f64.sqrt(), "{law}: {distance}");
    }
}

#[test]
fn a_seed_fixes_the_output() {
    let folder = Folder::new();
    let run = |seed: &str| folder.ok(&format!("generate renewal --law exp --length 50 {seed}"));
    assert_eq!(run(""), run(""));
    assert_ne!(run(""), run("--seed 1"));
    folder.ok("generate renewal --law exp --length 5000 -o a.pcap");
    folder.ok("generate renewal --law exp --length 5000 -o a.csv");
    assert_eq!(folder.ok("bin a.pcap --bin 10ms"), folder.ok("bin a.csv --bin 10ms"));
}
