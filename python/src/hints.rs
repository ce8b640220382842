//! The reader's guesses, which Python consults to choose the parts of a dataframe to convert.

use std::path::PathBuf;

use hurstkit::trace::{Format, hints};
use pyo3::prelude::*;

use crate::work::or_raise;

/// `parquet` or `arrow`, if a file that starts so is one that polars must decode.
#[pyfunction]
pub fn columnar_format(start: &[u8]) -> Option<String> {
    match hints::binary_format(start)? {
        format @ (Format::Parquet | Format::Arrow) => Some(format.to_string()),
        _ => None,
    }
}

/// The content of such a file, if it is compressed.
#[pyfunction]
pub fn unpacked_columnar(py: Python, path: PathBuf) -> PyResult<Option<Vec<u8>>> {
    let content = py.detach(|| hints::unpacked_columnar(&path));
    or_raise(py, content)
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
