//! Units, clocks and labels as tools write them. Each file is written from values and times that
//! the test chose, and those are what it expects back.

use chrono::{DateTime, NaiveDateTime};

use crate::support::*;

/// 2023-12-31T22:00:00.
const NEW_YEARS_EVE: i64 = 1_704_060_000;
/// 2024-02-28T22:00:00.
const BEFORE_LEAP_DAY: i64 = 1_709_157_600;
const ROWS: usize = 400;
const STEP: i64 = 300;

#[track_caller]
fn values(content: &str, flags: &str) -> Vec<f64> {
    numbers(&Folder::with(content).json(&format!("bin in {flags}"))["value"])
}

fn level(row: usize) -> f64 {
    (1000 + row * row % 97) as f64
}

fn moment(seconds: i64) -> NaiveDateTime {
    DateTime::from_timestamp(seconds, 0).unwrap().naive_utc()
}

/// A series whose times `stamp` writes from seconds since `start`, oldest and then newest first.
fn both_orders(start: i64, stamp: &dyn Fn(i64) -> String) -> [String; 2] {
    let line = |_, row: usize| format!("{};{}", stamp(start + row as i64 * STEP), level(row));
    [
        lines("time;value\n", 0..ROWS, line),
        lines("time;value\n", (0..ROWS).rev(), line),
    ]
}

#[track_caller]
fn assert_read(start: i64, stamp: &dyn Fn(i64) -> String) {
    let expected: Vec<f64> = (0..ROWS).map(level).collect();
    for table in both_orders(start, stamp) {
        let series = Folder::with(&table).json("bin in");
        assert_eq!(numbers(&series["value"]), expected, "{}", stamp(start));
        assert_eq!(series["input"]["bin_s"], STEP as f64, "{}", stamp(start));
    }
}

fn with_cells(cells: &str) -> String {
    lines("time;eth0\n", cells.split('|'), |row, cell| {
        format!("{row};{cell}")
    })
}

#[test]
fn units_are_brought_to_that_of_the_first_cell() {
    for (cells, expected) in [
        ("76 kB/s|1.5 MB/s|0 B/s|12 B/s", [76e3, 1.5e6, 0.0, 12.0]),
        ("1.5 MiB|2\u{a0}KiB|0|3 B", [1_572_864.0, 2048.0, 0.0, 3.0]),
        ("3 Mb/s|980 kbit/s|1 kB/s|2Gbps", [3e6, 980e3, 8e3, 2e9]),
        (
            "1,5 Mo/s|980 ko/s|2,25 Mo/s|1 o/s",
            [1.5e6, 980e3, 2.25e6, 1.0],
        ),
        ("987|1.5K|12|2 Mil", [987.0, 1500.0, 12.0, 2e6]),
        ("45%|7.5 %|0|100%", [45.0, 7.5, 0.0, 100.0]),
        ("12 kp/s|500 mp/s|3 p/s|1 Mpps", [12e3, 0.5, 3.0, 1e6]),
        ("900 kbps|1.5 mbps|2 mbps|1 gbps", [9e5, 1.5e6, 2e6, 1e9]),
        ("512B|12k|3M|0", [512.0, 12e3, 3e6, 0.0]),
        (
            "1010 KB|1 MB|2 KB|5 B",
            [1_034_240.0, 1_048_576.0, 2048.0, 5.0],
        ),
        ("250 ms|1.5 s|2 min|0 s", [0.25, 1.5, 120.0, 0.0]),
        ("3 Erl|4 Erl|1 Erl|2 Erl", [3.0, 4.0, 1.0, 2.0]),
    ] {
        assert_eq!(values(&with_cells(cells), ""), expected, "{cells}");
    }
    assert_eq!(values("76 kB\n1.5 MB\n3 kB\n", ""), [76e3, 1.5e6, 3e3]);
    assert_eq!(values("10G\n5\n3\n4\n", ""), [5.0, 3.0, 4.0]);
}

#[test]
fn units_that_do_not_agree_are_refused() {
    for (cells, bad) in [
        ("3 kB|4 kB|5 kp/s|6 kB", "5 kp/s"),
        ("3 kB|4 kB|5 kB/s|6 kB", "5 kB/s"),
        ("3 kB|4 kB|5|6 kB", "\"5\""),
        ("3|4|5 kB|6", "5 kB"),
        ("3 Erl|4 Erl|5 mErl|6 Erl", "5 mErl"),
        ("900M|800M|1.2B|700M", "1.2B"),
    ] {
        Folder::with(with_cells(cells)).fails("bin in", 1, &["line 4", "\"eth0\"", bad]);
    }
    let apart = "10:00:00,980,kB\n10:00:01,1.2,MB\n10:00:02,990,kB\n";
    Folder::with(apart).fails("bin in", 1, &["column \"3\" and varies"]);
}

#[test]
fn clocks_are_read_in_either_order() {
    for form in [
        "%H:%M:%S",
        "%H.%M.%S",
        "%Y.%m.%d_%H.%M.%S",
        "%s:",
        "%b %e %H:%M:%S",
    ] {
        for start in [
            NEW_YEARS_EVE,
            BEFORE_LEAP_DAY,
            BEFORE_LEAP_DAY - 365 * 86_400,
        ] {
            assert_read(start, &|at| moment(at).format(form).to_string());
        }
    }
    for (am, pm) in [
        ("A.M.", "P.M."),
        ("a. m.", "p. m."),
        ("vorm.", "nachm."),
        ("上午", "下午"),
    ] {
        for form in ["%F %I:%M:%S %p", "%F %p %I:%M", "%I:%M:%S;%p"] {
            let stamp = |at| {
                moment(at)
                    .format(form)
                    .to_string()
                    .replace("AM", am)
                    .replace("PM", pm)
            };
            if form.contains(';') {
                let table = both_orders(NEW_YEARS_EVE, &stamp)[0].replace("time;", "time;half;");
                assert_eq!(values(&table, "").len(), ROWS);
            } else {
                assert_read(NEW_YEARS_EVE, &stamp);
            }
        }
    }
}

#[test]
fn durations_and_the_times_of_excel_are_times() {
    let clock = |at| moment(at).format("%H:%M:%S").to_string();
    assert_read(0, &|at| format!("{} days {}", at / 86_400, clock(at)));
    assert_read(0, &|at| format!("PT{}M", at / 60));
    assert_read(0, &|at| format!("{}:{:02}:00", at / 3600, at / 60 % 60));
    assert_read(300_000, &|at| {
        format!("{}:{:02}:00", at / 3600, at / 60 % 60)
    });
    for next_day in ["1 day, ", "1900-01-01 "] {
        assert_read(0, &|at| next_day.repeat(at as usize / 86_400) + &clock(at));
    }
    for decimals in [5, 10] {
        let serial = |at| format!("{:.decimals$}", 25_569.0 + at as f64 / 86_400.0);
        assert_read(NEW_YEARS_EVE, &serial);
        let input = &Folder::with(&both_orders(NEW_YEARS_EVE, &serial)[0]).json("info in")["input"];
        assert_eq!(input["start"], "2023-12-31T22:00:00");
    }
}

#[test]
fn a_leap_second_is_a_step_of_its_own() {
    let mut rows = [
        "2016-12-31T23:59:59Z,4",
        "2016-12-31T23:59:60Z,7",
        "2017-01-01T00:00:00Z,5",
        "2017-01-01T00:00:01Z,6",
    ];
    for _ in 0..2 {
        assert_eq!(values(&rows.join("\n"), ""), [4.0, 7.0, 5.0, 6.0]);
        rows.reverse();
    }
}

#[test]
fn a_clock_that_starts_again_too_soon_is_refused() {
    for (form, cause) in [
        ("%I:%M:%S", "AM or PM"),
        ("%F %I:%M:%S", "AM or PM"),
        ("%M:%S", "minutes and seconds"),
        ("%M:%S.0", "minutes and seconds"),
    ] {
        for table in both_orders(NEW_YEARS_EVE, &|at| moment(at).format(form).to_string()) {
            Folder::with(table).fails("bin in", 1, &["column \"time\"", cause]);
        }
    }
}

#[test]
fn a_column_that_cannot_be_read_is_named() {
    for (table, words) in [
        (
            "time,len\nnoon,60\nlater,70\n",
            ["line 2, column \"time\"", "noon"],
        ),
        (
            "quand,n\n3 mai 2024 15h04,6\n3 mai 2024 15h05,4\n",
            ["\"quand\"", "15h04"],
        ),
        ("time,len\n,60\n,70\n", ["\"time\" is empty", "--time"]),
        (
            "time,value\n1,\n2,\n7,\n",
            ["\"value\" is empty", "--column"],
        ),
        ("time,eth0\n1,\n2,\n3,\n", ["\"eth0\" is empty", "--column"]),
        (
            "time,value,errors\n1,<5,0\n2,~7,3\n",
            ["column \"value\"", "<5"],
        ),
        (
            "time,eth0\n1,5\n2,down\n3,down\n",
            ["line 3, column \"eth0\"", "down"],
        ),
        (
            "date,clock,v\n2024-03-01,10:00,5\n2024-03-01,10:01,2\n2024-03-01,10:6x,3\n",
            ["line 4, column \"clock\"", "10:6x"],
        ),
    ] {
        Folder::with(table).fails("bin in", 1, &words);
    }
    let told = Folder::with("time,v\nnoon,60\nlater,70\n").json("bin in --kind series");
    assert_eq!(codes(&told), ["guess"]);
}

#[test]
fn a_place_or_a_counter_is_no_clock() {
    let table = |name: &str| {
        let line = |_, row: usize| format!("{}.5,{}", row * row, 1e4 * level(row));
        lines(&format!("{name},rate\n"), 0..ROWS, line)
    };
    for name in ["Longitude", "lat", "odometer", "rx_total"] {
        let input = &Folder::with(table(name)).json("info in --column rate")["input"];
        assert_eq!(input["kind"], "series", "{name}");
        assert!(input["time_column"].is_null(), "{name}");
    }
    Folder::with(table("rx")).fails("info in", 1, &["\"rx\"", "clock or a counter"]);
}

#[test]
fn a_label_is_no_size() {
    let table = |header: &str, cells: [&str; 3]| {
        let line = |row: usize, (time, _)| format!("{time},{}", cells[row % 3]);
        lines(header, packets(ROWS, 1), line)
    };
    for (header, cells) in [
        ("time,tcp.srcport\n", ["443", "50123", ""]),
        ("time,status\n", ["200", "404", "200"]),
        ("time,ip.proto\n", ["6", "17", "6"]),
        ("time,ttl\n", ["64", "57", "128"]),
        ("", ["443", "50123", "80"]),
        ("", ["200", "404", "200"]),
    ] {
        let input = &Folder::with(table(header, cells)).json("info in")["input"];
        assert_eq!(input["events"], ROWS, "{header}{cells:?}");
        assert!(input["bytes"].is_null(), "{header}{cells:?}");
    }
    let beside_sizes = table("", ["200,100", "404,100", "200,100"]);
    assert_eq!(
        Folder::with(beside_sizes).json("info in")["input"]["bytes"],
        100 * ROWS
    );
    assert_eq!(
        values("time,port,v\n1,80,5\n2,443,3\n3,80,4\n", ""),
        [5.0, 3.0, 4.0]
    );
}
