//! Measures `auto` on traffic of known H in two groups of families, with a table for each.
//!
//! `cargo run --release --example traffic [first|second]`

mod families;
mod laws;
mod second;
mod sources;

use std::process::ExitCode;

use families::Family;
use hurstkit::{Estimate, Method, Options, Verdict, estimate};

/// Far from the seeds of the tests and of the calibration.
const FIRST_SEED: u64 = 7_000_000;
const SECOND_SEED: u64 = 8_000_000;
const SERIES_EACH: u64 = 40;

/// What `auto` said of one series.
struct Trial {
    error: f64,
    is_covered: bool,
    width: f64,
    verdict: Option<Verdict>,
}

impl Trial {
    fn new(found: &Estimate, truth: f64) -> Self {
        let low = found.ci_low.expect("auto gives an interval");
        let high = found.ci_high.expect("auto gives an interval");
        Self {
            error: found.h - truth,
            is_covered: (low..=high).contains(&truth),
            width: high - low,
            verdict: found.verdict,
        }
    }
}

fn percent(trials: &[Trial], holds: impl Fn(&Trial) -> bool) -> f64 {
    let count = trials.iter().filter(|trial| holds(trial)).count();
    100.0 * count as f64 / trials.len() as f64
}

/// Prints the scores after the cells that name the row.
fn print_row(label: &str, trials: &[Trial]) {
    let squares: f64 = trials.iter().map(|trial| trial.error.powi(2)).sum();
    let rmse = (squares / trials.len() as f64).sqrt();
    let coverage = percent(trials, |trial| trial.is_covered);
    let mut widths: Vec<f64> = trials.iter().map(|trial| trial.width).collect();
    widths.sort_by(f64::total_cmp);
    let width = widths[widths.len() / 2];
    print!("| {label} | {rmse:.3} | {coverage:.1}% | {width:.2} |");
    for verdict in [
        Verdict::LongMemory,
        Verdict::ShortMemory,
        Verdict::NonStationary,
    ] {
        let share = percent(trials, |trial| trial.verdict == Some(verdict));
        print!(" {share:.1}% |");
    }
    println!();
}

/// Prints a row for each family and one for them all.
fn measure(name: &str, families: &[Family], seed: &mut u64) -> Vec<Trial> {
    let mut all = Vec::new();
    for family in families {
        let grid = family.grid;
        let options = Options::new().bin_s(grid.bin_s);
        let mut trials = Vec::new();
        for _ in 0..SERIES_EACH {
            let series = family.series(*seed);
            *seed += 1;
            let found = estimate(&series, Method::Auto, &options).expect("each series has an H");
            trials.push(Trial::new(&found, family.h));
        }
        let label = format!(
            "{} | {} | {} | {} s",
            family.name, family.h, grid.length, grid.bin_s
        );
        print_row(&label, &trials);
        all.append(&mut trials);
    }
    print_row(&format!("**{name}** | | |"), &all);
    all
}

fn print_table(long_memory: &[Family], short_memory: &[Family], mut seed: u64) {
    println!(
        "| traffic | H | length | step | RMSE | coverage | median width \
         | `long-memory` | `short-memory` | `non-stationary` |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    let mut all = measure("all long memory", long_memory, &mut seed);
    all.extend(measure("all short memory", short_memory, &mut seed));
    print_row("**all** | | |", &all);
}

fn print_first() {
    print_table(&families::LONG_MEMORY, &families::SHORT_MEMORY, FIRST_SEED);
}

fn print_second() {
    print_table(&second::LONG_MEMORY, &second::SHORT_MEMORY, SECOND_SEED);
}

fn main() -> ExitCode {
    match std::env::args().nth(1).as_deref() {
        Some("first") => print_first(),
        Some("second") => print_second(),
        None => {
            print_first();
            println!();
            print_second();
        }
        Some(other) => {
            eprintln!("there is no group `{other}`; give `first`, `second`, or nothing for both");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
