//! Every series of a batch must have the H that `estimate` gives for the same values.

use hurstkit::batch::{self, BatchOptions};
use hurstkit::polars::prelude::*;
use hurstkit::synth::fgn;
use hurstkit::{Method, Options};
use serde_json::Value;

use crate::support::*;

fn alone(values: &[f64]) -> f64 {
    hurstkit::estimate(values, Method::Rs, &Options::new())
        .unwrap()
        .h
}

fn rows(folder: &Folder, arguments: &str) -> Vec<Value> {
    let found = folder.json(&format!("batch {arguments} --method rs"));
    items(&found["rows"]).to_vec()
}

fn hs(rows: &[Value]) -> Vec<f64> {
    rows.iter().map(|row| number(&row["h"])).collect()
}

fn three() -> [Vec<f64>; 3] {
    [1, 2, 3].map(|seed| fgn(500, 0.7, seed).unwrap())
}

#[test]
fn wide_and_long_tables() {
    let series = three();
    let expected = series.each_ref().map(|values| alone(values));
    let wide = lines(",time,a,b,c\n", 0..500, |_, at| {
        format!(
            "{at},{},{},{},{}",
            10 * at,
            series[0][at],
            series[1][at],
            series[2][at]
        )
    });
    let interleaved = lines("site,link,v\n", 0..1500, |_, at| {
        format!("x,{},{}", ["007", "", "7"][at % 3], series[at % 3][at / 3])
    });
    let scrambled = lines("link,time,v\n", 0..1500, |_, at| {
        let link = at % 3;
        let time = at / 3 * 7 % 500;
        format!("{link},{time},{}", series[link][time])
    });
    for (table, flags) in [
        (&wide, ""),
        (&interleaved, "--by site,link"),
        (&scrambled, "--by link"),
    ] {
        for threads in [1, 2] {
            let arguments = format!("in {flags} --threads {threads}");
            let found = rows(&Folder::with(table), &arguments);
            assert_eq!(hs(&found), expected, "{flags}");
        }
    }
    assert_eq!(
        hs(&rows(&Folder::with(wide), "in --column c,a")),
        [expected[2], expected[0]]
    );
}

#[test]
fn packets_are_binned_for_each_group_and_each_file() {
    let folder = Folder::new();
    let packets = packets(6000, 1);
    folder.write(
        "log",
        lines("time,host,size\n", &packets, |at, (time, size)| {
            format!("{time},h{},{size}", at % 2)
        }),
    );
    let hosts = [0, 1].map(|host| Vec::from_iter(packets.iter().copied().skip(host).step_by(2)));
    let expected = hosts
        .each_ref()
        .map(|packets| alone(&plain_bins(packets, 10_000_000).1));
    assert_eq!(
        hs(&rows(&folder, "log --by host --bin 10ms --measure bytes")),
        expected
    );
    folder.write("a", pcap(&hosts[0], true, false));
    folder.write("b", gzip(&pcap(&hosts[1], false, true)));
    let found = rows(&folder, "a absent b --bin 10ms --measure bytes");
    assert_eq!([number(&found[0]["h"]), number(&found[2]["h"])], expected);
    assert_eq!(found[1]["file"], "absent");
    assert_says(found[1]["error"].as_str().unwrap(), &["cannot open"]);
}

#[test]
fn windows_in_bins_or_as_a_duration() {
    let mut values = fgn(1000, 0.7, 1).unwrap();
    values[950] = f64::NAN;
    let folder = Folder::with(column("v\n", values.clone()));
    for flags in [
        "--window 400 --step 200",
        "--bin 10ms --window 4s --step 2s",
    ] {
        let found = rows(&folder, &format!("in {flags} --plot out.svg"));
        assert_eq!(
            Vec::from_iter(found.iter().map(|row| number(&row["window_start"]))),
            [0.0, 200.0, 400.0, 600.0]
        );
        assert_eq!(
            hs(&found[..3]),
            [0, 200, 400].map(|start| alone(&values[start..start + 400]))
        );
        assert!(found[3]["error"].as_str().unwrap().contains("bin 950"));
    }
    folder.fails("batch in --window 2000", 1, &["fewer than a window"]);
}

#[test]
fn a_bad_series_gets_its_reason_and_the_rest_go_on() {
    let good = fgn(100, 0.7, 1).unwrap();
    let cell = |group: &str, at: usize| match (group, at) {
        ("flat", _) => "1".to_owned(),
        ("nan", 40) => "NaN".to_owned(),
        ("word", 40) => "oops".to_owned(),
        _ => good[at].to_string(),
    };
    let groups = ["good", "flat", "nan", "word"];
    let folder = Folder::with(lines("id,v\nshort,1\n", 0..400, |_, at| {
        format!("{},{}", groups[at / 100], cell(groups[at / 100], at % 100))
    }));
    let found = rows(&folder, "in --by id");
    let reasons = ["too short", "null", "constant", "line 243", "line 343"];
    for (at, reason) in reasons.into_iter().enumerate() {
        assert_says(&found[at]["error"].to_string(), &[reason]);
    }
    let summary = folder.run("batch in --by id --method rs").err;
    assert_says(&summary, &["1 of 5 rows have an H; 4 failed"]);
}

#[test]
fn text_that_a_spreadsheet_would_run_stays_text() {
    let values = fgn(64, 0.7, 1).unwrap();
    let folder = Folder::with(lines("h,v\n", 0..192, |_, at| {
        format!("{},{}", ["=1+1", "-5", "@x"][at / 64], values[at % 64])
    }));
    let out = folder.ok("batch in --by h --method rs");
    let keys: Vec<&str> = out
        .lines()
        .map(|line| line.split(',').nth(1).unwrap())
        .collect();
    assert_eq!(keys, ["key_h", "'=1+1", "-5", "'@x"]);
    assert!(out.starts_with(
        "file,key_h,column,window_start,length,method,h,se,ci_low,ci_high,verdict,warnings,error\n"
    ));
}

#[test]
fn keys_keep_their_types_through_a_dataframe_and_parquet() {
    let series = three();
    let numbers = Column::new(
        "key".into(),
        [[Some(1); 500], [None; 500], [Some(0); 500]].concat(),
    );
    let mut options = BatchOptions::default();
    options.by = vec!["key".into()];
    options.methods = vec![Method::Rs];
    for kind in [
        DataType::UInt8,
        DataType::Float32,
        DataType::Boolean,
        DataType::String,
        DataType::Date,
        DataType::Decimal(5, 1),
        DataType::Datetime(TimeUnit::Microseconds, None),
    ] {
        let keys = numbers.cast(&kind).unwrap();
        let mut frame = DataFrame::new_infer_height(vec![
            keys.clone(),
            Column::new("v".into(), series.concat()),
        ])
        .unwrap();
        let folder = Folder::new();
        ParquetWriter::new(std::fs::File::create(folder.path("in")).unwrap())
            .finish(&mut frame)
            .unwrap();
        folder.ok("batch in --by key --method rs -o out.parquet");
        let written = ParquetReader::new(std::fs::File::open(folder.path("out.parquet")).unwrap())
            .finish()
            .unwrap();
        for found in [batch::frame(&frame, &options).unwrap(), written] {
            let key = found.column("key").unwrap();
            assert!(
                key.dtype() == &kind && key.equals_missing(&keys.gather_every(500, 0).unwrap()),
                "{kind}"
            );
            assert_eq!(
                Vec::from_iter(found.column("h").unwrap().f64().unwrap().iter().flatten()),
                series.each_ref().map(|values| alone(values))
            );
            assert_eq!(found.column("error").unwrap().dtype(), &DataType::String);
        }
    }
}
