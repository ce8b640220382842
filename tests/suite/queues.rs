//! Queues against closed forms, against each other, and against a plain twin that follows every event.

use hurstkit::queue::{self, QueueOptions, QueueRow};
use serde_json::Value;

use crate::support::*;

fn rows(flags: &str) -> Vec<Value> {
    Folder::new().json(&format!("queue {flags}"))["results"]
        .as_array()
        .unwrap()
        .clone()
}

fn exact(arrivals: &str, service: &str, load: f64, capacity: Option<u64>) -> QueueRow {
    let mut options = QueueOptions::default();
    (options.arrivals, options.service) = (arrivals.parse().ok(), service.parse().ok());
    (options.loads, options.capacity) = (vec![load], capacity);
    queue::solve(&options).unwrap().results.remove(0)
}

#[test]
fn closed_forms() {
    for load in [0.1_f64, 0.5, 0.99] {
        assert_near(
            exact("exp", "exp", load, None).in_system.unwrap() * (1.0 - load),
            load,
            1e-10,
        );
        assert_near(
            exact("exp", "det", load, None).wait.unwrap(),
            load / (2.0 - 2.0 * load),
            1e-12,
        );
    }
    for (load, capacity) in [(0.5_f64, 1), (0.9, 10), (1.0, 7), (1.5, 30), (0.3, 100)] {
        let weights = || (0..=capacity).map(|length| (f64::from(length), load.powi(length)));
        let total: f64 = weights().map(|pair| pair.1).sum();
        let found = exact("exp", "exp", load, Some(capacity as u64));
        assert_near(
            found.blocking.unwrap() * total / load.powi(capacity),
            1.0,
            1e-8,
        );
        assert_near(
            found.in_system.unwrap(),
            weights().map(|pair| pair.0 * pair.1).sum::<f64>() / total,
            1e-8,
        );
    }
}

/// From quadrature at high precision in mpmath.
#[test]
fn a_root_very_near_1() {
    assert_near(
        exact("pareto:shape=1.1", "exp", 0.6, None).wait.unwrap() / 1_080.715_769,
        1.0,
        1e-8,
    );
    assert_near(
        exact("lognormal:cv=2", "exp", 1.2, Some(10))
            .blocking
            .unwrap(),
        0.251_874_481_7,
        1e-8,
    );
}

#[test]
fn simulation_agrees_with_each_exact_solution() {
    for queue in [
        "--arrivals exp --service det --load 0.7",
        "--arrivals exp --service gamma:cv=1.5 --load 0.5",
        "--arrivals weibull:cv=2 --service exp --load 0.6",
        "--arrivals lognormal:cv=2 --service exp --load 1.2 --capacity 10",
    ] {
        let rows = rows(&format!("{queue} --method exact,simulate --length 300000"));
        for field in ["delay", "in_queue", "delay_cv", "delay_p99", "blocking"]
            .into_iter()
            .filter(|field| !rows[0][field].is_null())
        {
            assert_near(number(&rows[1][field]) / number(&rows[0][field]), 1.0, 0.02);
        }
        let (low, high) = (number(&rows[1]["ci_low"]), number(&rows[1]["ci_high"]));
        assert_near(number(&rows[0]["delay"]), low.midpoint(high), high - low);
    }
}

/// The time average of the number in the system, from the moments at which it changes; and the share lost.
fn follow_events(packets: &[(i64, u32)], rate: f64, capacity: usize) -> (f64, f64) {
    let (mut departures, mut changes) = (Vec::<f64>::new(), Vec::new());
    for &(time, size) in packets {
        let time = (time - packets[0].0) as f64 / 1e9;
        departures.retain(|&leaves| leaves > time);
        if departures.len() < capacity {
            let leaves = departures.last().unwrap_or(&time) + 8.0 * f64::from(size) / rate;
            departures.push(leaves);
            changes.extend([(time, 1.0), (leaves, -1.0)]);
        }
    }
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut present, mut area) = (0.0, 0.0);
    for pair in changes.windows(2) {
        present += pair[0].1;
        area += present * (pair[1].0 - pair[0].0);
    }
    (
        area / changes[changes.len() - 1].0,
        1.0 - changes.len() as f64 / 2.0 / packets.len() as f64,
    )
}

#[test]
fn replay_obeys_littles_law_and_finds_the_smallest_buffer() {
    let packets = packets(40_000, 1);
    let folder = Folder::with(pcap(&packets, false, false));
    let replay = |flags: &str| {
        folder.json(&format!("queue --trace in --rate 4Mbit/s {flags}"))["results"][0].clone()
    };
    assert_near(
        number(&replay("")["in_system"]) / follow_events(&packets, 4e6, usize::MAX).0,
        1.0,
        1e-3,
    );
    let (limited, expected) = (replay("--capacity 4"), follow_events(&packets, 4e6, 4));
    assert_near(number(&limited["in_system"]) / expected.0, 1.0, 1e-3);
    assert_near(number(&limited["blocking"]), expected.1, 1e-9);
    let capacity = number(&replay("--blocking 0.002")["capacity"]) as usize;
    assert!(
        follow_events(&packets, 4e6, capacity).1 <= 0.002
            && follow_events(&packets, 4e6, capacity - 1).1 > 0.002
    );
}

#[test]
fn norros_is_his_formula_where_it_applies() {
    let found = rows("--hurst 0.7 --load 0.2,0.8");
    assert!(found[0]["wait"].is_null() && found[0]["note"].as_str().unwrap().contains("0.115"));
    assert_near(
        number(&found[1]["in_system"]),
        0.8_f64.powf(1.0 / 0.6) / 0.2_f64.powf(0.7 / 0.3),
        1e-9,
    );
    assert_eq!(
        rows("--arrivals lomax:shape=1.5 --method norros --mapping linear --load 0.8")[0]["hurst"],
        0.75
    );
    // Brownian work has the mean wait of M/D/1.
    assert_near(
        number(&rows("--hurst 0.5 --method simulate --load 0.8 --length 200000")[0]["wait"]),
        2.0,
        0.08,
    );
}

/// The roots are those that plain iteration of the paper's equation gives.
#[test]
fn the_normal_approximation_shows_its_error() {
    let found =
        rows("--arrivals lognormal:cv=0.5 --service exp --load 0.5 --method normal-laplace");
    assert_near(number(&found[0]["xi"]), 0.326, 5e-4);
    assert_near(
        number(&found[0]["exact_error"]),
        (1.0 - 0.293) / (1.0 - 0.326) - 1.0,
        1e-3,
    );
    assert_eq!(
        rows("--arrivals lognormal:cv=2 --service exp --load 0.5 --method normal-laplace")[0]["note"],
        "no root"
    );
}

/// In M/M/1 the length is geometric; M/M/1/K at load 0.5 loses 1/(2^(K+1) − 1).
#[test]
fn the_distribution_and_the_smallest_capacity() {
    let found = &rows("--arrivals exp --service exp --load 0.5 --distribution")[0]["distribution"];
    assert_near(number(&found["in_system"][3]), 0.0625, 1e-10);
    assert_near(number(&found["wait"][3]["wait"]), 2.0 * 50.0_f64.ln(), 1e-8);
    assert_eq!(
        rows("--arrivals exp --service exp --load 0.5 --blocking 0.001")[0]["capacity"],
        9
    );
}

#[test]
fn what_has_no_finite_answer_says_why() {
    let folder = Folder::new();
    let found = folder
        .json("queue --arrivals exp --service pareto:shape=1.8 --load 0.5 --method exact,simulate --length 10000");
    assert_eq!(
        (&found["results"][0]["wait"], codes(&found)),
        (&"inf".into(), vec!["infinite-wait", "infinite-variance"])
    );
    assert_eq!(
        codes(&folder.json("queue --hurst 0.8 --service exp --load 0.8")),
        ["ignored"]
    );
    folder.fails(
        "queue --arrivals exp --load 1",
        2,
        &["without end", "--capacity"],
    );
    folder.fails(
        "queue --arrivals pareto:shape=0.9 --load 0.5",
        2,
        &["no finite mean"],
    );
}
