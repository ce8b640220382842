//! `hurstkit batch`

use std::path::{Path, PathBuf};

use hurstkit::batch::{self, BatchOptions, Span};
use hurstkit::report::to_json;
use hurstkit::{Error, ErrorKind, Method, Result};

use crate::console::{note, print, watch};
use crate::flags::{Fitting, Plotting, Printing, Reading, Writing};

/// Estimate H of every group, column, file and window
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hurstkit batch links.parquet --by link --column bytes -o h.parquet\n  \
    hurstkit batch day.pcap --bin 100ms --window 1h --step 10min --plot rolling.svg"
)]
pub struct Args {
    /// Captures, packet logs or tables; - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The methods, as for `estimate`
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_values_t = BatchOptions::default().methods)]
    method: Vec<Method>,
    /// The key columns, whose values tell the groups apart
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    by: Vec<String>,
    /// The columns of values [default: every numeric column that is neither key nor time]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    column: Vec<String>,
    /// The length of a rolling window, in bins or as a duration
    #[arg(long, value_name = "N")]
    window: Option<Span>,
    /// From one window to the next [default: a whole window]
    #[arg(long, value_name = "N")]
    step: Option<Span>,
    /// The threads to work on [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    plotting: Plotting,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let inputs: Vec<&Path> = self.files.iter().map(PathBuf::as_path).collect();
        let (mut writer, plot) = (self.writing.open(&inputs)?, self.plotting.open(&inputs)?);
        let mut options = BatchOptions::default();
        (options.methods, options.estimate, options.read) = (
            self.method,
            self.fitting.options(),
            self.reading.options(None),
        );
        (options.by, options.columns, options.threads) = (self.by, self.column, self.threads);
        (options.window, options.step) = (self.window, self.step);
        let batch = watch("estimating", &options.read.progress, || {
            batch::files(&inputs, &options)
        })?;
        let (failed, total) = (batch.failures().count(), batch.rows.len());
        if let Some(row) = batch.rows.first().filter(|_| failed == total) {
            let (file, cause) = (
                row.origin.file.as_deref().unwrap_or_default(),
                row.error.as_deref().unwrap_or_default(),
            );
            let lead = if total > options.methods.len() {
                format!("all {total} rows failed; the first is of ")
            } else {
                String::new()
            };
            return Err(Error::new(
                ErrorKind::Data,
                format!("{lead}{file}: {cause}"),
            ));
        }
        plot.finish(|| batch.to_svg())?;
        if self.writing.is_file() || !self.printing.json {
            writer.write(&batch.to_table())?;
            writer.finish()?;
        }
        if self.printing.json {
            print(to_json(&batch) + "\n")?;
        }
        note(format!(
            "{} of {total} rows have an H; {failed} failed{}",
            total - failed,
            if failed > 0 {
                ", and the column `error` says why"
            } else {
                ""
            }
        ));
        Ok(())
    }
}
