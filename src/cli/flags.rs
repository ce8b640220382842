//! The flags that several commands share.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use hurstkit::report::{OutputFile, TableWriter, to_json};
use hurstkit::trace::{DateOrder, Decimal, Kind, Measure, Missing, Moment, ReadOptions, TimeUnit};
use hurstkit::{Options, Result, Scales, Warning, parse_duration};
use serde::Serialize;

use crate::console;

pub const LAWS: &str = "A LAW is exp, det, uniform, pareto:shape=1.5, lomax:shape=1.5, weibull:shape=0.8, weibull:cv=2, \
    gamma:cv=2, lognormal:cv=2, hyperexp:cv=2 or beta:u=0.05,v=0.2. It is scaled to the mean that is asked for, unless it has scale=.";

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the trace")]
pub struct Reading {
    /// What the rows are: series, cumulative, events or intervals [default: guessed]
    #[arg(long)]
    kind: Option<Kind>,
    /// The column of times, by name or by position from 1
    #[arg(long, value_name = "NAME")]
    time: Option<String>,
    /// The column of packet sizes
    #[arg(long, value_name = "NAME")]
    size: Option<String>,
    /// The unit of numeric times and intervals: s, ms, us or ns [default: from their name or size, else s]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// How to read 01/02/2024, where the column leaves it open: dmy or mdy
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The decimal mark, where the column leaves it open: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The sheet of a workbook, by name or by position from 1
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The width of a bin, such as 10ms; for a series with no times, its step [default: suits the trace]
    #[arg(long, value_name = "WIDTH", value_parser = parse_duration)]
    bin: Option<Duration>,
    /// Keep only what comes from here on: a duration from the start, or a date and time
    #[arg(long, value_name = "T")]
    from: Option<Moment>,
    /// Keep only what comes before this
    #[arg(long, value_name = "T")]
    to: Option<Moment>,
    /// What a bin counts: packets or bytes [default: packets]
    #[arg(long)]
    measure: Option<Measure>,
    /// What becomes of empty values and absent rows: error, drop, zero or interpolate
    #[arg(long, value_name = "HOW", default_value_t)]
    missing: Missing,
}

impl Reading {
    pub fn options(self, column: Option<String>) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.kind, options.column, options.time, options.size) =
            (self.kind, column, self.time, self.size);
        (options.time_unit, options.date_order, options.decimal) =
            (self.time_unit, self.date_order, self.decimal);
        (options.sheet, options.bin, options.from, options.to) =
            (self.sheet, self.bin, self.from, self.to);
        (options.measure, options.missing) = (self.measure, self.missing);
        options
    }
}

/// How to read one series.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading the trace")]
pub struct ReadingOne {
    /// The column of values, by name or by position from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl ReadingOne {
    pub fn options(self) -> ReadOptions {
        self.reading.options(self.column)
    }
}

#[derive(clap::Args)]
pub struct Fitting {
    /// The plain published estimators: ordinary least squares, no weights, no bias correction
    #[arg(long)]
    textbook: bool,
    /// The scales to fit, in bins: 8,16,32 or 8..4096 [default: each method chooses]
    #[arg(long)]
    scales: Option<Scales>,
}

impl Fitting {
    pub fn options(self) -> Options {
        self.scales
            .into_iter()
            .fold(Options::new().textbook(self.textbook), Options::scales)
    }
}

#[derive(clap::Args)]
pub struct Seeding {
    /// Fixes the randomness
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct Printing {
    /// Print one JSON document in place of text
    #[arg(long)]
    pub json: bool,
}

impl Printing {
    pub fn show(&self, result: &(impl Display + Serialize), warnings: &[Warning]) -> Result<()> {
        if self.json {
            return console::print(to_json(result) + "\n");
        }
        console::print(result).map(|()| console::warn(warnings))
    }
}

#[derive(clap::Args)]
pub struct Plotting {
    /// Draw the result
    #[arg(long, value_name = "FILE.svg", value_parser = ending_in(&["svg"]))]
    plot: Option<PathBuf>,
}

impl Plotting {
    pub fn open(&self, inputs: &[&Path]) -> Result<Drawing> {
        Drawing::open(self.plot.as_deref(), inputs)
    }
}

#[derive(clap::Args)]
pub struct Reporting {
    /// Write the result as one self-contained page
    #[arg(long, value_name = "FILE.html", value_parser = ending_in(&["html", "htm"]))]
    pub report: Option<PathBuf>,
}

impl Reporting {
    pub fn open(&self, inputs: &[&Path]) -> Result<Drawing> {
        Drawing::open(self.report.as_deref(), inputs)
    }
}

/// This very command, as a shell would take it.
pub fn command_line() -> String {
    let quoted = |argument: std::ffi::OsString| match argument.to_string_lossy() {
        plain
            if !plain.is_empty()
                && plain
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_./,:=+@".contains(c)) =>
        {
            format!(" {plain}")
        }
        other => format!(" '{}'", other.replace('\'', "'\\''")),
    };
    "hurstkit".to_owned() + &std::env::args_os().skip(1).map(quoted).collect::<String>()
}

/// A picture or a page that may have been asked for.
pub struct Drawing(Option<OutputFile>);

impl Drawing {
    fn open(path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        path.map(|path| OutputFile::create(path, inputs))
            .transpose()
            .map(Self)
    }

    pub fn finish(self, draw: impl FnOnce() -> String) -> Result<()> {
        self.0.map_or(Ok(()), |file| file.finish(draw().as_bytes()))
    }
}

fn ending_in(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let fits = Path::new(text).extension().is_some_and(|found| {
            extensions
                .iter()
                .any(|known| found.eq_ignore_ascii_case(known))
        });
        if fits {
            Ok(text.into())
        } else {
            Err(format!("give a name that ends in .{}", extensions[0]))
        }
    }
}

#[derive(clap::Args)]
pub struct Writing {
    /// Write the table to a .csv, .tsv, .parquet, .arrow or .jsonl file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

impl Writing {
    pub fn is_file(&self) -> bool {
        self.output
            .as_ref()
            .is_some_and(|path| path != Path::new("-"))
    }

    pub fn open(&self, inputs: &[&Path]) -> Result<TableWriter> {
        match &self.output {
            Some(path) if self.is_file() => TableWriter::create(path, inputs),
            _ => Ok(TableWriter::csv(std::io::stdout())),
        }
    }
}
