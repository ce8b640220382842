//! What rows mean: the guess of their kind, counters, gaps and clocks. Expected values are worked
//! out from the few rows given.

use crate::support::*;

#[track_caller]
fn values(content: &str, flags: &str) -> Vec<f64> {
    numbers(&Folder::with(content).json(&format!("bin in {flags}"))["value"])
}

#[test]
fn the_kind_is_guessed_and_shown() {
    for (content, kind) in [
        ("t,v\n0,5\n10,6\n20,7\n30,3\n", "series"),
        ("t,v\n0,5\n0.013,6\n0.5,7\n0.57,3\n", "events"),
        ("t,size\n0,5\n0,6\n1,7\n1,3\n2,9\n", "events"),
        ("time\n3\n4\n9\n", "events"),
        ("0.1\n0.25\n0.7\n", "events"),
        ("0.1\n0.7\n0.25\n", "series"),
        ("level\n1700000001\n1700000005\n1700000009\n", "series"),
    ] {
        let input = &Folder::with(content).json("info in")["input"];
        assert_eq!(input["kind"], kind, "{content}");
        assert_eq!(input["kind_guessed"], true, "{content}");
    }
    Folder::with("3\n8\n20\n21\n").fails("info in", 1, &["--kind events", "--kind cumulative"]);
    assert_eq!(
        codes(&Folder::with("iat\n0.2\n0.1\n0.4\n").json("info in")),
        ["guess"]
    );
}

#[test]
fn several_value_columns_are_listed() {
    let table = "time,rx,tx\n0,5,1\n1,3,2\n2,9,4\n";
    Folder::with(table).fails("estimate in", 1, &["--column", "\"rx\", \"tx\""]);
    Folder::with(table).fails(
        "estimate in --column ry",
        1,
        &["no column \"ry\"", "\"rx\""],
    );
    assert_eq!(values(table, "--column TX"), [1.0, 2.0, 4.0]);
    assert_eq!(values(table, "--column 2"), [5.0, 3.0, 9.0]);
}

#[test]
fn missing_values_and_absent_rows_follow_the_flag() {
    let table = "time,v\n2024-01-01 00:00,1\n2024-01-01 00:01,2\n2024-01-01 00:03,6\n\
                 2024-01-01 00:04,NA\n2024-01-01 00:05,8\n";
    Folder::with(table).fails(
        "bin in",
        1,
        &["line 4", "no row for 2024-01-01T00:02:00", "--missing"],
    );
    assert_eq!(
        values(table, "--missing zero"),
        [1.0, 2.0, 0.0, 6.0, 0.0, 8.0]
    );
    assert_eq!(
        values(table, "--missing interpolate"),
        [1.0, 2.0, 4.0, 6.0, 7.0, 8.0]
    );
    assert_eq!(values(table, "--missing drop"), [1.0, 2.0, 6.0, 8.0]);
    assert_eq!(values(table, "--missing zero --bin 2min"), [3.0, 6.0, 8.0]);
    assert_eq!(values(table, "--to 2024-01-01T00:02"), [1.0, 2.0]);
    assert_eq!(values("v\n1\n\n3\n\n", "--missing zero"), [1.0, 0.0, 3.0]);
    assert_eq!(
        codes(&Folder::with("v\n1\n\n3\n").json("info in")),
        ["missing"]
    );
    assert_eq!(
        values("v\n1\n7\n3\n5\n", "--bin 1s --from 1s --to 3s"),
        [7.0, 3.0]
    );
}

#[test]
fn a_counter_is_differenced_across_wraps_and_resets() {
    for (readings, increments, code) in [
        (
            "4294967000 4294967200 104 304",
            [200.0, 200.0, 200.0],
            "counter-wrap",
        ),
        (
            "18446744073709551610 18446744073709551615 2 9",
            [5.0, 3.0, 7.0],
            "counter-wrap",
        ),
        (
            "1000000 1000200 50 250",
            [200.0, 50.0, 200.0],
            "counter-reset",
        ),
    ] {
        let found = Folder::with(format!("octets\n{}\n", readings.replace(' ', "\n")))
            .json("bin in --kind cumulative");
        assert_eq!(numbers(&found["value"]), increments);
        assert_eq!(codes(&found), [code]);
    }
    assert_eq!(
        values("level\n0\n2\n-1\n3\n", "--kind cumulative"),
        [2.0, -3.0, 4.0]
    );
    assert_eq!(
        values(
            "n\n0\n10\nNaN\n40\n",
            "--kind cumulative --missing interpolate"
        ),
        [10.0, 15.0, 15.0]
    );
}

#[test]
fn intervals_add_up_to_times() {
    let found = Folder::with("gap\n500\n250\n1000\n1500\n")
        .json("bin in --kind intervals --time-unit ms --bin 1s");
    assert_eq!(numbers(&found["packets"]), [3.0, 1.0, 0.0]);
    assert_eq!(found["input"]["events"], 5);
    Folder::with("gap\n5\n-2\n").fails("info in --kind intervals", 1, &["line 3", "negative"]);
}

#[test]
fn the_order_of_day_and_month_is_asked_only_when_it_matters() {
    let days = "day,v\n01/02/2024,1\n02/02/2024,5\n03/02/2024,3\n";
    Folder::with(days).fails("info in", 1, &["line 3", "--date-order"]);
    assert_eq!(
        Folder::with(days).json("info in --date-order dmy")["input"]["bin_s"],
        86_400.0
    );
    assert_eq!(
        values("at,v\n01/02/2024 10:00,1\n01/02/2024 10:01,5\n", ""),
        [1.0, 5.0]
    );
    // The first date that settles it lies far beyond the sample.
    let minute = |at: i64| {
        chrono::DateTime::from_timestamp(1_704_067_200 + 60 * at, 0)
            .unwrap()
            .format("%m/%d/%Y %R")
    };
    let long = lines("at,v\n", 0..18_000, |_, at| {
        format!("{},{}", minute(at), at * at % 7)
    });
    let piped = Folder::new().pipe("info - --json", long.as_bytes());
    assert!(piped.out.contains("\"length\":18000"), "{}", piped.err);
}

#[test]
fn a_clock_change_is_undone_and_named() {
    for (day, times) in [
        ("2024-10-27", ["02:00", "02:30", "02:00", "02:30", "03:00"]),
        ("2024-03-31", ["01:00", "01:30", "03:00", "03:30", "04:00"]),
    ] {
        let table = lines("time,v\n", times, |at, time| {
            format!("{day} {time},{}", at * at)
        });
        let found = Folder::with(table).json("bin in");
        assert_eq!(numbers(&found["value"]), [0.0, 1.0, 4.0, 9.0, 16.0]);
        assert_eq!(codes(&found), ["clock-change"]);
    }
}

#[test]
fn a_pollers_jitter_and_a_repeated_stamp_leave_a_series() {
    let polled = lines("time,bytes\n", 0..100, |at, step: usize| {
        format!("{},{}", 300 * step + at % 3, at * at % 11)
    });
    let found = Folder::with(polled).json("info in");
    assert_eq!(found["input"]["length"], 100);
    assert_eq!(codes(&found), ["irregular"]);
    let repeated = lines("time,v\n", (0..100).chain([99]), |at, step| {
        format!("{step},{}", at * at % 11)
    });
    let found = Folder::with(repeated).json("info in");
    assert_eq!(found["input"]["length"], 101);
    assert_eq!(codes(&found), ["irregular"]);
}

#[test]
fn an_open_decimal_mark_is_asked_for() {
    let table = "link;v\na;987\na;1.234\na;55\n";
    Folder::with(table).fails("info in", 1, &["line 3", "--decimal"]);
    assert_eq!(values(table, "--decimal comma"), [987.0, 1234.0, 55.0]);
}
