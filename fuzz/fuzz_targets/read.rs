//! Reads any bytes as a trace. `PARSER` holds the input to one parser: pcap, pcapng, json or text.
//! The last byte of the input chooses the options.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use hurstkit::batch::{self, BatchOptions};
use hurstkit::trace::{self, Kind, Missing, ReadOptions};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());
static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, content)) = data.split_last() else {
        return;
    };
    let fits = match (PARSER.as_str(), content) {
        ("pcap", [first, ..]) => [0xa1, 0xd4, 0x4d, 0x34].contains(first),
        ("pcapng", _) => content.starts_with(b"\n\r\r\n"),
        ("json", [first, ..]) => b"[{".contains(first),
        // calamine reads these, and is fuzzed by its own authors.
        _ => !content.starts_with(b"PK"),
    };
    if !fits {
        return;
    }
    std::fs::write(FILE.path(), content).unwrap();
    let mut options = ReadOptions::default();
    options.kind = Kind::ALL.get(usize::from(choice & 7)).copied();
    options.missing = Missing::ALL[usize::from(choice >> 3 & 3)];
    options.bin = (choice & 32 != 0).then(|| Duration::from_secs(86_400));
    options.from = (choice & 64 != 0).then(|| Duration::from_secs(1).into());
    if choice & 128 != 0 && !PARSER.starts_with("pcap") {
        let mut grouped = BatchOptions::default();
        (grouped.read, grouped.by) = (options, vec!["1".into()]);
        batch::files(&[FILE.path()], &grouped).unwrap().to_table();
    } else if let Ok(trace) = trace::read(FILE.path(), &options) {
        assert_eq!(trace.input.length, Some(trace.values().len()));
        let _ = trace::describe(FILE.path(), &options).map(|found| found.to_string());
    }
});
