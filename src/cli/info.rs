//! `hurstkit info`: what the reader makes of a file, with no estimate.

use std::path::PathBuf;

use hurstkit::{Result, trace};

use crate::console::watch;
use crate::flags::{Printing, ReadingOne};

/// Show what a file holds, and what was guessed about it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hurstkit info capture.pcapng")]
pub struct Args {
    /// A capture, a packet log or a table; - for standard input
    file: PathBuf,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    reading: ReadingOne,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let reading = self.reading.options();
        let description = watch("reading", &reading.progress, || {
            trace::describe(&self.file, &reading)
        })?;
        self.printing.show(&description, &description.warnings)
    }
}
