//! `hurstkit completions` and `hurstkit man`

use std::path::PathBuf;

use clap::Command;
use hurstkit::{Error, ErrorKind, Result};

use crate::console::print;

/// Print the script that completes commands in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hurstkit completions bash > ~/.local/share/bash-completion/completions/hurstkit"
)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the manual page, or write one for each command
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hurstkit man | man -l -\n  hurstkit man --into ~/.local/share/man/man1"
)]
pub struct Man {
    /// Write all the pages into this folder
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
}

impl Completions {
    pub fn run(self, mut command: Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "hurstkit", &mut script);
        print(String::from_utf8_lossy(&script))
    }
}

impl Man {
    pub fn run(self, command: Command) -> Result<()> {
        let mut page = Vec::new();
        let written = match &self.into {
            Some(folder) => std::fs::create_dir_all(folder)
                .and_then(|()| clap_mangen::generate_to(command, folder)),
            None => clap_mangen::Man::new(command).render(&mut page),
        };
        let failed = |cause| {
            Error::new(
                ErrorKind::Io,
                format!("cannot write the pages: {cause}; check the folder"),
            )
        };
        written.map_err(|cause| failed(cause).at(self.into.unwrap_or_default().display()))?;
        print(String::from_utf8_lossy(&page))
    }
}
