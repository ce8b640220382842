//! Files appear whole or not at all, and read back equal.

use std::io::Read;

use crate::support::*;

#[test]
fn every_table_format_reads_back() {
    let folder = Folder::with(pcap(&packets(2000, 1), true, false));
    let binned = folder.json("bin in --bin 10ms");
    for format in ["csv", "tsv", "jsonl", "parquet", "arrow"] {
        folder.ok(&format!("bin in --bin 10ms -o out.{format}"));
        for measure in ["packets", "bytes"] {
            let found = folder.json(&format!("bin out.{format} --measure {measure}"));
            assert_eq!(
                numbers(&found["value"]),
                numbers(&binned[measure]),
                "{format}"
            );
            assert_eq!(found["time"], binned["time"], "{format}");
        }
        folder.ok(&format!(
            "generate fgn --hurst 0.7 --length 300 --seed 5 -o noise.{format}"
        ));
        assert_eq!(
            numbers(&folder.json(&format!("bin noise.{format}"))["value"]),
            hurstkit::synth::fgn(300, 0.7, 5).unwrap()
        );
    }
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::with("v\n1\nx\n3\n4\n");
    folder.write("out.csv", "old");
    folder.fails("bin in -o out.csv", 1, &["line 3"]);
    assert_eq!(folder.text("out.csv"), "old");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
    folder.fails(
        "bin in -o absent/out.csv",
        1,
        &["absent/out.csv", "check the path"],
    );
}

#[test]
fn the_input_is_never_written_over() {
    let folder = Folder::new();
    folder.write("a.csv", "v\n1\n2\n");
    folder.fails("bin a.csv -o ./a.csv", 1, &["also the input"]);
    assert_eq!(folder.text("a.csv"), "v\n1\n2\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder
        .command("generate renewal --law exp --length 100000000")
        .spawn()
        .unwrap();
    let mut pipe = child.stdout.take().unwrap();
    pipe.read_exact(&mut [0; 10]).unwrap();
    drop(pipe);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(output.stderr, b"");
}

#[test]
fn a_files_name_stays_text_in_a_picture() {
    let folder = Folder::new();
    folder.ok("generate fgn --hurst 0.7 --length 2000 -o <b>&\"x.csv");
    folder.ok("estimate <b>&\"x.csv --plot out.svg");
    let svg = folder.text("out.svg");
    assert_says(&svg, &["&lt;b&gt;&amp;&quot;x.csv", "scale (bins)"]);
    assert!(!svg.contains("<b>"));
}
