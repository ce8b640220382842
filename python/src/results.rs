//! The library's results as Python takes them.

use std::fmt::Display;

use hurstkit::report::{Column, Table, to_json};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyList;
use serde::Serialize;

/// A result that is formatted only when Python asks: most callers want one number of it.
#[pyclass(frozen, module = "hurstkit._native")]
pub struct Held(Box<Formats>);

type Formats = dyn Fn(&str) -> Option<String> + Send + Sync;

impl Held {
    fn new<T: Serialize + Send + Sync + 'static>(
        result: T,
        other: impl Fn(&T, &str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(move |form| {
            if form == "json" {
                Some(to_json(&result))
            } else {
                other(&result, form)
            }
        }))
    }

    pub fn plain(result: impl Serialize + Send + Sync + 'static) -> Self {
        Self::new(result, |_, _| None)
    }

    pub fn written(result: impl Serialize + Display + Send + Sync + 'static) -> Self {
        Self::new(result, |result, form| {
            (form == "text").then(|| result.to_string())
        })
    }

    pub fn drawn<T: Serialize + Display + Send + Sync + 'static>(
        result: T,
        draw: fn(&T) -> String,
    ) -> Self {
        Self::new(result, move |result, form| {
            Some(if form == "text" {
                result.to_string()
            } else {
                draw(result)
            })
        })
    }
}

#[pymethods]
impl Held {
    /// As `json`, `text` or `picture`, if it has that form.
    fn get(&self, py: Python, form: &str) -> Option<String> {
        py.detach(|| self.0(form))
    }
}

/// A name, a kind and the cells of each column.
pub fn columns_of<'py>(py: Python<'py>, table: &Table) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (name, column) in table.columns() {
        match column {
            Column::Floats(cells) => list.append((name, "floats", PyArray1::from_slice(py, cells))),
            Column::Integers(cells) => list.append((
                name,
                "integers",
                PyArray1::from_iter(py, cells.iter().map(|cell| cell.unwrap_or(i64::MIN))),
            )),
            Column::Text(cells) => list.append((name, "text", cells)),
            _ => unreachable!("the bindings are built with the library that made the table"),
        }?;
    }
    Ok(list)
}
