//! Real traces, against the answers of other tools. `HURSTKIT_TRACES` names their folder, and the
//! answers lie beside that, in `reference/`: from capinfos, longmemo, pyelw and plain NumPy definitions.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::*;

fn folder() -> PathBuf {
    std::env::var_os("HURSTKIT_TRACES").expect("HURSTKIT_TRACES names the folder of traces").into()
}

pub fn on_trace(command: &str, trace: &str, flags: &str) -> Value {
    let work = Folder::new();
    std::fs::copy(folder().join(trace), work.path("in")).unwrap();
    work.json(&format!("{command} in {flags}"))
}

pub fn reference(name: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(folder().join("../reference").join(name)).unwrap();
    let cells = |line: &str| Vec::from_iter(line.split(',').map(str::to_owned));
    let header = cells(text.lines().next().unwrap());
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn h_matches_the_reference() {
    for row in reference("hurst.csv") {
        let scales = if row["scales"].is_empty() {
            String::new()
        } else {
            format!("--scales {}", row["scales"].replace(' ', ","))
        };
        let flags =
            format!("--method {} {scales} {}", row["method"], if row["fit"] == "textbook" { "--textbook" } else { "" });
        let h = number(&on_trace("estimate", &format!("series/{}.csv", row["series"]), &flags)["estimates"][0]["h"]);
        assert!(
            (h - row["h"].parse::<f64>().unwrap()).abs() <= row["tolerance"].parse().unwrap(),
            "{h} against {row:?}"
        );
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn captures_match_capinfos() {
    for row in reference("captures.csv") {
        let input = &on_trace("info", &format!("captures/{}", row["file"]), "")["input"];
        let found = ["events", "bytes", "untimed_events"].map(|field| input[field].to_string());
        assert_eq!(
            found,
            ["packets", "wire_bytes", "packets_without_timestamp"].map(|field| row[field].clone()),
            "{}",
            row["file"]
        );
        if let (Ok(first), Ok(last)) = (row["min_ts"].parse::<f64>(), row["max_ts"].parse::<f64>()) {
            assert_near(number(&input["duration_s"]), last - first, 1e-6);
        }
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn packet_logs_need_no_flags() {
    for (trace, events) in [("BC-pAug89-first100001.TL", 100_001), ("nokia-xr-480-offloading.txt.gz", 197_419)] {
        assert_eq!(on_trace("estimate", &format!("packets/{trace}"), "")["input"]["events"], events);
    }
    let found = on_trace(
        "estimate",
        "packets/BC-pAug89-times.csv.gz",
        "--bin 10ms --textbook --method rs,aggvar,absmom,periodogram",
    );
    assert_eq!(found["input"]["events"], 1_000_000);
    assert!(
        found["estimates"].as_array().unwrap().iter().all(|estimate| (0.75..0.92).contains(&number(&estimate["h"])))
    );
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn the_world_cup_lacks_ten_minutes() {
    let length = |how| {
        number(&on_trace("info", "series/worldcup98_req_1min.csv.gz", &format!("--missing {how}"))["input"]["length"])
    };
    assert_eq!(length("zero") - length("drop"), 10.0);
}
