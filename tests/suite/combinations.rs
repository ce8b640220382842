//! One series in random combinations of the forms that operators' files take.
//!
//! The right answer is H of the series that was written. A file may be refused, but it must never
//! give another H, with flags or without.

use std::collections::BTreeMap;

use chrono::DateTime;
use hurstkit::synth::fgn;
use hurstkit::{Method, Options, estimate};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use serde_json::{Map, Value, json};

use crate::containers::{bzip2, deflated, long_zstd, xz};
use crate::support::*;

const POLLS: usize = 700;
const FILES: u64 = 300;
/// Under a poller with no schedule a missed poll cannot be seen. That shifts the blocks of the
/// estimator, which moves H of so short a series by up to 0.02.
const TOLERANCE: f64 = 0.02;
const MISSED: [usize; 3] = [40, 500, 501];

/// Whole kilobytes, which every form of cell can hold exactly.
fn load(hurst: f64, mean: f64, seed: u64) -> Vec<f64> {
    let noise = fgn(POLLS, hurst, seed).unwrap();
    noise
        .iter()
        .map(|value| 1000.0 * (mean * (1.0 + 0.2 * value)).round())
        .collect()
}

/// Seconds since 1970. They cross a New Year or a 29 February, if they run long enough.
fn poll_times(rng: &mut impl Rng) -> Vec<f64> {
    let step = *[1.0, 10.0, 60.0, 300.0].choose(rng).unwrap();
    let turn = *[1_704_067_200.0, 1_709_164_800.0].choose(rng).unwrap();
    let mut due = turn - 300.0 * step;
    let poller = rng.random_range(0..4);
    let mut times = Vec::new();
    for _ in 0..POLLS {
        due += step;
        times.push(match poller {
            0 => due,
            1 => due + rng.random_range(0.0..0.05) * step,
            2 => due + rng.random_range(-0.4..0.4) * step,
            _ => {
                due -= 0.2 * step * rng.random::<f64>().ln();
                due
            }
        });
    }
    times
}

/// The one form that may have no answer: a 12-hour clock with no AM or PM.
const NO_HALF_DAY: &str = "%Y-%m-%d %I:%M:%S";
const TIME_FORMS: &[&str] = &[
    "%s",
    "%s%.3f",
    "%s%3f",
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y-%m-%d %H:%M:%S%.3f",
    "%m/%d/%Y %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%Y-%m-%d %I:%M:%S %p",
    "%Y-%m-%d %I:%M:%S dotted",
    NO_HALF_DAY,
    "%Y.%m.%d_%H.%M.%S",
    "%b %d %H:%M:%S",
    "%H:%M:%S",
    "excel",
    "duration",
];

fn time_cell(form: &str, time: f64, start: f64) -> String {
    let date = |seconds: f64| DateTime::from_timestamp_millis((seconds * 1e3) as i64).unwrap();
    match form {
        "excel" => format!("{:.9}", time / 86_400.0 + 25_569.0),
        "duration" => {
            let days = ((time - start) / 86_400.0).floor();
            format!("{days} days {}", date(time - start).format("%H:%M:%S%.6f"))
        }
        _ => {
            let half = if time % 86_400.0 < 43_200.0 {
                "a.m."
            } else {
                "p.m."
            };
            date(time).format(form).to_string().replace("dotted", half)
        }
    }
}

fn value_cell(form: u32, value: f64) -> String {
    match form {
        0 => value.to_string(),
        1 => format!("{:.3}e6", value / 1e6),
        _ if value < 1e6 => format!("{} kB/s", value / 1e3),
        _ => format!("{} MB/s", value / 1e6),
    }
}

/// A file, and the flags that a user who knows it would give.
struct Export {
    content: Vec<u8>,
    flags: String,
    time_form: &'static str,
}

fn export(values: &[f64], rng: &mut impl Rng) -> Export {
    let times = poll_times(rng);
    let time_form = *TIME_FORMS.choose(rng).unwrap();
    let value_form = rng.random_range(0..3);
    let missed: &[usize] = if rng.random_bool(0.3) { &MISSED } else { &[] };
    let row = |poll: usize, key: &str, value: f64| {
        let time = time_cell(time_form, times[poll], times[0]);
        vec![time, key.to_owned(), value_cell(value_form, value)]
    };
    let key = *["eth0", "#general", "港区"].choose(rng).unwrap();
    let others = load(0.55, *[300.0, 1000.0].choose(rng).unwrap(), 2);
    let layout = rng.random_range(0..4);
    let mut rows = Vec::new();
    let mut stacked = Vec::new();
    for poll in (0..POLLS).filter(|poll| !missed.contains(poll)) {
        rows.push(row(poll, key, values[poll]));
        match layout {
            0 => rows.push(row(poll, "lo", others[poll])),
            1 => stacked.push(row(poll, "lo", others[poll])),
            _ => {}
        }
    }
    rows.append(&mut stacked);
    if rng.random_bool(0.25) {
        rows.reverse();
    }
    let name = *["value", "bytes", "rx_mbps", "traffic"]
        .choose(rng)
        .unwrap();
    let names = ["time", "link", name];
    let text = match rng.random_range(0..10) {
        0 => lines("", records(names, &rows), |_, record| record.to_string()),
        1 => json!(records(names, &rows)).to_string(),
        2 => json!({"columns": names, "data": rows}).to_string(),
        3 => list_of_series(name, &rows),
        _ => delimited(names, rows, rng),
    };
    let packers = [gzip, xz, bzip2, long_zstd, deflated];
    let content = match packers.get(rng.random_range(0..3 * packers.len())) {
        Some(pack) => pack(text.as_bytes()),
        None => text.into(),
    };
    Export {
        content,
        flags: format!("--where link={key} --kind series"),
        time_form,
    }
}

fn records(names: [&str; 3], rows: &[Vec<String>]) -> Vec<Value> {
    let mut records = Vec::new();
    for row in rows {
        let mut record = Map::new();
        for (name, cell) in names.iter().zip(row) {
            record.insert(name.to_string(), json!(cell));
        }
        records.push(record.into());
    }
    records
}

/// As InfluxDB answers a query.
fn list_of_series(name: &str, rows: &[Vec<String>]) -> String {
    let mut points: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for row in rows {
        let point = json!([row[0], row[2]]);
        points.entry(&row[1]).or_default().push(point);
    }
    let mut series = Vec::new();
    for (link, values) in points {
        let tags = json!({"link": link});
        series.push(json!({"tags": tags, "columns": ["time", name], "values": values}));
    }
    json!({"results": [{"series": series}]}).to_string()
}

fn delimited(names: [&str; 3], mut rows: Vec<Vec<String>>, rng: &mut impl Rng) -> String {
    if rng.random_bool(0.2) {
        let key = rows[0][1].clone();
        rows.push(vec!["Average:".into(), key, "1000000".into()]);
    }
    rows.insert(0, names.map(String::from).into());
    if rng.random_bool(0.3) {
        for row in &mut rows {
            row.swap(0, 1);
        }
    }
    let delimiter = *[",", ";", "\t"].choose(rng).unwrap();
    let line_end = *["\n", "\r\n"].choose(rng).unwrap();
    rows.iter()
        .map(|row| row.join(delimiter) + line_end)
        .collect()
}

fn hurst_of(series: &[f64]) -> f64 {
    let options = Options::new().textbook(true);
    estimate(series, Method::AggVar, &options).unwrap().h
}

#[test]
fn any_combination_gives_the_same_h_or_a_refusal() {
    let values = load(0.8, 1000.0, 1);
    let expected = hurst_of(&values);
    let mut faults = Vec::new();
    for seed in 0..FILES {
        let file = export(&values, &mut rng(seed));
        let folder = Folder::with(&file.content);
        for flags in ["", &file.flags] {
            let ran = folder.run(&format!("bin in {flags}"));
            let case = format!("seed {seed}, {}, {flags:?}", file.time_form);
            if ran.status != 0 {
                assert_eq!(ran.status, 1, "{case}: {}", ran.err);
                // A reader that refused everything must not pass.
                let asks_for_key = flags.is_empty() && ran.err.contains("batch --by link");
                if !asks_for_key && file.time_form != NO_HALF_DAY {
                    faults.push(format!("{case}: {}", ran.err));
                }
                continue;
            }
            let cell = |line: &str| line.split(',').next_back().unwrap().parse().unwrap();
            let series: Vec<f64> = ran.out.lines().skip(1).map(cell).collect();
            let found = hurst_of(&series);
            let is_whole = (POLLS - MISSED.len()..=POLLS).contains(&series.len());
            if !is_whole || (found - expected).abs() >= TOLERANCE {
                faults.push(format!("{case}: {found} from {} values", series.len()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
