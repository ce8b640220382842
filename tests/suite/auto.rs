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
    for &method in Method::ALL {
        let trial =
            |seed| estimate(&fgn(2048, 0.75, seed).unwrap(), method, &Options::new()).unwrap();
        let found: Vec<Estimate> = (0..300).map(trial).collect();
        let covered = found
            .iter()
            .filter(|found| found.ci_low <= Some(0.75) && Some(0.75) <= found.ci_high)
            .count();
        assert!(
            (272..=297).contains(&covered),
            "{method} covers {covered} of 300"
        );
        assert_near(
            found.iter().map(|found| found.h).sum::<f64>() / 300.0,
            0.75,
            0.012,
        );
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

#[test]
fn what_was_planted_is_found_and_is_not_called_memory() {
    type Case = (fn(usize, f64) -> f64, &'static str, fn(&Finding) -> bool);
    let cases: [Case; 4] = [
        (
            |at, value| value + (at as f64 / 100.0).sin(),
            "periodic",
            |found| matches!(found, Finding::Periodic { period, .. } if (period - 628.3).abs() < 5.0),
        ),
        (
            |at, value| value + at as f64 / 4000.0,
            "trend",
            |found| *found == Finding::Trend,
        ),
        (
            |at, value| value + 2.0 * f64::from(at >= 9000),
            "level-shift",
            |found| matches!(found, Finding::LevelShift { at, .. } if at.abs_diff(9000) < 20),
        ),
        (
            |at, value| {
                if (5000..5200).contains(&at) {
                    0.0
                } else {
                    10.0 + value
                }
            },
            "outage",
            |found| {
                matches!(
                    found,
                    Finding::Outage {
                        start: 5000,
                        length: 200,
                        ..
                    }
                )
            },
        ),
    ];
    for (change, code, is_it) in cases {
        let (with_memory, without) = (
            auto(&disturbed(0.7, 1, change)),
            auto(&disturbed(0.5, 2, change)),
        );
        assert!(
            with_memory.findings.iter().any(is_it),
            "{code}: {:?}",
            with_memory.findings
        );
        assert!(
            with_memory
                .warnings
                .iter()
                .any(|warning| warning.code == code)
        );
        assert_near(with_memory.h, 0.7, 0.03);
        assert_eq!(without.verdict, Some(Verdict::ShortMemory), "{code}");
    }
}

#[test]
fn verdicts() {
    let noise = |hurst| fgn(LENGTH, hurst, 3).unwrap();
    let filtered = |pole: f64| {
        let step = |level: &mut f64, value| {
            *level = pole * *level + value;
            Some(*level)
        };
        Vec::from_iter(noise(0.5).into_iter().scan(0.0, step))
    };
    let found = [
        noise(0.8),
        noise(0.5),
        noise(0.3),
        filtered(0.9),
        filtered(1.0),
    ]
    .map(|values| auto(&values).verdict.unwrap().name());
    assert_eq!(
        found,
        [
            "long-memory",
            "short-memory",
            "anti-persistent",
            "short-memory",
            "non-stationary"
        ]
    );
}

/// Independent intervals of finite variance give H = 0.5, however evenly they come.
#[test]
fn paced_packets_are_not_anti_persistent() {
    for law in ["gamma:cv=0.5", "gamma:cv=0.2", "uniform"] {
        let mut counts = vec![0.0; LENGTH];
        for packet in Renewal::new(law.parse().unwrap())
            .packets(5 * LENGTH as u64, 0)
            .unwrap()
        {
            counts
                .get_mut((packet.time / 0.004) as usize)
                .into_iter()
                .for_each(|count| *count += 1.0);
        }
        assert_near(auto(&counts).h, 0.5, 0.04);
    }
}

#[test]
fn a_short_series_and_a_running_total_are_explained() {
    let short = Folder::with(lines("", fgn(50, 0.7, 0).unwrap(), |_, value| {
        value.to_string()
    }));
    let found = short.json("estimate in");
    assert!(codes(&found).contains(&"short") && found["verdict"] == "inconclusive");
    let mut total = 0.0;
    let totals = disturbed(0.7, 0, |_, value| value)
        .into_iter()
        .map(|value| {
            total += value;
            total
        });
    let walk = Folder::with(lines("level\n", totals, |_, value| value.to_string()));
    for method in Method::ALL {
        assert!(
            codes(&walk.json(&format!("estimate in --method {method}"))).contains(&"at-bound"),
            "{method}"
        );
    }
    assert!(walk.run("estimate in").err.contains("--kind cumulative"));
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
        assert_near(
            auto(&[&live[..cut], &vec![0.0; 500_000], &live[cut..]].concat()).h,
            auto(&live).h,
            0.002,
        );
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
