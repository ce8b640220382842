//! Real traces, against the answers of other tools. `HURSTKIT_TRACES` names their folder, and the
//! answers lie beside that, in `reference/`: from capinfos, longmemo, pyelw and plain NumPy definitions.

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

pub fn reference(name: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(folder().join("../reference").join(name)).unwrap();
    let cells = |line: &str| match line
        .strip_prefix('"')
        .and_then(|rest| rest.split_once("\","))
    {
        Some((first, rest)) => Vec::from_iter(
            [first]
                .into_iter()
                .chain(rest.split(','))
                .map(str::to_owned),
        ),
        None => Vec::from_iter(line.split(',').map(str::to_owned)),
    };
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
        let scales = if row["scales"].is_empty() {
            String::new()
        } else {
            format!("--scales {}", row["scales"].replace(' ', ","))
        };
        let flags = format!(
            "--method {} {scales} {}",
            row["method"],
            if row["fit"] == "textbook" {
                "--textbook"
            } else {
                ""
            }
        );
        let h = number(
            &on_trace("estimate", &format!("series/{}.csv", row["series"]), &flags)["estimates"][0]
                ["h"],
        );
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
        if let (Ok(first), Ok(last)) = (row["min_ts"].parse::<f64>(), row["max_ts"].parse::<f64>())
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
    assert!(
        found["estimates"]
            .as_array()
            .unwrap()
            .iter()
            .all(|estimate| (0.75..0.92).contains(&number(&estimate["h"])))
    );
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn the_world_cup_lacks_ten_minutes() {
    let length = |how| {
        number(
            &on_trace(
                "info",
                "series/worldcup98_req_1min.csv.gz",
                &format!("--missing {how}"),
            )["input"]["length"],
        )
    };
    assert_eq!(length("zero") - length("drop"), 10.0);
}

const BELLCORE: &str = "packets/BC-pAug89-times.csv.gz";

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn bellcore_has_one_h_at_any_width() {
    let found = ["1ms", "10ms", "100ms"].map(|bin| {
        number(&on_trace("estimate", BELLCORE, &format!("--method auto --bin {bin}"))["h"])
    });
    assert!(
        found
            .iter()
            .all(|h| (0.76..=0.9).contains(h) && found.iter().all(|other| h - other <= 0.06)),
        "{found:?}"
    );
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn days_are_found() {
    for (trace, day) in [
        ("nasa_http_1995_week1_req_10s.csv", 8640.0),
        ("isp_transatlantic_bits_5min.csv", 288.0),
    ] {
        let found = on_trace("estimate", &format!("series/{trace}"), "--method auto");
        let periods = found["findings"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|finding| finding["period"].as_f64());
        assert!(
            periods
                .into_iter()
                .any(|period| (period / day - 1.0).abs() < 0.04),
            "{}",
            found["findings"]
        );
    }
}

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn bellcore_fits_as_in_scipy_and_has_its_memory_in_the_order() {
    let found = on_trace("fit", BELLCORE, "");
    for row in reference("bellcore_fit.csv") {
        let fit = found["fits"]
            .as_array()
            .unwrap()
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

#[test]
#[ignore = "needs HURSTKIT_TRACES"]
fn queues_match_the_reference() {
    let tables = [
        ("gim1.csv", "", "--service exp", 1e-6),
        ("gim1k.csv", "", "--service exp", 1e-6),
        ("gd1.csv", "", "", 0.03),
        ("bellcore_replay.csv", BELLCORE, "", 1e-4),
        (
            "bellcore_link.csv",
            "packets/BC-pAug89-first100001.TL",
            "",
            1e-4,
        ),
    ];
    for (table, trace, fixed, tolerance) in tables {
        for row in reference(table) {
            let inputs = if row.contains_key("rate") {
                &["rate"][..]
            } else {
                &["arrivals", "load", "capacity"]
            };
            let flag = |&name: &&str| row.get(name).map(|value| format!(" --{name} {value}"));
            let flags = fixed.to_owned() + &inputs.iter().filter_map(flag).collect::<String>();
            let found = match trace {
                "" => Folder::new().json(&format!("queue {flags}")),
                _ => on_trace("queue --trace", trace, &flags),
            };
            for (field, expected) in row
                .iter()
                .filter(|(field, _)| !inputs.contains(&field.as_str()))
            {
                let ratio = number(&found["results"][0][field]) / expected.parse::<f64>().unwrap();
                let tolerance = if field == "delay_p99_s" {
                    0.01
                } else {
                    tolerance
                };
                assert!(
                    (ratio - 1.0).abs() <= tolerance,
                    "{table}: {field} is {ratio} times that of {row:?}"
                );
            }
        }
    }
}
