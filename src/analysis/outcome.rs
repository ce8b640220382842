//! What one method gave, and its form in JSON.
//!
//! A failure has the same fields there as a success, so that a program can read both alike.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::is_misfit;
use crate::{Error, Estimate, Method, Point, Result, Warning};

/// What one method gave.
///
/// Its JSON holds the numbers of the estimate, or the text of the error. The verdict, findings,
/// models and warnings stand once in the [`Analysis`](crate::Analysis), so an estimate that is read
/// back has none of its own but the warning `misfit`. An error that is read back is of the kind
/// [`Data`](crate::ErrorKind::Data).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The method.
    pub method: Method,
    /// Its estimate, or why it has none.
    pub result: Result<Estimate>,
}

#[derive(Serialize)]
struct Fields<'a> {
    method: Method,
    h: Option<f64>,
    se: Option<f64>,
    ci_low: Option<f64>,
    ci_high: Option<f64>,
    slope: Option<f64>,
    scale_min: Option<f64>,
    scale_max: Option<f64>,
    misfit: Option<bool>,
    points: &'a [Point],
    error: Option<String>,
}

impl<'a> Fields<'a> {
    fn of_success(method: Method, estimate: &'a Estimate) -> Self {
        Self {
            method,
            h: Some(estimate.h),
            se: estimate.se,
            ci_low: estimate.ci_low,
            ci_high: estimate.ci_high,
            slope: Some(estimate.slope),
            scale_min: Some(estimate.scale_min),
            scale_max: Some(estimate.scale_max),
            misfit: Some(is_misfit(estimate)),
            points: &estimate.points,
            error: None,
        }
    }

    fn of_failure(method: Method, error: &Error) -> Self {
        Self {
            method,
            h: None,
            se: None,
            ci_low: None,
            ci_high: None,
            slope: None,
            scale_min: None,
            scale_max: None,
            misfit: None,
            points: &[],
            error: Some(error.to_string()),
        }
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = match &self.result {
            Ok(estimate) => Fields::of_success(self.method, estimate),
            Err(error) => Fields::of_failure(self.method, error),
        };
        fields.serialize(serializer)
    }
}

/// An outcome as it is read: what both kinds have, and the rest as it came.
#[derive(Deserialize)]
struct Parsed {
    method: Method,
    error: Option<String>,
    misfit: Option<bool>,
    #[serde(flatten)]
    estimate: Map<String, Value>,
}

impl Parsed {
    fn into_result(self) -> serde_json::Result<Result<Estimate>> {
        if let Some(message) = self.error {
            return Ok(Err(Error::data(message)));
        }
        // Only its own crate can build an estimate, so its fields are completed and read again.
        let mut fields = self.estimate;
        fields.insert("method".to_owned(), serde_json::to_value(self.method)?);
        for list in ["findings", "warnings"] {
            fields.entry(list).or_insert(Value::Array(Vec::new()));
        }
        let mut estimate = Estimate::deserialize(fields)?;
        if self.misfit == Some(true) {
            estimate.warnings.push(Warning::misfit(self.method));
        }
        Ok(Ok(estimate))
    }
}

impl<'de> Deserialize<'de> for Outcome {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parsed = Parsed::deserialize(deserializer)?;
        Ok(Self {
            method: parsed.method,
            result: parsed.into_result().map_err(D::Error::custom)?,
        })
    }
}
