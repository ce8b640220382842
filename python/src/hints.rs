//! The reader's guesses, which Python consults to choose the parts of a dataframe to convert.

use hurstkit::trace::{Format, hints};
use pyo3::prelude::*;

/// `parquet` or `arrow`, if a file that starts so is one that polars must decode.
#[pyfunction]
pub fn columnar_format(start: &[u8]) -> Option<String> {
    match hints::binary_format(start)? {
        format @ (Format::Parquet | Format::Arrow) => Some(format.to_string()),
        _ => None,
    }
}

#[pyfunction]
pub fn may_name_times(label: &str) -> bool {
    hints::may_name_times(label)
}

#[pyfunction]
pub fn is_time(cell: &str) -> bool {
    hints::is_time(cell)
}

#[pyfunction]
pub fn may_hold_values(sample: Vec<String>) -> bool {
    hints::may_hold_values(&sample)
}

#[pyfunction]
pub fn columns_meant(names: Vec<String>, wanted: &str) -> Vec<usize> {
    hints::columns_meant(&names, wanted)
}
