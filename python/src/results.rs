//! The library's results as Python holds them. `_results.py` reads its fields from their JSON.

use std::fmt::Display;

use hurstkit::report::to_json;
use hurstkit::{Analysis, Respell};
use pyo3::prelude::*;
use serde::Serialize;

use crate::spelling::as_argument;

/// A result that is formatted only when Python asks: most callers want one number of it.
///
/// Its remedies are spelled as Python arguments.
#[pyclass(frozen, module = "hurstkit._native")]
pub struct Held(Box<dyn Forms>);

/// A result of any type, behind the forms in which Python can have it.
trait Forms: Send + Sync {
    fn get(&self, form: &str) -> Option<String>;
}

/// A result, and how to make the forms that it has beside JSON.
struct Formatted<T> {
    result: T,
    text: Option<fn(&T) -> String>,
    picture: Option<fn(&T) -> String>,
    /// Its warnings as lines for a reader, if those are not simply one for each.
    notices: Option<fn(&T) -> String>,
}

impl<T: Serialize + Send + Sync> Forms for Formatted<T> {
    fn get(&self, form: &str) -> Option<String> {
        let format = match form {
            "json" => return Some(to_json(&self.result)),
            "text" => self.text?,
            "picture" => self.picture?,
            "notices" => self.notices?,
            _ => return None,
        };
        Some(format(&self.result))
    }
}

/// What every result of the library is.
pub trait Holdable: Respell + Serialize + Send + Sync + 'static {}

impl<T: Respell + Serialize + Send + Sync + 'static> Holdable for T {}

impl Held {
    fn new<T: Holdable>(mut formatted: Formatted<T>) -> Self {
        formatted.result.respell(as_argument);
        Self(Box::new(formatted))
    }

    /// With JSON alone.
    pub fn plain(result: impl Holdable) -> Self {
        Self::new(Formatted {
            result,
            text: None,
            picture: None,
            notices: None,
        })
    }

    /// With JSON and text.
    pub fn written<T: Holdable + Display>(result: T) -> Self {
        Self::new(Formatted {
            result,
            text: Some(T::to_string),
            picture: None,
            notices: None,
        })
    }

    /// With JSON, text and a picture.
    pub fn drawn<T: Holdable + Display>(result: T, draw: fn(&T) -> String) -> Self {
        Self::new(Formatted {
            result,
            text: Some(T::to_string),
            picture: Some(draw),
            notices: None,
        })
    }

    /// With all the forms.
    pub fn analysis(result: Analysis) -> Self {
        Self::new(Formatted {
            result,
            text: Some(Analysis::to_string),
            picture: Some(Analysis::to_svg),
            notices: Some(notices_of),
        })
    }
}

fn notices_of(analysis: &Analysis) -> String {
    let lines: Vec<String> = analysis.notices().iter().map(ToString::to_string).collect();
    lines.join("\n")
}

#[pymethods]
impl Held {
    /// As `json`, `text`, `picture` or `notices`, if it has that form.
    fn get(&self, py: Python, form: &str) -> Option<String> {
        py.detach(|| self.0.get(form))
    }
}
