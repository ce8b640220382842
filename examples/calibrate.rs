//! Simulates what R/S and DFA do under fGn, and prints the table that their default fits read:
//!
//! `cargo run --release --example calibrate > table && mv table estimators/src/regression/calibration.csv`

use hurstkit::{Method, Options, Scales, Series, synth};
use ndarray::{Array2, Axis};
use ndarray_stats::CorrelationExt;
use rayon::prelude::*;

const LENGTH: usize = 1 << 14;
const SERIES: u64 = 4096;
const SIZES: [usize; 22] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384,
];
const OCTAVES: [usize; 6] = [4, 8, 16, 32, 64, 128];

/// The statistic of each series, a row for each size. Every H has the same seeds, so the table is smooth in H.
fn statistics(h: f64, method: Method, sizes: &[usize]) -> hurstkit::Result<Array2<f64>> {
    let options = Options::new()
        .textbook(true)
        .scales(Scales::list(sizes.iter().copied())?);
    let points = |seed| {
        Ok(Series::new(&synth::fgn(LENGTH, h, 1_000_000 + seed)?)?
            .estimate(method, &options)?
            .points)
    };
    let all = (0..SERIES)
        .into_par_iter()
        .map(points)
        .collect::<hurstkit::Result<Vec<_>>>()?;
    Ok(Array2::from_shape_fn(
        (sizes.len(), all.len()),
        |(size, series)| all[series][size].value,
    ))
}

/// The name, the block size and the value of each row, at one H.
fn column(h: f64) -> hurstkit::Result<Vec<(String, usize, f64)>> {
    let (rs, mut rows) = (statistics(h, Method::Rs, &SIZES)?, Vec::new());
    for (size, values) in SIZES.into_iter().zip(rs.rows()) {
        let m = size as f64;
        let closed_form = h * m.ln() - ((1.0 - m.powf(2.0 * h - 2.0)) / (1.0 - h)).ln() / 2.0;
        rows.push((
            "rs mean".to_owned(),
            size,
            (values.sum() / SERIES as f64).ln() - closed_form,
        ));
    }
    let places: Vec<usize> = (0..SIZES.len())
        .filter(|&at| OCTAVES.contains(&SIZES[at]))
        .collect();
    for (method, values) in [
        (Method::Rs, rs.select(Axis(0), &places)),
        (Method::Dfa, statistics(h, Method::Dfa, &OCTAVES)?),
    ] {
        let logs = values.mapv(f64::ln);
        let correlations = logs.pearson_correlation().expect("there are series");
        for (at, &size) in OCTAVES[..OCTAVES.len() - 1].iter().enumerate() {
            rows.push((
                format!("{method} spread"),
                size,
                logs.row(at).std(1.0) * ((LENGTH / size) as f64).sqrt(),
            ));
            rows.push((
                format!("{method} correlation"),
                size,
                correlations[(at, at + 1)],
            ));
        }
    }
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(rows)
}

fn main() -> hurstkit::Result<()> {
    let columns = (0..=20)
        .map(|step| column((f64::from(step) / 20.0).clamp(0.001, 0.9999)))
        .collect::<hurstkit::Result<Vec<_>>>()?;
    println!(
        "# Made by examples/calibrate.rs. A quantity, a block size, and its values at H = 0, 0.05, ..., 1."
    );
    for (row, (name, size, _)) in columns[0].iter().enumerate() {
        let values: Vec<String> = columns
            .iter()
            .map(|column| format!("{:.5}", column[row].2))
            .collect();
        println!("{name},{size},{}", values.join(","));
    }
    Ok(())
}
