//! Logs and tables as tools print them. The expected values are those that each test writes.

use chrono::DateTime;
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use hurstkit::trace::ReadOptions;
use rand::RngExt;

use crate::support::*;

const ROWS: usize = 300;

fn values() -> Vec<f64> {
    let mut rng = rng(5);
    let next = |_| f64::from(rng.random_range(100..9000));
    (0..ROWS).map(next).collect()
}

fn date(nanos: i64, form: &str) -> String {
    let moment = DateTime::from_timestamp_nanos(nanos);
    moment.format(form).to_string()
}

/// A row a minute in the `form` of `strftime`, with the value for `@`. `again` comes before every
/// hundredth row.
fn polls(top: &str, form: &str, again: &str, end: &str) -> String {
    let mut text = date(TODAY, top);
    for (row, value) in values().into_iter().enumerate() {
        let time = TODAY + 60 * SECOND * row as i64;
        if row > 0 && row % 100 == 0 {
            text += &date(time, again);
        }
        text += &date(time, form).replace('@', &value.to_string());
        text.push('\n');
    }
    text + end
}

/// Checks that `column` holds the values, and that so many lines are said to be left out.
#[track_caller]
fn assert_series(text: &str, column: &str, left_out: usize) {
    let mut options = ReadOptions::default();
    options.column = (!column.is_empty()).then(|| column.to_owned());
    let trace = read(text, &options).unwrap_or_else(|error| panic!("{error}: {text:.300}"));
    assert_eq!(trace.values(), values(), "{text:.300}");
    let warning = trace.warnings.iter().find(|found| found.code == "left-out");
    let count = warning.map_or(0, |found| {
        let first_word = found.message.split(' ').next().unwrap();
        first_word.parse().unwrap()
    });
    assert_eq!(count, left_out, "{text:.300}");
}

#[test]
fn sar_with_its_banner_restarts_and_averages() {
    let banner = "Linux 6.1.0 (gw) \t%D \t_x86_64_\t(4 CPU)\n\n";
    for clock in ["%I:%M:%S %p", "%T"] {
        let names = format!("{clock}     IFACE   rxpck/s    rxkB/s\n");
        let top = format!("{banner}{clock}  LINUX RESTART\t(4 CPU)\n\n{names}");
        let again = format!("\nAverage: eth0 1.00 2.00\n\n{clock} LINUX RESTART\n\n{names}");
        let row = format!("{clock}      eth0      3.00     @");
        let text = polls(&top, &row, &again, "Average:  eth0  3.00  4000.00\n");
        assert_series(&text, "rxkB/s", 7);
    }
    let german = polls(
        "%T IFACE rxkB/s txkB/s\n",
        "%T eth0 @,00 1,50",
        "",
        "Durchschn.: eth0 4,00 1,50\n",
    );
    assert_series(&german, "rxkB/s", 1);
    let names = "# hostname;interval;timestamp;IFACE;rxkB/s\n";
    let again = format!("gw;-1;%F %T UTC;LINUX-RESTART\t(4 CPU)\n{names}");
    assert_series(
        &polls(names, "gw;60;%F %T UTC;eth0;@", &again, ""),
        "rxkB/s",
        2,
    );
}

#[test]
fn headers_of_two_lines_that_come_again() {
    let vmstat = "procs -----io---- -----timestamp-----\n r  b  bi  bo     UTC\n";
    assert_series(&polls(vmstat, " 1  0  @  7 %F %T", vmstat, ""), "bi", 4);
    let ifstat = "  Time           eth0\nHH:MM:SS   KB/s in  KB/s out\n";
    assert_series(&polls(ifstat, "%T   @   0.50", ifstat, ""), "KB/s in", 4);
}

#[test]
fn tables_of_databases_and_documents() {
    let psql = "  time  | value\n--------+-------\n";
    assert_series(&polls(psql, " %F %T |  @", "", "(300 rows)\n\n"), "", 1);
    assert_series(
        &polls(" value\n-------\n", "  @", "", "(300 rows)\n"),
        "",
        1,
    );
    let rule = "+------+-------+\n";
    let top = format!("{rule}| time | value |\n{rule}");
    let end = format!("{rule}300 rows in set (0.01 sec)\n");
    assert_series(&polls(&top, "| %F %T | @ |", "", &end), "", 1);
    let markdown = "| time | value |\n|:--|--:|\n";
    assert_series(
        &polls(markdown, "| %F %T | @ |", "", "| **Total** | 9 |\n"),
        "",
        1,
    );
    let influx = "#group,false,false,false,false\n#datatype,string,long,dateTime:RFC3339,double\n\
                  #default,_result,,,\n,result,table,_time,_value\n";
    let again = format!("\n{influx}");
    assert_series(&polls(influx, ",,0,%FT%TZ,@", &again, ""), "_value", 2);
}

#[test]
fn a_total_is_never_a_value() {
    for (top, row, total) in [
        ("time,value\n", "%F %T,@", "Total,99999\n"),
        ("time,value\n", "%s,@", "Sum:,99999\n"),
        ("link,time,value\n", "a,%F %T,@", "TOTAL,,99999\n"),
        ("link,value\n", "a,@", "Total,99999\n"),
        ("value\n", "@", "Total: 99999\n"),
    ] {
        assert_series(&polls(top, row, total, total), "", 3);
    }
    assert_series(&polls("value\n", "@", "", "\nTotal\n99999\n"), "", 2);
    let nfdump = "Summary\nflows,bytes\n300,99999\n";
    assert_series(&polls("time,value\n", "%s,@", "", nfdump), "", 3);
    // As the key of every row, the word is data.
    assert_series(&polls("link,value\n", "total,@", "", ""), "", 0);
    assert_series(&polls("link,time,value\n", "Total,%s,@", "", ""), "", 0);
}

#[test]
fn damage_among_the_rows_is_an_error() {
    let request = "::1 - - [%d/%b/%Y:%T +0000] \"GET / HTTP/1.1\" 200 @";
    for (top, row, damage) in [
        ("time,value\n", "%F %T,@", "connection lost\n"),
        ("time,value\n", "%F %T,@", "%F %T,oops\n"),
        ("time value\n", "%s @", "oops 12\n"),
        ("value\n", "@", "Total\n"),
        ("\n", request, "::1 - - [14/No\n"),
    ] {
        Folder::with(polls(top, row, damage, "")).fails("info in", 1, &["line 102"]);
    }
    let spoilt_end = polls("time,value\n", "%s,@", "", "1700018000,12x\n");
    Folder::with(spoilt_end).fails("info in", 1, &["line 302"]);
}

#[test]
fn a_damaged_last_row_is_an_error_or_is_named() {
    let top = "link,time,value\n";
    for end in [
        "eth",
        "eth0,",
        "eth0,17000",
        "eth0,oops,oops\n",
        "eth0,\0\0\0\0",
    ] {
        // The header that comes again is left out too, and must not hide the damage.
        let ran = Folder::with(polls(top, "eth0,%s,@", top, end)).run("info in");
        assert_says(&ran.err, &["line 304"]);
    }
}

#[test]
fn cells_that_hold_delimiters() {
    for note in [
        "\"up\nsince boot\"",
        "\"a; b\n\n# c\nTotal, 5\"",
        r#"{"a": 1, "b": [2, 3]}"#,
        r#""{""a"": 1, ""b"": ""x""}""#,
        r#""{\"a\":\"x\",\"b\":2}""#,
        r#""{"a":"x","b":2}""#,
        "[1,2,3]",
    ] {
        assert_series(
            &polls("time,tags,value\n", &format!("%F %T,{note},@"), "", ""),
            "",
            0,
        );
        assert_series(
            &polls("time,value,tags\n", &format!("%F %T,@,{note}"), "", ""),
            "",
            0,
        );
    }
    assert_series(
        &polls("time,value,note\n", "%F %T,@,up, 3 users", "", ""),
        "",
        0,
    );
}

#[test]
fn a_number_in_free_text_is_no_value() {
    let remarks = ["ok", "retry 3 of 5", "12 \"errors, in all", "link up"];
    for top in ["", "time value message\n"] {
        let text = lines(top, values(), |row, value| {
            let time = date(TODAY + 60 * SECOND * row as i64, "%b %e %T");
            format!("{time} {value} {}", remarks[row % remarks.len()])
        });
        assert_series(&text, "", 0);
    }
}

#[test]
fn units_and_keys_that_look_like_something_else() {
    for units in ["-,-", "UTC,Mbps", "yyyy-mm-dd hh:mm,kB", ",%%"] {
        assert_series(
            &polls(&format!("time,value\n{units}\n"), "%F %T,@", "", ""),
            "value",
            0,
        );
    }
    for key in ["#general", "#12a", "//server/share"] {
        let top = "# by hand, 2024, 3\n#link,time,value\n";
        assert_series(
            &polls(top, &format!("{key},%F %T,@"), "# a, b, c\n", ""),
            "value",
            0,
        );
    }
    assert_series(&polls("time,value\n", "%s,@", "#%s,5\n", ""), "", 2);
}

#[test]
fn packet_logs_give_their_packets_and_only_true_sizes() {
    let packets = packets(1000, 2);
    let bytes: u32 = packets.iter().map(|packet| packet.1).sum();
    let counts = "\n1000 packets captured\n1000 packets received by filter\n";
    let udp = "IP 192.0.2.1.53 > 192.0.2.2.999: UDP, length 12";
    let framed = "2:0:0:0:0:1 > 2:0:0:0:0:2, ethertype IPv4 (0x0800), length @: UDP, length 12";
    let verbose = "IP (tos 0x0, ttl 64, length 40)\n    192.0.2.1.53 > 192.0.2.2.999: UDP";
    let request = "::1 - - [%d/%b/%Y:%T +0000] \"GET /\\\" a HTTP/1.1\" 200 @ \"-\" \"cut";
    for (form, has_sizes) in [
        (format!("%T%.6f {udp}"), false),
        (format!("%s%.6f {udp}"), false),
        (format!("%F %T%.6f {verbose}"), false),
        (format!("%T%.6f {framed}"), true),
        (
            "  7 %s%.6f ::1 → ::2 TCP @ 443 → 999 [ACK]".to_owned(),
            true,
        ),
        (request.to_owned(), true),
    ] {
        let text = lines("", &packets, |_, &(time, size)| {
            date(time, &form).replace('@', &size.to_string())
        });
        let info = Folder::with(text + counts).json("info in");
        assert_eq!(info["input"]["events"], 1000, "{form}");
        let expected = has_sizes.then_some(f64::from(bytes));
        assert_eq!(info["input"]["bytes"].as_f64(), expected, "{form}");
        assert!(codes(&info).contains(&"left-out"), "{form}");
    }
}

#[test]
fn ping_gives_its_round_trips() {
    let top = "PING gw (192.0.2.1) 56(84) bytes of data.\n";
    let reply = "64 bytes from gw (192.0.2.1): icmp_seq=1 ttl=57 time=@ ms";
    let end = "\n--- gw ping statistics ---\n300 packets transmitted, 300 received\n\
               rtt min/avg/max/mdev = 1/2/3/1 ms\n";
    assert_series(&polls(top, reply, "", end), "", 4);
    assert_series(&polls(top, &format!("[%s%.6f] {reply}"), "", end), "", 4);
}

#[test]
fn iperf_gives_its_rates_without_their_summary() {
    let top = "Connecting to host gw, port 5201\n[ ID] Interval  Transfer  Bitrate\n";
    let text = lines(top, values(), |row, value| {
        let rate = match row % 2 {
            0 => format!("{value} Kbits/sec"),
            _ => format!("{} Mbits/sec", value / 1000.0),
        };
        format!(
            "[  5] {row:3}.00-{}.00  sec  112 KBytes  {rate}  0",
            row + 1
        )
    });
    let end = "- - - - -\n[  5]   0.00-300.00 sec  1 GBytes  9 Mbits/sec  sender\n\niperf Done.\n";
    let trace = read(text + end, &ReadOptions::default()).unwrap();
    assert_eq!(trace.values().len(), ROWS);
    for (found, written) in trace.values().iter().zip(values()) {
        assert_near(found / trace.values()[0], written / values()[0], 1e-9);
    }
}

#[test]
fn a_legacy_key_far_down_the_file_is_read_and_shown() {
    for (encoding, key) in [
        (GBK, "北京"),
        (EUC_KR, "서울"),
        (SHIFT_JIS, "東京"),
        (WINDOWS_1251, "Омск"),
        (WINDOWS_1252, "Köln"),
    ] {
        let early = polls("link,value\n", &format!("{},@", "a".repeat(1000)), "", "");
        let text = polls(&early, &format!("{key},@"), "", "");
        let folder = Folder::with(encoding.encode(&text).0);
        assert!(folder.ok("batch in --by link").contains(key), "{key}");
        let ran = folder.run("batch in --by link");
        assert!((ran.out + &ran.err).contains("encoding"), "{key}");
    }
}

#[test]
fn a_row_of_millions_of_values_names_the_limit() {
    Folder::with("1,2,".repeat(2_100_000)).fails("info in", 1, &["line 1", "4 million"]);
}

#[test]
fn an_mrtg_log_of_mostly_overlong_rows_names_the_first() {
    let newest = 1_700_000_100;
    let mut text = format!("{newest} 912345678 123456789\n");
    for (row, value) in values().into_iter().enumerate() {
        let extra = if row < 10 { "" } else { " 1 2 3" };
        text += &format!("{} {value} 5 {value} 5{extra}\n", newest - 300 * row);
        if row == 4 {
            text.push('\n');
        }
    }
    Folder::with(text).fails("info in", 1, &["line 13", "8 fields"]);
}
