//! The `hurstkit` command: flags in, library calls, results out. One subcommand a file.

mod batch;
mod bin;
mod console;
mod curve;
mod estimate;
mod fit;
mod flags;
mod generate;
mod info;
mod queue;
mod reproduce;
mod shell;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use hurstkit::ErrorKind;

/// Measures the Hurst exponent H of network traffic
#[derive(Parser)]
#[command(name = "hurstkit", version, max_term_width = 110)]
#[command(
    after_help = "Example:\n  hurstkit estimate capture.pcap\n\nExit status: 0 done, 1 bad data or I/O, 2 bad usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Estimate(estimate::Args),
    Batch(batch::Args),
    Info(info::Args),
    Bin(bin::Args),
    Generate(generate::Args),
    Curve(curve::Args),
    Fit(fit::Args),
    Queue(queue::Args),
    Reproduce(reproduce::Args),
    Completions(shell::Completions),
    Man(shell::Man),
}

fn main() -> ExitCode {
    console::hush_caught_panics();
    let done = match Cli::parse().command {
        Command::Estimate(args) => args.run(),
        Command::Batch(args) => args.run(),
        Command::Info(args) => args.run(),
        Command::Bin(args) => args.run(),
        Command::Generate(args) => args.run(),
        Command::Curve(args) => args.run(),
        Command::Fit(args) => args.run(),
        Command::Queue(args) => args.run(),
        Command::Reproduce(args) => args.run(),
        Command::Completions(args) => args.run(Cli::command()),
        Command::Man(args) => args.run(Cli::command()),
    };
    match done {
        Err(error) if error.kind() != ErrorKind::Cancelled => {
            console::error(&error);
            ExitCode::from(if error.kind() == ErrorKind::Usage {
                2
            } else {
                1
            })
        }
        _ => ExitCode::SUCCESS,
    }
}
