//! Compressed files, zip archives and NumPy arrays. What is packed must come out, so each expected
//! value is the test's own input.

use std::io::{Cursor, Read, Write};

use hurstkit::trace::{Format, ReadOptions};
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

use crate::support::*;

const PACKETS: usize = 20_000;
const WIDTH: i64 = SECOND / 100;

fn drained(mut encoder: impl Read) -> Vec<u8> {
    let mut packed = Vec::new();
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

pub fn xz(content: &[u8]) -> Vec<u8> {
    drained(liblzma::read::XzEncoder::new(content, 0))
}

/// In the smallest blocks, of 100 kB, so that a cut leaves some whole.
pub fn bzip2(content: &[u8]) -> Vec<u8> {
    let level = bzip2::Compression::fast();
    drained(bzip2::read::BzEncoder::new(content, level))
}

/// As `zstd --long=28` writes it from a pipe, which is past what a decoder takes by default.
pub fn long_zstd(content: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn archive(method: CompressionMethod, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(method);
    for (name, content) in files {
        writer.start_file(*name, options).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn deflated(content: &[u8]) -> Vec<u8> {
    archive(CompressionMethod::DEFLATE, &[("a.pcap", content)])
}

fn stored(content: &[u8]) -> Vec<u8> {
    archive(CompressionMethod::STORE, &[("a.pcap", content)])
}

/// As macOS writes it: with a folder, a second file of its own, and each length after its entry.
fn from_a_mac(content: &[u8]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new_stream(Vec::new());
    let options = SimpleFileOptions::default();
    writer.add_directory("day", options).unwrap();
    for (name, content) in [
        ("day/.DS_Store", &b"litter"[..]),
        ("day/a.pcap", content),
        ("__MACOSX/day/._a.pcap", b"litter"),
    ] {
        writer.start_file(name, options).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Two streams, each padded with zeros.
fn in_parts(pack: fn(&[u8]) -> Vec<u8>, content: &[u8]) -> Vec<u8> {
    let (first, second) = content.split_at(1001);
    [pack(first), vec![0; 7], pack(second), vec![0; 513]].concat()
}

fn packings(content: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("gzip", in_parts(gzip, content)),
        ("xz", in_parts(xz, content)),
        ("bzip2", in_parts(bzip2, content)),
        ("zstd", long_zstd(content)),
        ("zip", deflated(content)),
        ("zip", stored(content)),
        ("zip", from_a_mac(content)),
        ("zip", stored(&gzip(content))),
    ]
}

#[test]
fn every_container_gives_its_content_from_a_file_and_a_pipe() {
    let packets = packets(PACKETS, 1);
    let (_, bytes) = plain_bins(&packets, WIDTH);
    for (name, packed) in packings(&pcap(&packets, true, false)) {
        let folder = Folder::with(&packed);
        let piped = folder.pipe("bin - --bin 10ms --json", &packed);
        assert_eq!(piped.status, 0, "{name}: {}", piped.err);
        let from_pipe = serde_json::from_str(&piped.out).unwrap();
        for found in [folder.json("bin in --bin 10ms"), from_pipe] {
            assert_eq!(numbers(&found["bytes"]), bytes, "{name}");
            assert_eq!(found["input"]["compression"], name);
            assert!(codes(&found).is_empty(), "{name}: {}", found["warnings"]);
        }
    }
}

#[test]
fn a_container_that_is_cut_off_keeps_its_whole_records() {
    let packets = packets(PACKETS, 2);
    for (name, packed) in packings(&pcap(&packets, true, false)) {
        let found = Folder::with(&packed[..packed.len() * 3 / 4]).json("bin in --bin 10ms");
        let kept = number(&found["input"]["events"]) as usize;
        assert!((PACKETS / 2..PACKETS).contains(&kept), "{name}: {kept}");
        let (_, bytes) = plain_bins(&packets[..kept], WIDTH);
        assert_eq!(numbers(&found["bytes"]), bytes, "{name}");
        assert_eq!(codes(&found), ["truncated"], "{name}");
    }
}

#[test]
fn an_archive_of_several_files_or_a_damaged_one_is_refused() {
    let text = b"v\n1\n2\n3\n";
    let two = archive(
        CompressionMethod::DEFLATE,
        &[("a.csv", text), ("b.csv", text)],
    );
    let without_index = &two[..two.len() - 40];
    for content in [&two, without_index] {
        Folder::with(content).fails("info in", 1, &["2 files", "a.csv", "b.csv"]);
    }
    let empty = archive(CompressionMethod::STORE, &[]);
    Folder::with(empty).fails("info in", 1, &["no file"]);

    let mut changed = stored(text);
    let at = changed.windows(2).position(|pair| pair == b"2\n").unwrap();
    changed[at] = b'7';
    Folder::with(changed).fails("info in", 1, &["checksum", "damaged"]);

    let deep = gzip(&gzip(&gzip(&gzip(text))));
    Folder::with(deep).fails("info in", 1, &["more than 3 times"]);
}

/// A file as NumPy's format (version 1.0) lays it out.
fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

#[test]
fn every_type_of_number_is_read_in_both_byte_orders() {
    let cases: [(&str, &[u8], f64); 12] = [
        ("b1", &[1], 1.0),
        ("i1", &(-3_i8).to_le_bytes(), -3.0),
        ("i2", &(-300_i16).to_le_bytes(), -300.0),
        ("i4", &(-70_000_i32).to_le_bytes(), -70_000.0),
        ("i8", &(-5_000_000_000_i64).to_le_bytes(), -5e9),
        ("u1", &[200], 200.0),
        ("u2", &60_000_u16.to_le_bytes(), 60_000.0),
        ("u4", &4_000_000_000_u32.to_le_bytes(), 4e9),
        ("u8", &10_u64.pow(19).to_le_bytes(), 1e19),
        // IEEE 754: the sign, the exponent 15 + 1, and the fraction 1/4.
        ("f2", &0xc100_u16.to_le_bytes(), -2.5),
        ("f4", &0.375_f32.to_le_bytes(), 0.375),
        ("f8", &0.1_f64.to_le_bytes(), 0.1),
    ];
    for (code, little, value) in cases {
        let big: Vec<u8> = little.iter().rev().copied().collect();
        for (order, bytes) in [('<', little), ('>', &big)] {
            let data = [bytes, &vec![0; bytes.len()], bytes].concat();
            let file = npy(&format!("'{order}{code}'"), false, "(3,)", &data);
            let trace = read(file, &ReadOptions::default()).unwrap();
            assert_eq!(trace.values(), [value, 0.0, value], "{order}{code}");
            assert_eq!(trace.input.format, Format::Npy);
        }
    }
}

#[test]
fn a_matrix_is_read_along_its_longer_axis_in_both_orders() {
    let rows = 20_000;
    let values = hurstkit::synth::fgn(rows, 0.7, 1).unwrap();
    let times: Vec<f64> = (0..rows).map(|row| 1.7e9 + 10.0 * row as f64).collect();
    let apart = floats([&times[..], &values[..]].concat());
    let paired = floats((0..rows).flat_map(|row| [times[row], values[row]]));
    for (shape, is_fortran, data) in [
        ("(20000, 2)", false, &paired),
        ("(20000, 2)", true, &apart),
        ("(2, 20000)", false, &apart),
        ("(2, 20000)", true, &paired),
    ] {
        let file = npy("'<f8'", is_fortran, shape, data);
        let found = Folder::with(stored(&file)).json("bin in");
        assert_eq!(numbers(&found["value"]), values, "{shape} {is_fortran}");
        assert_eq!(found["input"]["bin_s"], 10.0);

        let cut = Folder::with(&file[..file.len() - 3]).json("bin in");
        assert_eq!(numbers(&cut["value"]), values[..rows - 1]);
        assert!(codes(&cut).contains(&"truncated"));
    }
}

#[test]
fn records_give_named_columns_and_times() {
    let mut data = Vec::new();
    for row in 0..50_i64 {
        // 2024-01-01, in steps of ten seconds.
        data.extend((170_406_720 + row).to_le_bytes());
        data.extend(words(&['é'.into(), 0], false));
        data.extend([0xff; 3]);
        data.extend((row as u16 * 37 % 11).to_be_bytes());
    }
    let descr = "[('when', '<M8[10s]'), ('link', '<U2'), ('', '|V3'), (\"it's\", [('in', '>u2')])]";
    let folder = Folder::with(npy(descr, false, "(50,)", &data));
    let found = folder.json("bin in");
    let expected: Vec<f64> = (0..50).map(|row| f64::from(row * 37 % 11)).collect();
    assert_eq!(numbers(&found["value"]), expected);
    assert_eq!(found["input"]["column"], "it's.in");
    assert_eq!(found["input"]["start"], "2024-01-01T00:00:00");
    assert_eq!(found["input"]["bin_s"], 10.0);
    assert_says(&folder.ok("batch in --by link --method rs"), &["in,é,"]);
}

#[test]
fn an_array_that_is_no_table_of_numbers_is_refused_by_name() {
    let zeros = [0; 64];
    for (descr, shape, words) in [
        ("'|O'", "(8,)", "pickled"),
        ("[('a', '<f8'), ('b', '|O')]", "(4,)", "pickled"),
        ("'<c16'", "(4,)", "<c16"),
        ("'<f8'", "(2, 2, 2)", "[2, 2, 2]"),
        ("'<f8'", "(0,)", "no values"),
        ("'<f8'", "(4,)", "more bytes follow"),
        ("'<f8'", "(18446744073709551615, 2)", "damaged"),
        ("[('a', '<f8', (1000000000,))]", "(1,)", "100,000 columns"),
    ] {
        Folder::with(npy(descr, false, shape, &zeros)).fails("info in", 1, &[words]);
    }
}
