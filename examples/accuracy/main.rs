//! Measures the tables of `docs/methods.md`: error and coverage on series of known H.
//!
//! `cargo run --release --example accuracy`

mod disturbances;

use hurstkit::{Method, Options, estimate, synth};
use rayon::prelude::*;

/// The RMSE, and the share of the intervals that hold the truth, over `each` series for each H.
fn score(
    method: Method,
    options: &Options,
    hs: &[f64],
    each: u64,
    make: impl Fn(f64, u64) -> Vec<f64> + Sync,
) -> (f64, f64) {
    let trial = |trial: u64| {
        let h = hs[(trial / each) as usize];
        let found =
            estimate(&make(h, 5_000_000 + trial), method, options).expect("each series has an H");
        (
            (found.h - h).powi(2),
            f64::from(found.ci_low <= Some(h) && Some(h) <= found.ci_high),
        )
    };
    let trials: Vec<(f64, f64)> = (0..each * hs.len() as u64)
        .into_par_iter()
        .map(trial)
        .collect();
    let mean =
        |part: fn(&(f64, f64)) -> f64| trials.iter().map(part).sum::<f64>() / trials.len() as f64;
    (mean(|trial| trial.0).sqrt(), 100.0 * mean(|trial| trial.1))
}

fn main() {
    println!(
        "| method | RMSE, 1,024 | coverage | RMSE, 16,384 | coverage | textbook RMSE, 16,384 |\n|---|---|---|---|---|---|"
    );
    for &method in Method::ALL {
        let clean = |length, textbook| {
            let noise =
                |h, seed| synth::fgn(length, h, seed).expect("H and the length are in range");
            score(
                method,
                &Options::new().textbook(textbook),
                &[0.5, 0.6, 0.7, 0.8, 0.9],
                400,
                noise,
            )
        };
        let (short, long, textbook) = (
            clean(1024, false),
            clean(16_384, false),
            clean(16_384, true),
        );
        println!(
            "| `{method}` | {:.3} | {:.0}% | {:.4} | {:.0}% | {:.4} |",
            short.0, short.1, long.0, long.1, textbook.0
        );
    }
    println!(
        "\n| disturbance | RMSE of `auto` | coverage | RMSE of `whittle` | RMSE of `rs` |\n|---|---|---|---|---|"
    );
    for (name, disturbance) in disturbances::ALL {
        let by = |method| {
            let make = |h, seed| disturbances::series(disturbance, 65_536, h, seed);
            score(method, &Options::new(), &[0.6, 0.7, 0.8, 0.9], 25, make)
        };
        let (auto, whittle, rs) = (by(Method::Auto), by(Method::Whittle), by(Method::Rs));
        println!(
            "| {name} | {:.3} | {:.0}% | {:.3} | {:.3} |",
            auto.0, auto.1, whittle.0, rs.0
        );
    }
}
