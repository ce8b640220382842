//! Standard output for results; standard error for messages and progress.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use hurstkit::{Error, ErrorKind, Progress, Result, Warning};
use indicatif::{ProgressBar, ProgressStyle};

/// Unlike `print!`, this does not panic when the reader has gone.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.to_string().as_bytes())
        .and_then(|()| out.flush())
        .map_err(|cause| {
            let kind = if cause.kind() == io::ErrorKind::BrokenPipe {
                ErrorKind::Cancelled
            } else {
                ErrorKind::Io
            };
            Error::new(
                kind,
                format!("cannot write to standard output: {cause}; check where it leads"),
            )
        })
}

pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to write a message.
    let _ = writeln!(io::stderr(), "{text}");
}

fn labelled(label: &str, colour: u8, text: impl Display) {
    let wants_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let label = if wants_colour && io::stderr().is_terminal() {
        format!("\x1b[1;{colour}m{label}\x1b[0m")
    } else {
        label.to_owned()
    };
    note(format!(
        "{label}: {}",
        text.to_string().replace(char::is_control, "\u{fffd}")
    ));
}

pub fn error(error: &Error) {
    labelled("error", 31, error);
}

pub fn warn(warnings: &[Warning]) {
    warnings
        .iter()
        .for_each(|warning| labelled(&format!("warning [{}]", warning.code), 33, &warning.message));
}

/// Runs `work`, with a progress bar if it is long and standard error is a terminal.
pub fn watch<T>(doing: &'static str, progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = |template| {
                ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let (bar, mut pause) = (ProgressBar::new(1000).with_message(doing), 400);
            while waiting.recv_timeout(Duration::from_millis(pause))
                == Err(RecvTimeoutError::Timeout)
            {
                let fraction = progress.fraction();
                bar.set_style(style(if fraction.is_some() {
                    "{msg} {wide_bar} {percent:>3}% {elapsed}"
                } else {
                    "{msg} {spinner} {elapsed}"
                }));
                bar.set_position((1000.0 * fraction.unwrap_or(0.0)) as u64);
                bar.tick();
                pause = 100;
            }
            bar.finish_and_clear();
        });
        let _finished = finished;
        work()
    })
}

/// The library turns a decoder's panic on a damaged file into an error, so its trace is only noise.
pub fn hush_caught_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| {
            ["polars", "calamine"]
                .iter()
                .any(|name| place.file().contains(name))
        }) {
            usual(panic);
        }
    }));
}
