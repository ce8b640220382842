//! A folder to work in, the binary to run there, and writers for test files.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use hurstkit::trace::{self, ReadOptions, Trace};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_hurstkit");
pub const SECOND: i64 = 1_000_000_000;
/// 2023-11-14T22:13:20Z.
pub const TODAY: i64 = 1_700_000_000 * SECOND;

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A new folder with the file `in`.
    pub fn with(content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("in", content);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.path(""));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.pipe(arguments, b"")
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.status, 0, "{arguments}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// Checks the exit status, that no result was printed, and that the message has all `words`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, words: &[&str]) {
        let ran = self.run(arguments);
        assert_eq!(ran.status, status, "{arguments}: {}", ran.err);
        assert_eq!(ran.out, "", "{arguments}: {}", ran.err);
        for word in words {
            let said = &ran.err;
            assert!(said.contains(word), "{arguments}: no {word:?} in {said}");
        }
    }
}

pub fn read(content: impl AsRef<[u8]>, options: &ReadOptions) -> hurstkit::Result<Trace> {
    trace::read(Folder::with(content).path("in"), options)
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

/// The items of a JSON array.
#[track_caller]
pub fn items(value: &Value) -> &[Value] {
    value.as_array().expect("an array")
}

pub fn numbers(value: &Value) -> Vec<f64> {
    items(value).iter().map(number).collect()
}

/// One numeric field of each object in an array.
pub fn field_of_each(objects: &Value, field: &str) -> Vec<f64> {
    let objects = items(objects).iter();
    objects.map(|object| number(&object[field])).collect()
}

pub fn codes(result: &Value) -> Vec<&str> {
    items(&result["warnings"])
        .iter()
        .map(|warning| warning["code"].as_str().unwrap())
        .collect()
}

#[track_caller]
pub fn assert_says(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "no {word:?} in {text}");
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// A header, and a line for each item.
pub fn lines<T>(
    header: &str,
    items: impl IntoIterator<Item = T>,
    line: impl Fn(usize, T) -> String,
) -> String {
    let mut text = header.to_owned();
    for (at, item) in items.into_iter().enumerate() {
        text += &line(at, item);
        text.push('\n');
    }
    text
}

/// A header, and a number on each line.
pub fn column(header: &str, values: impl IntoIterator<Item = f64>) -> String {
    lines(header, values, |_, value| value.to_string())
}

/// Poisson arrivals, 2 ms apart on average: times in nanoseconds, on a clock of microseconds, with
/// sizes.
pub fn packets(count: usize, seed: u64) -> Vec<(i64, u32)> {
    let mut rng = rng(seed);
    let mut time = TODAY;
    let mut packets = Vec::new();
    for _ in 0..count {
        let microseconds = rng.random::<f64>().ln() * -2000.0;
        time += 1000 * microseconds as i64;
        packets.push((time, rng.random_range(60..1515)));
    }
    packets
}

/// The plain twin of the binner: packets and bytes in each whole bin from the earliest packet.
pub fn plain_bins(packets: &[(i64, u32)], width: i64) -> (Vec<f64>, Vec<f64>) {
    let first = packets.iter().min().unwrap().0;
    let last = packets.iter().max().unwrap().0;
    let length = ((last - first) / width) as usize;
    let mut counts = vec![0.0; length];
    let mut bytes = vec![0.0; length];
    for &(time, size) in packets {
        let bin = ((time - first) / width) as usize;
        if bin < length {
            counts[bin] += 1.0;
            bytes[bin] += f64::from(size);
        }
    }
    (counts, bytes)
}

pub fn words(values: &[u32], big_endian: bool) -> Vec<u8> {
    let to_bytes = if big_endian {
        u32::to_be_bytes
    } else {
        u32::to_le_bytes
    };
    values.iter().copied().flat_map(to_bytes).collect()
}

/// A classic capture that keeps four bytes of each packet.
pub fn pcap(packets: &[(i64, u32)], nanoseconds: bool, big_endian: bool) -> Vec<u8> {
    const KEPT_BYTES: u32 = 4;
    const ETHERNET: u32 = 1;
    let magic = if nanoseconds {
        0xa1b2_3c4d
    } else {
        0xa1b2_c3d4
    };
    let tick = if nanoseconds { 1 } else { 1000 };
    let version = if big_endian { 0x0002_0004 } else { 0x0004_0002 };
    let mut file = vec![magic, version, 0, 0, KEPT_BYTES, ETHERNET];
    for &(time, size) in packets {
        let seconds = (time / SECOND) as u32;
        let ticks = (time % SECOND / tick) as u32;
        file.extend([seconds, ticks, KEPT_BYTES, size, 0]);
    }
    words(&file, big_endian)
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// By Kolmogorov's bound at a level of 0.001, times `slack` for values that depend on each other.
#[track_caller]
pub fn assert_follows(mut sample: Vec<f64>, cdf: impl Fn(f64) -> f64, slack: f64) {
    sample.sort_by(f64::total_cmp);
    let count = sample.len() as f64;
    let gaps = sample
        .iter()
        .enumerate()
        .map(|(rank, &value)| (cdf(value) - rank as f64 / count).abs());
    assert_near(gaps.fold(0.0, f64::max), 0.0, slack * 1.95 / count.sqrt());
}
