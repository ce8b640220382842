//! Numbers that may be infinite, in JSON.
//!
//! JSON has no number for infinity, and `null` would mean that the value is missing. So a result
//! marks such a field `#[serde(with = "crate::infinite")]`, and it is written `"inf"` or `"-inf"`.

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) fn serialize<S: Serializer>(
    value: &Option<f64>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match value {
        Some(value) if value.is_infinite() => serializer.collect_str(value),
        _ => value.serialize(serializer),
    }
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<f64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Written {
        Number(f64),
        Text(String),
    }

    match Option::<Written>::deserialize(deserializer)? {
        None => Ok(None),
        Some(Written::Number(number)) => Ok(Some(number)),
        Some(Written::Text(text)) => match text.as_str() {
            "inf" => Ok(Some(f64::INFINITY)),
            "-inf" => Ok(Some(f64::NEG_INFINITY)),
            other => Err(Error::invalid_value(
                Unexpected::Str(other),
                &"a number, \"inf\" or \"-inf\"",
            )),
        },
    }
}
