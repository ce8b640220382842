//! Laws as text: `name:key=value,key=value`.
//!
//! This is the syntax alone. Which names and keys there are is the matter of `named.rs`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Law;
use super::named::not_a_law;
use crate::units::significant;
use crate::{Error, Result};

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = text.to_lowercase().replace(' ', "");
        let (name, parameters) = plain.split_once(':').unwrap_or((&plain, ""));
        parse(name, parameters).map_err(|cause| not_a_law(text, name, &cause))
    }
}

/// The error is the rule that the text breaks.
fn parse(name: &str, parameters: &str) -> Result<Law, String> {
    let mut given = Vec::new();
    for parameter in parameters.split(',') {
        if parameter.is_empty() {
            continue;
        }
        let Some((key, value)) = parameter.split_once('=') else {
            return Err("each parameter needs a name and a value".to_owned());
        };
        let Ok(value) = value.parse() else {
            return Err(format!("{key} must be a number"));
        };
        given.push((key, value));
    }
    Law::named(name, &given)
}

/// The text of a law, with each value as `number` writes it.
pub(super) fn spec_text(
    name: &str,
    parameters: &[(&str, f64)],
    number: fn(&f64) -> String,
) -> String {
    let mut text = name.to_owned();
    let mut separator = ':';
    for (key, value) in parameters {
        text += &format!("{separator}{key}={}", number(value));
        separator = ',';
    }
    text
}

impl Law {
    /// To four digits, for a reader.
    pub(crate) fn rounded(&self) -> String {
        spec_text(self.name(), &self.parameters(), |&value| {
            significant(value, 4)
        })
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spec_text(self.name(), &self.parameters(), f64::to_string))
    }
}

impl Serialize for Law {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An empirical law is written without its values, so it cannot be read back.
impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
