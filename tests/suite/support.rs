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

    /// Checks the exit status, that nothing was printed as a result, and that the message has each of `words`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, words: &[&str]) {
        let ran = self.run(arguments);
        assert_eq!(
            (ran.status, ran.out.as_str()),
            (status, ""),
            "{arguments}: {}",
            ran.err
        );
        assert!(
            words.iter().all(|word| ran.err.contains(word)),
            "{arguments}: expected {words:?} in {}",
            ran.err
        );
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

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

pub fn codes(result: &Value) -> Vec<&str> {
    result["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|warning| warning["code"].as_str().unwrap())
        .collect()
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
    items
        .into_iter()
        .enumerate()
        .fold(header.to_owned(), |text, (at, item)| {
            text + &line(at, item) + "\n"
        })
}

/// Times in nanoseconds, on a clock of microseconds, with sizes.
pub fn packets(count: usize, seed: u64) -> Vec<(i64, u32)> {
    let (mut rng, mut time) = (rng(seed), TODAY);
    let next = |_| {
        time += 1000 * (rng.random::<f64>().ln() * -2000.0) as i64;
        (time, rng.random_range(60..1515))
    };
    (0..count).map(next).collect()
}

/// The plain twin of the binner: packets and bytes in each whole bin from the earliest packet.
pub fn plain_bins(packets: &[(i64, u32)], width: i64) -> (Vec<f64>, Vec<f64>) {
    let (first, last) = (
        packets.iter().min().unwrap().0,
        packets.iter().max().unwrap().0,
    );
    let length = ((last - first) / width) as usize;
    let (mut counts, mut bytes) = (vec![0.0; length + 1], vec![0.0; length + 1]);
    for &(time, size) in packets {
        counts[((time - first) / width) as usize] += 1.0;
        bytes[((time - first) / width) as usize] += f64::from(size);
    }
    (counts[..length].to_vec(), bytes[..length].to_vec())
}

pub fn words(values: &[u32], big_endian: bool) -> Vec<u8> {
    values
        .iter()
        .flat_map(|word| {
            if big_endian {
                word.to_be_bytes()
            } else {
                word.to_le_bytes()
            }
        })
        .collect()
}

/// A classic capture that keeps four bytes of each packet.
pub fn pcap(packets: &[(i64, u32)], nanoseconds: bool, big_endian: bool) -> Vec<u8> {
    let (magic, tick) = if nanoseconds {
        (0xa1b2_3c4d, 1)
    } else {
        (0xa1b2_c3d4, 1000)
    };
    let mut file = vec![
        magic,
        if big_endian { 0x0002_0004 } else { 0x0004_0002 },
        0,
        0,
        4,
        1,
    ];
    file.extend(packets.iter().flat_map(|&(time, size)| {
        [
            (time / SECOND) as u32,
            (time % SECOND / tick) as u32,
            4,
            size,
            0,
        ]
    }));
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
