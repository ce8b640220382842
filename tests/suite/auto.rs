//! `auto`, the verdict and the warnings, on series of known H.

#[path = "../../examples/accuracy/disturbances.rs"]
mod disturbances;

use hurstkit::synth::{Renewal, fgn};
use hurstkit::{Estimate, Finding, Method, Options, Verdict, estimate};

use crate::support::*;

const LENGTH: usize = 16_384;

fn auto(values: &[f64]) -> Estimate {
    estimate(values, Method::Auto, &Options::new()).unwrap()
}

fn disturbed(hurst: f64, seed: u64, change: impl Fn(usize, f64) -> f64) -> Vec<f64> {
    fgn(LENGTH, hurst, seed)
        .unwrap()
        .into_iter()
        .enumerate()
        .map(|(at, value)| change(at, value))
        .collect()
}

#[test]
fn every_method_is_unbiased_and_its_intervals_cover() {
    const TRIALS: u64 = 300;
    for &method in Method::ALL {
        let mut covered = 0;
        let mut total = 0.0;
        for seed in 0..TRIALS {
            let noise = fgn(2048, 0.75, seed).unwrap();
            let found = estimate(&noise, method, &Options::new()).unwrap();
            if found.ci_low <= Some(0.75) && Some(0.75) <= found.ci_high {
                covered += 1;
            }
            total += found.h;
        }
        assert!(
            (272..=297).contains(&covered),
            "{method} covers {covered} of {TRIALS}"
        );
        assert_near(total / TRIALS as f64, 0.75, 0.012);
    }
}

#[test]
fn disturbances_leave_h_as_it_is() {
    for (name, disturbance) in disturbances::ALL {
        let error = |seed| auto(&disturbances::series(disturbance, 65_536, 0.75, seed)).h - 0.75;
        let rmse = ((0..8).map(|seed| error(seed).powi(2)).sum::<f64>() / 8.0).sqrt();
        assert!(rmse < 0.05, "{name}: {rmse}");
    }
}

/// Plants `change` in noise with and without memory. It must be found, and not be taken for memory.
#[track_caller]
fn assert_found(code: &str, change: fn(usize, f64) -> f64, is_it: fn(&Finding) -> bool) {
    let with_memory = auto(&disturbed(0.7, 1, change));
    let findings = &with_memory.findings;
    assert!(findings.iter().any(is_it), "{findings:?}");
    assert!(
        with_memory
            .warnings
            .iter()
            .any(|warning| warning.code == code)
    );
    assert_near(with_memory.h, 0.7, 0.03);

    let without_memory = auto(&disturbed(0.5, 2, change));
    assert_eq!(without_memory.verdict, Some(Verdict::ShortMemory));
}

#[test]
fn a_cycle_is_found_and_is_not_called_memory() {
    let change = |at, value| value + (at as f64 / 100.0).sin();
    assert_found("periodic", change, |found| match found {
        Finding::Periodic { period, .. } => (period - 628.3).abs() < 5.0,
        _ => false,
    });
}

#[test]
fn a_trend_is_found_and_is_not_called_memory() {
    let change = |at, value| value + at as f64 / 4000.0;
    assert_found("trend", change, |found| *found == Finding::Trend);
}

#[test]
fn a_level_shift_is_found_and_is_not_called_memory() {
    let change = |at, value| value + 2.0 * f64::from(at >= 9000);
    assert_found("level-shift", change, |found| match found {
        Finding::LevelShift { at, .. } => at.abs_diff(9000) < 20,
        _ => false,
    });
}

#[test]
fn an_outage_is_found_and_is_not_called_memory() {
    let change = |at, value| match at {
        5000..5200 => 0.0,
        _ => 10.0 + value,
    };
    assert_found("outage", change, |found| match *found {
        Finding::Outage { start, length, .. } => start == 5000 && length == 200,
        _ => false,
    });
}

/// AR(1) driven by `noise`. A pole of 1 gives the running total.
fn filtered(mut noise: Vec<f64>, pole: f64) -> Vec<f64> {
    for at in 1..noise.len() {
        noise[at] += pole * noise[at - 1];
    }
    noise
}

#[test]
fn verdicts() {
    let noise = |hurst| fgn(LENGTH, hurst, 3).unwrap();
    for (values, verdict) in [
        (noise(0.8), "long-memory"),
        (noise(0.5), "short-memory"),
        (noise(0.3), "anti-persistent"),
        (filtered(noise(0.5), 0.9), "short-memory"),
        (filtered(noise(0.5), 1.0), "non-stationary"),
    ] {
        assert_eq!(auto(&values).verdict.unwrap().name(), verdict);
    }
}

/// Independent intervals of finite variance give H = 0.5, however evenly they come.
#[test]
fn paced_packets_are_not_anti_persistent() {
    for law in ["gamma:cv=0.5", "gamma:cv=0.2", "uniform"] {
        let model = Renewal::new(law.parse().unwrap());
        let mut counts = vec![0.0; LENGTH];
        for packet in model.packets(5 * LENGTH as u64, 0).unwrap() {
            let bin = (packet.time / 0.004) as usize;
            if bin < LENGTH {
                counts[bin] += 1.0;
            }
        }
        assert_near(auto(&counts).h, 0.5, 0.04);
    }
}

#[test]
fn a_short_series_is_inconclusive() {
    let found = Folder::with(column("", fgn(50, 0.7, 0).unwrap())).json("estimate in");
    assert!(codes(&found).contains(&"short"));
    assert_eq!(found["verdict"], "inconclusive");
}

#[test]
fn a_running_total_is_explained() {
    let totals = filtered(fgn(LENGTH, 0.7, 0).unwrap(), 1.0);
    let folder = Folder::with(column("level\n", totals));
    for method in Method::ALL {
        let found = folder.json(&format!("estimate in --method {method}"));
        assert!(codes(&found).contains(&"at-bound"), "{method}");
    }
    assert_says(&folder.run("estimate in").err, &["--kind cumulative"]);
}

#[test]
fn long_outages_are_cut_out_with_any_stray_value_beyond_them() {
    let live = disturbed(0.7, 4, |_, value| 10.0 + value);
    let found = auto(&[&[1.0][..], &[0.0; 100_000], &live, &[0.0; 50]].concat());
    assert_near(found.h, auto(&live).h, 1e-9);
    assert!(matches!(
        found.findings[..],
        [
            Finding::Outage { start: 1, .. },
            Finding::Outage { length: 50, .. }
        ]
    ));
    for cut in [9000, LENGTH - 3] {
        let broken = [&live[..cut], &vec![0.0; 500_000], &live[cut..]].concat();
        assert_near(auto(&broken).h, auto(&live).h, 0.002);
    }
}

#[test]
fn a_level_that_scales_the_noise_has_no_shifts() {
    for seed in 0..6 {
        let found = auto(&disturbed(0.8, seed, |at, value| {
            (at as f64 / 8000.0).exp() * (10.0 + value)
        }));
        assert!(
            !found
                .findings
                .iter()
                .any(|finding| matches!(finding, Finding::LevelShift { .. })),
            "{seed}"
        );
        assert_near(found.h, 0.8, 0.05);
    }
}
