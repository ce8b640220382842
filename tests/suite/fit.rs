//! `fit` on samples of known laws.

use hurstkit::fit::{self, Criterion, Estimator, Fit, FitOptions, LawFit, Quantity};
use hurstkit::law::Law;
use rand::RngExt;

use crate::support::*;

fn draws(law: &str, count: usize) -> Vec<f64> {
    law.parse::<Law>()
        .unwrap()
        .with_mean(0.001)
        .unwrap()
        .draws(7)
        .take(count)
        .collect()
}

fn row<'a>(found: &'a Fit, law: &str, by: Estimator) -> &'a LawFit {
    found
        .fits
        .iter()
        .find(|fit| (fit.law, fit.by) == (law, by))
        .unwrap()
}

#[test]
fn each_law_is_recognised_with_its_shape() {
    for (name, shape) in [
        ("lomax", 1.5),
        ("weibull", 0.8),
        ("lognormal", 1.2),
        ("gamma", 0.25),
    ] {
        let found = fit::sample(
            &draws(&format!("{name}:shape={shape}"), 50_000),
            &FitOptions::default(),
        )
        .unwrap();
        let best = row(&found, name, Estimator::Mle);
        assert_eq!(found.best, name);
        assert_near(best.parameters[0].1 / shape, 1.0, 0.04);
        assert!(
            best.ks_p > Some(0.01) && best.chi2_p > Some(0.001) && !found.hurst.in_order,
            "{name}"
        );
        assert!(row(&found, "exp", Estimator::Mle).ks_p < Some(1e-6));
        if name == "lomax" {
            let index = found.hurst.tail_index.unwrap();
            assert!(found.hurst.tail_ci_low < Some(1.5) && Some(1.5) < found.hurst.tail_ci_high);
            assert_near(index, 1.5, 0.15);
            assert_eq!(
                (found.hurst.power, found.hurst.linear),
                (Some(index.powf(-0.78)), Some((3.0 - index) / 2.0))
            );
        }
    }
}

#[test]
fn the_right_law_gives_the_right_delay() {
    let mut options = FitOptions::default();
    options.choose = Criterion::Delay;
    let found = fit::sample(&draws("hyperexp:cv=2", 50_000), &options).unwrap();
    assert_eq!(found.best, "hyperexp");
    assert!(row(&found, "hyperexp", Estimator::Moments).delay_error < Some(0.03));
    // In G/D/1 at load 0.3, a long simulation gives 2.533 for gamma and 1.434 for this law.
    assert_near(
        row(&found, "gamma", Estimator::Moments)
            .delay_error
            .unwrap(),
        0.77,
        0.08,
    );
}

#[test]
fn counts_can_be_poisson() {
    let counts: Vec<f64> = rng(0)
        .sample_iter(rand_distr::Poisson::new(3.0).unwrap())
        .take(20_000)
        .collect();
    let mut options = FitOptions::default();
    options.of = Quantity::Counts;
    let found = fit::sample(&counts, &options).unwrap();
    assert_eq!(found.best, "poisson");
    assert_near(found.fits[0].parameters[0].1, 3.0, 0.05);
    assert!(
        row(&found, "pareto", Estimator::Mle)
            .error
            .as_ref()
            .unwrap()
            .contains("zeros")
    );
}

#[test]
fn a_coarse_clock_is_reported_and_allowed_for() {
    let mut time = 0.0;
    let stamps = draws("weibull:shape=0.7", 50_000).into_iter().map(|gap| {
        time += gap;
        time
    });
    let found =
        Folder::with(lines("time\n", stamps, |_, time| format!("{time:.3}"))).json("fit in");
    assert!(
        ["zero-intervals", "coarse-clock"]
            .iter()
            .all(|code| codes(&found).contains(code))
    );
    assert_eq!(
        (&found["best"], &found["sample"]["count"]),
        (&"weibull".into(), &49_999.into())
    );
    assert_near(number(&found["fits"][0]["parameters"]["shape"]), 0.7, 0.02);
}

#[test]
fn memory_in_the_order_is_named() {
    let folder = Folder::new();
    folder.ok("generate renewal --law exp --hurst 0.85 --sizes lognormal:cv=0.5 --length 100000 -o in.pcap");
    let found = folder.json("fit in.pcap --plot laws.svg");
    assert!(codes(&found).contains(&"memory-in-order") && folder.text("laws.svg").contains("Tail"));
    assert_near(number(&found["hurst"]["measured"]), 0.85, 0.06);
    assert_near(number(&found["hurst"]["shuffled"]), 0.5, 0.04);
    assert_eq!(folder.json("fit in.pcap --of sizes")["best"], "lognormal");
}

#[test]
fn a_tick_need_not_be_a_round_number() {
    for (ticks, digits) in [(300.0, 6), (64.0, 3)] {
        let stamps = packets(30_000, 2)
            .into_iter()
            .map(|packet| ((packet.0 - TODAY) as f64 / 1e9 * ticks).floor() / ticks);
        let folder = Folder::with(lines("time\n", stamps, |_, time| {
            format!("{time:.digits$}")
        }));
        let found = folder.json("fit in");
        assert_near(number(&found["sample"]["resolution"]) * ticks, 1.0, 1e-3);
        assert_eq!(found["best"], "exp");
        assert!(codes(&folder.json("queue --trace in --load 0.5")).contains(&"coarse-clock"));
    }
}
