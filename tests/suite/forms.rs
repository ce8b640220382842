//! One series, one packet log and one dated table, each saved in many forms. All must read back as written.

use std::io::{Cursor, Write};
use std::time::Duration;

use chrono::DateTime;
use hurstkit::polars::prelude::*;
use hurstkit::trace::ReadOptions;
use proptest::prelude::{ProptestConfig, any, proptest};
use proptest::test_runner::RngSeed;
use rand::RngExt;

use crate::support::*;

type Forms = Vec<(&'static str, Vec<u8>)>;

/// The same text as other programs and systems would store it.
fn saved(name: &'static str, text: String) -> Forms {
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let forms = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end_matches('\n').as_bytes().to_vec(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
        utf16(u16::to_be_bytes, &text),
        gzip(text.as_bytes()),
        zstd::encode_all(text.as_bytes(), 1).unwrap(),
        text.into_bytes(),
    ];
    forms.into_iter().map(|form| (name, form)).collect()
}

fn columnar(mut frame: DataFrame) -> Forms {
    let [mut parquet, mut file, mut stream] = [Vec::new(), Vec::new(), Vec::new()];
    ParquetWriter::new(&mut parquet)
        .with_row_group_size(Some(97))
        .finish(&mut frame)
        .unwrap();
    IpcWriter::new(&mut file).finish(&mut frame).unwrap();
    IpcStreamWriter::new(&mut stream)
        .finish(&mut frame)
        .unwrap();
    vec![
        ("parquet.gz", gzip(&parquet)),
        ("parquet", parquet),
        ("arrow", file),
        ("arrow stream", stream),
    ]
}

/// The least workbook that ECMA-376 allows. A cell that starts with `@` is a number shown as a date.
pub fn xlsx(csv: &str) -> Forms {
    let cell = |text: &str| match (text.strip_prefix('@'), text.parse::<f64>()) {
        (Some(days), _) => format!("<c s=\"1\"><v>{days}</v></c>"),
        (_, Ok(_)) => format!("<c><v>{text}</v></c>"),
        _ => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let rows = lines("", csv.lines(), |at, line| {
        format!(
            "<row r=\"{}\">{}</row>",
            at + 1,
            line.split(',').map(cell).collect::<String>()
        )
    });
    let relation = |kind, target| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            "<Relationships><Relationship Id=\"r1\" Type=\"{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let mut zip = ::zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name=\"Data\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>".into(),
        ),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"22\"/></cellXfs></styleSheet>".into(),
        ),
        ("xl/worksheets/sheet1.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ] {
        zip.start_file(
            name,
            ::zip::write::SimpleFileOptions::default().compression_method(::zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    vec![("xlsx", zip.finish().unwrap().into_inner())]
}

fn with_thousands(value: f64, separator: &str, mark: &str) -> String {
    let text = format!("{:.2}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap();
    let groups: Vec<&str> = whole
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(|group| str::from_utf8(group).unwrap())
        .collect();
    format!(
        "{}{}{mark}{fraction}",
        if value < 0.0 { "-" } else { "" },
        groups.join(separator)
    )
}

fn series_forms(values: &[f64]) -> Forms {
    let each = |header: &str, line: &dyn Fn(usize, f64) -> String| {
        lines(header, values.iter().copied(), line)
    };
    let joined = |separator: &str| {
        values
            .iter()
            .map(f64::to_string)
            .collect::<Vec<_>>()
            .join(separator)
    };
    let texts = [
        ("named", each("value\n", &|_, x| format!("{x}"))),
        ("no header", each("", &|_, x| format!("{x:e}"))),
        (
            "titles",
            each("Link report\n# by hand\n\n  Débit RX \n\n", &|_, x| {
                format!("  {x}  ")
            }),
        ),
        (
            "pandas index",
            each(",value\n", &|at, x| format!("{at},{x}")),
        ),
        (
            "pandas, filtered",
            each("Unnamed: 0,value\n", &|at, x| {
                format!("{},{x}", 3 * at + at % 2)
            }),
        ),
        ("pandas, no name", each("0\n", &|_, x| format!("{x:?}"))),
        (
            "R",
            each("\"\",\"x\"\n", &|at, x| format!("\"{}\",{x}", at + 1)),
        ),
        (
            "R table",
            each("\"x\"\n", &|at, x| format!("\"{}\" {x}", at + 1)),
        ),
        ("numbered", each("", &|at, x| format!("{}\t{x}", at + 1))),
        (
            "decimal comma",
            each("Wert\n", &|_, x| with_thousands(x, "", ",")),
        ),
        (
            "German",
            each("sep=;\nNr.;Wert;\n", &|at, x| {
                format!("{};{};", at + 1, with_thousands(x, ".", ","))
            }),
        ),
        (
            "French",
            each("lien;débit\n", &|_, x| {
                format!("a;{}", with_thousands(x, "\u{202f}", ","))
            }),
        ),
        (
            "quoted thousands",
            each("value\n", &|_, x| {
                format!("\"{}\"", with_thousands(x, ",", "."))
            }),
        ),
        ("one row", joined(",") + "\n"),
        ("one row of spaces", format!("value {}\n", joined(" "))),
        ("JSON array", format!("[{}]", joined(",\n"))),
        (
            "JSON column",
            format!("{{\"unit\": \"b\", \"value\": [{}]}}", joined(", ")),
        ),
        (
            "JSON Lines",
            each("", &|_, x| {
                format!("{{\"link\": \"a\", \"rx\": {{\"bits\": {x}}}}}")
            }),
        ),
    ];
    let legacy = encoding_rs::WINDOWS_1251
        .encode(&each("значение\n", &|_, x| format!("{x}")))
        .0
        .into_owned();
    let mut forms: Forms = texts
        .into_iter()
        .flat_map(|(name, text)| saved(name, text))
        .collect();
    forms.extend(
        [("Windows-1251", legacy)]
            .into_iter()
            .chain(xlsx(&each("Report\nvalue\n", &|_, x| format!("{x}")))),
    );
    forms.extend(columnar(df!("value" => values).unwrap()));
    forms
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_series_reads_back_equal(length in 40..400_usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let values: Vec<f64> = (0..length).map(|_| f64::from(rng.random_range(-50_000..900_000)) / 100.0).collect();
        for (name, content) in series_forms(&values) {
            let trace = read(content, &ReadOptions::default()).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(trace.values(), values, "{name}");
        }
    }
}

fn date(nanos: i64, form: &str) -> String {
    DateTime::from_timestamp_nanos(nanos)
        .format(form)
        .to_string()
}

#[test]
fn a_packet_log_gives_the_same_bins() {
    let packets = packets(1500, 1);
    let each = |header: &str, line: &dyn Fn(usize, i64, u32) -> String| {
        lines(header, &packets, |at, &(time, size)| {
            line(at + 1, time, size)
        })
    };
    let epoch = |time: i64| format!("{}.{:09}", time / SECOND, time % SECOND);
    let since = |time: i64| format!("{:.6}", (time - TODAY) as f64 / 1e9);
    let wireshark =
        "\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n";
    let texts = [
        (
            "epoch",
            each("time,size\n", &|_, t, s| format!("{},{s}", epoch(t))),
        ),
        (
            "size first",
            each("Frame Length , TIME STAMP\n", &|_, t, s| {
                format!("{s} , {}", epoch(t))
            }),
        ),
        (
            "ms",
            each("ts,len\n", &|_, t, s| {
                format!("{}.{:03},{s}", t / 1_000_000, t / 1000 % 1000)
            }),
        ),
        ("us", each("", &|_, t, s| format!("{} {s}", t / 1000))),
        (
            "ns",
            each("timestamp|bytes\n", &|_, t, s| format!("{t}|{s}")),
        ),
        (
            "named unit",
            each("time_us,bytes\n", &|_, t, s| {
                format!("{},{s}", (t - TODAY) / 1000)
            }),
        ),
        (
            "units row",
            each("time,size\nus,bytes\n", &|_, t, s| {
                format!("{},{s}", (t - TODAY) / 1000)
            }),
        ),
        (
            "padded",
            each("Time (s)    Packet size\n", &|_, t, s| {
                format!("{:>12} {s:6}", since(t))
            }),
        ),
        (
            "NumPy",
            each("# time size\n", &|_, t, s| format!("{} {s}", since(t))),
        ),
        (
            "semicolons",
            each("Zeit;Größe\n", &|_, t, s| {
                format!("{};{s}", since(t).replace('.', ","))
            }),
        ),
        (
            "any script",
            each("ώρα,μέγεθος\n", &|_, t, s| {
                format!("{},{s}", since(t))
            }),
        ),
        (
            "Wireshark",
            each(wireshark, &|n, t, s| {
                format!(
                    "\"{n}\",\"{}\",\"10.0.0.1\",\"::1\",\"TCP\",\"{s}\",\"GET \"\"a,b\"\"\"",
                    since(t)
                )
            }),
        ),
        (
            "tshark",
            each("", &|n, t, s| format!("{n}\t{}\t10.0.0.1\t{s}", epoch(t))),
        ),
        (
            "tshark names",
            each(
                "frame.time_epoch\tframe.cap_len\tframe.len\n",
                &|_, t, s| format!("{}\t54\t{s}", epoch(t)),
            ),
        ),
        (
            "tshark dates",
            each("", &|_, t, s| {
                format!("{}\t{s}", date(t, "%b %e, %Y %H:%M:%S%.9f UTC"))
            }),
        ),
        (
            "ISO",
            each("when,size\n", &|n, t, s| {
                format!(
                    "{}+0{}:00,{s}",
                    date(t + (n as i64 % 2) * 3600 * SECOND, "%FT%T%.6f"),
                    n % 2
                )
            }),
        ),
        (
            "over midnight",
            each("time size\n", &|_, t, s| {
                format!("{} {s}", date(t + 6399 * SECOND, "%T%.6f"))
            }),
        ),
        (
            "JSON Lines",
            each("", &|_, t, s| {
                format!("{{\"size\": {s}, \"time\": {}}}", epoch(t))
            }),
        ),
        (
            "JSON pairs",
            format!(
                "{}]",
                each("[", &|n, t, s| format!(
                    "{}[{}, {s}]",
                    if n > 1 { "," } else { "" },
                    epoch(t)
                ))
            ),
        ),
    ];
    let mut forms: Forms = texts
        .into_iter()
        .flat_map(|(name, text)| saved(name, text))
        .collect();
    forms.extend(xlsx(&each("time,size\n", &|_, t, s| {
        format!("{},{s}", since(t))
    })));
    let (times, sizes): (Vec<i64>, Vec<u32>) = packets.iter().copied().unzip();
    let seconds = Column::new(
        "time".into(),
        Vec::from_iter(
            times
                .iter()
                .map(|&time| epoch(time).parse::<f64>().unwrap()),
        ),
    );
    let (times, sizes) = (
        Column::new("time".into(), times),
        Column::new("size".into(), sizes),
    );
    for (time, size) in [
        (times.clone(), DataType::UInt16),
        (seconds, DataType::Float32),
        (
            times
                .cast(&DataType::Datetime(TimeUnit::Nanoseconds, None))
                .unwrap(),
            DataType::Decimal(10, 2),
        ),
        (
            times
                .cast(&DataType::Duration(TimeUnit::Nanoseconds))
                .unwrap(),
            DataType::UInt64,
        ),
    ] {
        forms.extend(columnar(
            DataFrame::new_infer_height(vec![time, sizes.cast(&size).unwrap()]).unwrap(),
        ));
    }
    let mut options = ReadOptions::default();
    options.bin = Some(Duration::from_millis(1));
    let (counts, bytes) = plain_bins(&packets, 1_000_000);
    for (name, content) in forms {
        let trace = read(content, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(
            (trace.packets(), trace.bytes()),
            (Some(&counts[..]), Some(&bytes[..])),
            "{name}"
        );
    }
}

#[test]
fn a_dated_table_gives_the_same_series() {
    let mut rng = rng(3);
    let rows: Vec<(i64, f64)> = (0..900)
        .map(|hour| {
            (
                TODAY - 800 * SECOND + hour * 3600 * SECOND,
                f64::from(rng.random_range(0..5000)),
            )
        })
        .collect();
    let dated = |header: &str, form: &str| {
        lines(header, &rows, |_, &(time, value)| {
            date(time, form).replace('V', &value.to_string())
        })
    };
    let members = lines("", &rows, |at, &(time, value)| {
        format!(
            "{}\"{}\": {value}",
            if at > 0 { "," } else { "" },
            time / 1_000_000
        )
    });
    let texts = [
        ("ISO", dated("period,count\n", "%FT%TZ,V")),
        ("day first", dated("Datum;Anzahl\n", "%d.%m.%Y %H:%M;V")),
        (
            "month first",
            dated("when,count\n", "%-m/%-d/%Y %-I:%M:%S %p,V"),
        ),
        ("two columns", dated("Date,Time,count\n", "%d/%m/%y,%T,V")),
        ("spaces", dated("time count\n", "%F %T V")),
        ("epoch", dated("", "%s,V")),
        ("compact", dated("time,count\n", "%Y%m%d%H%M,V")),
        ("month names", dated("time\tcount\n", "%d-%b-%Y %R\tV")),
        (
            "newest first",
            lines("time,count\n", rows.iter().rev(), |_, (time, value)| {
                format!("{},{value}", date(*time, "%F %R"))
            }),
        ),
        ("pandas JSON", format!("{{\"count\": {{{members}}}}}")),
    ];
    let mut forms: Forms = texts
        .into_iter()
        .flat_map(|(name, text)| saved(name, text))
        .collect();
    forms.extend(xlsx(&lines("time,count\n", &rows, |_, (time, value)| {
        format!("@{},{value}", 25_569.0 + *time as f64 / 864e11)
    })));
    let (times, values): (Vec<i64>, Vec<f64>) = rows
        .iter()
        .map(|&(time, value)| (time / 1_000_000, value))
        .unzip();
    let times = Column::new("at".into(), times)
        .cast(&DataType::Datetime(TimeUnit::Milliseconds, None))
        .unwrap();
    let others = [
        Column::new("up".into(), vec![true; 900]),
        Column::new("link".into(), vec!["a"; 900]),
    ];
    forms.extend(columnar(
        DataFrame::new_infer_height(
            [&[times, Column::new("count".into(), &values)][..], &others].concat(),
        )
        .unwrap(),
    ));
    for (name, content) in forms {
        let trace = read(content, &ReadOptions::default())
            .unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(
            (trace.values(), trace.input.bin_s),
            (&values[..], Some(3600.0)),
            "{name}"
        );
    }
}
