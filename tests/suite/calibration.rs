//! The table that the default fits of R/S and DFA read, against the program that makes it.

#[expect(dead_code, reason = "the example's `main` is not run here")]
#[path = "../../examples/calibrate.rs"]
mod calibrate;

use calibrate::{Entry, LENGTH, SERIES};

/// The column of H = 0.7.
const STEP: usize = 14;
/// A quick run takes this many of the table's series.
const FEW_SERIES: u64 = 256;

fn table() -> String {
    let root = env!("CARGO_MANIFEST_DIR");
    std::fs::read_to_string(format!("{root}/estimators/src/regression/calibration.csv")).unwrap()
}

/// What the table has in the row of `entry`, at this step of H.
fn tabled(table: &str, entry: &Entry, step: usize) -> f64 {
    let head = format!("{},{},", entry.quantity, entry.size);
    let row = table.lines().find_map(|line| line.strip_prefix(&head));
    let field = row.expect(&head).split(',').nth(step);
    field.unwrap().parse().unwrap()
}

/// The usual large-sample errors of a standard deviation, a correlation and a mean.
fn standard_error(entry: &Entry) -> f64 {
    /// ln R/S of one block spreads by no more than this.
    const RS_SPREAD: f64 = 0.3;

    let series = FEW_SERIES as f64;
    if entry.quantity.ends_with("spread") {
        entry.value / (2.0 * series).sqrt()
    } else if entry.quantity.ends_with("correlation") {
        (1.0 - entry.value.powi(2)) / series.sqrt()
    } else {
        let blocks = (LENGTH / entry.size) as f64;
        RS_SPREAD / (blocks * series).sqrt()
    }
}

#[test]
fn a_short_simulation_meets_its_column_and_not_the_next() {
    let table = table();
    let entries = calibrate::column(STEP, FEW_SERIES).unwrap();
    assert_eq!(entries.len(), table.lines().count() - 1);

    let mut unlike_next = 0;
    for entry in &entries {
        let allowed = 4.0 * standard_error(entry);
        let expected = tabled(&table, entry, STEP);
        assert!(
            (entry.value - expected).abs() < allowed,
            "{} at {}: {} against {expected}",
            entry.quantity,
            entry.size,
            entry.value
        );
        if (entry.value - tabled(&table, entry, STEP + 1)).abs() > allowed {
            unlike_next += 1;
        }
    }
    assert!(
        unlike_next >= 15,
        "only {unlike_next} rows tell H = 0.7 from 0.75"
    );
}

#[test]
#[ignore = "simulates 8,192 long series"]
fn the_whole_simulation_gives_its_column_to_the_last_digit() {
    let table = table();
    for entry in calibrate::column(STEP, SERIES).unwrap() {
        let error = entry.value - tabled(&table, &entry, STEP);
        assert!(error.abs() < 1e-5, "{} at {}", entry.quantity, entry.size);
    }
}
