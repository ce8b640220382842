//! Files as pollers and scripts write them. The right answer is always the series that was written.

use hurstkit::synth::fgn;
use hurstkit::trace::{Kind, Measure, Missing, ReadOptions, Trace};
use rand::RngExt;

use crate::support::*;

const START: f64 = 1_700_000_100.0;
const POLLS: usize = 1500;

fn load(seed: u64) -> Vec<f64> {
    let noise = fgn(POLLS, 0.8, seed).unwrap();
    noise
        .iter()
        .map(|value| (1e6 + 1e5 * value).round())
        .collect()
}

fn table(name: &str, times: &[f64], values: &[f64]) -> String {
    let mut text = format!("time,{name}\n");
    for (time, value) in times.iter().zip(values) {
        text += &format!("{:.3},{value}\n", START + time);
    }
    text
}

fn on_schedule(mut time_of: impl FnMut(f64) -> f64) -> Vec<f64> {
    (0..POLLS).map(|poll| time_of(poll as f64)).collect()
}

/// A script that sleeps, and works for an exponential time.
fn work_then_sleep(sleep: f64, work: f64, seed: u64) -> Vec<f64> {
    let mut rng = rng(seed);
    let mut time = 0.0;
    on_schedule(|_| {
        time += sleep - work * rng.random::<f64>().ln();
        time
    })
}

fn rounded(times: &[f64], tick: f64) -> Vec<f64> {
    times
        .iter()
        .map(|time| (time / tick).floor() * tick)
        .collect()
}

fn guessed(text: &str) -> hurstkit::Result<Trace> {
    read(text, &ReadOptions::new())
}

#[track_caller]
fn refusal(text: &str) -> String {
    guessed(text)
        .map(|trace| trace.input)
        .unwrap_err()
        .to_string()
}

fn has_code(trace: &Trace, code: &str) -> bool {
    trace.warnings.iter().any(|warning| warning.code == code)
}

#[test]
fn each_poll_is_one_value_whatever_its_stamp() {
    let mut rng = rng(1);
    let jittery = on_schedule(|poll| poll + rng.random_range(-0.45..0.45));
    let late = on_schedule(|poll| 60.0 * poll + if poll % 50.0 == 7.0 { 45.0 } else { 0.0 });
    let held_up = on_schedule(|poll| {
        10.0 * if (500.0..512.0).contains(&poll) {
            512.0
        } else {
            poll
        }
    });
    let schedules = [
        (work_then_sleep(1.0, 0.15, 2), 1.15),
        (work_then_sleep(1.0, 0.7, 3), 1.7),
        (work_then_sleep(0.1, 0.002, 4), 0.102),
        (rounded(&work_then_sleep(1.0, 0.15, 5), 1.0), 1.15),
        (rounded(&work_then_sleep(1.0, 0.008, 6), 1.0), 1.008),
        (rounded(&work_then_sleep(1.0, 0.6, 7), 1.0), 1.6),
        (rounded(&work_then_sleep(5.0, 0.4, 8), 1.0), 5.4),
        (rounded(&jittery, 1.0), 1.0),
        (jittery, 1.0),
        (rounded(&on_schedule(|poll| poll / 2.0), 1.0), 0.5),
        (rounded(&on_schedule(|poll| 0.95 * poll), 1.0), 0.95),
        (rounded(&on_schedule(|poll| 7.0 * poll), 60.0), 7.0),
        (rounded(&on_schedule(|poll| 10.0 * poll + 40.0), 60.0), 10.0),
        (late, 60.0),
        (held_up, 10.0),
    ];
    let values = load(1);
    for (case, (times, step)) in schedules.iter().enumerate() {
        for name in ["rx_mbps", "bytes", "value"] {
            let trace = guessed(&table(name, times, &values)).unwrap();
            assert_eq!(trace.values().len(), POLLS, "case {case}");
            assert!(trace.values() == values, "case {case}");
            assert!(has_code(&trace, "irregular"), "case {case}");
            assert_near(trace.input.bin_s.unwrap() / step, 1.0, 0.03);
        }
    }
}

#[test]
fn a_few_missed_polls_are_interpolated_and_many_are_refused() {
    let mut rng = rng(2);
    let exact = on_schedule(|poll| 300.0 * poll);
    let jittery = on_schedule(|poll| 300.0 * poll + rng.random_range(0.0..20.0));
    let values = load(2);
    for times in [exact, jittery] {
        let without = |is_missed: &dyn Fn(usize) -> bool| {
            let seen = (0..POLLS).filter(|&poll| !is_missed(poll));
            let (times, values): (Vec<f64>, Vec<f64>) =
                seen.map(|at| (times[at], values[at])).unzip();
            table("value", &times, &values)
        };
        let few = without(&|poll| [40, 900, 901].contains(&poll));
        let trace = guessed(&few).unwrap();
        assert_eq!(trace.input.bin_s, Some(300.0));
        assert_eq!(trace.values()[902..], values[902..]);
        assert_eq!(trace.values()[40], (values[39] + values[41]) / 2.0);
        assert!(has_code(&trace, "missing"));
        assert!(read(few, &ReadOptions::new().missing(Missing::Error)).is_err());

        let many = refusal(&without(&|poll| (700..716).contains(&poll)));
        assert!(
            many.contains("gap of 16 rows") && many.contains("--missing"),
            "{many}"
        );
    }
}

#[test]
fn empty_values_at_the_ends_are_left_out() {
    let mut values = load(3);
    values[..100].fill(f64::NAN);
    values[POLLS - 1] = f64::NAN;
    let trace = guessed(&table("value", &on_schedule(|poll| poll), &values)).unwrap();
    assert_eq!(trace.values(), &values[100..POLLS - 1]);
    assert_eq!(trace.input.start.as_deref(), Some("2023-11-14T22:16:40Z"));
    assert!(has_code(&trace, "missing"));
}

#[test]
fn packets_need_evidence_and_doubt_is_a_question() {
    let sizes: Vec<f64> = packets(POLLS, 1)
        .iter()
        .map(|packet| f64::from(packet.1))
        .collect();
    let poisson = work_then_sleep(0.0, 2.0, 1);
    let kind = |name, times: &[f64]| guessed(&table(name, times, &sizes)).unwrap().input.kind;
    assert_eq!(kind("bytes", &poisson), Kind::Events);
    assert_eq!(
        kind("length", &rounded(&work_then_sleep(0.0, 0.1, 2), 1.0)),
        Kind::Events
    );
    assert_eq!(
        kind("length", &work_then_sleep(0.02, 0.002, 3)),
        Kind::Events
    );

    for (name, times) in [
        ("rx_mbps", &poisson),
        ("bytes", &work_then_sleep(1.0, 0.3, 4)),
    ] {
        let question = refusal(&table(name, times, &sizes));
        assert!(question.contains("`--kind series`") && question.contains("`--kind events`"));
    }
}

#[test]
fn a_change_of_step_is_refused_with_a_remedy_that_works() {
    let values = load(4);
    let times = on_schedule(|poll| 1800.0 * poll.min(700.0) + 300.0 * (poll - 700.0).max(0.0));
    let folder = Folder::with(table("value", &times, &values));
    let error = folder.run("info in").err;
    assert!(
        error.contains("701 rows every 30 min") && error.contains("800 rows every 5 min"),
        "{error}"
    );
    let remedy: Vec<&str> = error.split('`').skip(1).step_by(2).collect();
    let input = &folder.json(&format!("info in {}", remedy.join(" ")))["input"];
    assert_eq!(
        (number(&input["length"]), number(&input["bin_s"])),
        (800.0, 300.0)
    );
}

#[test]
fn exports_that_overlap_are_one_series_and_two_with_no_key_are_none() {
    let times = on_schedule(|poll| 60.0 * poll);
    let values = load(5);
    let overlapping = table(
        "value",
        &[&times[..900], &times[600..]].concat(),
        &[&values[..900], &values[600..]].concat(),
    );
    let trace = guessed(&overlapping).unwrap();
    assert!(trace.values() == values && has_code(&trace, "duplicate"));

    let stacked = table("value", &times.repeat(2), &[load(5), load(6)].concat());
    assert!(refusal(&stacked).contains("line 1502: the times start again"));

    let mut in_turn = load(6);
    for value in in_turn.iter_mut().step_by(2) {
        *value /= 4.0;
    }
    let twice = rounded(&on_schedule(|poll| poll / 2.0), 1.0);
    assert!(refusal(&table("value", &twice, &in_turn)).contains("take turns"));
}

#[test]
fn a_counter_that_wraps_gets_a_hint() {
    let times = on_schedule(|poll| 60.0 * poll);
    for scale in [100.0, 1500.0] {
        let mut total = 0.0;
        let mut counter = load(7);
        for value in &mut counter {
            total = (total + scale * *value) % 2_f64.powi(32);
            *value = total;
        }
        let warnings = guessed(&table("octets", &times, &counter))
            .unwrap()
            .warnings;
        assert!(warnings[0].message.contains("`--kind cumulative`"));
    }
    assert!(
        guessed(&table("octets", &times, &load(7)))
            .unwrap()
            .warnings
            .is_empty()
    );
}

#[test]
fn a_missing_size_stops_only_a_count_of_bytes() {
    let mut sizes = vec![100.0; POLLS];
    sizes[700] = f64::NAN;
    let log = table("length", &work_then_sleep(0.0, 0.1, 1), &sizes);
    let trace = guessed(&log).unwrap();
    assert_eq!(trace.input.events, Some(POLLS as u64));
    assert!(has_code(&trace, "missing"));
    assert!(read(&log, &ReadOptions::new().measure(Measure::Bytes)).is_err());
    Folder::with(log).fails("fit in --of sizes", 1, &["line 702", "no size"]);
}

/// Central Europe went from 02:00 to 03:00 on 31 March 2024. Each value is its row's minute of the
/// day on the wall clock.
#[test]
fn a_stretch_is_read_off_the_files_own_clock_after_daylight_saving() {
    for (winter, summer) in [("", ""), ("+01:00", "+02:00")] {
        let mut text = String::from("time,value\n");
        for minute in (0..120).chain(180..1440) {
            let zone = if minute < 120 { winter } else { summer };
            text += &format!(
                "2024-03-31T{:02}:{:02}{zone},{minute}\n",
                minute / 60,
                minute % 60
            );
        }
        let moment = |text: &str| text.parse::<hurstkit::trace::Moment>().unwrap();
        let options = ReadOptions::new()
            .from(moment("2024-03-31T12:00"))
            .to(moment("2024-03-31T14:00"));
        let trace = read(&text, &options).unwrap();
        assert_eq!(trace.values(), Vec::from_iter((720..840).map(f64::from)));

        let as_packets = options
            .kind(Kind::Events)
            .measure(Measure::Bytes)
            .bin(hurstkit::parse_duration("1min").unwrap());
        let binned = read(&text, &as_packets).unwrap();
        assert_eq!(binned.values(), &trace.values()[..119]);
        assert_eq!(binned.input.start, trace.input.start);
        assert!(trace.input.start.unwrap().contains(if summer.is_empty() {
            "T12:00"
        } else {
            "T10:00"
        }));
    }
}
