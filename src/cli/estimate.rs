//! `hurstkit estimate`

use std::path::PathBuf;

use hurstkit::{Method, Result, analyze, study, trace};

use crate::console::watch;
use crate::flags::{Fitting, Plotting, Printing, ReadingOne, Reporting, command_line};

/// Estimate H of one trace
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hurstkit estimate capture.pcap --report capture.html\n  hurstkit estimate link.csv --column bytes --plot fits.svg"
)]
pub struct Args {
    /// A capture, a packet log or a table; - for standard input
    file: PathBuf,
    /// The methods, of auto, rs, aggvar, absmom, periodogram, whittle, local-whittle, wavelet, dfa, higuchi [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    method: Vec<Method>,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    plotting: Plotting,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reading: ReadingOne,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (plot, page) = (
            self.plotting.open(&[&self.file])?,
            self.reporting.open(&[&self.file])?,
        );
        let (reading, options) = (self.reading.options(), self.fitting.options());
        let methods = if self.method.is_empty() {
            Method::ALL
        } else {
            &self.method
        };
        let analysis = watch("reading", &reading.progress, || {
            if self.reporting.report.is_none() {
                return analyze(&trace::read(&self.file, &reading)?, methods, &options);
            }
            let study = study(&self.file, &reading, methods, &options)?;
            page.finish(|| study.to_html(&command_line()))
                .map(|()| study.analysis)
        })?;
        plot.finish(|| analysis.to_svg())?;
        self.printing.show(&analysis, &analysis.warnings)
    }
}
