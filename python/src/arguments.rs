//! Python's arguments as the library's options.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use hurstkit::report::OutputFile;
use hurstkit::trace::{Columns, Data, Format, ReadOptions, Temporal};
use hurstkit::{Error, Options, parse_duration};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::work::or_raise;

/// Keyword arguments. One that is absent or `None` keeps the library's default.
#[derive(FromPyObject)]
pub struct Given<'py>(Bound<'py, PyDict>);

impl<'py> Given<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        value.extract::<T>().map(Some).map_err(|cause| {
            let cause: PyErr = cause.into();
            let message = format!("`{name}` cannot be {value:?}: {}", cause.value(self.0.py()));
            if cause.is_instance_of::<PyTypeError>(self.0.py()) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })
    }

    /// From text, as the command line reads it.
    pub fn with<T, E: Into<Error>>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let text: Option<String> = self.get(name)?;
        or_raise(
            self.0.py(),
            text.map(|text| parse(&text).map_err(Into::into))
                .transpose(),
        )
    }

    pub fn parsed<T: FromStr<Err: Into<Error>>>(&self, name: &str) -> PyResult<Option<T>> {
        self.with(name, str::parse)
    }

    pub fn needed<T: FromStr<Err: Into<Error>>>(&self, name: &str) -> PyResult<T> {
        self.parsed(name)?
            .ok_or_else(|| PyTypeError::new_err(format!("this model needs `{name}`")))
    }

    /// From a list with commas.
    pub fn all_parsed<T: FromStr<Err: Into<Error>>>(&self, name: &str) -> PyResult<Option<Vec<T>>> {
        self.with(name, |text| {
            text.split(',')
                .map(str::parse)
                .collect::<Result<Vec<T>, _>>()
        })
    }

    /// The file for a report, and the call that it is to show.
    pub fn page(&self, input: Option<&Path>) -> PyResult<Option<(OutputFile, String)>> {
        let Some(path) = self.get::<PathBuf>("report")? else {
            return Ok(None);
        };
        let file = or_raise(self.0.py(), OutputFile::create(&path, input.as_slice()))?;
        Ok(Some((file, self.get("call")?.unwrap_or_default())))
    }

    pub fn fitting(&self) -> PyResult<Options> {
        let options = Options::new().textbook(self.get("textbook")?.unwrap_or_default());
        Ok(self
            .parsed("scales")?
            .into_iter()
            .fold(options, Options::scales))
    }

    pub fn reading(&self) -> PyResult<ReadOptions> {
        let mut read = ReadOptions::default();
        (read.column, read.time, read.size) =
            (self.get("column")?, self.get("time")?, self.get("size")?);
        (read.kind, read.sheet, read.measure) = (
            self.parsed("kind")?,
            self.get("sheet")?,
            self.parsed("measure")?,
        );
        (read.time_unit, read.date_order) = (self.parsed("time_unit")?, self.parsed("date_order")?);
        (read.decimal, read.missing) = (
            self.parsed("decimal")?,
            self.parsed("missing")?.unwrap_or_default(),
        );
        (read.bin, read.from, read.to) = (
            self.with("bin", parse_duration)?,
            self.parsed("from_")?,
            self.parsed("to")?,
        );
        Ok(read)
    }
}

/// A path, or a `Table` of the module `_tables`.
pub struct Source(pub Data, pub Option<PathBuf>);

impl<'py> FromPyObject<'_, 'py> for Source {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match source.extract::<PathBuf>() {
            Ok(path) => Ok(Self(Data::from(&path), Some(path))),
            Err(_) => Ok(Self(columns(&source)?.into(), None)),
        }
    }
}

pub fn columns(table: &Bound<PyAny>) -> PyResult<Columns> {
    let (py, mut columns) = (table.py(), Columns::new());
    for column in table.getattr("columns")?.try_iter()? {
        let (name, kind, cells): (String, String, Bound<PyAny>) = column?.extract()?;
        let pushed = match kind.as_str() {
            "floats" => columns.push_floats(
                &name,
                cells
                    .extract::<PyReadonlyArray1<f64>>()?
                    .as_slice()?
                    .to_vec(),
            ),
            "text" => columns.push_text(&name, cells.extract::<Vec<Option<String>>>()?),
            _ => {
                let cells: PyReadonlyArray1<i64> = cells.extract()?;
                // A null is the least integer, as NumPy's NaT is.
                let cells = cells
                    .as_slice()?
                    .iter()
                    .map(|&cell| (cell != i64::MIN).then_some(cell));
                match kind.as_str() {
                    "integers" => columns.push_integers(&name, cells),
                    "durations" => columns.push_times(&name, cells, Temporal::Duration),
                    "dates" => columns.push_times(&name, cells, Temporal::Date),
                    "clock" => columns.push_times(&name, cells, Temporal::TimeOfDay),
                    "utc" => columns.push_times(&name, cells, Temporal::Utc),
                    _ => columns.push_times(&name, cells, Temporal::Local),
                }
            }
        };
        or_raise(py, pushed)?;
    }
    if let Some(numbers) = table
        .getattr("row_numbers")?
        .extract::<Option<PyReadonlyArray1<u64>>>()?
    {
        or_raise(py, columns.set_row_numbers(numbers.as_slice()?.to_vec()))?;
    }
    if let Some((path, format)) = table
        .getattr("file")?
        .extract::<Option<(PathBuf, String)>>()?
    {
        columns.set_file(
            path,
            if format == "parquet" {
                Format::Parquet
            } else {
                Format::Arrow
            },
        );
    }
    Ok(columns)
}
