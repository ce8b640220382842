//! Real traces, against the answers of other tools. `HURSTKIT_TRACES` names their folder, and the
//! answers lie beside that, in `reference/`: from capinfos, longmemo, pyelw and plain NumPy.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::*;

fn folder() -> PathBuf {
    std::env::var_os("HURSTKIT_TRACES")
        .expect("HURSTKIT_TRACES names the folder of traces")
        .into()
}

pub fn on_trace(command: &str, trace: &str, flags: &str) -> Value {
    let work = Folder::new();
    std::fs::copy(folder().join(trace), work.path("in")).unwrap();
    work.json(&format!("{command} in {flags}"))
}

/// The cells of a line of a reference table, in which only the first may be quoted.
fn cells(line: &str) -> Vec<String> {
    let mut cells = Vec::new();
    let mut rest = line;
    if let Some(quoted) = line.strip_prefix('"') {
        let (first, after) = quoted.split_once("\",").unwrap();
        cells.push(first.to_owned());
        rest = after;
    }
    cells.extend(rest.split(',').map(str::to_owned));
    cells
}

pub fn reference(name: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(folder().join("../reference").join(name)).unwrap();
    let header = cells(text.lines().next().unwrap());
    text.lines()
        .skip(1)
        .map(|line| header.iter().cloned().zip(cells(line)).collect())
        .collect()
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn h_matches_the_reference() {
    for row in reference("hurst.csv") {
        let mut flags = format!("--method {}", row["method"]);
        if !row["scales"].is_empty() {
            flags += &format!(" --scales {}", row["scales"].replace(' ', ","));
        }
        if row["fit"] == "textbook" {
            flags += " --textbook";
        }
        let found = on_trace("estimate", &format!("series/{}.csv", row["series"]), &flags);
        let h = number(&found["estimates"][0]["h"]);
        let error = h - row["h"].parse::<f64>().unwrap();
        let tolerance = row["tolerance"].parse().unwrap();
        assert!(error.abs() <= tolerance, "{h} against {row:?}");
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn captures_match_capinfos() {
    for row in reference("captures.csv") {
        let file = &row["file"];
        let input = &on_trace("info", &format!("captures/{file}"), "")["input"];
        for (ours, theirs) in [
            ("events", "packets"),
            ("bytes", "wire_bytes"),
            ("untimed_events", "packets_without_timestamp"),
        ] {
            assert_eq!(input[ours].to_string(), row[theirs], "{file}: {ours}");
        }
        if let Ok(first) = row["min_ts"].parse::<f64>()
            && let Ok(last) = row["max_ts"].parse::<f64>()
        {
            assert_near(number(&input["duration_s"]), last - first, 1e-6);
        }
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn packet_logs_need_no_flags() {
    for (trace, events) in [
        ("BC-pAug89-first100001.TL", 100_001),
        ("nokia-xr-480-offloading.txt.gz", 197_419),
    ] {
        assert_eq!(
            on_trace("estimate", &format!("packets/{trace}"), "")["input"]["events"],
            events
        );
    }
    let found = on_trace(
        "estimate",
        "packets/BC-pAug89-times.csv.gz",
        "--bin 10ms --textbook --method rs,aggvar,absmom,periodogram",
    );
    assert_eq!(found["input"]["events"], 1_000_000);
    for h in field_of_each(&found["estimates"], "h") {
        assert!((0.75..0.92).contains(&h), "{h}");
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn the_world_cup_lacks_ten_minutes() {
    let length = |flags| {
        let found = on_trace("info", "series/worldcup98_req_1min.csv.gz", flags);
        number(&found["input"]["length"])
    };
    assert_eq!(length("--missing zero") - length("--missing drop"), 10.0);
}

const BELLCORE: &str = "packets/BC-pAug89-times.csv.gz";

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn bellcore_has_one_h_at_any_width() {
    let mut hs = Vec::new();
    for bin in ["1ms", "10ms", "100ms"] {
        let found = on_trace("estimate", BELLCORE, &format!("--method auto --bin {bin}"));
        hs.push(number(&found["h"]));
    }
    hs.sort_by(f64::total_cmp);
    assert!(0.76 <= hs[0] && hs[2] <= 0.9, "{hs:?}");
    assert!(hs[2] - hs[0] <= 0.06, "{hs:?}");
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn days_are_found() {
    for (trace, day) in [
        ("nasa_http_1995_week1_req_10s.csv", 8640.0),
        ("isp_transatlantic_bits_5min.csv", 288.0),
    ] {
        let found = on_trace("estimate", &format!("series/{trace}"), "--method auto");
        let findings = items(&found["findings"]);
        let has_day = findings
            .iter()
            .filter_map(|finding| finding["period"].as_f64())
            .any(|period| (period / day - 1.0).abs() < 0.04);
        assert!(has_day, "{findings:?}");
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn bellcore_fits_as_in_scipy_and_has_its_memory_in_the_order() {
    let found = on_trace("fit", BELLCORE, "");
    for row in reference("bellcore_fit.csv") {
        let fit = items(&found["fits"])
            .iter()
            .find(|fit| fit["law"] == *row["law"] && fit["by"] == "mle");
        assert_near(
            number(&fit.unwrap()["ks"]),
            row["ks"].parse().unwrap(),
            0.002,
        );
    }
    assert!(number(&found["hurst"]["measured"]) - number(&found["hurst"]["shuffled"]) >= 0.15);
}

/// In each row of `table`, the columns that are flags go to `solve`. The rest are what it must give.
fn assert_queues_match(table: &str, tolerance: f64, solve: impl Fn(&str) -> Value) {
    for row in reference(table) {
        let inputs: &[&str] = if row.contains_key("rate") {
            &["rate"]
        } else {
            &["arrivals", "load", "capacity"]
        };
        let mut flags = String::new();
        for &name in inputs {
            if let Some(value) = row.get(name) {
                flags += &format!(" --{name} {value}");
            }
        }
        let found = &solve(&flags)["results"][0];
        for (field, expected) in &row {
            if inputs.contains(&field.as_str()) {
                continue;
            }
            let ratio = number(&found[field]) / expected.parse::<f64>().unwrap();
            let allowed = if field == "delay_p99_s" {
                0.01
            } else {
                tolerance
            };
            assert!(
                (ratio - 1.0).abs() <= allowed,
                "{table}: {field} is {ratio} times that of {row:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn queues_of_laws_match_the_reference() {
    for (table, service, tolerance) in [
        ("gim1.csv", "--service exp", 1e-6),
        ("gim1k.csv", "--service exp", 1e-6),
        ("gd1.csv", "", 0.03),
    ] {
        assert_queues_match(table, tolerance, |flags| {
            Folder::new().json(&format!("queue {service} {flags}"))
        });
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn queues_of_traces_match_the_reference() {
    for (table, trace) in [
        ("bellcore_replay.csv", BELLCORE),
        ("bellcore_link.csv", "packets/BC-pAug89-first100001.TL"),
    ] {
        assert_queues_match(table, 1e-4, |flags| on_trace("queue --trace", trace, flags));
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn the_output_for_a_link_with_a_calendar_is_short() {
    let name = "isp_transatlantic_bits_5min.csv";
    let work = Folder::new();
    std::fs::copy(folder().join("series").join(name), work.path(name)).unwrap();
    let ran = work.run(&format!("estimate {name} --bin 5min"));
    assert_eq!(ran.status, 0, "{}", ran.err);
    let said = ran.out + &ran.err;
    assert!(said.chars().count() < 1400, "{said}");
    assert!(!said.contains("cumulative"), "{said}");
}
