//! Intervals from independent replications, for the simulations of `curve` and `queue`.

use ndarray::ArrayView1;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The standard error of the mean of `values`, given two or more.
pub(crate) fn standard_error(values: &[f64]) -> Option<f64> {
    if values.len() < 2 {
        return None;
    }
    let deviation = ArrayView1::from(values).std(1.0);
    Some(deviation / (values.len() as f64).sqrt())
}

/// Standard errors to each side of the 95% interval of a mean of `count` values.
pub(crate) fn student_95(count: usize) -> Option<f64> {
    let student = StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok()?;
    Some(student.inverse_cdf(0.975))
}
