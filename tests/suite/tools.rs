//! Files in the forms that monitoring tools write. The expected series is the one written to them.

use chrono::{DateTime, Utc};
use rand::RngExt;

use crate::support::{Folder, codes, lines, rng};

/// 2024-02-28T23:00:00Z, so that the rows pass a midnight and the end of a month.
const START: i64 = 1_709_161_200;
const ROWS: usize = 600;

fn traffic(seed: u64) -> Vec<u32> {
    let mut rng = rng(seed);
    (0..ROWS)
        .map(|_| rng.random_range(100_000..900_000))
        .collect()
}

fn time_of(row: usize, step: i64) -> DateTime<Utc> {
    DateTime::from_timestamp(START + row as i64 * step, 0).unwrap()
}

/// Checks the values that `bin` writes, and the time of the second.
#[track_caller]
fn assert_reads(folder: &Folder, flags: &str, step: f64, expected: &[u32]) {
    let mut times = Vec::new();
    let mut values = Vec::new();
    for line in folder.ok(&format!("bin in {flags}")).lines().skip(1) {
        let (time, value) = line.split_once(',').unwrap();
        times.push(time.parse::<f64>().unwrap());
        values.push(value.parse::<f64>().unwrap() as u32);
    }
    assert_eq!(values, expected);
    assert!((times[1] / step - 1.0).abs() < 0.005, "{}", times[1]);
}

fn vnstat(has_timestamp: bool) -> Folder {
    let fields = r#""date":{"year":%Y,"month":%-m,"day":%-d},"time":{"hour":%-H,"minute":%-M}"#;
    let timestamp = if has_timestamp {
        r#","timestamp":%s"#
    } else {
        ""
    };
    let form = format!("{fields}{timestamp}");
    Folder::with(lines("", traffic(1), |row, rx| {
        format!(r#"{{{},"rx":{rx}}}"#, time_of(row, 300).format(&form))
    }))
}

#[test]
fn the_day_of_the_month_is_not_the_time() {
    assert_reads(&vnstat(true), "--column rx", 300.0, &traffic(1));
    let older = vnstat(false);
    older.fails("info in --column rx", 1, &["one field", "--kind series"]);
    assert_reads(
        &older,
        "--column rx --kind series --bin 5min",
        300.0,
        &traffic(1),
    );
}

#[test]
fn the_dates_of_kibana_and_dstat_are_read() {
    for form in ["\"%b %-d, %Y @ %T.000\"", "%d-%m %T", "%m-%d %T"] {
        let text = lines("time,recv\n", traffic(2), |row, recv| {
            format!("{},{recv}", time_of(row, 300).format(form))
        });
        assert_reads(&Folder::with(text), "", 300.0, &traffic(2));
    }
}

#[test]
fn iis_names_its_fields_in_a_comment() {
    let header = "#Version: 1.0\n#Fields: date time cs-method sc-status sc-bytes time-taken\n";
    let text = lines(header, traffic(3), |row, bytes| {
        let time = time_of(row * row / 100, 1).format("%F %T");
        format!("{time} GET 200 {bytes} {}", bytes % 97)
    });
    let info = Folder::with(text).json("info in --kind events");
    let sent: u32 = traffic(3).iter().sum();
    assert_eq!(
        info["input"]["bytes"].as_f64(),
        Some(f64::from(sent)),
        "{info}"
    );
}

/// bwm-ng polls twice a second, and writes whole seconds.
#[test]
fn interfaces_that_are_polled_faster_than_the_clock_ticks_are_told_apart() {
    let text = lines("", traffic(4).iter().zip(traffic(5)), |row, (a, b)| {
        let time = START + row as i64 / 2;
        format!("{time};eth0;{a}\n{time};eth1;{b}")
    });
    let folder = Folder::with(text);
    folder.fails("estimate in", 1, &["several series", "--where 2=eth0"]);
    assert_reads(&folder, "--where 2=eth0", 0.5, &traffic(4));
}

#[test]
fn an_hour_between_rare_events_is_no_change_of_the_clock() {
    let text = lines("time\n", 0..ROWS, |row, _| {
        time_of(row, 3600).format("%F %T").to_string()
    });
    let folder = Folder::with(text);
    assert!(!codes(&folder.json("info in")).contains(&"clock-change"));
    assert_reads(&folder, "--bin 1h", 3600.0, &[1; ROWS - 1]);
}

#[test]
fn texts_that_only_pass_for_tables_are_refused_by_name() {
    let points = lines("", traffic(6), |row, bytes| {
        let time = time_of(row, 10).timestamp();
        format!("net,host=web1 bytes_recv={bytes}i,drop_in=0i {time}000000000")
    });
    Folder::with(points).fails("estimate in", 1, &["line protocol", "JSON"]);
    let recording = "AAA,progname,nmon\nNET,Network I/O,eth0-read-KB/s\nNET,T0001,12.5\n";
    Folder::with(recording).fails("estimate in", 1, &["nmon", "grep ^NET,"]);
}
