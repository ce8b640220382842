//! The calendar, from the estimators up to the commands. Each series is fGn of a known H, or has no
//! memory, under a calendar that is written out here.

use std::f64::consts::TAU;
use std::fmt::Write;

use hurstkit::synth::fgn;
use hurstkit::{Finding, Method, Options, Season, Series, estimate};
use rand::RngExt;
use rand_distr::Poisson;

use crate::support::{Folder, rng};

const STEP_S: f64 = 900.0;
const DAY: usize = 96;
const H: f64 = 0.75;

/// The load at a time in days: busy afternoons, and weekends half as busy.
fn load(time: f64) -> f64 {
    let busy = (1.0 - (TAU * (time - 0.1)).cos()).powi(2);
    let is_weekend = (time - 0.1).rem_euclid(7.0) >= 5.0;
    1.0 + if is_weekend { busy / 2.0 } else { busy }
}

/// So many `days` of lognormal fGn, times a `level` that is a function of the time in days.
fn traffic(days: usize, level: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut values = fgn(days * DAY, H, 1).unwrap().to_vec();
    for (at, value) in values.iter_mut().enumerate() {
        *value = level((at as f64 + 0.5) / DAY as f64) * (0.05 * *value).exp();
    }
    values
}

fn timed() -> Options {
    Options::new().bin_s(STEP_S)
}

fn period(values: &[f64], options: &Options) -> Option<f64> {
    Some(Series::new(values).unwrap().calendar(options)?.period)
}

#[track_caller]
fn assert_h(values: &[f64], options: &Options, expected: f64) {
    let series = Series::new(values).unwrap();
    for &method in [Method::Auto].iter().chain(Method::CLASSICAL) {
        let h = series.estimate(method, options).unwrap().h;
        assert!((h - expected).abs() < 0.06, "{method}: {h}");
    }
}

fn file(values: &[f64]) -> Folder {
    let mut text = "bytes\n".to_owned();
    for value in values {
        writeln!(text, "{value}").unwrap();
    }
    Folder::with(text)
}

#[test]
fn two_weeks_are_enough() {
    // Three times the values, three times as close.
    let values = traffic(3 * 14, |time| load(time / 3.0));
    let options = Options::new().bin_s(STEP_S / 3.0);
    assert_eq!(period(&values, &options), Some(2016.0));
    assert_h(&values, &options, H);
}

#[test]
fn counts_and_cycles_that_add_are_taken_out() {
    let mut rng = rng(1);
    let mut counts = Vec::new();
    let mut sums = fgn(30 * DAY, H, 2).unwrap().to_vec();
    for (at, sum) in sums.iter_mut().enumerate() {
        let level = load(at as f64 / DAY as f64);
        counts.push(rng.sample(Poisson::new(3.0 * level).unwrap()));
        *sum += 5.0 * level - 10.0;
    }
    assert!(counts.contains(&0.0));
    assert_h(&counts, &timed(), 0.5);
    assert_h(&sums, &timed(), H);
}

#[test]
fn a_calendar_that_is_not_quite_regular_is_taken_out() {
    let levels: [fn(f64) -> f64; 5] = [
        // Summer time, a holiday, a busy day, office hours with a nightly job, and a slow poller.
        |time| load(time + f64::from(time > 13.1) / 24.0),
        |time| load(time + 3.0 * f64::from((9.1..10.1).contains(&time))),
        |time| load(time) * if time as usize == 16 { 1.6 } else { 1.0 },
        |time| match (time.fract() * 24.0) as usize {
            2 => 6.0,
            9..17 if time % 7.0 < 5.0 => 4.0,
            _ => 1.0,
        },
        |time| load(time * 1.015),
    ];
    for level in levels {
        assert_h(&traffic(31, level), &timed(), H);
    }
}

#[test]
fn a_day_need_not_be_a_whole_number_of_bins() {
    let values = traffic(31, |time| load(time * 1000.0 / STEP_S));
    assert_h(&values, &Options::new().bin_s(1000.0), H);
}

#[test]
fn an_outage_is_still_known_to_auto() {
    let mut values = traffic(28, load);
    values[1000..1070].fill(0.0);
    let found = estimate(&values, Method::Auto, &timed()).unwrap();
    assert!((found.h - H).abs() < 0.06, "{}", found.h);
    let is_it = |finding: &Finding| {
        matches!(
            finding,
            Finding::Outage {
                start: 1000,
                length: 70,
                ..
            }
        )
    };
    assert!(found.findings.iter().any(is_it), "{:?}", found.findings);
}

#[test]
fn long_memory_is_no_calendar() {
    for seed in 0..30 {
        let values = fgn(17 * DAY, 0.9, seed).unwrap().to_vec();
        assert_eq!(period(&values, &timed()), None, "{seed}");
    }
}

#[test]
fn the_textbook_and_season_none_leave_the_series_alone() {
    let values = traffic(14, load);
    let rs = |options: Options| estimate(&values, Method::Rs, &options).unwrap();
    assert_eq!(
        rs(timed().textbook(true)),
        rs(Options::new().textbook(true))
    );
    assert_eq!(rs(timed().season(Season::None)), rs(Options::new()));
}

#[test]
fn estimate_says_what_it_took_out() {
    let folder = file(&traffic(21, load));
    for (flags, season_s) in [
        ("--bin 15min", Some(604_800.0)),
        ("--bin 15min --season 1w", Some(604_800.0)),
        ("--bin 15min --season 1d", Some(86_400.0)),
        ("--bin 15min --season 672", Some(604_800.0)),
        ("--bin 15min --season none", None),
        ("--bin 15min --textbook", None),
        ("", None),
    ] {
        let result = folder.json(&format!("estimate in --method rs {flags}"));
        assert_eq!(result["input"]["season_s"].as_f64(), season_s, "{flags}");
        let says_so = result["warnings"].to_string().contains("was taken out");
        assert_eq!(says_so, season_s.is_some(), "{flags}");
    }
    let in_bins = folder.json("estimate in --season 672 --report page.html");
    assert_eq!(in_bins["findings"][0]["period"], 672.0);
    assert!(folder.text("page.html").contains("<h2>The calendar</h2>"));
}

#[test]
fn each_window_of_a_batch_has_its_calendar() {
    let folder = file(&traffic(28, load));
    let result = folder.json("batch in --bin 15min --window 2w --method rs,whittle");
    let rows = result["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 4);
    for row in rows {
        assert!((row["h"].as_f64().unwrap() - H).abs() < 0.08, "{row}");
        assert!(row["warnings"].to_string().contains("periodic"), "{row}");
    }
}

#[test]
fn a_season_that_cannot_be_is_refused() {
    let folder = file(&traffic(10, load));
    folder.fails("estimate in --season 1d", 1, &["no times", "--bin"]);
    folder.fails("estimate in --season 672", 1, &["come twice", "960"]);
    folder.fails("estimate in --season often", 2, &["not a season"]);
    folder.fails("estimate in --season 1", 2, &["not a season"]);
    let exact: Vec<f64> = (0..960).map(|at| f64::from(at % 96)).collect();
    file(&exact).fails("estimate in --bin 15min", 1, &["repeats exactly"]);
}
