//! Simulates what R/S and DFA do under fGn, and prints the table that their default fits read:
//!
//! ```sh
//! cargo run --release --example calibrate > table
//! mv table estimators/src/regression/calibration.csv
//! ```
//!
//! `tests/suite/calibration.rs` checks the table against [`column`].

use hurstkit::{Method, Options, Result, Scales, estimate, synth};
use ndarray::{Array2, Axis};
use ndarray_stats::CorrelationExt;
use rayon::prelude::*;

/// The values in each simulated series.
pub const LENGTH: usize = 1 << 14;
/// The series simulated for each H.
pub const SERIES: u64 = 4096;
/// The columns step through H from 0 to 1 in this many steps.
pub const STEPS: usize = 20;
/// Far from the seeds of the tests, so that none is judged on the series that made the table.
const FIRST_SEED: u64 = 1_000_000;
/// The block sizes for the mean of R/S, close together where it bends most.
const SIZES: [usize; 22] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384,
];
/// The block sizes for the noise. The last serves only as the octave above the one before it.
const OCTAVES: [usize; 6] = [4, 8, 16, 32, 64, 128];

/// One number of the table.
pub struct Entry {
    /// The name of its row, such as `rs mean`.
    pub quantity: String,
    /// The block size of its row.
    pub size: usize,
    /// The number itself.
    pub value: f64,
}

/// The column at this step of H, from `series` simulated series.
pub fn column(step: usize, series: u64) -> Result<Vec<Entry>> {
    // fGn exists only strictly between 0 and 1.
    let h = (step as f64 / STEPS as f64).clamp(0.001, 0.9999);
    let rs = statistics(h, Method::Rs, &SIZES, series)?;
    let dfa = statistics(h, Method::Dfa, &OCTAVES, series)?;
    let octave_rows: Vec<usize> = (0..SIZES.len())
        .filter(|&row| OCTAVES.contains(&SIZES[row]))
        .collect();

    let mut entries = rs_means(h, &rs);
    entries.extend(noise(Method::Rs, &rs.select(Axis(0), &octave_rows)));
    entries.extend(noise(Method::Dfa, &dfa));
    entries.sort_by(|a, b| a.quantity.cmp(&b.quantity));
    Ok(entries)
}

/// The statistic, with a row for each size and a column for each series. Every H has the same
/// seeds, so the table is smooth in H.
fn statistics(h: f64, method: Method, sizes: &[usize], series: u64) -> Result<Array2<f64>> {
    let scales = Scales::list(sizes.iter().copied())?;
    let options = Options::new().textbook(true).scales(scales);
    let simulate = |index| {
        let noise = synth::fgn(LENGTH, h, FIRST_SEED + index)?;
        Ok(estimate(&noise, method, &options)?.points)
    };
    let points: Vec<_> = (0..series)
        .into_par_iter()
        .map(simulate)
        .collect::<Result<_>>()?;
    let shape = (sizes.len(), points.len());
    Ok(Array2::from_shape_fn(shape, |(row, index)| {
        points[index][row].value
    }))
}

/// The logarithm of the mean R/S, less the part that has a closed form.
fn rs_means(h: f64, rs: &Array2<f64>) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (size, values) in SIZES.into_iter().zip(rs.rows()) {
        let m = size as f64;
        let variance = (1.0 - m.powf(2.0 * h - 2.0)) / (1.0 - h);
        let closed_form = h * m.ln() - variance.ln() / 2.0;
        let mean = values.sum() / values.len() as f64;
        entries.push(Entry {
            quantity: "rs mean".to_owned(),
            size,
            value: mean.ln() - closed_form,
        });
    }
    entries
}

/// The spread of the statistic's logarithm for one block, and its correlation with the octave up.
fn noise(method: Method, by_octave: &Array2<f64>) -> Vec<Entry> {
    let logs = by_octave.mapv(f64::ln);
    let correlations = logs.pearson_correlation().expect("there are series");
    let mut entries = Vec::new();
    for (row, &size) in OCTAVES[..OCTAVES.len() - 1].iter().enumerate() {
        let blocks = (LENGTH / size) as f64;
        entries.push(Entry {
            quantity: format!("{method} spread"),
            size,
            value: logs.row(row).std(1.0) * blocks.sqrt(),
        });
        entries.push(Entry {
            quantity: format!("{method} correlation"),
            size,
            value: correlations[(row, row + 1)],
        });
    }
    entries
}

fn main() -> Result<()> {
    let mut columns = Vec::new();
    for step in 0..=STEPS {
        columns.push(column(step, SERIES)?);
    }
    println!(
        "# Made by examples/calibrate.rs. A quantity, a block size, and its values at \
         H = 0, 0.05, ..., 1."
    );
    for (row, entry) in columns[0].iter().enumerate() {
        print!("{},{}", entry.quantity, entry.size);
        for column in &columns {
            print!(",{:.5}", column[row].value);
        }
        println!();
    }
    Ok(())
}
